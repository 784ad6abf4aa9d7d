/** Which signals the surface model reads. */
import { isInWind, isUnderground } from '../physics/laying.js';
import type { Seasonal } from './schema/seasonal.js';
import type { Section } from './schema/section.js';
import type { Signal } from './schema/signal.js';
import type { Weather } from './schema/weather.js';

/** The outdoor weather. */
function weatherSignals(weather: Weather | undefined): (Signal | undefined)[] {
  return weather
    ? [weather.airTemperature, weather.windSpeed, weather.windDirection, weather.rain, weather.radiantTemperature]
    : [];
}

/** The temperature of the room or the ground around a section that is not overhead. */
export function ambientOf(section: Section, weather: Weather | undefined): Seasonal | undefined {
  return isUnderground(section.laying)
    ? (section.groundTemperature ?? weather?.groundTemperature)
    : section.roomTemperature;
}

/** The section's jacket sensors and its surroundings. */
export function sectionSignals(section: Section, weather: Weather | undefined): (Signal | undefined)[] {
  const around = isInWind(section) ? weatherSignals(weather) : [ambientOf(section, weather), section.returnTemperature];
  const standby = typeof section.standby === 'object' ? [section.standby] : [];
  return [
    ...standby,
    ...section.surfaceTemperature,
    ...around.map((each) => (each && 'monthly' in each ? undefined : each)),
  ];
}
