import type { Span } from '../base/time.js';
import type { Placed } from '../insulation/observation.js';
import { operationOf, sectionState } from '../insulation/section-state.js';
import { fluidProfileK } from '../monitor/windows/fluid-profile.js';
import { noInputs } from '../monitor/windows/inputs.js';
import { solveSurface } from '../physics/section.js';
import type { Plant } from '../plant/plant.js';
import type { PlantYear } from '../studies/retrofit/annual-loss.js';
import type { Known } from '../studies/retrofit/appraisal.js';
import type { EvidenceFinder } from './evidence.js';
import type { Recorded } from './recorded.js';

export interface Sources {
  finder: EvidenceFinder;
  recorded: Recorded;
  year: PlantYear;
}

/** Where a year's fluid temperature comes from. */
export type FluidFrom = 'plant-file' | 'record' | 'survey';

export function fluidOf(
  plant: Plant,
  placed: Placed,
  recorded: Recorded,
  seenK: number | undefined,
): [number, FluidFrom] | undefined {
  const { fluidK, heatingCurve } = operationOf(plant, placed);
  const choices: [number | null | undefined, FluidFrom][] = [
    [fluidK ?? heatingCurve?.[0]?.fluidK, 'plant-file'],
    [recorded.fluidK.get(placed.section.id), 'record'],
    [fluidProfileK(plant, placed.line, noInputs(0))[placed.index], 'plant-file'],
    [seenK, 'survey'],
  ];
  return choices.find((choice): choice is [number, FluidFrom] => typeof choice[0] === 'number');
}

/** A section as a span's evidence shows it, else as designed; or why it is unknown. `sound` leaves out its hot spots. */
export function knownWithin(
  plant: Plant,
  placed: Placed,
  span: Span,
  { finder, recorded, year }: Sources,
  part: 'seen' | 'sound',
): (Known & { fluidFrom: FluidFrom }) | string {
  const { section, line } = placed;
  const inUse = finder.inUse(line);
  const evidence = finder.within(placed, span);
  const lastSeenK = evidence?.seen.fluidK ?? finder.readings.get(section.id)?.at(-1)?.fluidK;
  const [fluidK, fluidFrom] = fluidOf(plant, placed, recorded, lastSeenK) ?? [];
  if (fluidK === undefined || fluidFrom === undefined)
    return 'Not surveyed, and its fluid temperature is unknown. Survey it, or add "fluidTemperature" to its line.';
  if (evidence) {
    const state = sectionState(plant, placed, evidence[part], inUse);
    return { state, basis: evidence.basis, seenAtMs: evidence.timeMs, fluidK, fluidFrom };
  }
  const around = year.periods(section, {}, fluidK)[0]?.around;
  const surface = around && solveSurface(section, fluidK, 'design', around, inUse.correlation);
  if (!around || !surface) return 'Not surveyed, and its build is unknown. Survey it.';
  const seen = { surfaceK: surface.surfaceK, surfaceUncertaintyK: 0, fluidK, around };
  return { state: sectionState(plant, placed, seen, inUse), basis: 'design', seenAtMs: null, fluidK, fluidFrom };
}
