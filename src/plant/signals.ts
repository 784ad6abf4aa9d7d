/** Which signals the surface model reads. */
import type { Section } from './schema/section.js';
import type { Signal } from './schema/signal.js';
import type { Weather } from './schema/weather.js';

export function weatherSignals(weather: Weather | undefined): (Signal | undefined)[] {
  return weather
    ? [weather.airTemperature, weather.windSpeed, weather.windDirection, weather.rain, weather.radiantTemperature]
    : [];
}

export function sectionSignals(section: Section): (Signal | undefined)[] {
  return section.surfaceTemperature;
}
