/** What one line says about Nu = C·Re^m·εψ, with an uncertainty budget. All deviations are standard ones. */

import { tQuantile } from '../../base/distributions.js';
import { groupsOf, meanOf, spreadOf, sumOf } from '../../base/statistics.js';
import type { Span } from '../../base/time.js';
import type { Plant } from '../../plant/plant.js';
import { nightsOf } from '../hours/nights.js';
import { type FitQuality, qualityOf } from './adequacy.js';
import type { FitPoint } from './fit-points.js';
import { jacketOf, type Law, type Row, type Solution, solve } from './solve.js';

const LEAST_NIGHTS = 3;
/** The standard deviation of ln v below which the data has, in effect, one wind speed. */
const LEAST_WIND_SPREAD = 0.12;
const WORST_M_SCATTER = 0.05;
/** Beyond this, a line's own level is too rough to judge its m by, and the site's is used. */
const ROUGH_LEVEL = 0.15;
/** With more of the loss than this on sections that nobody measured, the balance says nothing about the level. */
const MOST_ASSUMED_SHARE = 0.25;

const DEVIATION = {
  /** A sensor or a survey sees spots of a long pipe. */
  spot: 0.05,
  emissivity: 0.1,
  supports: 0.075,
  assumed: 0.5,
  /** The wind at the pipe is not the mast's, which flattens the slope. */
  m: 0.01,
};

/** `own` averages out over lines; `shared` comes from what they have in common, such as the air thermometer. */
export interface Uncertain {
  value: number;
  own: number;
  shared: number;
}

export interface Estimate {
  windows: number;
  /** Those that set the level. */
  nights: number;
  /** ln Nu at `lnPivot`. */
  level?: Uncertain;
  lnPivot: number;
  m?: Uncertain;
  reMin: number;
  reMax: number;
  quality?: FitQuality;
  /** Why the level or m is absent. */
  reasons: string[];
}

const UNIDENTIFIED = {
  survey: 'm-held: a survey gives one wind speed, so only C is fitted',
  wind: 'm-held: the wind has varied too little to tell m, so only C is fitted',
  scatter: 'm-held: the balance scatters too much to tell m, so only C is fitted',
  nights: `too-few-nights: a fit takes at least ${LEAST_NIGHTS} dry, steady nights with wind and a measured jacket`,
  assumed: 'unmeasured-sections: too much of the line has neither a sensor nor a survey from the time of its normal',
  unsettled: 'no-solution: the balance leaves no heat for forced convection, or contradicts the jacket readings',
};

function accuracyOf(plant: Plant, key: 'airTemperature' | 'windSpeed', reading: number): number {
  const signal = plant.weather?.[key];
  const accuracy = signal && 'tag' in signal ? plant.tags.get(signal.tag)?.accuracy : undefined;
  return !accuracy ? 1 : 'amount' in accuracy ? accuracy.amount : accuracy.share * reading;
}

/** The error of a weighted sum over the rows, with each night as one observation, widened for few nights. */
function nightlyError(rows: readonly Row[], score: (row: Row) => number): number {
  const nights = groupsOf(rows, (row) => row.night).map((night) => sumOf(night, score));
  const freedom = Math.max(nights.length - 2, 1);
  return Math.sqrt((sumOf(nights, (sum) => sum * sum) * nights.length) / freedom) * (tQuantile(0.975, freedom) / 1.96);
}

function exponentOf(plant: Plant, { law, rows }: Solution): Uncertain & { scatter: number } {
  const squares = sumOf(rows, (row) => row.weight * row.slopeW ** 2);
  const scatter = nightlyError(rows, (row) => row.weight * row.slopeW * row.residualW) / squares;
  // A thermometer's bias weighs most in a high wind, when the jacket is nearest the air, so it passes for a slope.
  const perKelvin = Math.abs(sumOf(rows, (row) => row.weight * row.slopeW * row.perKelvinW) / squares);
  const sensors = rows[0]?.point.terms.filter(({ sensed }) => sensed) ?? [];
  const sensorsK = Math.sqrt(sumOf(sensors, ({ deviationK }) => deviationK ** 2)) / sensors.length;
  const shared = Math.hypot((perKelvin * accuracyOf(plant, 'airTemperature', 20)) / 2, DEVIATION.m);
  return { value: law.m, own: Math.hypot(scatter, perKelvin * sensorsK), shared, scatter };
}

function levelOf(plant: Plant, { law, lnPivot, rows: all }: Solution): Uncertain {
  const rows = all.filter((row) => row.inReference);
  const mean = (of: (row: Row) => number): number => meanOf(rows, of, (row) => row.weight);
  const forcedW = mean((row) => row.forcedW);
  let perKelvinW = 0;
  let jacketSquares = 0;
  for (const [index, { deviationK }] of (rows[0]?.point.terms ?? []).entries()) {
    const of = (value: (jacketW: number, differenceK: number) => number): number =>
      mean(({ point }) =>
        point.terms[index] ? value(jacketOf(point.terms[index], law), point.terms[index].differenceK) : 0,
      );
    const slopeW = of((jacketW, differenceK) => jacketW / differenceK);
    perKelvinW += slopeW;
    jacketSquares += (slopeW * deviationK) ** 2 + (DEVIATION.spot * of((jacketW) => jacketW)) ** 2;
  }
  const scatterW = nightlyError(rows, (row) => row.weight * row.residualW) / sumOf(rows, (row) => row.weight);
  const ownW = Math.hypot(
    scatterW,
    mean(({ point }) => point.wallUncertaintyW) / 2,
    Math.sqrt(jacketSquares),
    DEVIATION.assumed * mean(({ point }) => point.assumedW),
  );
  const windMPerS = mean(({ point }) => point.windMPerS);
  const sharedW = Math.hypot(
    (perKelvinW * accuracyOf(plant, 'airTemperature', 20)) / 2,
    (forcedW * law.m * accuracyOf(plant, 'windSpeed', windMPerS)) / 2 / windMPerS,
    DEVIATION.emissivity * mean(({ point }) => sumOf(point.terms, (term) => term.radiativeW)),
    DEVIATION.supports * mean(({ point }) => point.supportsW),
  );
  return { value: law.lnC + law.m * lnPivot, own: ownW / forcedW, shared: sharedW / forcedW };
}

function whyMIsHeld(points: readonly FitPoint[]): string | undefined {
  if (!points[0]?.terms.some(({ sensed }) => sensed)) return UNIDENTIFIED.survey;
  const lnWinds = points.map(({ windMPerS }) => Math.log(windMPerS));
  const { middle } = spreadOf(lnWinds);
  return Math.sqrt(meanOf(lnWinds, (lnWind) => (lnWind - middle) ** 2)) < LEAST_WIND_SPREAD
    ? UNIDENTIFIED.wind
    : undefined;
}

/**
 * `reference` is the period that may set the level. `start` is the law to start from, whose m is held when the data
 * can't tell it, and `siteKnown` says whether it is the site's accepted fit.
 */
export function estimateOf(
  plant: Plant,
  points: readonly FitPoint[],
  reference: Span | undefined,
  start: Law,
  siteKnown: boolean,
): Estimate {
  const lnReynolds: number[] = [];
  for (const { terms } of points) for (const term of terms) lnReynolds.push(term.lnReynolds);
  const estimate: Estimate = {
    windows: sumOf(points, ({ windows }) => windows),
    nights: 0,
    lnPivot: meanOf(lnReynolds, (value) => value),
    reMin: Math.exp(lnReynolds.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY)),
    reMax: Math.exp(lnReynolds.reduce((a, b) => Math.max(a, b), 0)),
    reasons: [],
  };
  const nightCount = (of: readonly FitPoint[]): number => new Set(nightsOf(of.map(({ startMs }) => startMs))).size;
  if (nightCount(points) < LEAST_NIGHTS) return { ...estimate, reasons: [UNIDENTIFIED.nights] };

  estimate.nights = nightCount(
    points.filter(({ startMs }) => reference && startMs >= reference.startMs && startMs < reference.endMs),
  );
  const assumedW = sumOf(points, (point) => point.assumedW);
  const assumedShare =
    assumedW &&
    assumedW /
      (assumedW + sumOf(points, ({ terms, supportsW }) => supportsW + sumOf(terms, (term) => jacketOf(term, start))));
  const noLevel =
    !reference || assumedShare > MOST_ASSUMED_SHARE
      ? UNIDENTIFIED.assumed
      : estimate.nights < LEAST_NIGHTS
        ? UNIDENTIFIED.nights
        : undefined;
  const levelled = noLevel ? null : solve(points, reference, start, { level: true, m: false });
  if (!levelled) estimate.reasons.push(noLevel ?? UNIDENTIFIED.unsettled);

  const ownLevel = levelled !== null && (!siteKnown || levelOf(plant, levelled).own <= ROUGH_LEVEL);
  const heldBecause = whyMIsHeld(points);
  // Without any level, the slope would be judged against a correlation that may be wrong twofold.
  const shaped =
    heldBecause || !(ownLevel || siteKnown)
      ? null
      : solve(points, reference, ownLevel ? levelled.law : start, { level: ownLevel, m: true });
  const m = shaped && exponentOf(plant, shaped);
  const identified = shaped && m && m.scatter <= WORST_M_SCATTER ? shaped : null;
  if (m && identified) estimate.m = m;
  else if (levelled) estimate.reasons.push(heldBecause ?? UNIDENTIFIED.scatter);

  const best = identified && ownLevel ? identified : levelled;
  if (best) Object.assign(estimate, { level: levelOf(plant, best), lnPivot: best.lnPivot });
  const judged = shaped ?? levelled;
  if (judged && !heldBecause) estimate.quality = qualityOf(judged);
  return estimate;
}
