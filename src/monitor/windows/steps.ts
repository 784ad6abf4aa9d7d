import type { Tag } from '../../plant/plant.js';
import type { Span } from '../../time.js';
import type { Series } from './series.js';

/** A tag over one window: `values[i]` holds from `times[i]` until the next time. NaN is unknown. */
export interface Steps {
  times: number[];
  /** In the tag's own unit; for a totalizer, per second. */
  values: number[];
  /** Whether a sample lies inside the window, as opposed to a value held over from before it. */
  fresh: boolean;
  bad: boolean;
  impossible: boolean;
}

/**
 * What a totalizer counted between sample `index` and the next, per second. A fall is a rollover when the tag has one
 * and the count was near it. Any other fall is a reset, and what flowed during that interval is unknown.
 */
function countedRate(tag: Tag, { times, values }: Series, index: number): number {
  const from = values[index] as number;
  const to = values[index + 1] ?? Number.NaN;
  const elapsedMs = (times[index + 1] ?? Number.NaN) - (times[index] as number);
  if (!(elapsedMs <= tag.staleAfterMs)) return Number.NaN;
  const wraps = (high: number, low: number): boolean => tag.rollover !== undefined && high - low > 0.75 * tag.rollover;
  // A counter that drops out and comes back where it was has not counted its whole total in between.
  const before = values[index - 1] ?? from;
  if (before > from && to >= before && !wraps(before, from)) return Number.NaN;
  const counted = wraps(from, to) ? to + (tag.rollover ?? 0) - from : to - from;
  return counted >= 0 ? (1000 * counted) / elapsedMs : Number.NaN;
}

/** Each value holds until the next one, or until it goes stale. Undefined when no sample reaches into the window. */
export function stepsOf(tag: Tag, series: Series, { startMs, endMs }: Span): Steps | undefined {
  const steps: Steps = { times: [], values: [], fresh: false, bad: false, impossible: false };
  let knownUntilMs = startMs;
  for (let index = Math.max(series.indexAt(startMs), 0); index < series.times.length; index++) {
    const timeMs = series.times[index] as number;
    if (timeMs >= endMs) break;
    const untilMs = Math.min(timeMs + tag.staleAfterMs, series.times[index + 1] ?? endMs, endMs);
    if (untilMs <= startMs) continue;
    const sample = series.values[index] as number;
    let value = tag.totalizer ? countedRate(tag, series, index) : sample;
    if (timeMs >= startMs) steps.fresh = true;
    if (Number.isNaN(sample)) steps.bad = true;
    if (value < tag.min || value > tag.max) {
      steps.impossible = true;
      value = Number.NaN;
    }
    if (timeMs > knownUntilMs) {
      steps.times.push(knownUntilMs);
      steps.values.push(Number.NaN);
    }
    steps.times.push(Math.max(timeMs, startMs));
    steps.values.push(value);
    knownUntilMs = untilMs;
  }
  if (steps.times.length === 0) return undefined;
  if (knownUntilMs < endMs) {
    steps.times.push(knownUntilMs);
    steps.values.push(Number.NaN);
  }
  return steps;
}
