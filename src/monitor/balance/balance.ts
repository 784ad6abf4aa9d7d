/** The enthalpy balance Q0 + Qbu − ΣDh (Kostov et al. 2022, eq. 11), its split and its uncertainty. */
import { boilingPointK, saturatedAt } from '../../physics/steam.js';
import { type Line, type Plant, type Stream, streamSignals } from '../../plant/plant.js';
import { type StreamMeans, streamState } from '../windows/stream-integral.js';

/** With less superheat than this at a consumer, a thermometer can't tell whether the line condenses. */
const CONDENSING_SUPERHEAT_K = 3;
/** A stated dryness is an estimate. */
const DRYNESS_UNCERTAINTY = 0.02;

export interface Balance {
  sourcesW: number;
  boilersW: number;
  consumersW: number;
  measuredW: number;
  measuredUncertaintyW: number;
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
}

interface Totals {
  inW: number;
  outW: number;
  inKgPerS: number;
  outKgPerS: number;
}

function add(totals: Totals, stream: Stream, powerW: number, flowKgPerS: number): void {
  if (stream.role === 'consumers') {
    totals.outW += powerW;
    totals.outKgPerS += flowKgPerS;
  } else {
    totals.inW += powerW;
    totals.inKgPerS += flowKgPerS;
  }
}

/** The enthalpy of the drained condensate, or null when every consumer gets superheated steam. */
function condensateEnthalpy(line: Line, means: readonly StreamMeans[], totals: Totals): number | null {
  if (line.fluid !== 'steam') return null;
  // A shut consumer's dead leg is saturated. On a small line, though, every flow may be below `idleFlow`.
  const idleKgPerS = Math.max(Math.min(line.idleFlowKgPerS, 0.05 * totals.outKgPerS), 0);
  for (const [index, { pressurePa, temperatureK, flowKgPerS }] of means.entries()) {
    if (line.streams[index]?.role !== 'consumers' || pressurePa === null || temperatureK === null) continue;
    if (temperatureK - (boilingPointK(pressurePa) ?? 0) >= CONDENSING_SUPERHEAT_K) continue;
    if ((flowKgPerS ?? 0) <= idleKgPerS) continue;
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

/** The totals with one instrument off by its accuracy, for each in turn. A tag used twice errs the same way twice. */
function perturbedTotals(plant: Plant, line: Line, means: readonly StreamMeans[], totals: Totals): Totals[] {
  const byTag = new Map<string | Stream, Totals>();
  const shift = (key: string | Stream, stream: Stream, powerW: number, flowKgPerS: number): void => {
    const shifted = byTag.get(key) ?? { ...totals };
    byTag.set(key, shifted);
    add(shifted, stream, powerW, flowKgPerS);
  };
  for (const [index, stream] of line.streams.entries()) {
    const { powerW, flowKgPerS, pressurePa, temperatureK } = means[index] as StreamMeans;
    const enthalpyAt = (morePa: number, moreK: number): number => {
      if (pressurePa === null || temperatureK === null) return Number.NaN;
      const state = streamState(line, stream, pressurePa + morePa, stream.temperature && temperatureK + moreK);
      return state.ok ? state.enthalpyJPerKg : Number.NaN;
    };
    const flow = flowKgPerS ?? 0;
    const enthalpy = enthalpyAt(0, 0);
    for (const [kind, signal] of streamSignals(stream).entries()) {
      const tag = signal && 'tag' in signal ? plant.tags.get(signal.tag) : undefined;
      if (!tag) continue;
      const reading = [flow, pressurePa, temperatureK, powerW][kind] ?? 0;
      const error =
        'share' in tag.accuracy ? tag.accuracy.share * Math.abs(reading - tag.unit.offset) : tag.accuracy.amount;
      if (signal === stream.heat) shift(tag.name, stream, error, 0);
      else if (signal === stream.flow)
        shift(tag.name, stream, error * enthalpy || 0, Number.isNaN(enthalpy) ? 0 : error);
      else
        shift(
          tag.name,
          stream,
          flow * ((signal === stream.pressure ? enthalpyAt(error, 0) : enthalpyAt(0, error)) - enthalpy) || 0,
          0,
        );
    }
    if ((stream.dryness ?? 1) < 1 && pressurePa !== null) {
      const wetter = streamState(
        line,
        { ...stream, dryness: Math.max((stream.dryness ?? 1) - DRYNESS_UNCERTAINTY, 0) },
        pressurePa,
        stream.temperature && (temperatureK ?? 0),
      );
      if (wetter.ok) shift(stream, stream, flow * (enthalpy - wetter.enthalpyJPerKg) || 0, 0);
    }
  }
  return [...byTag.values()];
}

/** `meterOffsetShare` is the missing mass, as a share of the inflow, that the meters show on a tight line. */
export function balanceOf(plant: Plant, line: Line, means: readonly StreamMeans[], meterOffsetShare = 0): Balance {
  const totals: Totals = { inW: 0, outW: 0, inKgPerS: 0, outKgPerS: 0 };
  const byRole = { sources: 0, boilers: 0, consumers: 0 };
  for (const [index, stream] of line.streams.entries()) {
    const { powerW, flowKgPerS } = means[index] as StreamMeans;
    add(totals, stream, powerW, flowKgPerS ?? 0);
    byRole[stream.role] += powerW;
  }
  const perturbed = perturbedTotals(plant, line, means, totals);
  const uncertaintyOf = (result: (of: Totals) => number): number => {
    const nominal = result(totals);
    return Math.sqrt(perturbed.reduce((sum, shifted) => sum + (result(shifted) - nominal) ** 2, 0));
  };
  const measuredW = totals.inW - totals.outW;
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
    measuredUncertaintyW: uncertaintyOf((of) => of.inW - of.outW),
    wallW: splits ? wall(totals) : idle,
    wallUncertaintyW: splits ? uncertaintyOf(wall) : idle,
    imbalanceW: splits ? measuredW - wall(totals) : idle,
    imbalanceKgPerS: metered ? totals.inKgPerS - totals.outKgPerS : null,
    inflowKgPerS: metered ? totals.inKgPerS : null,
    coolingW: splits ? wallLossW(totals, null, 0) : null,
    inletJPerKg: splits ? totals.inW / totals.inKgPerS : null,
    condensateJPerKg,
  };
}
