/** From a window's weather tags to what each section is exposed to. */
import type { Surroundings } from '../physics/section.js';
import { ANY_DIRECTION_FACTOR, meanWindAngleFactor, windAtHeight } from '../physics/wind.js';
import type { Plant, Section } from '../plant/plant.js';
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

export function surroundingsOf(
  plant: Plant,
  section: Section,
  weather: SiteWeather,
  _inputs: WindowInputs,
): Surroundings | null {
  const { airK, radiantK, windMPerS, axial } = weather;
  const windAngleFactor =
    axial && section.bearingRad !== undefined
      ? meanWindAngleFactor(axial[0], axial[1], section.bearingRad)
      : ANY_DIRECTION_FACTOR;
  return { airK, radiantK, windMPerS, windAngleFactor, atmospherePa: plant.site.atmospherePa };
}
