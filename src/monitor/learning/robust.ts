import { median } from 'simple-statistics';
import { HOUR_MS } from '../../time.js';

/** The middle of some values, and their standard deviation from the median absolute deviation, which outliers don't sway. */
export function spreadOf(values: number[]): { middle: number; deviation: number } {
  if (values.length === 0) return { middle: 0, deviation: 0 };
  const middle = median(values);
  return { middle, deviation: 1.4826 * median(values.map((value) => Math.abs(value - middle))) };
}

/** Tukey's biweight: near 1 for an ordinary residual, and 0 beyond 4.685 deviations. */
export function biweight(residual: number, deviation: number): number {
  const share = residual / (4.685 * deviation);
  return Math.abs(share) < 1 ? (1 - share * share) ** 2 : 0;
}

export function sumOf<Item>(items: readonly Item[], of: (item: Item) => number): number {
  let sum = 0;
  for (const item of items) sum += of(item);
  return sum;
}

export function meanOf<Item>(
  items: readonly Item[],
  of: (item: Item) => number,
  weight: (item: Item) => number = () => 1,
): number {
  return sumOf(items, (item) => weight(item) * of(item)) / sumOf(items, weight);
}

export function groupsOf<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Item[][] {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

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
