/**
 * Weighted, robust least squares of the model's watts on the balance's.
 *
 * Instruments are biased and drift, so each stretch of ten days has an offset of its own, and m comes from how the loss
 * changes with the wind within a stretch. The level of Nu comes from the reference period alone, where the offset is 0.
 * So a fault that grows later can't raise the fit.
 */

import { median } from 'simple-statistics';
import { biweight, groupsOf, meanOf, sumOf } from '../../base/statistics.js';
import { DAY_MS, type Span } from '../../base/time.js';
import { nightsOf } from '../hours/nights.js';
import type { FitPoint, Term } from './fit-points.js';

const STRETCH_MS = 10 * DAY_MS;
/** In a light wind, free convection adds to the forced and flattens the slope. An hour in which it adds this counts half. */
const MIXING_SHARE = 0.01;
const MOST_PASSES = 20;
const TOLERANCE = 5e-4;

export interface Law {
  lnC: number;
  m: number;
}

/** A point under a law. */
export interface Row {
  point: FitPoint;
  night: number;
  inReference: boolean;
  /** Balance less model; then less the stretch's offset. */
  gapW: number;
  residualW: number;
  /** The forced convection, which is also the model's derivative by ln C, and the ln Re that it is centred on. */
  forcedW: number;
  lnReynolds: number;
  /** The model's derivative by m, and by an error of all sensors in kelvin; each less the stretch's mean. */
  slopeW: number;
  perKelvinW: number;
  /** Free convection over forced. */
  freeShare: number;
  weight: number;
}

function forcedOf(term: Term, { lnC, m }: Law): number {
  return term.perNusseltW * Math.exp(lnC + m * term.lnReynolds);
}

export function jacketOf(term: Term, law: Law): number {
  return Math.max(forcedOf(term, law), term.freeW) + term.radiativeW;
}

function apply(row: Row, law: Law, lnPivot: number): void {
  let modelW = row.point.supportsW + row.point.assumedW;
  let moment = 0;
  row.freeShare = 0;
  row.forcedW = row.slopeW = row.perKelvinW = 0;
  for (const term of row.point.terms) {
    const forcedW = forcedOf(term, law);
    const jacketW = Math.max(forcedW, term.freeW) + term.radiativeW;
    modelW += jacketW;
    if (term.sensed) row.perKelvinW += jacketW / term.differenceK;
    row.freeShare = Math.max(row.freeShare, term.sensed ? term.freeW / forcedW : 0);
    if (forcedW < term.freeW) continue;
    row.forcedW += forcedW;
    moment += forcedW * term.lnReynolds;
    if (term.sensed) row.slopeW += forcedW * (term.lnReynolds - lnPivot);
  }
  row.lnReynolds = row.forcedW > 0 ? moment / row.forcedW : lnPivot;
  row.gapW = row.point.wallW - modelW;
}

/** Takes the stretch's weighted mean out of the gap and of both derivatives. */
function centre(stretch: readonly Row[]): void {
  const sum = { weight: 0, gapW: 0, slopeW: 0, perKelvinW: 0 };
  for (const { weight, gapW, slopeW, perKelvinW } of stretch) {
    sum.weight += weight;
    sum.gapW += weight * gapW;
    sum.slopeW += weight * slopeW;
    sum.perKelvinW += weight * perKelvinW;
  }
  for (const row of stretch) {
    row.residualW = row.gapW - sum.gapW / sum.weight;
    row.slopeW -= sum.slopeW / sum.weight;
    row.perKelvinW -= sum.perKelvinW / sum.weight;
  }
}

/** Each hour counts by its stated uncertainty, and less the further it lies from the rest. */
function weigh(rows: readonly Row[], stretches: readonly Row[][]): void {
  for (const stretch of stretches) {
    const middle = median(stretch.map((row) => row.gapW));
    for (const row of stretch) row.residualW = row.gapW - middle;
  }
  for (const row of rows) row.weight = 1 / Math.sqrt(row.point.wallUncertaintyW ** 2 + row.perKelvinW ** 2 + 1);
  const least = 0.01 * meanOf(rows, (row) => Math.abs(row.point.wallW) * row.weight);
  const deviation = Math.max(1.4826 * median(rows.map((row) => Math.abs(row.residualW) * row.weight)), least);
  // Never quite 0, so that a stretch of outliers still has a mean.
  for (const row of rows) {
    const mixing = (row.freeShare * row.freeShare) ** 2 / 4 / MIXING_SHARE;
    row.weight = ((biweight(row.residualW * row.weight, deviation) + 1e-9) * row.weight ** 2) / (1 + mixing ** 2);
  }
  for (const stretch of stretches) centre(stretch);
}

export interface Solution {
  law: Law;
  /** ln Re at which an error of m leaves the level unchanged. */
  lnPivot: number;
  rows: Row[];
}

const within = (value: number, limit: number): number => Math.min(Math.max(value, -limit), limit) || 0;

/** Gauss–Newton steps from a starting law. Null when they don't settle, as when the balance leaves no heat for convection. */
export function solve(
  points: readonly FitPoint[],
  reference: Span | undefined,
  start: Law,
  free: { level: boolean; m: boolean },
): Solution | null {
  const nights = nightsOf(points.map(({ startMs }) => startMs));
  const rows = points.map((point, index): Row => {
    const inReference =
      reference !== undefined && point.startMs >= reference.startMs && point.startMs < reference.endMs;
    return {
      point,
      night: nights[index] ?? 0,
      inReference,
      gapW: 0,
      residualW: 0,
      forcedW: 0,
      lnReynolds: 0,
      slopeW: 0,
      perKelvinW: 0,
      freeShare: 0,
      weight: 1,
    };
  });
  const stretches = groupsOf(rows, (row) => (row.inReference ? -1 : Math.floor(row.point.startMs / STRETCH_MS)));
  const anchored = rows.some((row) => row.inReference) ? rows.filter((row) => row.inReference) : rows;
  const law = { ...start };
  let lnPivot = meanOf(points, (point) => point.terms[0]?.lnReynolds ?? 0);
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    for (const row of rows) apply(row, law, lnPivot);
    weigh(rows, stretches);
    const forcedW = sumOf(anchored, (row) => row.weight * row.forcedW);
    const nextPivot = sumOf(anchored, (row) => row.weight * row.forcedW * row.lnReynolds) / forcedW;
    if (!(forcedW > 0)) return null;
    const levelStep = free.level
      ? within(Math.log(Math.max(1 + sumOf(anchored, (row) => row.weight * row.gapW) / forcedW, 0.1)), 0.7)
      : 0;
    // The wind's effect scales with the level, so m waits until the level is near.
    const slope =
      sumOf(rows, (row) => row.weight * row.slopeW * row.residualW) /
      sumOf(rows, (row) => row.weight * row.slopeW ** 2);
    const mStep = free.m && Math.abs(levelStep) < 0.1 ? within(slope, 0.1) : 0;
    if (law.m < 0 || law.m > 1.5) return null;
    if (pass > 0 && Math.abs(levelStep) < TOLERANCE && Math.abs(mStep) < TOLERANCE) return { law, lnPivot, rows };
    lnPivot = nextPivot;
    law.m += mStep;
    law.lnC += levelStep - mStep * lnPivot;
  }
  return null;
}
