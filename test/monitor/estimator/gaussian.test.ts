import { describe, expect, it } from 'vitest';
import {
  age,
  evidenceOn,
  formValue,
  formVariance,
  observe,
  replaceBelief,
  weigh,
} from '../../../src/monitor/estimator/gaussian.js';

/** `correlations` are [row, column, coefficient]. */
function beliefOf(means, deviations, correlations = []) {
  const size = means.length;
  const covariance = new Float64Array(size * size);
  for (const [row, column, share] of [...means.map((_, at) => [at, at, 1]), ...correlations])
    covariance[row * size + column] = covariance[column * size + row] = share * deviations[row] * deviations[column];
  return { mean: Float64Array.from(means), covariance };
}

const formOf = (factors) => ({ at: Object.keys(factors).map(Number), by: Object.values(factors) });
const deviationsOf = (belief) =>
  [...belief.mean.keys()].map((at) => Math.sqrt(formVariance(formOf({ [at]: 1 }), belief)));
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

/** Closes each balance, and returns the sum of squares J. */
function reconcile(belief, balances) {
  const innovations = balances.map((factors) => observe(belief, formOf(factors), 0, 0));
  return innovations.reduce((total, { residual, variance }) => total + residual ** 2 / variance, 0);
}

it("reproduces VDI 2048's steam circuit, as OpenModelica's guide prints it", () => {
  const measured = [46.241, 45.668, 44.575, 44.319, 0.525, 69.978, 10.364, 3.744, 4.391, 18.498, 2.092];
  const halfWidths = [2.5, 2.5, 0.535, 0.532, 0.105, 0.854, 0.168, 0.058, 0.058, 0.205, 0.272];
  const belief = beliefOf(
    measured,
    halfWidths.map((each) => each / 1.96),
    [
      [0, 1, 0.2],
      [2, 3, 0.39951],
    ],
  );
  const squares = reconcile(belief, [
    { 0: 1, 1: 1, 2: -1, 3: -1, 4: 0.4 },
    { 2: 1, 3: 1, 4: -1, 5: -1, 6: -1, 7: -1, 8: -1 },
    { 6: 1, 7: 1, 8: 1, 9: -1 },
  ]);
  expect([...belief.mean]).toEqual(
    near([44.696, 44.123, 44.643, 44.386, 0.524, 70.005, 10.364, 3.744, 4.391, 18.499, 2.092], 3),
  );
  expect(deviationsOf(belief).map((each) => 1.96 * each)).toEqual(
    near([1.611, 1.611, 0.425, 0.424, 0.105, 0.615, 0.133, 0.057, 0.057, 0.137, 0.272], 3),
  );
  expect(formValue(formOf({ 0: 1, 1: 1, 4: -0.2 }), belief.mean)).toBeCloseTo(88.714, 3);
  expect(squares).toBeCloseTo(2.53705, 4);
});

describe("Narasimhan and Jordache's exchanger with a bypass", () => {
  const BALANCES = [
    { 0: 1, 1: -1, 2: -1 },
    { 1: 1, 3: -1 },
    { 2: 1, 4: -1 },
    { 3: 1, 4: 1, 5: -1 },
  ];
  const measured = [101.91, 64.45, 34.65, 64.2, 36.44, 98.88];
  const ones = measured.map(() => 1);

  it('is reconciled as in the book', () => {
    const belief = beliefOf(measured, ones);
    expect(reconcile(belief, BALANCES)).toBeCloseTo(6.4075, 4);
    expect([...belief.mean]).toEqual(near([100.22, 64.5, 35.72, 64.5, 35.72, 100.22], 2));
    expect(deviationsOf(belief)).toEqual(
      near(
        ones.map(() => 0.57735),
        5,
      ),
    );
  });

  it('has the most evidence on the meter that is 4 too high', () => {
    const read = measured.with(1, 68.45);
    // The flows, and then a gross error of each meter with a wide prior.
    const belief = beliefOf([...read, ...ones.map(() => 0)], [...ones, ...ones.map(() => 100)]);
    for (const factors of BALANCES) {
      const withErrors = Object.entries(factors).flatMap(([at, by]) => [
        [at, by],
        [Number(at) + 6, -by],
      ]);
      observe(belief, formOf(Object.fromEntries(withErrors)), 0, 0);
    }
    const evidence = evidenceOn(
      belief,
      [6, 7, 8, 9, 10, 11],
      ones.map(() => ({ centre: 0, variance: 1e4 })),
    );
    // The measurement test's values, from SciPy.
    expect(evidence.map(({ pull, information }) => Math.abs(pull) / Math.sqrt(information))).toEqual(
      near([1.253, 3.205, 0.494, 2, 1.698, 2.458], 2),
    );
  });
});

it('lets a belief fade towards its prior', () => {
  const belief = beliefOf([2, 4], [1, 1], [[0, 1, 0.5]]);
  age(belief, Float64Array.of(0.5, 1), Float64Array.of(3, 0));
  expect([[...belief.mean], [...belief.covariance]]).toEqual([
    [1, 4],
    [3.25, 0.25, 0.25, 1],
  ]);
});

it('moves the other unknowns with one whose belief is replaced', () => {
  const belief = beliefOf([0, 10], [1, 2], [[0, 1, 0.5]]);
  replaceBelief(belief, [0], beliefOf([3], [0.5]));
  // The second goes as the first with a slope of 1, and has a variance of 3 of its own.
  expect([...belief.mean, ...belief.covariance]).toEqual(near([3, 13, 0.25, 0.25, 0.25, 3.25], 9));
});

it('weighs a prior of several bells as a plain sum over sizes does', () => {
  const prior = [
    { weight: 0.3, mean: 1, deviation: 0.5 },
    { weight: 0.1, mean: -2, deviation: 1 },
  ];
  const density = (size) =>
    prior.reduce(
      (total, { weight, mean, deviation }) =>
        total + (weight * Math.exp(-(((size - mean) / deviation) ** 2) / 2)) / (deviation * Math.sqrt(2 * Math.PI)),
      0,
    );
  const moment = (power) => {
    let total = 0;
    for (let size = -12; size < 12; size += 0.01)
      total += 0.01 * size ** power * density(size) * Math.exp(-0.4 * size - 0.35 * size ** 2);
    return total;
  };
  const mean = moment(1) / moment(0);
  const { logOdds, ...belief } = weigh(prior, { pull: -0.4, information: 0.7 });
  expect([logOdds, belief.mean, belief.variance]).toEqual(
    near([Math.log(moment(0)), mean, moment(2) / moment(0) - mean ** 2], 6),
  );
});
