import { HOUR_MS } from '../../base/time.js';

/** Neighbouring hours err together, so a night counts as one. This gives each time in a list its night, counted from 0. */
export function nightsOf(timesMs: readonly number[]): number[] {
  let night = -1;
  let nightStartMs = Number.NEGATIVE_INFINITY;
  return timesMs.map((timeMs, index) => {
    if (
      timeMs - (timesMs[index - 1] ?? Number.NEGATIVE_INFINITY) > 6 * HOUR_MS ||
      timeMs - nightStartMs >= 24 * HOUR_MS
    ) {
      night++;
      nightStartMs = timeMs;
    }
    return night;
  });
}
