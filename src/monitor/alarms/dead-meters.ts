/**
 * A meter that shows no flow has either failed or its stream has stopped. The other meters tell: when a stream stops
 * the balance still closes, and when a meter fails the flow that it used to show goes missing.
 */

import { sumOf } from '../../base/statistics.js';
import { HOUR_MS, MINUTE_MS, SECOND_MS } from '../../base/time.js';
import type { Plant, Tag } from '../../plant/plant.js';
import { closesBalance } from '../../plant/streams.js';
import { tagOfSignal } from '../estimator/layout.js';
import { flowsOf } from '../estimator/rows.js';
import type { LineResult } from '../hours/evaluate.js';
import { meterParts } from '../windows/flow-meter.js';
import type { WindowInputs } from '../windows/inputs.js';

/** Plain data, so that it survives a restart. Flows are in kg/s, or the like for a heat meter. */
export interface MeterState {
  /** While it last ran: its flow, and the imbalance on its side. */
  usual: number | null;
  imbalance: number;
  /** Since it has shown nothing: the time, and the mass that went missing in it. */
  silent: { sinceMs: number; ms: number; missingKg: number; hasStopped: boolean; isDead: boolean } | null;
}

/** Of the flow that a meter used to show: a smaller reading is none, and this much must go missing. */
const SHARE = { silent: 0.03, missing: 0.5 };

/** Of the line's flow: what noise and a change of load can leave missing, and what no standing leak explains. */
const LINE_SHARE = { noise: 0.02, gross: 0.15 };

/** The other meters follow a real stop within this time, and after that time they have shown that it is one. */
const SETTLED_MS = 5 * MINUTE_MS;
const STOPPED_AFTER_MS = 2 * HOUR_MS;

/** The usual flow is the mean of about this long, which evens out a totalizer's steps. */
const USUAL_OVER_MS = HOUR_MS;

export const newMeterState = (): MeterState => ({ usual: null, imbalance: 0, silent: null });

/** Takes a window with a balance. `stateOf` gives a stream's state. Returns the meters that are dead, and since when. */
export function findDeadMeters(
  plant: Plant,
  result: LineResult,
  inputs: WindowInputs,
  stateOf: (tag: Tag) => MeterState,
): { tag: Tag; sinceMs: number }[] {
  const { line, window } = result;
  const flows = flowsOf(result);
  const imbalance = sumOf(flows, ({ flowKgPerS }) => flowKgPerS);
  const busiest = Math.max(...[1, -1].map((side) => sumOf(flows, ({ flowKgPerS }) => Math.max(side * flowKgPerS, 0))));
  const ms = window.endMs - window.startMs;
  const rest = line.streams.findIndex(closesBalance);
  return line.streams.flatMap((stream, index) => {
    const tag = tagOfSignal(plant, stream.flow ?? stream.heat);
    if (!tag || stream.link?.reversible) return [];
    const state = stateOf(tag);
    const side = stream.role === 'consumers' ? 1 : -1;
    const shown = Math.abs(flows[index]?.flowKgPerS ?? 0);
    // Where a stream is the rest, what goes missing shows only as that stream running backwards.
    const restKgPerS = rest < 0 ? 0 : (result.streams[rest]?.flowKgPerS ?? 0);
    const missing = side * (imbalance + Math.min(restKgPerS, 0) * (line.streams[rest]?.role === 'consumers' ? 1 : -1));
    if (shown > SHARE.silent * (state.usual ?? busiest)) {
      // A meter that dies within a window shows only part of that window's flow.
      const isDying = inputs.tags.get(tag.name)?.last === 0 && !tag.totalizer;
      const share = state.usual === null ? 1 : 1 - Math.exp(-ms / USUAL_OVER_MS);
      if (!isDying)
        Object.assign(state, {
          usual: (state.usual ?? 0) + share * (shown - (state.usual ?? 0)),
          imbalance: state.imbalance + share * (missing - state.imbalance),
        });
      const wasDead =
        state.silent?.isDead && inputs.tags.get(tag.name)?.min === 0 && !tag.totalizer
          ? [{ tag, sinceMs: state.silent.sinceMs }]
          : [];
      state.silent = isDying
        ? { sinceMs: window.startMs, ms: 0, missingKg: 0, hasStopped: false, isDead: false }
        : null;
      return wasDead;
    }
    if (busiest === 0) return [];
    state.silent ??= { sinceMs: window.startMs, ms: 0, missingKg: 0, hasStopped: false, isDead: false };
    const { silent } = state;
    silent.ms += ms;
    silent.missingKg += ((missing - state.imbalance) * ms) / SECOND_MS;
    const counts =
      sumOf(line.streams, (each) => sumOf(meterParts(plant, each.flow, 0, inputs), ({ roughness }) => roughness)) *
      (ms / SECOND_MS);
    const missingKgPerS = (SECOND_MS * (silent.missingKg - 2 * counts)) / silent.ms;
    const needed =
      state.usual === null
        ? LINE_SHARE.gross * busiest
        : Math.max(SHARE.missing * Math.min(state.usual, busiest), LINE_SHARE.noise * busiest);
    // More can't leave than enters, whatever went before. And with nothing else leaving, no leak takes all that enters.
    const isImpossible = missing - (2 * counts * SECOND_MS) / ms > (side < 0 ? LINE_SHARE.gross : 0.95) * busiest;
    silent.isDead ||= silent.ms >= SETTLED_MS && (isImpossible || (!silent.hasStopped && missingKgPerS > needed));
    if (!silent.isDead && silent.ms >= STOPPED_AFTER_MS && silent.missingKg < (needed * silent.ms) / SECOND_MS)
      Object.assign(silent, { hasStopped: true, sinceMs: window.endMs });
    return silent.isDead ? [{ tag, sinceMs: silent.sinceMs }] : [];
  });
}
