/** Other months, read more cheaply than the report's own, and how the report's stands to them. */

import { DateTime } from 'luxon';
import { sumOf, sumOfKnown } from '../../base/statistics.js';
import { MonthWindows } from '../../store/month-windows.js';
import type { Comparison, LineAccount, Losses, VerifiedRepair, YearMonth } from '../../store/report.js';
import type { Store } from '../../store/store.js';
import { overlapS, type Period } from '../common/month.js';
import { Ledger } from './ledger.js';
import { addLosses, pricedDays, siteLosses } from './losses.js';
import { YEAR_H } from './recoverable.js';
import type { Roster } from './roster.js';
import { hoursOf, meanWeather, siteUncertaintyGJ } from './site-account.js';
import { HOUR_S, ratio } from './sums.js';

type LineMonth = Losses & Pick<LineAccount, 'id' | 'hours' | 'estimateRule' | 'reconciledUncertaintyGJ'>;

export interface OtherMonth {
  period: Period;
  lines: readonly LineMonth[];
  total: Losses;
  airC: number | null;
}

/** Gives a ledger the last balance before its period, which tells whether the line begins it shut down. */
export function openLedger(windows: MonthWindows, ledger: Ledger, startMs: number): void {
  const before = ledger.line.metered ? windows.lastMeasured(ledger.line.id, startMs) : undefined;
  if (before) ledger.add(before);
}

/** Null for a month without data. */
export function readMonthOf(roster: Roster, store: Store): OtherMonth | null {
  const { period } = roster;
  const windows = new MonthWindows(store.db);

  const ledgers = roster.lines.map((line) => new Ledger(line, period));
  const lines = ledgers.map((ledger): LineMonth => {
    const { id } = ledger.line;
    openLedger(windows, ledger, period.startMs);
    windows.visitLosses(id, period.days, (window) => ledger.add(window));
    ledger.close();
    const { days, uncertaintyGJ } = pricedDays(roster, store, ledger);
    const hours = sumOf(days, (day) => day.hours);
    return { id, hours, estimateRule: ledger.rule, reconciledUncertaintyGJ: uncertaintyGJ, ...addLosses(days) };
  });
  const total = siteLosses(roster, lines);
  const airC = meanWeather(
    ledgers.flatMap(({ days }) => days),
    'air',
  );
  return total.lossGJ === null ? null : { period, lines, total, airC };
}

export function yearMonth(
  { period, lines, total, airC }: OtherMonth,
  repairs: readonly VerifiedRepair[],
  zone: string,
): YearMonth {
  const { coverage, reconciledGJ, reconciledCosts, reconciledCo2Kg, ventedGJ, account } = total;
  const savedGJ = ({ repairedOn, failedAgainOn, savingGJPerYear }: VerifiedRepair): number => {
    const startMs = DateTime.fromISO(repairedOn, { zone }).plus({ days: 1 }).toMillis();
    const endMs = failedAgainOn ? DateTime.fromISO(failedAgainOn, { zone }).toMillis() : period.endMs;
    return (savingGJPerYear * overlapS({ startMs, endMs }, period)) / HOUR_S / YEAR_H;
  };
  return {
    ...{ month: period.month, coverage, reconciledGJ, reconciledCosts, reconciledCo2Kg, ventedGJ, airC },
    reconciledUncertaintyGJ: siteUncertaintyGJ(lines, (line) => line.reconciledUncertaintyGJ),
    reconciledUnpricedGJ: total.reconciledUnpricedGJ,
    wallGJ: account?.wallGJ ?? null,
    leakGJ: account?.leakGJ ?? null,
    verifiedGJ: sumOfKnown(repairs, savedGJ),
  };
}

/** `growthPerK` is by line: the share by which its wall loss grows for each kelvin of colder air. */
export function comparisonWith(
  { lines, airC: nowC }: OtherMonth,
  other: OtherMonth | null,
  growthPerK: ReadonlyMap<string, number>,
): Comparison | null {
  if (!other) return null;
  const pairs = lines.flatMap((now) => {
    const was = other.lines.find(({ id }) => id === now.id);
    // A modelled loss against a measured one would show the change of method, not of the line.
    return was && now.estimateRule !== null && now.estimateRule === was.estimateRule ? { now, was } : [];
  });
  type Read = (line: LineMonth) => number | null;
  const changeOf = (readNow: Read, readThen = readNow): number | null => {
    const grown = ratio(
      sumOfKnown(pairs, ({ now }) => ratio(readNow(now), now.hours)),
      sumOfKnown(pairs, ({ was }) => ratio(readThen(was), was.hours)),
    );
    return grown === null ? null : grown - 1;
  };
  const { period, airC } = other;
  const [month, hours] = [period.month, hoursOf(period)];
  const warmerK =
    airC !== null && nowC !== null && pairs.some(({ now }) => growthPerK.get(now.id)) ? airC - nowC : null;
  const inThisAir: Read = ({ id, account }) =>
    account && account.wallGJ / (1 - (growthPerK.get(id) ?? 0) * (warmerK ?? 0)) + account.leakGJ;
  const { coverage, lossGJ, cost, currency, costs, reconciledGJ, reconciledCosts } = other.total;
  return {
    ...{ month, hours, coverage, lossGJ, cost, currency, costs, reconciledGJ, reconciledCosts, airC },
    change: changeOf((line) => line.lossGJ),
    reconciledChange: changeOf((line) => line.reconciledGJ),
    correctedChange: warmerK === null ? null : changeOf((line) => line.reconciledGJ, inThisAir),
    lines: pairs.map(({ now }) => now.id),
  };
}
