/**
 * Three ways to watch a balance. Where it separates, `mass` is the missing steam and `wall` the cooling beyond the
 * baseline. Where it doesn't (a line that condenses, or heat meters), `total` is the whole balance beyond the baseline.
 */
import type { Line, Plant, Stream } from '../../plant/plant.js';
import { type Flows, streamKey, tightBalanceW } from '../hours/flows.js';

export const CHANNELS = ['mass', 'wall', 'total'] as const;
export type Channel = (typeof CHANNELS)[number];

/** What the wall loss is taken to follow: the model's baseline, else the temperature difference, else nothing. */
export type Driver = 'baseline' | 'temperature' | 'constant';

export interface Observation {
  flows: Flows;
  baselineW: number | null;
  driveK: number | null;
}

/** A constant that stands in for a meter is an estimate. */
const CONSTANT_DEVIATION = 0.1;
const BASELINE_DEVIATION = 0.2;
const HEAT_CAPACITY_J_PER_KG_K = { steam: 2300, water: 4200 };

/** The driver's value, or null when this observation lacks it. */
export function driverValue(driver: Driver, { baselineW, driveK }: Observation): number | null {
  return driver === 'baseline' ? baselineW : driver === 'temperature' ? driveK : 1;
}

/** How far the channel is above what perfect instruments would show on the baseline, in watts. */
export function gapW(channel: Channel, driver: Driver, { flows, baselineW }: Observation): number {
  const wallW = driver === 'baseline' ? (baselineW ?? 0) : 0;
  if (channel === 'mass') return flows.measuredW - flows.coolingW;
  return channel === 'wall' ? flows.coolingW - flows.storedW - wallW : flows.measuredW - tightBalanceW(flows, wallW);
}

/** What a healthy line's gap is made of: each stream's meter or thermometer errs in step with its flow, and the model with its driver. */
export function causesOf(channel: Channel, line: Line, flows: Flows, driven: number): number[] {
  const causes = line.streams.map((stream) => {
    const [powerW, flowKgPerS] = flows.streams[streamKey(stream)] ?? [0, 0];
    if (channel === 'total') return powerW;
    return (
      flowKgPerS * (channel === 'mass' ? flows.inflowW / flows.inflowKgPerS : HEAT_CAPACITY_J_PER_KG_K[line.fluid])
    );
  });
  causes.push(channel === 'mass' ? 1 : driven);
  return causes;
}

function instrumentDeviation(plant: Plant, channel: Channel, stream: Stream, typical: Flows): number {
  const signal = channel === 'wall' ? stream.temperature : (stream.flow ?? stream.heat);
  const accuracy = signal && 'tag' in signal ? plant.tags.get(signal.tag)?.accuracy : undefined;
  if (channel === 'wall') return accuracy && 'amount' in accuracy ? accuracy.amount / 2 : 0.5;
  if (!accuracy) return CONSTANT_DEVIATION;
  const reading = typical.streams[streamKey(stream)]?.[stream.flow ? 1 : 0] ?? 0;
  return 'share' in accuracy ? accuracy.share / 2 : Math.min(accuracy.amount / 2 / reading || 0, CONSTANT_DEVIATION);
}

/** The standard deviation of each cause's coefficient before any data. `unexplained` is the gap over the last cause. */
export function priorDeviations(
  plant: Plant,
  line: Line,
  channel: Channel,
  driver: Driver,
  typical: Flows,
  unexplained: number,
): number[] {
  const last =
    channel === 'mass'
      ? unexplained / 4
      : driver === 'baseline'
        ? Math.max(BASELINE_DEVIATION, unexplained / 2)
        : 2 * unexplained;
  return [...line.streams.map((stream) => instrumentDeviation(plant, channel, stream, typical)), last];
}
