import type { Span } from '../../base/time.js';
import type { Plant, Tag } from '../../plant/plant.js';
import type { Formula } from '../../plant/schema/formula.js';
import { formulaTags } from '../../plant/schema/formula.js';
import { formulaResult } from './flow-meter.js';
import type { Series } from './series.js';
import { countedRate, reachOfCount, resolutionOf } from './totalizer.js';

/** A tag over one window: `values[i]` holds from `times[i]` until the next time. NaN is unknown. */
export interface Steps {
  times: number[];
  /** In the tag's own unit; for a totalizer, per second. */
  values: number[];
  /** Whether a sample lies inside the window, as opposed to a value held over from before it. */
  fresh: boolean;
  bad: boolean;
  impossible: boolean;
  /** The smallest step of a totalizer's count. */
  resolution?: number;
}

/** A formula's steps from those of its inputs, each as it arrives. Undefined when none of them reaches into the window. */
export function formulaSteps(
  plant: Plant,
  tag: Tag,
  stepsOfInput: (name: string) => Steps | undefined,
): Steps | undefined {
  const inputs = new Map(formulaTags(tag.formula).map((name) => [name, stepsOfInput(name)]));
  const known = [...inputs.values()].filter((steps) => steps !== undefined);
  if (known.length === 0) return undefined;
  const times = [...new Set(known.flatMap((steps) => steps.times))].sort((a, b) => a - b);
  const steps: Steps = { times, values: [], fresh: known.some(({ fresh }) => fresh), bad: false, impossible: false };
  const reached = new Map<string, number>();
  for (const timeMs of times) {
    const value = formulaResult(plant, tag.formula as Formula, (name) => {
      const input = inputs.get(name);
      let index = reached.get(name) ?? 0;
      while ((input?.times[index + 1] ?? Number.POSITIVE_INFINITY) <= timeMs) index++;
      reached.set(name, index);
      return input?.values[index] ?? Number.NaN;
    });
    const possible = !(value < tag.min || value > tag.max);
    steps.impossible ||= !possible;
    steps.values.push(possible ? value : Number.NaN);
  }
  return steps;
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
  if (tag.totalizer) steps.resolution = resolutionOf(series, { startMs: startMs - tag.staleAfterMs, endMs });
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
