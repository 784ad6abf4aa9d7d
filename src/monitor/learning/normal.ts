/** A channel's gap on the healthy line, as a Bayesian linear regression on its causes. */
import { inverse, Matrix } from 'ml-matrix';
import { biweight, meanOf, spreadOf } from '../../base/statistics.js';
import type { Line, Plant } from '../../plant/plant.js';
import {
  type Channel,
  causesOf,
  type Driver,
  driverValue,
  gapW,
  type Observation,
  priorDeviations,
} from './channels.js';

/** Instruments drift over days, so a day of hours says little more than one of them. */
const HOURS_PER_INDEPENDENT = 24;
const LEAST_HOURS = 12;
/** Keeps noise-free data from making the regression singular, as a share of the inflow. */
const LEAST_SCATTER_SHARE = 1e-5;

export interface Normal {
  driver: Driver;
  coefficients: number[];
  covariance: number[][];
  /** The standard deviation of an hour's mean about the regression. */
  scatterW: number;
  meanGapW: number;
}

export interface Prediction {
  gapW: number;
  /** Its standard uncertainty, which grows where the flows are unlike those of the reference period. */
  deviationW: number;
}

interface Row {
  causes: number[];
  gapW: number;
}

const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, value, index) => sum + value * (b[index] ?? 0), 0);

function driverOf(channel: Channel, observations: readonly Observation[]): Driver {
  if (channel === 'mass') return 'constant';
  const mostly = (driver: Driver): boolean =>
    meanOf(observations, (each) => +(driverValue(driver, each) !== null)) >= 0.5;
  return (['baseline', 'temperature'] as const).find(mostly) ?? 'constant';
}

/** Solved in units of the prior deviations, which keeps the matrix well conditioned. */
function regress(
  rows: readonly Row[],
  priors: number[],
  weights: number[],
  scatterW: number,
): Pick<Normal, 'coefficients' | 'covariance'> {
  const information = Matrix.eye(priors.length).to2DArray();
  const pull = priors.map(() => 0);
  for (const [index, { causes, gapW: y }] of rows.entries()) {
    const weight = (weights[index] ?? 0) / (HOURS_PER_INDEPENDENT * scatterW ** 2);
    const x = causes.map((cause, i) => cause * (priors[i] as number));
    for (const [i, row] of information.entries()) {
      const weighted = weight * (x[i] as number);
      pull[i] = (pull[i] as number) + weighted * y;
      for (let j = 0; j < x.length; j++) row[j] = (row[j] as number) + weighted * (x[j] as number);
    }
  }
  const scaled = inverse(information).to2DArray();
  return {
    coefficients: scaled.map((row, i) => dot(row, pull) * (priors[i] as number)),
    covariance: scaled.map((row, i) => row.map((value, j) => value * (priors[i] as number) * (priors[j] as number))),
  };
}

/** Undefined with too few hours. */
export function learnNormal(
  plant: Plant,
  line: Line,
  channel: Channel,
  observations: readonly Observation[],
): Normal | undefined {
  const driver = driverOf(channel, observations);
  const known = observations.filter((each) => driverValue(driver, each) !== null);
  const typical = known[known.length >> 1]?.flows;
  if (!typical || known.length < LEAST_HOURS) return undefined;
  const rows = known.map((each) => ({
    causes: causesOf(channel, line, each.flows, driverValue(driver, each) ?? 0),
    gapW: gapW(channel, driver, each),
  }));
  const { middle } = spreadOf(rows.map((row) => row.gapW));
  const priors = priorDeviations(
    plant,
    line,
    channel,
    driver,
    typical,
    Math.abs(middle / meanOf(rows, (row) => row.causes.at(-1) ?? 1)) || 0,
  );
  const leastW = Math.max(LEAST_SCATTER_SHARE * Math.abs(typical.inflowW), 1);
  let residuals = rows.map((row) => row.gapW - middle);
  let normal: Normal | undefined;
  for (let pass = 0; pass < 3; pass++) {
    const scatterW = Math.max(spreadOf(residuals).deviation, leastW);
    const weights = residuals.map((residual) => biweight(residual, Math.max(scatterW, 10 * leastW)));
    const fitted = regress(rows, priors, weights, scatterW);
    residuals = rows.map((row) => row.gapW - dot(fitted.coefficients, row.causes));
    normal = { driver, ...fitted, scatterW: Math.max(spreadOf(residuals).deviation, leastW), meanGapW: middle };
  }
  return normal;
}

/** Null when the observation lacks the normal's driver. */
export function predict(normal: Normal, channel: Channel, line: Line, observation: Observation): Prediction | null {
  const driven = driverValue(normal.driver, observation);
  if (driven === null) return null;
  const causes = causesOf(channel, line, observation.flows, driven);
  if (causes.length !== normal.coefficients.length) return null;
  const variance = dot(
    causes,
    normal.covariance.map((row) => dot(row, causes)),
  );
  return { gapW: dot(normal.coefficients, causes), deviationW: Math.sqrt(Math.max(variance, 0)) };
}
