import { clamp, sum } from '../../base/statistics.js';
import { HOUR_MS, MINUTE_MS } from '../../base/time.js';
import { celsius } from '../../physics/constants.js';
import { saturationPressurePa } from '../../physics/if97.js';
import { saturatedAt } from '../../physics/steam.js';
import { wallHeatCapacityJPerMK } from '../../physics/steel.js';
import type { Line, Plant, Section } from '../../plant/plant.js';
import type { Stream } from '../../plant/streams.js';
import { massFlowKgPerS } from '../windows/flow-meter.js';
import { fluidProfileK } from '../windows/fluid-profile.js';
import { signalValue, type WindowInputs } from '../windows/inputs.js';
import { streamFluid } from '../windows/stream-reading.js';

/** Faster than this, the steel's lag is too large to correct for. */
const RAMP_K_PER_HOUR = 30;
const FLOW_STEP_SHARE = 0.25;

export interface Transient {
  /** Heat going into the steel. Null where a wall or the previous window is unknown. */
  storedW: number | null;
  /** The same by section, with a usual wall where it is unknown. Empty where the temperatures are. */
  sectionsW: number[];
  unsteady: boolean;
}

/** Of a pipe whose wall isn't given: schedule 40 runs from 5 % of the diameter at DN 100 to 3 % at DN 500. */
const USUAL_WALL_SHARE = 0.035;

/** The steel's, and on a water line the water's too, in J/K. */
export function heatCapacityJPerK({ fluid }: Line, section: Section, atK: number): number {
  const {
    pipeDiameterM = section.jacketDiameterM / 2,
    wallThicknessM = USUAL_WALL_SHARE * pipeDiameterM,
    lengthM,
  } = section;
  const water =
    fluid === 'water' ? saturatedAt(saturationPressurePa(clamp(atK, celsius(5), celsius(300))), 0) : undefined;
  const waterJPerMK = water?.ok
    ? ((Math.PI / 4) * (pipeDiameterM - 2 * wallThicknessM) ** 2 * (water.heatCapacityJPerKgK ?? 0)) /
      water.volumeM3PerKg
    : 0;
  return (wallHeatCapacityJPerMK(pipeDiameterM, wallThicknessM, atK) + waterJPerMK) * lengthM;
}

/** Each window's last temperatures are wanted again for the next. */
const lastProfiles = new WeakMap<WindowInputs, Map<Line, (number | null)[]>>();

function lastProfileK(plant: Plant, line: Line, inputs: WindowInputs): (number | null)[] {
  const byLine = lastProfiles.get(inputs) ?? new Map<Line, (number | null)[]>();
  const profileK = byLine.get(line) ?? fluidProfileK(plant, line, inputs, 'last');
  lastProfiles.set(inputs, byLine.set(line, profileK));
  return profileK;
}

function storedHeat(
  plant: Plant,
  line: Line,
  inputs: WindowInputs,
  previous: WindowInputs,
): Omit<Transient, 'unsteady'> {
  const unknown = { storedW: null, sectionsW: [] };
  // A thermometer that comes or goes moves the profile without any heat being stored.
  if (
    line.sections.length === 0 ||
    line.balanceTags.some((tag) => !inputs.tags.get(tag)?.coverage || !previous.tags.get(tag)?.coverage)
  )
    return unknown;
  const [nowK, beforeK] = [lastProfileK(plant, line, inputs), lastProfileK(plant, line, previous)];
  const sectionsW = line.sections.map((section, index) => {
    const [toK, fromK] = [nowK[index] ?? Number.NaN, beforeK[index] ?? Number.NaN];
    const storedW =
      (1000 * heatCapacityJPerK(line, section, (toK + fromK) / 2) * (toK - fromK)) / (inputs.endMs - inputs.startMs);
    return section.standby === undefined ? storedW : storedW || 0;
  });
  if (sectionsW.some(Number.isNaN)) return unknown;
  return { storedW: hasKnownWalls(line) ? sum(sectionsW) : null, sectionsW };
}

/** Water holds far more heat than its pipe, so there the diameter is enough. */
export function hasKnownWalls({ fluid, sections }: Line): boolean {
  return sections.every(
    (section) => (fluid === 'water' ? section.pipeDiameterM : section.wallThicknessM) !== undefined,
  );
}

/** Only to tell a step by, so without compensation. NaN for a volume of steam. */
function roughFlow(plant: Plant, line: Line, stream: Stream, inputs: WindowInputs): number {
  const tag = stream.flow && 'tag' in stream.flow ? plant.tags.get(stream.flow.tag) : undefined;
  const fluid = streamFluid(line, stream);
  const reading =
    signalValue(plant, inputs, stream.flow ?? stream.heat) ?? (stream.link?.end === 'spray' ? 0 : Number.NaN);
  return massFlowKgPerS(tag, fluid, reading, fluid === 'water' ? 1000 : Number.NaN);
}

/** How the line has moved since the window before. A window is unsteady only on evidence. */
export function transientOf(
  plant: Plant,
  line: Line,
  inputs: WindowInputs,
  previous: WindowInputs | undefined,
): Transient {
  if (previous?.endMs !== inputs.startMs) return { storedW: null, sectionsW: [], unsteady: false };
  // In short windows, noise alone would pass for a ramp.
  const allowedK = (RAMP_K_PER_HOUR * Math.max(inputs.endMs - inputs.startMs, 5 * MINUTE_MS)) / HOUR_MS;
  let ramps = false;
  let inflow = 0;
  let inflowBefore = 0;
  for (const stream of line.streams) {
    const [flow, flowBefore] = [roughFlow(plant, line, stream, inputs), roughFlow(plant, line, stream, previous)];
    const changeK =
      (signalValue(plant, inputs, stream.temperature) ?? Number.NaN) -
      (signalValue(plant, previous, stream.temperature) ?? Number.NaN);
    ramps ||= Math.abs(changeK) > allowedK && flow > line.idleFlowKgPerS;
    if (stream.role === 'consumers') continue;
    inflow += flow;
    inflowBefore += flowBefore;
  }
  const steps = Math.abs(inflow - inflowBefore) > FLOW_STEP_SHARE * Math.max(inflow, inflowBefore);
  const { storedW, sectionsW } = storedHeat(plant, line, inputs, previous);
  return { storedW, sectionsW, unsteady: ramps || steps };
}
