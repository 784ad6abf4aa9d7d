/**
 * A meter that shows no flow has either failed or its stream has stopped. The other meters tell: when a stream stops
 * the balance still closes, and when a meter fails the flow that it used to show goes missing.
 */

import { sumOf } from '../../base/statistics.js';
import { HOUR_MS, MINUTE_MS, SECOND_MS } from '../../base/time.js';
import type { Line, Tag } from '../../plant/plant.js';
import { scaled } from '../../plant/plant.js';
import { closesBalance } from '../../plant/streams.js';
import { flowsOf } from '../estimator/flows.js';
import type { LineResult } from '../hours/evaluate.js';
import type { WindowInputs } from '../windows/inputs.js';
import { makeGap } from '../windows/line-window.js';
import { hasReason, reason } from '../windows/reasons.js';
import type { StreamMeans } from '../windows/stream-integral.js';

/** Plain data, so that it survives a restart. Flows are in kg/s, or the like for a heat meter. */
export interface MeterState {
  /** While it last ran: its flow, and the imbalance on its side. */
  usual: number | null;
  imbalance: number;
  /** Since it has shown nothing: the time, and the mass that went missing in it. */
  silent: { sinceMs: number; ms: number; missingKg: number; hasStopped: boolean; isDead: boolean } | null;
}

export interface Dead {
  tag: Tag;
  sinceMs: number;
  isNew: boolean;
}

/** Of the flow that a meter used to show: a smaller reading is none, and this much must go missing. */
export const SILENT_SHARE = 0.03;
const MISSING_SHARE = 0.5;
/** Of the line's flow: what noise and a change of load can leave missing, and what no standing leak explains. */
const LINE_SHARE = { noise: 0.02, gross: 0.15 };

/** The other meters follow a real stop within this time, and after that time they have shown that it is one. */
const SETTLED_MS = 5 * MINUTE_MS;
const STOPPED_AFTER_MS = 2 * HOUR_MS;

/** The usual flow is the mean of about this long, which evens out a totalizer's steps. */
const USUAL_OVER_MS = HOUR_MS;

/** Of steam at 80 bar. With it, a line's condensate is rather too much than too little. */
const LEAST_LATENT_J_PER_KG = 1.4e6;

export const newMeterState = (): MeterState => ({ usual: null, imbalance: 0, silent: null });

type Flows = ReturnType<typeof flowsOf>;

/** A meter as the line's mass balance sees it, in kg/s or the like. */
interface Meter {
  tag: Tag;
  /** 1 if what it shows leaves the line, and −1 if it enters. */
  side: number;
  shown: number;
}

/** The line's meters, those behind formulas too, and the flow that their whole counts leave open. */
function metersIn({ line, streams, balance }: LineResult, flows: Flows): { meters: Meter[]; roughness: number } {
  const sums = new Map<Tag, { slope: number; size: number; leaving: number }>();
  let roughness = 0;
  line.streams.forEach((stream, index) => {
    const side = stream.role === 'consumers' ? 1 : -1;
    const { powerW } = streams[index] as StreamMeans;
    const perAmount = stream.heat ? (-side * (flows[index]?.flowKgPerS ?? 0)) / powerW || 0 : 1;
    for (const part of balance?.meters[index] ?? []) {
      roughness += perAmount * part.roughness;
      if (stream.link?.reversible || part.tag.measures !== (stream.heat ? 'heat flow' : 'mass flow')) continue;
      const sum = sums.get(part.tag) ?? { slope: 0, size: 0, leaving: 0 };
      sum.slope += side * part.slope;
      sum.size += Math.abs(part.slope);
      sum.leaving += side * perAmount * part.amount;
      sums.set(part.tag, sum);
    }
  });
  const meters: Meter[] = [];
  // The balance says nothing about a meter that stands on both of its sides.
  for (const [tag, { slope, size, leaving }] of sums)
    if (Math.abs(slope) > 1e-3 * size) meters.push({ tag, side: Math.sign(slope), shown: Math.sign(slope) * leaving });
  return { meters, roughness };
}

/** What a line can take in with every consumer shut: its condensate, and its unmetered users' steam. */
function standingKgPerS({ line, window }: LineResult, usual: number | null): number {
  const condensate = line.fluid === 'steam' ? (window.modelW ?? 0) / LEAST_LATENT_J_PER_KG : 0;
  const unmetered = sumOf(line.unmetered, ({ flow = 0, accuracy }) => flow * (1 + accuracy));
  return unmetered + Math.max(condensate, usual === null ? line.idleFlowKgPerS : LINE_SHARE.gross * usual);
}

const newSilence = (sinceMs: number): NonNullable<MeterState['silent']> => ({
  sinceMs,
  ms: 0,
  missingKg: 0,
  hasStopped: false,
  isDead: false,
});

/** One cause gives one alarm: what goes missing is put down to the meter that fell silent as it began to. */
function isLikelierDead({ usual, silent }: MeterState, than: MeterState, nowMs: number): boolean {
  if (silent?.isDead)
    return (
      than.usual === null ||
      Math.abs(silent.sinceMs - (than.silent?.sinceMs ?? nowMs)) > SETTLED_MS ||
      than.silent?.hasStopped === true
    );
  return usual !== null && !silent?.hasStopped && (than.usual === null || than.silent?.hasStopped === true);
}

/** Takes a window with a balance. `stateOf` gives a meter's state. */
export function findDeadMeters(
  result: LineResult,
  inputs: WindowInputs,
  isRestarting: boolean,
  stateOf: (tag: Tag) => MeterState,
): Dead[] {
  const { line, window } = result;
  const flows = flowsOf(result);
  const busiest = Math.max(...[1, -1].map((side) => sumOf(flows, ({ flowKgPerS }) => Math.max(side * flowKgPerS, 0))));
  const ms = window.endMs - window.startMs;
  // Where a stream is the rest, what goes missing shows only as that stream running backwards.
  const rest = line.streams.findIndex(closesBalance);
  const backwards = line.streams[rest]?.link?.reversible ? 0 : Math.min(result.streams[rest]?.flowKgPerS ?? 0, 0);
  const imbalance =
    sumOf(flows, ({ flowKgPerS }) => flowKgPerS) + (line.streams[rest]?.role === 'consumers' ? backwards : -backwards);
  const { meters, roughness } = metersIn(result, flows);
  const tracesInCold = line.unmetered.some(({ follows }) => follows);

  const leastOf = ({ tag }: Meter): number => SILENT_SHARE * (stateOf(tag).usual ?? busiest);
  const quiet = meters.filter((meter) => meter.shown <= leastOf(meter)).map(({ tag }) => stateOf(tag));
  const deadSince = (meter: Meter): number | undefined => {
    const { tag, side, shown } = meter;
    const state = stateOf(tag);
    const missing = side * imbalance;
    const least = leastOf(meter);
    // A meter that dies or comes back within a window shows only part of that window's flow.
    const stats = tag.totalizer ? undefined : inputs.tags.get(tag.name);
    const isNone = (raw = Number.NaN): boolean =>
      scaled(tag, raw) * shown <= least * scaled(tag, stats?.mean ?? Number.NaN);
    if (shown > least) {
      const { silent, usual } = state;
      const isDying = isNone(stats?.last);
      // A totalizer may come back with all that it has counted meanwhile.
      const catchesUp = tag.totalizer && silent?.isDead && shown > 2 * (usual ?? 0) && -missing > shown / 2;
      if (!catchesUp) state.silent = isDying || tag.totalizer ? newSilence(window.startMs) : null;
      if (silent?.isDead && (tag.totalizer || isNone(stats?.min))) return silent.sinceMs;
      if (isDying) return undefined;
      const share = usual === null ? 1 : 1 - Math.exp(-ms / USUAL_OVER_MS);
      state.usual = (usual ?? 0) + share * (shown - (usual ?? 0));
      // What goes missing while another meter is out says nothing of the usual.
      if (quiet.every((other) => other.silent?.hasStopped)) state.imbalance += share * (missing - state.imbalance);
      return undefined;
    }
    state.silent ??= newSilence(window.startMs);
    const { silent } = state;
    const zeroError = Math.min(line.idleFlowKgPerS, LINE_SHARE.gross * (state.usual ?? Number.POSITIVE_INFINITY));
    if (busiest <= (side > 0 && !silent.isDead ? standingKgPerS(result, state.usual) : zeroError)) {
      if (!silent.isDead) silent.sinceMs = window.endMs;
      return undefined;
    }
    if (!silent.isDead && quiet.some((other) => other !== state && isLikelierDead(other, state, window.startMs))) {
      // It is judged anew when the other is back.
      Object.assign(silent, { ms: 0, missingKg: 0, sinceMs: window.endMs });
      return undefined;
    }
    silent.ms += ms;
    silent.missingKg += ((missing - state.imbalance) * ms) / SECOND_MS;
    const missingKgPerS = (SECOND_MS * silent.missingKg - 2 * roughness * ms) / silent.ms;
    const needed =
      state.usual === null
        ? LINE_SHARE.gross * busiest + standingKgPerS(result, 0)
        : Math.max(
            MISSING_SHARE * Math.min(state.usual, busiest),
            LINE_SHARE[isRestarting ? 'gross' : 'noise'] * busiest,
          );
    // More can't leave than enters, whatever went before. And with nothing else leaving, no leak takes all that enters.
    const isImpossible =
      missing - 2 * roughness > (side < 0 ? LINE_SHARE.gross : 0.95) * busiest && !(side > 0 && tracesInCold);
    const isMissed =
      !silent.hasStopped &&
      missingKgPerS > needed &&
      !(isRestarting && missing < needed) &&
      !(side > 0 && tracesInCold && state.usual === null);
    // After a stop, the first steam warms the steel, and the first flows are below the meters' cut-off.
    silent.isDead ||= silent.ms >= (isRestarting ? STOPPED_AFTER_MS : SETTLED_MS) && (isImpossible || isMissed);
    if (isRestarting && !silent.isDead && silent.ms >= STOPPED_AFTER_MS) Object.assign(silent, { ms: 0, missingKg: 0 });
    if (!silent.isDead && silent.ms >= STOPPED_AFTER_MS && silent.missingKg < (needed * silent.ms) / SECOND_MS)
      Object.assign(silent, { hasStopped: true, sinceMs: window.endMs });
    return silent.isDead ? silent.sinceMs : undefined;
  };
  const dead: Dead[] = [];
  for (const meter of meters) {
    const isNew = !stateOf(meter.tag).silent?.isDead;
    const sinceMs = deadSince(meter);
    if (sinceMs !== undefined) dead.push({ tag: meter.tag, sinceMs, isNew });
  }
  return dead;
}

/** A meter that one line's balance finds dead makes a gap in every line that it serves. Returns those lines. */
export function leaveOut({ name }: Tag, results: readonly LineResult[]): Line[] {
  const readers = results.filter(({ line, window, balance }) => {
    const needsIt = line.balanceTags.includes(name) || (!balance && line.borrowedTags.includes(name));
    return needsIt && !hasReason(window, 'out-of-service');
  });
  for (const result of readers) {
    result.window.reasons = result.window.reasons.filter((each) => each !== reason('missing-tag', name));
    makeGap(result.window, reason('dead-meter', name));
    result.balance = undefined;
  }
  return readers.map(({ line }) => line);
}
