/** Other months, read more cheaply than the report's own, and how the report's stands to them. */
import { sumOf, sumOfKnown } from '../../base/statistics.js';
import { MonthWindows } from '../../store/month-windows.js';
import type { Comparison, LineAccount, Losses } from '../../store/report.js';
import type { Store } from '../../store/store.js';
import { Ledger } from './ledger.js';
import { addLosses, pricedDays, siteLosses } from './losses.js';
import type { Roster } from './roster.js';
import { hoursOf, meanWeather } from './site-account.js';
import { ratio } from './sums.js';

type LineMonth = Losses & Pick<LineAccount, 'id' | 'hours' | 'estimateRule' | 'reconciledUncertaintyGJ'>;

export interface OtherMonth {
  month: string;
  hours: number;
  lines: LineMonth[];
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
  if (!roster.lines.some(({ id }) => windows.hasLoss(id, period))) return null;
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
  return total.lossGJ === null ? null : { month: period.month, hours: hoursOf(period), lines, total, airC };
}

export function comparisonWith(lines: readonly LineAccount[], other: OtherMonth | null): Comparison | null {
  if (!other) return null;
  const pairs = lines.flatMap((now) => {
    const then = other.lines.find(({ id }) => id === now.id);
    // A modelled loss against a measured one would show the change of method, not of the line.
    return then && now.estimateRule !== null && now.estimateRule === then.estimateRule ? { now, then } : [];
  });
  const changeOf = (read: (line: LineMonth) => number | null): number | null => {
    const perHour = (side: 'now' | 'then'): number | null =>
      sumOfKnown(pairs, (pair) => ratio(read(pair[side]), pair[side].hours));
    const grown = ratio(perHour('now'), perHour('then'));
    return grown === null ? null : grown - 1;
  };
  const { month, hours, airC } = other;
  const { coverage, lossGJ, cost, currency, costs, reconciledGJ, reconciledCosts } = other.total;
  return {
    ...{ month, hours, coverage, lossGJ, cost, currency, costs, reconciledGJ, reconciledCosts, airC },
    change: changeOf((line) => line.lossGJ),
    reconciledChange: changeOf((line) => line.reconciledGJ),
    lines: pairs.map(({ now }) => now.id),
  };
}
