import { HOUR_MS, MINUTE_MS } from '../../base/time.js';
import { wallHeatCapacityJPerMK } from '../../physics/steel.js';
import type { Line, Plant } from '../../plant/plant.js';
import { fluidProfileK } from '../windows/fluid-profile.js';
import { signalValue, type WindowInputs } from '../windows/inputs.js';

/** Faster than this, the steel's lag is too large to correct for. */
const RAMP_K_PER_HOUR = 30;
const FLOW_STEP_SHARE = 0.25;

export interface Transient {
  /** Heat going into the steel. Null where a wall or the previous window is unknown. */
  storedW: number | null;
  unsteady: boolean;
}

function storedW(plant: Plant, line: Line, inputs: WindowInputs, previous: WindowInputs): number | null {
  if (line.sections.length === 0 || line.sections.some((section) => section.wallThicknessM === undefined)) return null;
  // A thermometer that comes or goes moves the profile without any heat being stored.
  if (line.balanceTags.some((tag) => !inputs.tags.get(tag)?.coverage || !previous.tags.get(tag)?.coverage)) return null;
  const nowK = fluidProfileK(plant, line, inputs, 'last');
  const beforeK = fluidProfileK(plant, line, previous, 'last');
  let storedJ = 0;
  for (const [index, { pipeDiameterM = 0, wallThicknessM = 0, lengthM }] of line.sections.entries()) {
    const toK = nowK[index];
    const fromK = beforeK[index];
    if (toK == null || fromK == null) return null;
    storedJ += wallHeatCapacityJPerMK(pipeDiameterM, wallThicknessM, (toK + fromK) / 2) * lengthM * (toK - fromK);
  }
  return (1000 * storedJ) / (inputs.endMs - inputs.startMs);
}

/** How the line has moved since the window before. A window is unsteady only on evidence. */
export function transientOf(
  plant: Plant,
  line: Line,
  inputs: WindowInputs,
  previous: WindowInputs | undefined,
): Transient {
  if (previous?.endMs !== inputs.startMs) return { storedW: null, unsteady: false };
  // In short windows, noise alone would pass for a ramp.
  const allowedK = (RAMP_K_PER_HOUR * Math.max(inputs.endMs - inputs.startMs, 5 * MINUTE_MS)) / HOUR_MS;
  let ramps = false;
  let inflow = 0;
  let inflowBefore = 0;
  for (const stream of line.streams) {
    const flow = signalValue(plant, inputs, stream.flow ?? stream.heat) ?? Number.NaN;
    const flowBefore = signalValue(plant, previous, stream.flow ?? stream.heat) ?? Number.NaN;
    const changeK =
      (signalValue(plant, inputs, stream.temperature) ?? Number.NaN) -
      (signalValue(plant, previous, stream.temperature) ?? Number.NaN);
    ramps ||= Math.abs(changeK) > allowedK && flow > line.idleFlowKgPerS;
    if (stream.role === 'consumers') continue;
    inflow += flow;
    inflowBefore += flowBefore;
  }
  const steps = Math.abs(inflow - inflowBefore) > FLOW_STEP_SHARE * Math.max(inflow, inflowBefore);
  return { storedW: storedW(plant, line, inputs, previous), unsteady: ramps || steps };
}
