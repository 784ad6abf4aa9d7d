/** Tells a stuck tag from a steady one, by how it normally moves and by what the other instruments do meanwhile. */

import type { Span } from '../../base/time.js';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../base/time.js';
import type { Tag } from '../../plant/plant.js';
import { tagSi } from '../../plant/plant.js';
import type { TagStats } from '../windows/tag-stats.js';

/** A healthy tag may stand still for as long as the limit about once in this many windows. */
const ONCE_IN = 1e7;
const TIMES_LONGEST = 2.5;
const LEAST_SEEN_MS = 6 * HOUR_MS;

/** A tag is known to move once it has done so in this many windows. */
const LEAST_MOVES = 10;
/** A stuck transmitter may flicker once. */
const MOVING_MS = 20 * MINUTE_MS;

/** A tag that stands still in more of its windows than this has a deadband, or few digits. */
const PAUSING_SHARE = 0.01;

/** Such a tag must stand still for this long, unless its witness has moved by this many of the tag's steps, and of its own. */
const UNWITNESSED_MS = 3 * DAY_MS;
const WITNESS_STEPS = 5;

/** Plain data, so that it survives a restart. */
export interface Movement {
  last: number | null;
  /** The present standstill, where the witness stood when it began, and the furthest that it has moved since. */
  stillMs: number;
  stillWindows: number;
  witness: number | null;
  witnessed: number;
  frozenSinceMs: number | null;
  frozenAt: number;
  movedMs: number;
  /** The tag's habits: how much was seen, the standstills in it, their windows, the longest, and the step that ends one, in SI. */
  seenMs: number;
  windows: number;
  pauses: number;
  pausedWindows: number;
  longestMs: number;
  step: number;
  /** How far the witness moves anyway during a standstill, by the noise of the other instruments. */
  witnessStep: number;
  /** The tag's usual size while it moves, in SI. */
  level: number;
}

export function newMovement(): Movement {
  return {
    last: null,
    stillMs: 0,
    stillWindows: 0,
    witness: null,
    witnessed: 0,
    frozenSinceMs: null,
    frozenAt: 0,
    movedMs: 0,
    seenMs: 0,
    windows: 0,
    pauses: 0,
    pausedWindows: 0,
    longestMs: 0,
    step: 0,
    witnessStep: 0,
    level: 0,
  };
}

/** How long a standstill must be to mean a fault. Infinity until enough has been seen. */
function limitMs(
  { seenMs, windows, pauses, pausedWindows, longestMs }: Movement,
  windowMs: number,
  leastMs: number,
): number {
  // The chance that a still window is followed by another, leaning on the overall rate while there have been few.
  const overall = (pausedWindows + 1) / (windows + 2);
  const again = (pausedWindows - pauses + 4 * overall) / (pausedWindows + 4);
  const limit = Math.max(leastMs, TIMES_LONGEST * longestMs, (windowMs * Math.log(ONCE_IN)) / -Math.log(again));
  return seenMs >= Math.max(LEAST_SEEN_MS, Math.min(3 * limit, limit + DAY_MS)) ? limit : Number.POSITIVE_INFINITY;
}

/** For how long a tag has stood still, if it is known to move. */
export function standstillMs(movement: Movement): number {
  return movement.seenMs >= LEAST_SEEN_MS && movement.windows - movement.pausedWindows >= LEAST_MOVES
    ? movement.stillMs
    : 0;
}

export interface Stillness {
  /** It may stand still for good reason, as a shut flow does. */
  atRest: boolean;
  leastMs: number;
  /** `leastMs` is too long whatever its habits. */
  mustMove: boolean;
  /** Something in the tag's own dimension, in SI, that stays put as long as the tag tells the truth. */
  witness: number | null;
}

/** Takes a window in which the tag has values. Returns whether it is in doubt, which begins well before `frozenSinceMs` is set. */
export function followMovement(
  movement: Movement,
  tag: Tag,
  stats: TagStats,
  { startMs, endMs }: Span,
  { atRest, leastMs, mustMove, witness }: Stillness,
): boolean {
  const ms = endMs - startMs;
  const still = stats.min === stats.max && stats.last === movement.last;
  // Most tags go on moving, and their habits take time to work out.
  const habitMs = mustMove || !(still || movement.stillWindows > 0) ? leastMs : limitMs(movement, ms, leastMs);
  if (still && witness !== null && movement.witness !== null)
    movement.witnessed = Math.max(movement.witnessed, Math.abs(witness - movement.witness));
  const hasMoved = movement.witnessed > WITNESS_STEPS * Math.max(movement.step, movement.witnessStep);
  const limit =
    hasMoved || movement.pausedWindows <= PAUSING_SHARE * movement.windows
      ? habitMs
      : Math.max(habitMs, UNWITNESSED_MS);
  if (!still) {
    // A long freeze is a fault, not a habit. One that barely tripped the alarm was more likely a quiet spell.
    if (movement.stillWindows > 0 && (movement.frozenSinceMs === null || movement.stillMs < 2 * limit)) {
      movement.seenMs += movement.stillMs;
      movement.windows += movement.stillWindows;
      movement.pausedWindows += movement.stillWindows;
      movement.longestMs = Math.max(movement.longestMs, movement.stillMs);
      movement.step +=
        (Math.abs(tagSi(tag, stats.last) - tagSi(tag, movement.last ?? 0)) - movement.step) /
        Math.min(++movement.pauses, 100);
      if (movement.witnessed > 0)
        movement.witnessStep += (movement.witnessed - movement.witnessStep) / Math.min(movement.pauses, 100);
    }
    movement.stillMs = movement.stillWindows = movement.witnessed = 0;
    movement.witness = null;
    movement.last = stats.last;
    movement.level += (Math.abs(tagSi(tag, stats.mean)) - movement.level) / Math.min(movement.windows + 1, 1000);
    // At rest its standstills don't count as habit, so its movements mustn't either.
    if (!atRest) {
      movement.seenMs += ms;
      movement.windows++;
    }
  } else if (!atRest) {
    movement.witness ??= witness;
    movement.stillMs += ms;
    movement.stillWindows++;
    if (movement.stillMs >= limit)
      Object.assign(movement, {
        frozenSinceMs: movement.frozenSinceMs ?? endMs - movement.stillMs,
        frozenAt: stats.last,
        movedMs: 0,
      });
  }
  // A stuck meter that drops to 0 and stays there has come back too.
  if (!still || (atRest && movement.movedMs > 0)) {
    movement.movedMs += ms;
    if (movement.movedMs >= MOVING_MS) movement.frozenSinceMs = null;
  }
  return movement.frozenSinceMs !== null || (still && !atRest && movement.stillMs >= limit / 4);
}
