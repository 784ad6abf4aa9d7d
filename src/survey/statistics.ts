export function mean(values: readonly number[]): number {
  const first = values[0] ?? Number.NaN;
  // Taken about the first value, so that equal values give exactly that value.
  return first + values.reduce((sum, value) => sum + (value - first), 0) / values.length;
}

/** The experimental standard deviation of the mean, s/√n. Null for a single value. GUM, 4.2.3. */
export function standardDeviationOfMean(values: readonly number[]): number | null {
  const { length } = values;
  const centre = mean(values);
  const squares = values.reduce((sum, value) => sum + (value - centre) ** 2, 0);
  return length > 1 ? Math.sqrt(squares / (length - 1) / length) : null;
}
