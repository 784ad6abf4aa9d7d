import type { Span } from '../../base/time.js';
import type { Tag } from '../../plant/plant.js';
import type { Series } from './series.js';
import { countedRate, reachOfCount } from './totalizer.js';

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

/** The time on which a new sample can have an effect. The series may lack samples: the span is then only wider. */
export function reachOf(tag: Tag, series: Series, timeMs: number): Span {
  if (tag.totalizer) return reachOfCount(tag, series, timeMs);
  const nextMs = series.times[series.indexAt(timeMs) + 1] ?? Number.POSITIVE_INFINITY;
  return { startMs: timeMs, endMs: Math.min(timeMs + tag.staleAfterMs, nextMs) };
}
