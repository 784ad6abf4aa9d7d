/** From a running count to a rate. It looks no further than `staleAfter` either side of a reading. */
import type { Tag } from '../../plant/plant.js';
import { LOOK_BACK, type Series } from './series.js';

function rollsOver({ rollover }: Tag, high: number, low: number): boolean {
  return rollover !== undefined && high - low > 0.75 * rollover;
}

/** A counter that drops out, typically to 0, and comes back where it was has not counted its whole total in between. */
function returnsFromDropOut(tag: Tag, { times, values }: Series, index: number): boolean {
  const from = values[index] as number;
  const oldestMs = (times[index] as number) - tag.staleAfterMs;
  for (let back = index - 1; back >= Math.max(index - LOOK_BACK, 0) && (times[back] as number) >= oldestMs; back--) {
    const before = values[back] as number;
    if (before === from || Number.isNaN(before)) continue;
    return before > from && (values[index + 1] as number) >= before && !rollsOver(tag, before, from);
  }
  return false;
}

/** Nor has one that leaps up for a single reading. */
function leapsAndReturns(tag: Tag, { times, values }: Series, index: number): boolean {
  if (!((times[index + 2] ?? Number.NaN) - (times[index] as number) <= tag.staleAfterMs)) return false;
  const after = values[index + 2] as number;
  return after < (values[index + 1] as number) && after >= (values[index] as number) && after > 0;
}

/**
 * What a totalizer counted between reading `index` and the next, per second. A fall is a rollover when the tag has one
 * and the count was near it. Any other fall is a reset, and what flowed during that interval is unknown.
 */
export function countedRate(tag: Tag, series: Series, index: number): number {
  const from = series.values[index] as number;
  const to = series.values[index + 1] ?? Number.NaN;
  const elapsedMs = (series.times[index + 1] ?? Number.NaN) - (series.times[index] as number);
  if (!(elapsedMs <= tag.staleAfterMs)) return Number.NaN;
  if (to > from && (returnsFromDropOut(tag, series, index) || leapsAndReturns(tag, series, index))) return Number.NaN;
  const counted = rollsOver(tag, from, to) ? to + (tag.rollover ?? 0) - from : to - from;
  return counted >= 0 ? (1000 * counted) / elapsedMs : Number.NaN;
}
