/** What a repair is worth. Kruczek (2013), section 6. Savings come at the end of each year. */

import { CLASS_LIMITS } from '../../base/conventions.js';
import { sum } from '../../base/statistics.js';
import { findRoot } from '../../physics/roots.js';

export interface Finance {
  /** A year, as a fraction, like `priceGrowth`. */
  discountRate: number;
  priceGrowth: number;
  lifeYears: number;
}

export type PaybackClass = 'A' | 'B' | 'C' | 'D';

/** SPBT in years, eq. 26. Null when nothing is saved. */
export function simplePayback(investment: number, savingPerYear: number): number | null {
  return savingPerYear > 0 ? investment / savingPerYear : null;
}

/** A repair that never pays back is in the last class. */
export function paybackClass(years: number | null): PaybackClass {
  if (years === null || years > CLASS_LIMITS.C) return 'D';
  return years < CLASS_LIMITS.A ? 'A' : years < CLASS_LIMITS.B ? 'B' : 'C';
}

function presentSavings(savingPerYear: number, { discountRate, priceGrowth, lifeYears }: Finance): number[] {
  return Array.from(
    { length: lifeYears },
    (_, year) => (savingPerYear * (1 + priceGrowth) ** year) / (1 + discountRate) ** (year + 1),
  );
}

export function netPresentValue(investment: number, savingPerYear: number, finance: Finance): number {
  return sum([-investment, ...presentSavings(savingPerYear, finance)]);
}

/** In years, interpolated within the year. Null when the repair does not pay back within its life. */
export function discountedPayback(investment: number, savingPerYear: number, finance: Finance): number | null {
  let owed = investment;
  for (const [year, saving] of presentSavings(savingPerYear, finance).entries()) {
    if (saving > 0 && saving >= owed) return year + owed / saving;
    owed -= saving;
  }
  return null;
}

/** The discount rate at which the net present value is zero. Null without an investment or a saving. */
export function internalRate(investment: number, savingPerYear: number, finance: Finance): number | null {
  if (!(investment > 0 && savingPerYear > 0)) return null;
  // On logarithmic scales the curve is nearly straight, for a payback of days as for one of centuries.
  const logRatio = (logFactor: number): number =>
    Math.log(netPresentValue(0, savingPerYear, { ...finance, discountRate: Math.expm1(logFactor) }) / investment);
  return Math.expm1(findRoot(logRatio, -5, 20, 1e-12));
}
