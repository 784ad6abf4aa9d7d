/** When a line is hot, and how hot. Kruczek (2013), section 4.3. */

export const HOURS_A_YEAR = 8760;
export const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31] as const;

export interface Operation {
  /** Hours a year, spread evenly over the season. */
  hours?: number;
  /** Days of the year from 0, both included. The season may run over New Year. */
  season?: { firstDay: number; lastDay: number };
  /** The line runs on days whose mean air temperature is below this. */
  heatingBelowK?: number;
  fluidK?: number;
  /** By rising air temperature. */
  heatingCurve?: readonly { airK: number; fluidK: number }[];
}

/** From 0, in a year of 365 days. The month is from 1. */
export function dayOfYear(month: number, day: number): number {
  return DAYS_IN_MONTH.slice(0, month - 1).reduce<number>(
    (sum, days) => sum + days,
    Math.min(day, DAYS_IN_MONTH[month - 1] ?? 0) - 1,
  );
}

/** Straight between the curve's points, and level beyond its ends. Kruczek's Fig. 4. */
export function curveTemperatureK(curve: NonNullable<Operation['heatingCurve']>, airK: number): number {
  const above = curve.find((point) => point.airK > airK);
  const below = curve.findLast((point) => point.airK <= airK);
  if (!above || !below) return (above ?? below)?.fluidK ?? Number.NaN;
  return below.fluidK + ((airK - below.airK) / (above.airK - below.airK)) * (above.fluidK - below.fluidK);
}

function inSeason({ season }: Operation, day: number): boolean {
  if (!season) return true;
  const { firstDay, lastDay } = season;
  return firstDay <= lastDay ? day >= firstDay && day <= lastDay : day >= firstDay || day <= lastDay;
}

/** The share of each hour of the year in which the line is hot, given the year's air temperatures. */
export function runningShares(operation: Operation, airK: Float64Array): Float64Array {
  const shares = new Float64Array(airK.length);
  let hours = 0;
  for (let start = 0; start < airK.length; start += 24) {
    const meanK = airK.subarray(start, start + 24).reduce((sum, value) => sum + value, 0) / 24;
    if (!inSeason(operation, start / 24) || meanK >= (operation.heatingBelowK ?? Number.POSITIVE_INFINITY)) continue;
    shares.fill(1, start, start + 24);
    hours += 24;
  }
  const share = Math.min(1, (operation.hours ?? hours) / Math.max(hours, 1));
  return shares.map((running) => running * share);
}
