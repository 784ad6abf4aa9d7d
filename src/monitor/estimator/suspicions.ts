/**
 * A bank of suspicions beside the filter, each that one fault began at one time. Each follows what the filter would
 * have made of such a fault, which gives the likelihood ratio of Willsky and Jones (1976).
 */

import { HOUR_MS } from '../../base/time.js';
import type { Bell, Evidence, Form, Innovation } from './gaussian.js';
import { logSum, weigh } from './gaussian.js';
import { CREEP, YEAR_H } from './priors.js';

/** The suspicions that began together. A large site has a hundred thousand, so they share their arrays. */
export interface Onset {
  sinceMs: number;
  /** It stands for the onsets of this many hours. */
  hours: number;
  creeps: boolean;
  /** For each: the unknown that would have jumped, or the case that would have ended. Null once it is dropped. */
  keys: (string | null)[];
  pulls: Float64Array;
  /** For each two, the lower half of the matrix row by row. */
  information: Float64Array;
  /** A row for each: how far a fault of size 1 would have moved each of the filter's unknowns by now. */
  absorbed: Float32Array;
}

export interface Suspicion extends Evidence {
  key: string;
  /** Its place in its onset. */
  at: number;
}

/** More onsets than these cost time and find nothing sooner. */
const KEPT = { sudden: 9, suddenForH: 14 * 24, creeping: 4, creepingEveryH: 20 * 24, creepingForH: 110 * 24 };

export function newOnset(
  sinceMs: number,
  hours: number,
  creeps: boolean,
  keys: readonly string[],
  size: number,
): Onset {
  return {
    sinceMs,
    hours,
    creeps,
    keys: [...keys],
    pulls: new Float64Array(keys.length),
    information: new Float64Array(rowStart(keys.length)),
    absorbed: new Float32Array(keys.length * size),
  };
}

const rowStart = (at: number): number => (at * (at + 1)) / 2;

export function sharedInformation({ information }: Onset, one: number, other: number): number {
  return information[rowStart(Math.max(one, other)) + Math.min(one, other)] as number;
}

/** Those that have not been dropped, and stand at least so many deviations from nothing. */
export function suspicionsOf(onset: Onset, leastDeviations = 0): Suspicion[] {
  const suspicions: Suspicion[] = [];
  for (let at = 0; at < onset.keys.length; at++) {
    const key = onset.keys[at];
    const pull = onset.pulls[at] as number;
    const information = sharedInformation(onset, at, at);
    if (key && (leastDeviations === 0 || pull ** 2 > leastDeviations ** 2 * information))
      suspicions.push({ key, at, pull, information });
  }
  return suspicions;
}

/** Follows a change of the filter's unknowns. `places` says where each was before, or −1. */
export function rearrangeOnset(onset: Onset, places: readonly number[], isWanted: (key: string) => boolean): void {
  const { keys, absorbed } = onset;
  const size = absorbed.length / keys.length;
  onset.keys = keys.map((key) => (key && isWanted(key) ? key : null));
  onset.absorbed = new Float32Array(keys.length * places.length);
  for (let row = 0; row < keys.length; row++)
    for (let at = 0; at < places.length; at++)
      if ((places[at] as number) >= 0)
        onset.absorbed[row * places.length + at] = absorbed[row * size + (places[at] as number)] as number;
}

/** What share of its size a fault that began then has at a time. */
export function grownShare({ creeps, sinceMs }: Onset, timeMs: number): number {
  return creeps ? (timeMs - sinceMs) / HOUR_MS / CREEP.overH : 1;
}

const strengthOf = (onset: Onset): number =>
  Math.max(0, ...suspicionsOf(onset, 2).map(({ pull, information }) => (pull * pull) / information));

/** Adds the onsets of a new step, and thins the old ones so that they lie further apart the older they are. */
export function withOnsets(
  onsets: readonly Onset[],
  startMs: number,
  watchedH: number,
  make: (hours: number, creeps: boolean) => Onset,
): Onset[] {
  const ageH = ({ sinceMs }: Onset): number => (startMs - sinceMs) / HOUR_MS;
  const sudden = [...onsets.filter((onset) => !onset.creeps && ageH(onset) < KEPT.suddenForH), make(1, false)];
  const creeping = onsets.filter((onset) => onset.creeps && ageH(onset) < KEPT.creepingForH);
  // At first, a fault that creeps looks just like all that is still to be learned.
  if (watchedH >= KEPT.creepingEveryH && creeping.every((onset) => ageH(onset) >= KEPT.creepingEveryH))
    creeping.push(make(KEPT.creepingEveryH, true));
  const thinned = (all: Onset[], most: number, stepH: number): Onset[] => {
    if (all.length <= most) return all;
    const crowding = all.slice(1).map((onset, at) => (ageH(all[at] as Onset) + 2 * stepH) / (ageH(onset) + 2 * stepH));
    const at = crowding.indexOf(Math.min(...crowding));
    const [older, newer] = all.slice(at, at + 2) as [Onset, Onset];
    // Unless the newer one is plainly the better, the older stays, or none would ever grow old.
    const kept = strengthOf(newer) > Math.max(strengthOf(older), 4) ? newer : older;
    return all.toSpliced(at, 2, { ...kept, hours: older.hours + newer.hours });
  };
  return [...thinned(creeping, KEPT.creeping, KEPT.creepingEveryH / 2), ...thinned(sudden, KEPT.sudden, 1)];
}

export function ageOnsets(onsets: readonly Onset[], kept: Float64Array): void {
  for (let place = 0; place < kept.length; place++) {
    const share = kept[place] as number;
    // What is remembered for years is hardly forgotten in the weeks that a suspicion lasts.
    if (share > 0.9999) continue;
    for (const { absorbed } of onsets)
      for (let at = place; at < absorbed.length; at += kept.length) absorbed[at] = (absorbed[at] as number) * share;
  }
}

/** What a form would show of the suspicion whose row starts there. */
function absorbedValue({ at, by }: Form, absorbed: Float32Array, start: number): number {
  let total = 0;
  for (let term = 0; term < at.length; term++)
    total += (by[term] as number) * (absorbed[start + (at[term] as number)] as number);
  return total;
}

/** As `addScaled`, which is twice as slow if it meets both kinds of array. */
function absorb(absorbed: Float32Array, start: number, gain: Float64Array, shown: number): void {
  let [at, source] = [start, 0];
  for (const last = gain.length - 3; source < last; at += 4, source += 4) {
    absorbed[at] = (absorbed[at] as number) + (gain[source] as number) * shown;
    absorbed[at + 1] = (absorbed[at + 1] as number) + (gain[source + 1] as number) * shown;
    absorbed[at + 2] = (absorbed[at + 2] as number) + (gain[source + 2] as number) * shown;
    absorbed[at + 3] = (absorbed[at + 3] as number) + (gain[source + 3] as number) * shown;
  }
  for (; source < gain.length; at++, source++)
    absorbed[at] = (absorbed[at] as number) + (gain[source] as number) * shown;
}

/** Takes something that the filter has just been told, and that is no evidence of a fault. */
export function assumeInOnsets(onsets: readonly Onset[], form: Form, gain: Float64Array): void {
  for (const { absorbed } of onsets)
    for (let start = 0; start < absorbed.length; start += gain.length)
      absorb(absorbed, start, gain, -absorbedValue(form, absorbed, start));
}

/** Takes a reading that the filter has just taken. `effects` says what each fault would add to it. */
export function followOnsets(
  onsets: readonly Onset[],
  form: Form,
  { residual, variance, gain }: Innovation,
  effects: ReadonlyMap<string, number>,
  timeMs: number,
): void {
  const places: number[] = [];
  const weights: number[] = [];
  for (const onset of onsets) {
    const { keys, pulls, information, absorbed } = onset;
    const share = grownShare(onset, timeMs);
    let count = 0;
    for (let at = 0; at < keys.length; at++) {
      const key = keys[at];
      if (!key) continue;
      const row = rowStart(at);
      const shown = share * (effects.get(key) ?? 0) - absorbedValue(form, absorbed, at * gain.length);
      // Most faults are on other lines, and leave this reading alone.
      if (shown * shown <= 1e-7 * variance * (information[row + at] as number)) continue;
      pulls[at] = (pulls[at] as number) + (shown * residual) / variance;
      absorb(absorbed, at * gain.length, gain, shown);
      places[count] = at;
      weights[count++] = shown / variance;
      for (let term = 0; term < count; term++) {
        const place = row + (places[term] as number);
        information[place] = (information[place] as number) + shown * (weights[term] as number);
      }
    }
  }
}

export interface Ranked {
  key: string;
  /** Of this fault against none, over all onsets. */
  logOdds: number;
  /** The likeliest. */
  onset: Onset;
}

/** Under this many deviations, a suspicion has no say. */
const LEAST_DEVIATIONS = 3;

/** The faults that the evidence speaks for, likeliest first. */
export function ranked(onsets: readonly Onset[], priorOf: (key: string) => readonly Bell[]): Ranked[] {
  const byKey = new Map<string, Ranked & { best: number }>();
  for (const onset of onsets) {
    const logChance = Math.log((onset.hours / YEAR_H) * (onset.creeps ? CREEP.share : 1));
    for (const suspicion of suspicionsOf(onset, LEAST_DEVIATIONS)) {
      const { key } = suspicion;
      const logOdds = logChance + weigh(priorOf(key), suspicion).logOdds;
      const before = byKey.get(key);
      const best = before && before.best > logOdds ? before : { onset, best: logOdds };
      byKey.set(key, {
        key,
        onset: best.onset,
        best: best.best,
        logOdds: before ? logSum([before.logOdds, logOdds]) : logOdds,
      });
    }
  }
  return [...byKey.values()].sort((a, b) => b.logOdds - a.logOdds);
}
