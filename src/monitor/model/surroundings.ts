/** From a window's weather tags to what each section is exposed to. */
import { DateTime } from 'luxon';
import { isInWind } from '../../physics/laying.js';
import type { Surroundings } from '../../physics/section.js';
import { ANY_DIRECTION_FACTOR, meanWindAngleFactor, windAtHeight } from '../../physics/wind.js';
import { isNight } from '../../plant/night.js';
import type { Line, Plant, Section } from '../../plant/plant.js';
import type { Seasonal } from '../../plant/schema/seasonal.js';
import { ambientOf } from '../../plant/signals.js';
import { signalValue, type WindowInputs } from '../windows/inputs.js';

/** In less wind, free convection takes over and the power law doesn't apply. */
export const MIN_FIT_WIND_M_PER_S = 0.5;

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

export function sheltered(plant: Plant, ambientK: number, returnK: number | undefined): Surroundings {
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
