/** From a running count to a rate. It looks no further than `staleAfter` either side of a reading. */

import type { Span } from '../../base/time.js';
import type { Line, Plant, Tag } from '../../plant/plant.js';
import { LOOK_BACK, type Series } from './series.js';

/** A fall that would have counted this many times more than the steps beside it is a reset, not a rollover. */
const IMPLAUSIBLE = 10;

export function hasTotalizer(plant: Plant, { balanceTags, borrowedTags }: Line): boolean {
  return [...balanceTags, ...borrowedTags].some((name) => plant.tags.get(name)?.totalizer);
}

/** What was counted between two readings. A fall is a rollover when the count was near one, else a reset: NaN. */
function countBetween({ rollover }: Tag, from: number, to: number): number {
  if (to >= from) return to - from;
  const counted = to + (rollover ?? Number.NaN) - from;
  return counted >= 0 && counted < (rollover ?? 0) / 4 ? counted : Number.NaN;
}

/** Whether a counter that went from `before` to `after` can't have shown `middle` on the way. */
function isStray(tag: Tag, before: number, middle: number, after: number): boolean {
  const direct = countBetween(tag, before, after);
  if (Number.isNaN(direct)) return false;
  return after >= before ? middle < before || middle > after : middle < before && middle > after;
}

/** The nearest good reading in a direction that differs from reading `index`, within the times given. */
function neighbour({ times, values }: Series, index: number, direction: 1 | -1, limitMs: number): number {
  const own = values[index];
  for (let at = index + direction; Math.abs(at - index) <= LOOK_BACK; at += direction) {
    if (!(direction * ((times[at] ?? Number.NaN) - limitMs) <= 0)) break;
    const value = values[at] as number;
    if (value !== own && !Number.isNaN(value)) return value;
  }
  return Number.NaN;
}

/**
 * A coarse counter stands still for several readings and then steps. The step is spread over the time since the one
 * before it. Undefined where either is out of sight, or isn't a plain rise.
 */
function spreadRate({ staleAfterMs }: Tag, { times, values }: Series, index: number): number | undefined {
  const own = values[index] as number;
  let [first, next] = [index, index + 1];
  while (values[first - 1] === own && next - first < LOOK_BACK) first--;
  while (values[next] === own && next - first < LOOK_BACK) next++;
  const elapsedMs = (times[next] as number) - (times[first] as number);
  const rises = (values[first - 1] as number) < own && (values[next] as number) > own;
  const inSight = elapsedMs <= staleAfterMs && (times[first] as number) - (times[first - 1] as number) <= staleAfterMs;
  const step = (values[next] as number) - own;
  const believed = step <= IMPLAUSIBLE * (own - (values[first - 1] as number));
  return rises && inSight && believed && next - first > 1 ? (1000 * step) / elapsedMs : undefined;
}

/** The step in which a counter counts: the largest power of ten that all its readings in a span are multiples of. */
export function resolutionOf(series: Series, { startMs, endMs }: Span): number {
  const { times, values } = series;
  const first = Math.max(series.indexAt(startMs) + 1, series.indexAt(endMs - 1) - LOOK_BACK);
  let resolution = 1000;
  let moved = false;
  for (let index = first; (times[index] as number) < endMs; index++) {
    const value = values[index] as number;
    while (resolution > 1e-6 && Math.abs(value / resolution - Math.round(value / resolution)) > 1e-4) resolution /= 10;
    moved ||= index > first && value > (values[index - 1] as number);
  }
  // One round reading says little.
  return moved ? resolution : Math.min(resolution, 1);
}

/**
 * What a totalizer counted between reading `index` and the next, per second. It is unknown across a reset, and next to
 * a stray reading: a counter that drops out to 0 and comes back has not counted its whole total in between.
 */
export function countedRate(tag: Tag, series: Series, index: number): number {
  const fromMs = series.times[index] as number;
  const elapsedMs = (series.times[index + 1] ?? Number.NaN) - fromMs;
  if (!(elapsedMs <= tag.staleAfterMs)) return Number.NaN;
  const from = series.values[index] as number;
  const to = series.values[index + 1] as number;
  const before = neighbour(series, index, -1, fromMs - tag.staleAfterMs);
  const after = neighbour(series, index + 1, 1, fromMs + tag.staleAfterMs);
  const stray =
    from === to
      ? from === 0 && isStray(tag, before, 0, after)
      : isStray(tag, before, from, to) || isStray(tag, from, to, after);
  if (stray) return Number.NaN;
  const spread = spreadRate(tag, series, index);
  if (spread !== undefined) return spread;
  const counted = countBetween(tag, from, to);
  if (to < from) {
    const step = Math.max(countBetween(tag, before, from), countBetween(tag, to, after) || 0);
    const stretch = Math.max(elapsedMs / (fromMs - (series.times[index - 1] as number)), 1);
    if (counted > IMPLAUSIBLE * step * stretch) return Number.NaN;
  }
  return (1000 * counted) / elapsedMs;
}

/** A reading bears on the interval before it, and through `neighbour` on those before a run of equal or bad readings. */
export function reachOfCount(tag: Tag, { times, values }: Series, timeMs: number): Span {
  const last = times.length - 1;
  const follows = timeMs > (times[last] ?? Number.NaN) && (values[last] as number) > (values[last - 1] ?? Number.NaN);
  const startMs = Math.max(follows ? (times[last - 1] as number) : Number.NEGATIVE_INFINITY, timeMs - tag.staleAfterMs);
  return { startMs, endMs: timeMs + 2 * tag.staleAfterMs };
}
