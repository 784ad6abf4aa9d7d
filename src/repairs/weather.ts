/** The year that the repair list is worked out for. */

import { resolve } from 'node:path';
import { mean } from '../base/statistics.js';
import type { SurveyReading } from '../insulation/reading.js';
import { siteWeather } from '../monitor/model/surroundings.js';
import { noInputs } from '../monitor/windows/inputs.js';
import type { Plant } from '../plant/plant.js';
import { pipeHeightM } from '../studies/retrofit/annual-loss.js';
import { yearFromMonthlyMeans, yearFromRecord } from '../studies/retrofit/years.js';
import { readWeatherYear } from '../studies/weather-year/read.js';
import type { WeatherYear } from '../studies/weather-year/weather-year.js';
import { FEWEST_HOURS, type Recorded } from './recorded.js';

export type WeatherSource = 'file' | 'monthly-means' | 'record' | 'constant' | 'survey';

export interface ChosenYear {
  source: WeatherSource;
  year: WeatherYear;
}

/** The year in the weather file that the plant file names, if it names one. */
export async function plantWeather({ retrofit, folder }: Plant): Promise<WeatherYear | undefined> {
  return typeof retrofit.weather === 'string' ? readWeatherYear(resolve(folder, retrofit.weather)) : undefined;
}

export function steadyYear(plant: Plant, name: string, airK: number, windMPerS: number): WeatherYear {
  const means = { airK: Array<number>(12).fill(airK), windMPerS: Array<number>(12).fill(windMPerS) };
  const notes = [
    'That weather is held all year. For a true year, give a weather file, or monthly means as "retrofit.weather".',
  ];
  return { ...yearFromMonthlyMeans(name, means, pipeHeightM(plant)), notes };
}

/** Where there is no weather file: monthly means, else the record, else constants, else the surveys' own weather. */
export function yearWithoutFile(
  plant: Plant,
  recorded: Recorded,
  readings: readonly SurveyReading[],
): ChosenYear | undefined {
  const stated = plant.retrofit.weather;
  if (typeof stated === 'object')
    return { source: 'monthly-means', year: yearFromMonthlyMeans('monthly means', stated, pipeHeightM(plant)) };
  if (recorded.weather.length >= FEWEST_HOURS)
    return { source: 'record', year: yearFromRecord(recorded.weather, pipeHeightM(plant)) };
  const constant = siteWeather(plant, noInputs(0));
  if (constant)
    return {
      source: 'constant',
      year: steadyYear(plant, "the plant file's constants", constant.airK, constant.windMPerS),
    };
  const [airK, windMPerS] = [mean(readings.map((each) => each.airK)), mean(readings.map((each) => each.windMPerS))];
  return readings.length > 0
    ? { source: 'survey', year: steadyYear(plant, "the surveys' own readings", airK, windMPerS) }
    : undefined;
}
