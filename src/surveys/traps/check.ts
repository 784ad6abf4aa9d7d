/** After a repair of traps or leaks: whether the line's meters miss that much less steam. */

import { tQuantile } from '../../base/distributions.js';
import { groupsOf, mean, meanOf, sumOf } from '../../base/statistics.js';
import { DAY_MS, HOUR_MS, type Span } from '../../base/time.js';
import type { LineWindow } from '../../monitor/windows/line-window.js';
import { inletEnthalpy } from '../../monitor/windows/line-window.js';
import type { LeakFlow } from '../../physics/leak.js';
import { saturatedAt } from '../../physics/steam.js';
import type { Line, Plant } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';
import { lineSteamAt } from '../line-steam.js';

export type CheckVerdict = 'confirmed' | 'partly' | 'not-seen' | 'too-small' | 'waiting' | 'unchecked';

export interface Step {
  /** By how much the missing steam fell, with the half-width of its 95 % interval. */
  fallKgPerS: number;
  uncertaintyKgPerS: number;
}

/** A longer comparison would hold more of the meters' drift, and of other leaks that come and go. */
export const COMPARED_DAYS = 7;
export const FEWEST_DAYS = 3;
/** A day counts when the line ran steadily for this much of it. */
const LEAST_MS = 6 * HOUR_MS;
/** Of the inflow: how far sound meters wander within a week, which the scatter of a few days understates. */
const WANDER_SHARE = 0.001;
/** Of the slope of the missing steam against the inflow, before any data. */
const GAIN_DEVIATION = 0.01;

interface Day {
  missingKgPerS: number;
  inflowKgPerS: number;
}

/** What the meters miss, less the steam that the account gives to unmetered users and to condensate. */
function missingKgPerS(window: LineWindow, liquidJPerKg: number): number | null {
  const { quality, reasons, account, imbalanceKgPerS } = window;
  const steamJPerKg = inletEnthalpy(window);
  if (quality !== 'good' || reasons.includes('unsteady') || !steamJPerKg || imbalanceKgPerS === null) return null;
  return imbalanceKgPerS - (account?.unmeteredW ?? 0) / steamJPerKg - (account?.condensateW ?? 0) / liquidJPerKg;
}

/** Days are counted from the repair outwards. */
function daysIn(plant: Plant, store: Store, line: Line, span: Span, originMs: number): Day[] {
  const liquid = saturatedAt(lineSteamAt(plant, store, line, -1, (span.startMs + span.endMs) / 2)?.pressurePa ?? 0, 0);
  const known = [];
  for (const window of store.windows.between(span, line.id)) {
    const missing = missingKgPerS(window, liquid.ok ? liquid.enthalpyJPerKg : Number.POSITIVE_INFINITY);
    const { startMs, endMs, inflowKgPerS } = window;
    if (missing !== null && endMs <= span.endMs)
      known.push({ startMs, ms: endMs - startMs, missing, inflow: inflowKgPerS ?? 0 });
  }
  return groupsOf(known, ({ startMs }) => Math.floor((startMs - originMs) / DAY_MS))
    .filter((day) => sumOf(day, ({ ms }) => ms) >= LEAST_MS)
    .map((day) => ({
      missingKgPerS: meanOf(
        day,
        ({ missing }) => missing,
        ({ ms }) => ms,
      ),
      inflowKgPerS: meanOf(
        day,
        ({ inflow }) => inflow,
        ({ ms }) => ms,
      ),
    }));
}

/**
 * The difference of the daily means, in which the meters' bias cancels. That bias follows the load, so it is taken out
 * by its slope within the two periods, which starts from the meters' accuracy.
 */
export function stepBetween(before: readonly Day[], after: readonly Day[]): Step {
  const centreOf = (days: readonly Day[], key: keyof Day): number => mean(days.map((day) => day[key]));
  const offsets = [before, after].flatMap((days) =>
    days.map((day) => ({
      x: day.inflowKgPerS - centreOf(days, 'inflowKgPerS'),
      y: day.missingKgPerS - centreOf(days, 'missingKgPerS'),
    })),
  );
  const [xx, xy] = [sumOf(offsets, ({ x }) => x * x), sumOf(offsets, ({ x, y }) => x * y)];
  const freedom = offsets.length - 3;
  const variance = sumOf(offsets, ({ x, y }) => (y - (xx > 0 ? xy / xx : 0) * x) ** 2) / freedom;
  const weight = xx + variance / GAIN_DEVIATION ** 2;
  const [slope, slopeVariance] = weight > 0 ? [xy / weight, variance / weight] : [0, GAIN_DEVIATION ** 2];
  const fallOf = (key: keyof Day): number => centreOf(before, key) - centreOf(after, key);
  const scatter = Math.sqrt(
    variance * (1 / before.length + 1 / after.length) + slopeVariance * fallOf('inflowKgPerS') ** 2,
  );
  return {
    fallKgPerS: fallOf('missingKgPerS') - slope * fallOf('inflowKgPerS'),
    uncertaintyKgPerS: Math.hypot(
      tQuantile(0.975, freedom) * scatter,
      2 * WANDER_SHARE * centreOf(after, 'inflowKgPerS'),
    ),
  };
}

/** `free` is the time in which no other repair was made on the line. A number is how many days there are so far. */
export function stepAcross(
  plant: Plant,
  store: Store,
  line: Line,
  repair: Span,
  free: Span,
): Step | { before: number; after: number } {
  const reachMs = COMPARED_DAYS * DAY_MS;
  const earlier = { startMs: Math.max(free.startMs, repair.startMs - reachMs), endMs: repair.startMs };
  const later = { startMs: repair.endMs, endMs: Math.min(free.endMs, repair.endMs + reachMs) };
  const [before, after] = [
    daysIn(plant, store, line, earlier, repair.startMs),
    daysIn(plant, store, line, later, repair.endMs),
  ];
  return Math.min(before.length, after.length) < FEWEST_DAYS
    ? { before: before.length, after: after.length }
    : stepBetween(before, after);
}

export function verdictOf(
  { fallKgPerS, uncertaintyKgPerS }: Step,
  { kgPerS, rangeKgPerS: [least] }: LeakFlow,
): CheckVerdict {
  const fallsShort = fallKgPerS + uncertaintyKgPerS < least;
  // A fall beside a forecast that the meters could never show has another cause.
  if (kgPerS < uncertaintyKgPerS) return 'too-small';
  if (fallKgPerS > uncertaintyKgPerS) return fallsShort ? 'partly' : 'confirmed';
  return fallsShort ? 'not-seen' : 'too-small';
}
