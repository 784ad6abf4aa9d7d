/** Tells a stuck tag from a steady one by how that tag normally moves. */
import { HOUR_MS, MINUTE_MS } from '../../base/time.js';
import type { TagStats } from '../windows/tag-stats.js';

/** A healthy tag may stand still for as long as the limit about once in this many windows. */
const ONCE_IN = 1e7;
const TIMES_LONGEST = 2.5;
const LEAST_SEEN_MS = 6 * HOUR_MS;
/** A stuck transmitter may flicker once. */
const MOVING_MS = 20 * MINUTE_MS;
export const FROZEN_AFTER_MS = HOUR_MS;

/** Plain data, so that it survives a restart. */
export interface Movement {
  last: number | null;
  /** The present standstill. */
  stillMs: number;
  stillWindows: number;
  frozenSinceMs: number | null;
  movedMs: number;
  /** The tag's habits: how much was seen, the standstills in it, their windows, and the longest. */
  seenMs: number;
  windows: number;
  pauses: number;
  pausedWindows: number;
  longestMs: number;
}

export function newMovement(): Movement {
  return {
    last: null,
    stillMs: 0,
    stillWindows: 0,
    frozenSinceMs: null,
    movedMs: 0,
    seenMs: 0,
    windows: 0,
    pauses: 0,
    pausedWindows: 0,
    longestMs: 0,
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
  return seenMs >= Math.max(LEAST_SEEN_MS, 3 * limit) ? limit : Number.POSITIVE_INFINITY;
}

function endStandstill(movement: Movement, limit: number): void {
  // A long freeze is a fault, not a habit. One that barely tripped the alarm was more likely a quiet spell.
  if (movement.stillWindows > 0 && movement.stillMs < 2 * limit) {
    movement.seenMs += movement.stillMs;
    movement.windows += movement.stillWindows;
    movement.pauses++;
    movement.pausedWindows += movement.stillWindows;
    movement.longestMs = Math.max(movement.longestMs, movement.stillMs);
  }
  movement.stillMs = movement.stillWindows = 0;
}

/**
 * Takes a window in which the tag has values. `atRest` says that it may stand still for good reason, as a shut flow does.
 * Returns whether the tag is in doubt, which begins well before `frozenSinceMs` is set.
 */
export function followMovement(
  movement: Movement,
  stats: TagStats,
  endMs: number,
  windowMs: number,
  atRest: boolean,
  leastMs: number,
): boolean {
  const limit = limitMs(movement, windowMs, leastMs);
  const still = stats.min === stats.max && stats.last === movement.last;
  movement.last = stats.last;
  if (!still) {
    endStandstill(movement, limit);
    movement.seenMs += windowMs;
    movement.windows++;
  } else if (!atRest) {
    movement.stillMs += windowMs;
    movement.stillWindows++;
    if (movement.stillMs >= limit) {
      movement.frozenSinceMs ??= endMs - movement.stillMs;
      movement.movedMs = 0;
    }
  }
  // A stuck meter that drops to 0 and stays there has come back too.
  if (!still || (atRest && movement.movedMs > 0)) {
    movement.movedMs += windowMs;
    if (movement.movedMs >= MOVING_MS) movement.frozenSinceMs = null;
  }
  return movement.frozenSinceMs !== null || (!atRest && movement.stillMs >= limit / 4);
}
