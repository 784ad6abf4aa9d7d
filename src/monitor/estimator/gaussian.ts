/** What is believed about some unknowns, as a mean and a covariance, and how evidence changes it. */

import { inverse, Matrix } from 'ml-matrix';
import { sumOf } from '../../base/statistics.js';

export interface Belief {
  mean: Float64Array;
  /** Row by row. */
  covariance: Float64Array;
}

/** A weighted sum of unknowns: `by[i]` times the one at `at[i]`. */
export interface Form {
  at: number[];
  by: number[];
}

export interface Innovation {
  /** The observed value less the predicted one, and the variance that was expected of that. */
  residual: number;
  variance: number;
  /** How far each unknown moved for each unit of the residual. */
  gain: Float64Array;
}

/** Adds a multiple of some numbers to others. Most of the estimator's time goes here, and four at a step is far quicker than one. */
export function addScaled(
  to: Float64Array,
  start: number,
  from: Float64Array,
  first: number,
  factor: number,
  count: number,
): void {
  if (factor === 0) return;
  const end = start + count;
  let [at, source] = [start, first];
  for (; at + 3 < end; at += 4, source += 4) {
    to[at] = (to[at] as number) + factor * (from[source] as number);
    to[at + 1] = (to[at + 1] as number) + factor * (from[source + 1] as number);
    to[at + 2] = (to[at + 2] as number) + factor * (from[source + 2] as number);
    to[at + 3] = (to[at + 3] as number) + factor * (from[source + 3] as number);
  }
  for (; at < end; at++, source++) to[at] = (to[at] as number) + factor * (from[source] as number);
}

export function copyOf({ mean, covariance }: Belief): Belief {
  return { mean: mean.slice(), covariance: covariance.slice() };
}

export function formValue({ at, by }: Form, values: ArrayLike<number>): number {
  let total = 0;
  for (let term = 0; term < at.length; term++) total += (by[term] as number) * (values[at[term] as number] as number);
  return total;
}

export function formVariance({ at, by }: Form, { mean, covariance }: Belief): number {
  let total = 0;
  for (let row = 0; row < at.length; row++) {
    const start = (at[row] as number) * mean.length;
    for (let term = 0; term < at.length; term++)
      total += (by[row] as number) * (by[term] as number) * (covariance[start + (at[term] as number)] as number);
  }
  return Math.max(total, 0);
}

/** Adds `weight` times the outer product of two vectors to the covariance. */
export function addOuter({ covariance }: Belief, left: Float64Array, right: Float64Array, weight: number): void {
  const size = left.length;
  for (let row = 0; row < size; row++)
    addScaled(covariance, row * size, right, 0, weight * (left[row] as number), size);
}

/**
 * Takes in that a form was seen to have a value: x − P·hᵀ·(h·P·hᵀ + R)⁻¹·r. With no noise this is a constraint, and
 * the reconciliation of VDI 2048; over time it is Kalman's update.
 */
export function observe(belief: Belief, form: Form, value: number, noiseVariance: number): Innovation {
  const { mean, covariance } = belief;
  const size = mean.length;
  const gain = new Float64Array(size);
  for (let term = 0; term < form.at.length; term++)
    addScaled(gain, 0, covariance, (form.at[term] as number) * size, form.by[term] as number, size);
  const variance = formValue(form, gain) + noiseVariance;
  const residual = value - formValue(form, mean);
  addOuter(belief, gain, gain, -1 / variance);
  for (let at = 0; at < size; at++) {
    gain[at] = (gain[at] as number) / variance;
    mean[at] = (mean[at] as number) + (gain[at] as number) * residual;
  }
  return { residual, variance, gain };
}

/** Lets time pass: each unknown keeps a share of its value, and gains some variance. */
export function age({ mean, covariance }: Belief, kept: Float64Array, added: Float64Array): void {
  const size = mean.length;
  for (let row = 0; row < size; row++) {
    const share = kept[row] as number;
    mean[row] = (mean[row] as number) * share;
    // Writing both halves from one keeps rounding from making the matrix lopsided over the years.
    for (let column = 0; column <= row; column++) {
      const value = (covariance[row * size + column] as number) * share * (kept[column] as number);
      covariance[row * size + column] = covariance[column * size + row] = value;
    }
    covariance[row * size + row] = (covariance[row * size + row] as number) + (added[row] as number);
  }
}

/** The belief about some of the unknowns. Where a place is −1, a new one stands, known to be 0. */
export function selected({ mean, covariance }: Belief, places: readonly number[]): Belief {
  const size = places.length;
  const result = { mean: Float64Array.from(places, (at) => mean[at] ?? 0), covariance: new Float64Array(size * size) };
  for (const [row, from] of places.entries())
    for (let column = 0; from >= 0 && column < size; column++)
      if ((places[column] as number) >= 0)
        result.covariance[row * size + column] = covariance[from * mean.length + (places[column] as number)] as number;
  return result;
}

/** Of a covariance or its inverse, row by row. It is worked out on the correlations, since the unknowns differ in size by decades. */
export function inverseOf(matrix: Float64Array): number[][] {
  const size = Math.sqrt(matrix.length);
  const roots = Array.from({ length: size }, (_, at) => Math.sqrt(Math.max(matrix[at * size + at] as number, 1e-30)));
  if (size === 1) return [[1 / (roots[0] as number) ** 2]];
  const scaled = (of: (row: number, column: number) => number): number[][] =>
    roots.map((left, row) => roots.map((right, column) => of(row, column) / (left * right)));
  const inverted = inverse(
    new Matrix(scaled((row, column) => (matrix[row * size + column] as number) * (row === column ? 1 + 1e-10 : 1))),
  );
  return scaled((row, column) => inverted.get(row, column));
}

/** Adds outer products whose sum is symmetric, which halves the work. */
function addSymmetric({ mean, covariance }: Belief, lefts: Float64Array[], rights: Float64Array[]): void {
  const size = mean.length;
  for (let row = 0; row < size; row++) {
    const start = row * size;
    for (let term = 0; term < lefts.length; term++)
      addScaled(
        covariance,
        start,
        rights[term] as Float64Array,
        0,
        (lefts[term] as Float64Array)[row] as number,
        row + 1,
      );
    for (let column = 0; column < row; column++) covariance[column * size + row] = covariance[start + column] as number;
  }
}

/** Replaces what is believed about some unknowns, and lets the others follow as far as they are tied to those. */
export function replaceBelief(belief: Belief, places: readonly number[], wanted: Belief): void {
  const size = belief.mean.length;
  const before = selected(belief, places);
  const combined = (weights: readonly number[], vectors: readonly Float64Array[]): Float64Array => {
    const result = new Float64Array(size);
    for (let term = 0; term < vectors.length; term++)
      addScaled(result, 0, vectors[term] as Float64Array, 0, weights[term] as number, size);
    return result;
  };
  const rows = places.map((at) => belief.covariance.subarray(at * size, (at + 1) * size));
  const slopes = inverseOf(before.covariance).map((weights) => combined(weights, rows));
  const moved = combined(
    places.map((_, term) => (wanted.mean[term] as number) - (before.mean[term] as number)),
    slopes,
  );
  addScaled(belief.mean, 0, moved, 0, 1, size);
  const changes = slopes.map((_, row) =>
    combined(
      places.map(
        (_, column) =>
          (wanted.covariance[row * places.length + column] as number) -
          (before.covariance[row * places.length + column] as number),
      ),
      slopes,
    ),
  );
  addSymmetric(belief, slopes, changes);
}

/** What the data say of one size θ, apart from any prior: the log-likelihood is pull·θ − information·θ²/2. */
export interface Evidence {
  pull: number;
  information: number;
}

/**
 * The evidence on how far some unknowns have moved in each of some directions, if they have moved in no other. Their
 * priors were independent.
 */
export function evidenceOn(
  belief: Belief,
  places: readonly number[],
  priors: readonly { centre: number; variance: number }[],
  directions: readonly (readonly number[])[] = places.map((_, at) => places.map((_, other) => Number(at === other))),
): Evidence[] {
  const part = selected(belief, places);
  const precision = inverseOf(part.covariance);
  return directions.map((direction) => {
    let [pull, information] = [0, 0];
    for (const [row, by] of direction.entries()) {
      if (by === 0) continue;
      for (const [column, value] of (precision[row] as number[]).entries()) {
        pull += by * value * (part.mean[column] as number);
        information += by * value * (direction[column] as number);
      }
      const { centre, variance } = priors[row] as (typeof priors)[number];
      pull -= (by * centre) / variance;
      information -= (by * by) / variance;
    }
    return { pull, information: Math.max(information, 0) };
  });
}

/** One bell of a prior that is a sum of several. */
export interface Bell {
  weight: number;
  mean: number;
  deviation: number;
}

export interface Weighed {
  /** The logarithm of the prior's weight times how much likelier it makes the data than θ = 0 does. */
  logOdds: number;
  mean: number;
  variance: number;
}

export function logSum(logs: readonly number[]): number {
  const most = Math.max(...logs);
  return Number.isFinite(most) ? most + Math.log(sumOf(logs, (each) => Math.exp(each - most))) : most;
}

export function weigh(prior: readonly Bell[], { pull, information }: Evidence): Weighed {
  const parts = prior.map(({ weight, mean, deviation }) => {
    const precision = information + deviation ** -2;
    const centre = (pull + mean / deviation ** 2) / precision;
    const logOdds =
      Math.log(weight / (deviation * Math.sqrt(precision))) + (precision * centre ** 2 - (mean / deviation) ** 2) / 2;
    return { logOdds, centre, precision };
  });
  const logOdds = logSum(parts.map((part) => part.logOdds));
  const mean = sumOf(parts, (part) => Math.exp(part.logOdds - logOdds) * part.centre);
  const variance = sumOf(
    parts,
    (part) => Math.exp(part.logOdds - logOdds) * (1 / part.precision + (part.centre - mean) ** 2),
  );
  return { logOdds, mean, variance };
}
