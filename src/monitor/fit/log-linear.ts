/** The fit of Kostov et al. (2022), eq. 16: least squares of ln(Nu/εψ) on ln Re. */

import { tQuantile } from '../../base/distributions.js';
import { sum } from '../../base/statistics.js';
import { nightsOf } from '../hours/nights.js';
import { emptyFit, type Fit } from './fit.js';
import type { NusseltPoint } from './nusselt-points.js';

/** `byLine` holds each line's points in time order. The result is for information, and never replaces the fit in use. */
export function logLinearFit(scope: string, atMs: number, byLine: readonly (readonly NusseltPoint[])[]): Fit {
  const points = byLine.flat();
  const n = points.length;
  const x = points.map(({ reynolds }) => Math.log(reynolds));
  const y = points.map(({ nusselt }) => Math.log(nusselt));
  if (n < 3)
    return emptyFit(scope, atMs, 'log-linear', n, [
      'too-few-windows: it takes three steady, dry, windy night windows with a sensor on every section',
    ]);
  const meanX = sum(x) / n;
  const meanY = sum(y) / n;
  const dx = x.map((value) => value - meanX);
  const dy = y.map((value) => value - meanY);
  const sxx = sum(dx.map((d) => d * d));
  const winds = points.map(({ windMPerS }) => windMPerS).sort((a, b) => a - b);
  if ((winds.at(-1) ?? 0) < 1.2 * (winds[0] ?? 0)) {
    return emptyFit(scope, atMs, 'log-linear', n, [
      'one-wind-speed: m cannot be told from windows that all have the same wind',
    ]);
  }
  const m = sum(dx.map((d, index) => d * (dy[index] ?? 0))) / sxx;
  const residuals = dy.map((d, index) => d - m * (dx[index] ?? 0));
  const residualSquares = sum(residuals.map((r) => r * r));

  // Windows of one line and night err together, so each night counts once where that widens the interval.
  const groups = byLine.flatMap((each, line) =>
    nightsOf(each.map(({ startMs }) => startMs)).map((night) => `${line}/${night}`),
  );
  const nights = new Set(groups).size;
  const clustered = nights < n && nights >= 3;
  const standardError = (weight: (index: number) => number): number => {
    const plain = (residualSquares / (n - 2)) * sum(points.map((_, index) => weight(index) ** 2));
    if (!clustered) return Math.sqrt(plain);
    const scores = new Map<string, number>();
    for (const [index, group] of groups.entries())
      scores.set(group, (scores.get(group) ?? 0) + weight(index) * (residuals[index] ?? 0));
    return Math.sqrt(
      Math.max(plain, (nights / (nights - 1)) * sum([...scores.values()].map((score) => score * score))),
    );
  };
  const t = tQuantile(0.975, clustered ? nights - 1 : n - 2);
  const slopeWeight = (index: number): number => (dx[index] ?? 0) / sxx;
  const mError = standardError(slopeWeight);
  const lnCError = standardError((index) => 1 / n - meanX * slopeWeight(index));
  const lnC = meanY - m * meanX;
  const reynolds = points.map((point) => point.reynolds).sort((a, b) => a - b);
  const reasons = ["for-information: the paper's method takes meter bias at face value"];
  if (nights < 3 && nights < n)
    reasons.push('few-nights: the intervals are too narrow, because windows of one night err together');
  return {
    ...emptyFit(scope, atMs, 'log-linear', n, reasons),
    c: Math.exp(lnC),
    m,
    cInterval: [Math.exp(lnC - t * lnCError), Math.exp(lnC + t * lnCError)],
    mInterval: [m - t * mError, m + t * mError],
    mStandardError: mError,
    rePivot: Math.exp(meanX),
    nuUncertainty: t * standardError(() => 1 / n),
    r2: 1 - residualSquares / sum(dy.map((d) => d * d)),
    reMin: reynolds[0] ?? null,
    reMax: reynolds.at(-1) ?? null,
  };
}
