/** The fluid's temperature in each section over a window. */

import { celsius } from '../../physics/constants.js';
import type { Line, Plant, Section, Tag } from '../../plant/plant.js';
import type { WindowInputs } from './inputs.js';
import { signalValue } from './inputs.js';
import { readerOf } from './line-reader.js';
import type { Profile } from './profile.js';

/** Half a bar above the atmosphere. A vented line stays below it. */
export const UNDER_STEAM_PA = 150_000;

/** A pipe that is kept warm is hotter than any that stands in the sun. */
const KEPT_WARM_K = celsius(65);

export function windowProfile(
  plant: Plant,
  line: Line,
  inputs: WindowInputs,
  which: 'mean' | 'last' = 'mean',
): Profile {
  return readerOf(plant, line, (signal) => signalValue(plant, inputs, signal, which)).profile();
}

/** Whether a section is valved off and cold. Undefined where the tag that says so is unknown. */
export function isCold(plant: Plant, { standby }: Section, inputs: WindowInputs): boolean | undefined {
  if (typeof standby !== 'object') return standby === 'cold';
  const value = signalValue(plant, inputs, standby);
  const { measures, unit } = plant.tags.get(standby.tag) as Tag;
  const least = measures === 'temperature' ? KEPT_WARM_K : measures === 'pressure' ? UNDER_STEAM_PA : unit.factor / 2;
  return value === null ? undefined : value < least;
}

/** At the middle of each section. Null where it is unknown, and in a cold section. */
export function fluidProfileK(
  plant: Plant,
  line: Line,
  inputs: WindowInputs,
  which: 'mean' | 'last' = 'mean',
  { sectionK }: Profile = windowProfile(plant, line, inputs, which),
): (number | null)[] {
  return line.sections.map((section, index) =>
    isCold(plant, section, inputs) === false
      ? sectionK[index] || signalValue(plant, inputs, line.fluidTemperature, which)
      : null,
  );
}
