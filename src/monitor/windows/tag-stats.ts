import type { Span } from '../../base/time.js';
import type { Tag } from '../../plant/plant.js';
import { tagSi } from '../../plant/plant.js';
import type { Steps } from './steps.js';

/**
 * A tag over one window, kept for good. Values stay in the tag's own unit, so that a unit corrected in the plant file
 * applies to the past as well. They are NaN when the coverage is 0.
 */
export interface TagStats {
  /** The share of the window with a usable value. */
  coverage: number;
  /** Weighted by time; for a direction, the mean vector's. */
  mean: number;
  min: number;
  max: number;
  last: number;
  fresh: boolean;
  bad: boolean;
  impossible: boolean;
  /** For a direction θ, the means of cos 2θ and sin 2θ, which give the mean εψ for any bearing. */
  axial: readonly [number, number] | null;
  /** The smallest step of a totalizer's count. */
  resolution?: number;
}

function timeWeighted({ times, values }: Steps, endMs: number, of: (value: number) => number): number {
  let sum = 0;
  for (let index = 0; index < times.length; index++) {
    const value = values[index] as number;
    if (!Number.isNaN(value)) sum += of(value) * ((times[index + 1] ?? endMs) - (times[index] as number));
  }
  return sum;
}

/** Everything but the mean is rounded to the 32 bits in which it is stored, so that fresh and stored stats agree. */
export function statsOf(tag: Tag, steps: Steps, { startMs, endMs }: Span): TagStats {
  let min = Number.NaN;
  let max = Number.NaN;
  let last = Number.NaN;
  let coveredMs = 0;
  let sum = 0;
  for (let index = 0; index < steps.times.length; index++) {
    const value = steps.values[index] as number;
    if (Number.isNaN(value)) continue;
    const heldMs = (steps.times[index + 1] ?? endMs) - (steps.times[index] as number);
    coveredMs += heldMs;
    sum += value * heldMs;
    if (!(min <= value)) min = value;
    if (!(max >= value)) max = value;
    last = value;
  }
  const stats: TagStats = {
    coverage: Math.fround(coveredMs / (endMs - startMs)),
    mean: min === max ? min : sum / coveredMs,
    min: Math.fround(min),
    max: Math.fround(max),
    last: Math.fround(last),
    fresh: steps.fresh,
    bad: steps.bad,
    impossible: steps.impossible,
    axial: null,
    resolution: steps.resolution && Math.fround(steps.resolution),
  };
  if (tag.measures === 'angle' && coveredMs > 0) {
    const mean = (of: (angle: number) => number): number =>
      timeWeighted(steps, endMs, (value) => of(tagSi(tag, value))) / coveredMs;
    const meanRad = (Math.atan2(mean(Math.sin), mean(Math.cos)) + 2 * Math.PI) % (2 * Math.PI);
    stats.mean = (meanRad / tag.unit.factor - tag.offset) / tag.scale;
    stats.axial = [
      Math.fround(mean((angle) => Math.cos(2 * angle))),
      Math.fround(mean((angle) => Math.sin(2 * angle))),
    ];
  }
  return stats;
}

export function sameStats(a: TagStats | undefined, b: TagStats | undefined): boolean {
  if (!a || !b) return a === b;
  const keys = ['coverage', 'mean', 'min', 'max', 'last', 'fresh', 'bad', 'impossible', 'resolution'] as const;
  return (
    keys.every((key) => Object.is(a[key], b[key])) && a.axial?.[0] === b.axial?.[0] && a.axial?.[1] === b.axial?.[1]
  );
}
