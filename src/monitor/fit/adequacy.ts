/** Kostov's fourth stage: lack of fit against pure error, with the nights in a class of Reynolds number as its repeats. */
import { fCdf } from '../../base/distributions.js';
import { groupsOf, meanOf, sumOf } from '../../base/statistics.js';
import type { Adequacy } from './fit.js';
import type { Row, Solution } from './solve.js';

const CLASSES = 6;
const SIGNIFICANCE = 0.01;
/** With many nights any curvature is significant, so it must also be large: this share of Nu in some class. */
const MATERIAL_SHARE = 0.1;

/** Sums that add up over lines. Residuals are shares of Nu. */
export interface FitQuality {
  lackSquares: number;
  lackFreedom: number;
  pureSquares: number;
  pureFreedom: number;
  worstClass: number;
  residualSquares: number;
  totalSquares: number;
}

export function qualityOf({ law, rows: all }: Solution): FitQuality {
  const rows = all.filter((row) => row.forcedW > 0).sort((a, b) => a.lnReynolds - b.lnReynolds);
  const share = (row: Row): number => row.residualW / row.forcedW;
  const weight = (row: Row): number => row.weight;
  // Classes and nights take the median's view of outliers, so that the fit's own weights can't hide a bent end.
  const classes = groupsOf([...rows.entries()], ([index]) => Math.floor((CLASSES * index) / rows.length)).map(
    (members) => {
      const nights = groupsOf(members, ([, row]) => row.night).map((night) => meanOf(night, ([, row]) => share(row)));
      const middle = nights.toSorted((a, b) => a - b)[nights.length >> 1] ?? 0;
      const kept = nights.filter((night) => Math.abs(night - middle) < 3 * MATERIAL_SHARE);
      return { nights: kept, mean: meanOf(kept, (night) => night) };
    },
  );
  const lnNusselt = (row: Row): number => law.m * row.lnReynolds + share(row);
  const meanLnNusselt = meanOf(rows, lnNusselt, weight);
  return {
    lackSquares: sumOf(classes, ({ nights, mean }) => nights.length * mean ** 2),
    lackFreedom: Math.max(classes.length - 2, 0),
    pureSquares: sumOf(classes, ({ nights, mean }) => sumOf(nights, (night) => (night - mean) ** 2)),
    pureFreedom: sumOf(classes, ({ nights }) => nights.length - 1),
    worstClass: Math.max(...classes.map(({ mean }) => Math.abs(mean))),
    residualSquares: rows.length * meanOf(rows, (row) => share(row) ** 2, weight),
    totalSquares: rows.length * meanOf(rows, (row) => (lnNusselt(row) - meanLnNusselt) ** 2, weight),
  };
}

/** Null when there are too few classes or repeats for the test. */
export function adequacyOf(qualities: readonly FitQuality[]): Adequacy | null {
  const total = (key: keyof FitQuality): number => sumOf(qualities, (quality) => quality[key]);
  if (total('lackFreedom') < 1 || total('pureFreedom') < 1) return null;
  const f = total('lackSquares') / total('lackFreedom') / Math.max(total('pureSquares') / total('pureFreedom'), 1e-12);
  const p = 1 - fCdf(f, total('lackFreedom'), total('pureFreedom'));
  return { f, p, adequate: p >= SIGNIFICANCE || total('worstClass') / qualities.length < MATERIAL_SHARE };
}

/** Of ln Nu against ln Re, once each stretch's offset is taken out. */
export function rSquaredOf(qualities: readonly FitQuality[]): number | null {
  const totalSquares = sumOf(qualities, (quality) => quality.totalSquares);
  return totalSquares > 0 ? 1 - sumOf(qualities, (quality) => quality.residualSquares) / totalSquares : null;
}
