import { median } from 'simple-statistics';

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
  // Lists of every kind come here, and for those an iterator is several times slower than an index.
  for (let index = 0; index < items.length; index++) sum += of(items[index] as Item);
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

/** The sum of what is known; null when nothing is. */
export function sumOfKnown<Item>(items: readonly Item[], read: (item: Item) => number | null): number | null {
  let sum: number | null = null;
  for (const item of items) {
    const value = read(item);
    if (value !== null) sum = (sum ?? 0) + value;
  }
  return sum;
}

export function sum(values: readonly number[]): number {
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index] as number;
  return total;
}

/** Taken about the first value, so that equal values give exactly that value. NaN for none. */
export function mean(values: ArrayLike<number>): number {
  const first = values[0] ?? Number.NaN;
  let above = 0;
  for (let index = 1; index < values.length; index++) above += (values[index] as number) - first;
  return first + above / values.length;
}

/** The experimental standard deviation of the mean, s/√n. Null for a single value. GUM, 4.2.3. */
export function standardDeviationOfMean(values: readonly number[]): number | null {
  const { length } = values;
  const centre = mean(values);
  return length > 1 ? Math.sqrt(sumOf(values, (value) => (value - centre) ** 2) / (length - 1) / length) : null;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

/** The half-width of a 95 % interval, in standard deviations. */
export const Z_95 = 1.96;

/** The error of a sum whose terms' errors all have the same correlation with each other. */
export function errorOfSum(errors: readonly number[], correlation = 0): number {
  return Math.sqrt((1 - correlation) * sumOf(errors, (error) => error * error) + correlation * sum(errors) ** 2);
}
