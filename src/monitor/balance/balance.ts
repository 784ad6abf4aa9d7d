/** The enthalpy balance Q0 + Qbu − ΣDh (Kostov et al. 2022, eq. 11), its split and its uncertainty. */

import { sumOf } from '../../base/statistics.js';
import { boilingPointK, saturatedAt } from '../../physics/steam.js';
import type { Signal, Tag } from '../../plant/plant.js';
import { type Line, type Plant, type Stream, streamSignals } from '../../plant/plant.js';
import { tagsOf } from '../../plant/schema/signal.js';
import { closesBalance } from '../../plant/streams.js';
import type { MeterPart } from '../windows/flow-meter.js';
import { accuracyAt, meterParts, termsOf, ZERO_ERROR_SHARE } from '../windows/flow-meter.js';
import type { WindowInputs } from '../windows/inputs.js';
import { noInputs, signalValue } from '../windows/inputs.js';
import { designConductance, TYPICAL_AIR_K } from '../windows/profile.js';
import type { StreamMeans } from '../windows/stream-integral.js';
import { streamState } from '../windows/stream-reading.js';

/** With less superheat than this at a consumer, a thermometer can't tell whether the line condenses. */
export const CONDENSING_SUPERHEAT_K = 3;
/** A stated dryness is an estimate. */
const DRYNESS_UNCERTAINTY = 0.02;

/** Of the cooling between a thermometer and a stream that takes the line's temperature, which rests on the design. */
const PROFILE_UNCERTAINTY = 0.4;

export interface Balance {
  sourcesW: number;
  boilersW: number;
  consumersW: number;
  measuredW: number;
  measuredUncertaintyW: number;
  /** The same without the links' meters, whose errors cancel in the site's total. */
  unlinkedUncertaintyW: number;
  /** The parts of `sourcesW` and `consumersW` that pass links, and of `consumersW` that is vented. */
  linkInW: number;
  linkOutW: number;
  ventedW: number;
  /** The rest is null where a stream has only a heat meter. */
  wallW: number | null;
  wallUncertaintyW: number | null;
  imbalanceW: number | null;
  imbalanceKgPerS: number | null;
  inflowKgPerS: number | null;
  /** The outflow times its fall in enthalpy. */
  coolingW: number | null;
  inletJPerKg: number | null;
  /** Of the drained condensate. Null unless the line condenses. */
  condensateJPerKg: number | null;
  /** By stream. */
  meters: MeterPart[][];
}

interface Totals {
  inW: number;
  outW: number;
  inKgPerS: number;
  outKgPerS: number;
}

/** 1 or −1, for a tie that runs backwards. */
function directionOf({ link }: Stream, { flowKgPerS }: StreamMeans): number {
  return link?.reversible && (flowKgPerS ?? 0) < 0 ? -1 : 1;
}

export function leaves(stream: Stream, means: StreamMeans): boolean {
  return (stream.role === 'consumers') === (directionOf(stream, means) === 1);
}

function add(totals: Totals, stream: Stream, means: StreamMeans, powerW: number, flowKgPerS: number): void {
  const direction = directionOf(stream, means);
  if (leaves(stream, means)) {
    totals.outW += direction * powerW;
    totals.outKgPerS += direction * flowKgPerS;
  } else {
    totals.inW += direction * powerW;
    totals.inKgPerS += direction * flowKgPerS;
  }
}

/** The enthalpy of the drained condensate, or null when every consumer gets superheated steam. */
function condensateEnthalpy(line: Line, means: readonly StreamMeans[], totals: Totals): number | null {
  if (line.fluid !== 'steam') return null;
  // A shut consumer's dead leg is saturated. On a small line, though, every flow may be below `idleFlow`.
  const idleKgPerS = Math.max(Math.min(line.idleFlowKgPerS, 0.05 * totals.outKgPerS), 0);
  for (const [index, each] of means.entries()) {
    const { pressurePa, temperatureK, flowKgPerS } = each;
    if (!leaves(line.streams[index] as Stream, each) || pressurePa === null || temperatureK === null) continue;
    if (temperatureK - (boilingPointK(pressurePa) ?? 0) >= CONDENSING_SUPERHEAT_K) continue;
    if (Math.abs(flowKgPerS ?? 0) <= idleKgPerS) continue;
    const liquid = saturatedAt(pressurePa, 0);
    if (liquid.ok) return liquid.enthalpyJPerKg;
  }
  return null;
}

/**
 * The heat lost through the wall: the outflow times its fall in enthalpy. On a line that condenses, the missing mass
 * less the meters' offset is condensate, which gave its latent heat to the wall too.
 */
function wallLossW(totals: Totals, condensateJPerKg: number | null, meterOffsetShare: number): number {
  const inletJPerKg = totals.inW / totals.inKgPerS;
  const coolingW = totals.outKgPerS * inletJPerKg - totals.outW;
  if (condensateJPerKg === null) return coolingW;
  const condensateKgPerS = totals.inKgPerS * (1 - meterOffsetShare) - totals.outKgPerS;
  return coolingW + condensateKgPerS * (inletJPerKg - condensateJPerKg);
}

/** The thermometer that a stream's temperature rests on: its own, else the one that the least pipe lies between. */
export function thermometerOf(line: Line, stream: Stream): Signal | undefined {
  if (stream.link?.end === 'to' && stream.link.outlet && !stream.link.sprayed) return stream.link.outlet.temperature;
  if (!stream.takesLineTemperature || stream.link?.end === 'to') return stream.temperature;
  const pathOf = (node: number): number[] => (node > 0 ? [node - 1, ...pathOf(line.parents[node - 1] as number)] : []);
  const own = pathOf(stream.position);
  const apartM = ({ position }: Stream): number => {
    const other = pathOf(position);
    const between = [...own, ...other].filter((index) => own.includes(index) !== other.includes(index));
    return sumOf(between, (index) => line.sections[index]?.lengthM ?? 0);
  };
  const measured = line.streams.filter(({ temperature, link }) => temperature && (link?.end ?? 'from') === 'from');
  return measured.toSorted((a, b) => apartM(a) - apartM(b))[0]?.temperature;
}

/** What can be in error: a tag, a stream's stated dryness, or the temperatures between the thermometers. */
type Instrument = Tag | Stream | 'profile';

const thermometers = new WeakMap<Line, (Signal | undefined)[]>();

/** The totals with one instrument off by its accuracy, for each in turn. A tag used twice errs the same way twice. */
function perturbedTotals(
  plant: Plant,
  line: Line,
  means: readonly StreamMeans[],
  meters: readonly MeterPart[][],
  totals: Totals,
  inputs: WindowInputs,
): Map<Instrument, Totals> {
  const byInstrument = new Map<Instrument, Totals>();
  const rest = line.streams.findIndex(closesBalance);
  const shift = (key: Instrument, index: number, powerW: number, flowKgPerS: number): void => {
    const stream = line.streams[index] as Stream;
    const shifted = byInstrument.get(key) ?? { ...totals };
    byInstrument.set(key, shifted);
    add(shifted, stream, means[index] as StreamMeans, powerW, flowKgPerS);
    if (rest < 0 || index === rest) return;
    const closing =
      (stream.role === 'consumers') === (line.streams[rest]?.role === 'consumers') ? -flowKgPerS : flowKgPerS;
    shift(key, rest, (closing * (means[rest]?.powerW ?? 0)) / (means[rest]?.flowKgPerS ?? 0) || 0, closing);
  };
  const rawOf = (name: string): number => inputs.tags.get(name)?.mean ?? Number.NaN;
  if (!thermometers.has(line))
    thermometers.set(
      line,
      line.streams.map((stream) => thermometerOf(line, stream)),
    );
  for (const [index, stream] of line.streams.entries()) {
    const { powerW, flowKgPerS, pressurePa, temperatureK } = means[index] as StreamMeans;
    const hasTemperature = stream.temperature !== undefined || stream.takesLineTemperature;
    const enthalpyAt = (morePa: number, moreK: number, of = stream): number => {
      if (pressurePa === null || temperatureK === null) return Number.NaN;
      const state = streamState(line, of, pressurePa + morePa, hasTemperature ? temperatureK + moreK : undefined);
      return state.ok ? state.enthalpyJPerKg : Number.NaN;
    };
    const flow = flowKgPerS ?? 0;
    const enthalpy = enthalpyAt(0, 0);
    const carried = stream.link?.outlet ? powerW / flow : enthalpy;
    for (const { tag, amount, accuracyShare, perZero, roughness } of meters[index] as MeterPart[]) {
      const error = Math.sign(amount || 1) * Math.hypot(accuracyShare * amount, ZERO_ERROR_SHARE * perZero, roughness);
      if (stream.heat) shift(tag, index, error, 0);
      else shift(tag, index, error * carried || 0, Number.isNaN(carried) ? 0 : error);
    }
    for (const isPressure of [true, false]) {
      const signal = isPressure ? stream.pressure : thermometers.get(line)?.[index];
      const whole = signal && 'tag' in signal ? plant.tags.get(signal.tag) : undefined;
      for (const { tag, reading, slope } of whole ? termsOf(plant, whole, rawOf) : []) {
        const error =
          slope * accuracyAt(tag, tag === whole ? ((isPressure ? pressurePa : temperatureK) ?? 0) : reading);
        shift(tag, index, flow * ((isPressure ? enthalpyAt(error, 0) : enthalpyAt(0, error)) - enthalpy) || 0, 0);
      }
    }
    if (stream.takesLineTemperature && leaves(stream, means[index] as StreamMeans)) {
      const nearestK = signalValue(plant, inputs, thermometers.get(line)?.[index]);
      const known = nearestK === null ? totals.inW / totals.inKgPerS : enthalpyAt(0, nearestK - (temperatureK ?? 0));
      shift('profile', index, PROFILE_UNCERTAINTY * flow * (known - enthalpy) || 0, 0);
    } else if (stream.takesLineTemperature && !stream.link) {
      // Nothing says how much warmer than the line this steam enters, so its share of the cooling is open.
      const coolingW = sumOf(line.sections, designConductance) * ((temperatureK ?? Number.NaN) - TYPICAL_AIR_K);
      shift(stream, index, (coolingW * flow) / totals.inKgPerS || 0, 0);
    }
    const { dryness = 1 } = stream;
    if (dryness < 1)
      shift(
        stream,
        index,
        flow * (enthalpy - enthalpyAt(0, 0, { ...stream, dryness: Math.max(dryness - DRYNESS_UNCERTAINTY, 0) })) || 0,
        0,
      );
  }
  return byInstrument;
}

/** `meterOffsetShare` is the missing mass, as a share of the inflow, that is no condensate. */
export function balanceOf(
  plant: Plant,
  line: Line,
  means: readonly StreamMeans[],
  meterOffsetShare = 0,
  inputs = noInputs(0),
): Balance {
  const totals: Totals = { inW: 0, outW: 0, inKgPerS: 0, outKgPerS: 0 };
  const byRole = { sources: 0, boilers: 0, consumers: 0, linkIn: 0, linkOut: 0, vented: 0 };
  const linkTags = new Set<unknown>();
  for (const [index, stream] of line.streams.entries()) {
    const each = means[index] as StreamMeans;
    const powerW = directionOf(stream, each) * each.powerW;
    add(totals, stream, each, each.powerW, each.flowKgPerS ?? 0);
    byRole[leaves(stream, each) ? 'consumers' : stream.role === 'boilers' ? 'boilers' : 'sources'] += powerW;
    if (stream.kind === 'vent') byRole.vented += powerW;
    if (!stream.link || stream.link.end === 'spray') continue;
    byRole[leaves(stream, each) ? 'linkOut' : 'linkIn'] += powerW;
    for (const name of tagsOf(streamSignals(stream))) linkTags.add(plant.tags.get(name));
  }
  const meters = means.map(({ flowKgPerS, powerW }, index) =>
    meterParts(plant, line.streams[index]?.flow ?? line.streams[index]?.heat, flowKgPerS ?? powerW, inputs),
  );
  const perturbed = perturbedTotals(plant, line, means, meters, totals, inputs);
  const uncertaintyOf = (result: (of: Totals) => number, without?: ReadonlySet<unknown>): number => {
    const nominal = result(totals);
    let squares = 0;
    perturbed.forEach((shifted, instrument) => {
      if (!without?.has(instrument)) squares += (result(shifted) - nominal) ** 2;
    });
    return Math.sqrt(squares);
  };
  const measured = (of: Totals): number => of.inW - of.outW;
  const measuredW = totals.inW - totals.outW;
  const measuredUncertaintyW = uncertaintyOf(measured);
  const metered = means.every(({ flowKgPerS }) => flowKgPerS !== null);
  const splits = metered && totals.inKgPerS > 0;
  const condensateJPerKg = splits ? condensateEnthalpy(line, means, totals) : null;
  const wall = (of: Totals): number => wallLossW(of, condensateJPerKg, meterOffsetShare);
  const idle = metered && totals.inW === 0 && totals.outW === 0 ? 0 : null;
  return {
    sourcesW: byRole.sources,
    boilersW: byRole.boilers,
    consumersW: byRole.consumers,
    measuredW,
    measuredUncertaintyW,
    unlinkedUncertaintyW: linkTags.size > 0 ? uncertaintyOf(measured, linkTags) : measuredUncertaintyW,
    linkInW: byRole.linkIn,
    linkOutW: byRole.linkOut,
    ventedW: byRole.vented,
    wallW: splits ? wall(totals) : idle,
    wallUncertaintyW: splits ? uncertaintyOf(wall) : idle,
    imbalanceW: splits ? measuredW - wall(totals) : idle,
    imbalanceKgPerS: metered ? totals.inKgPerS - totals.outKgPerS : null,
    inflowKgPerS: metered ? totals.inKgPerS : null,
    coolingW: splits ? wallLossW(totals, null, 0) : null,
    inletJPerKg: splits ? totals.inW / totals.inKgPerS : null,
    condensateJPerKg,
    meters,
  };
}
