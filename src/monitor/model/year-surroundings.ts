import { celsius } from '../../physics/constants.js';
import { isInWind, isUnderground } from '../../physics/laying.js';
import type { Surroundings } from '../../physics/section.js';
import type { Plant, Section } from '../../plant/plant.js';
import type { Seasonal } from '../../plant/schema/seasonal.js';
import { ambientOf } from '../../plant/signals.js';
import { sheltered } from './surroundings.js';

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
