/**
 * A bank of suspicions beside the filter, each that one fault began at one time. Each follows what the filter would
 * have made of such a fault, which gives the likelihood ratio of Willsky and Jones (1976).
 */

import { HOUR_MS } from '../../base/time.js';
import type { Bell, Evidence, Form, Innovation } from './gaussian.js';
import { formValue, logSum, weigh } from './gaussian.js';
import { CREEP, YEAR_H } from './priors.js';

export interface Suspicion extends Evidence {
  /** How far a fault of size 1 would have moved each of the filter's unknowns by now. */
  absorbed: Float32Array;
  /** The information that it shares with each earlier suspicion of its onset. So the length is its own place among them. */
  shared: Float32Array;
}

/** The suspicions that began together. */
export interface Onset {
  sinceMs: number;
  /** It stands for the onsets of this many hours. */
  hours: number;
  creeps: boolean;
  /** By the key of the unknown that would have jumped, or of the case that would have ended. */
  suspicions: Record<string, Suspicion>;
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
  const suspicions = Object.fromEntries(
    keys.map((key, at) => [
      key,
      { pull: 0, information: 0, absorbed: new Float32Array(size), shared: new Float32Array(at) },
    ]),
  );
  return { sinceMs, hours, creeps, suspicions };
}

/** What share of its size a fault that began then has at a time. */
export function grownShare({ creeps, sinceMs }: Onset, timeMs: number): number {
  return creeps ? (timeMs - sinceMs) / HOUR_MS / CREEP.overH : 1;
}

const strengthOf = ({ suspicions }: Onset): number =>
  Object.values(suspicions).reduce(
    (most, { pull, information }) => Math.max(most, (pull * pull) / information || 0),
    0,
  );

/** Adds the onsets of a new step, and thins the old ones so that they lie further apart the older they are. */
export function withOnsets(
  onsets: readonly Onset[],
  startMs: number,
  make: (hours: number, creeps: boolean) => Onset,
): Onset[] {
  const ageH = ({ sinceMs }: Onset): number => (startMs - sinceMs) / HOUR_MS;
  const sudden = [...onsets.filter((onset) => !onset.creeps && ageH(onset) < KEPT.suddenForH), make(1, false)];
  const creeping = onsets.filter((onset) => onset.creeps && ageH(onset) < KEPT.creepingForH);
  if (creeping.every((onset) => ageH(onset) >= KEPT.creepingEveryH)) creeping.push(make(KEPT.creepingEveryH, true));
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
  const fading = [...kept.keys()].filter((at) => (kept[at] as number) < 1);
  for (const { suspicions } of onsets)
    for (const key in suspicions) {
      const { absorbed } = suspicions[key] as Suspicion;
      for (const at of fading) absorbed[at] = (absorbed[at] as number) * (kept[at] as number);
    }
}

export function absorb(absorbed: Float32Array, gain: Float64Array, shown: number): void {
  if (shown !== 0)
    for (let at = 0; at < gain.length; at++) absorbed[at] = (absorbed[at] as number) + (gain[at] as number) * shown;
}

/** Takes a reading that the filter has just taken. `effects` says what each fault would add to it. */
export function followOnsets(
  onsets: readonly Onset[],
  form: Form,
  { residual, variance, gain }: Innovation,
  effects: ReadonlyMap<string, number>,
  timeMs: number,
): void {
  for (const onset of onsets) {
    const share = grownShare(onset, timeMs);
    const [places, weights]: [number[], number[]] = [[], []];
    for (const key in onset.suspicions) {
      const suspicion = onset.suspicions[key] as Suspicion;
      const { absorbed, shared } = suspicion;
      const shown = share * (effects.get(key) ?? 0) - formValue(form, absorbed);
      // Most faults are on other lines, and leave this reading alone.
      if (shown * shown < 1e-7 * variance * suspicion.information || shown === 0) continue;
      suspicion.pull += (shown * residual) / variance;
      suspicion.information += (shown * shown) / variance;
      absorb(absorbed, gain, shown);
      for (let term = 0; term < places.length; term++) {
        const at = places[term] as number;
        shared[at] = (shared[at] as number) + shown * (weights[term] as number);
      }
      places.push(shared.length);
      weights.push(shown / variance);
    }
  }
}

export function sharedInformation(one: Suspicion, other: Suspicion): number {
  return one.shared[other.shared.length] ?? other.shared[one.shared.length] ?? one.information;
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
    for (const key in onset.suspicions) {
      const suspicion = onset.suspicions[key] as Suspicion;
      if (!(suspicion.pull ** 2 > LEAST_DEVIATIONS ** 2 * suspicion.information)) continue;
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
