/** From a window's weather tags to what each section is exposed to. */
import { DateTime } from 'luxon';
import { celsius } from '../physics/constants.js';
import { isInWind, isUnderground } from '../physics/laying.js';
import type { Surroundings } from '../physics/section.js';
import { ANY_DIRECTION_FACTOR, meanWindAngleFactor, windAtHeight } from '../physics/wind.js';
import type { Line, Plant, Section } from '../plant/plant.js';
import type { Seasonal } from '../plant/schema/seasonal.js';
import { ambientOf } from '../plant/signals.js';
import { isNight } from './night.js';
import { signalValue, type WindowInputs } from './windows/inputs.js';

export interface SiteWeather {
  airK: number;
  radiantK: number;
  /** At the height of the pipes. */
  windMPerS: number;
  windDirectionRad: number | null;
  /** The means of cos 2θ and sin 2θ of the wind direction. */
  axial: readonly [number, number] | null;
  raining: boolean;
  night: boolean;
}

/** Null when the air temperature or the wind speed is unknown. */
export function siteWeather(plant: Plant, inputs: WindowInputs): SiteWeather | null {
  const { weather } = plant;
  const airK = signalValue(plant, inputs, weather?.airTemperature);
  const windMPerS = signalValue(plant, inputs, weather?.windSpeed);
  if (!weather || airK === null || windMPerS === null) return null;
  const direction = signalValue(plant, inputs, weather.windDirection);
  const measured =
    weather.windDirection && 'tag' in weather.windDirection ? inputs.tags.get(weather.windDirection.tag)?.axial : null;
  return {
    airK,
    radiantK: signalValue(plant, inputs, weather.radiantTemperature) ?? airK,
    windMPerS: windAtHeight(windMPerS, weather.windHeightM ?? weather.pipeHeightM, weather.pipeHeightM),
    windDirectionRad: direction,
    axial: measured ?? (direction === null ? null : [Math.cos(2 * direction), Math.sin(2 * direction)]),
    raining: (signalValue(plant, inputs, weather.rain) ?? 0) > 0,
    night: isNight(plant.site, inputs),
  };
}

/** Whether the plant file gives the surroundings of every section of the line. */
export function isModelled(plant: Plant, line: Pick<Line, 'sections'>): boolean {
  return line.sections.length > 0 && (plant.weather !== undefined || !line.sections.some(isInWind));
}

function sheltered(plant: Plant, ambientK: number, returnK: number | undefined): Surroundings {
  const { atmospherePa } = plant.site;
  return { airK: ambientK, radiantK: ambientK, windMPerS: 0, windAngleFactor: 1, atmospherePa, returnK };
}

/** Null when a temperature or the wind that the section needs is unknown. Only overhead sections need `weather`. */
export function surroundingsOf(
  plant: Plant,
  section: Section,
  weather: SiteWeather | null,
  inputs: WindowInputs,
): Surroundings | null {
  if (!isInWind(section)) {
    const read = (from: Seasonal | undefined): number | null =>
      from && 'monthly' in from
        ? (from.monthly[DateTime.fromMillis(inputs.startMs, { zone: plant.site.timezone }).month - 1] ?? null)
        : signalValue(plant, inputs, from);
    const ambientK = read(ambientOf(section, plant.weather));
    const returnK = section.returnTemperature && read(section.returnTemperature);
    return ambientK === null || returnK === null ? null : sheltered(plant, ambientK, returnK);
  }
  if (!weather) return null;
  const { airK, radiantK, windMPerS, axial } = weather;
  const windAngleFactor =
    axial && section.bearingRad !== undefined
      ? meanWindAngleFactor(axial[0], axial[1], section.bearingRad)
      : ANY_DIRECTION_FACTOR;
  return { airK, radiantK, windMPerS, windAngleFactor, atmospherePa: plant.site.atmospherePa };
}

/** What stands in for a tag in a simulated year. */
export interface YearStandIns {
  /** The year's mean air temperature, which undisturbed soil is close to. */
  meanAirK: number;
  /** A tag's mean in a month (1 to 12), where the record has one. */
  tagMeanK?: (tag: string, month: number) => number | undefined;
}

const ROOM_K = celsius(20);

/**
 * A section's surroundings in an hour of a simulated year; `month` is 1 to 12. An overhead section gets `outdoor`
 * itself. For any other the result depends on the month alone. A tag without a mean is taken as the year's mean air
 * temperature for the ground and as 20 °C for a room, and a return pipe without one is left out.
 */
export function surroundingsInYear(
  plant: Plant,
  section: Section,
  outdoor: Surroundings,
  month: number,
  { meanAirK, tagMeanK }: YearStandIns,
): Surroundings {
  if (isInWind(section)) return outdoor;
  const read = (from: Seasonal | undefined): number | undefined => {
    if (!from) return undefined;
    if ('monthly' in from) return from.monthly[month - 1];
    return 'constant' in from ? from.constant : tagMeanK?.(from.tag, month);
  };
  const ambientK = read(ambientOf(section, plant.weather)) ?? (isUnderground(section.laying) ? meanAirK : ROOM_K);
  return sheltered(plant, ambientK, read(section.returnTemperature));
}
