/** Reads a period's figures from the record. */
import { InputError } from '../base/errors.js';
import { ALL_TIME, iso, type Span } from '../base/time.js';
import { fitRecord } from '../monitor/fit/fit.js';
import type { Correlation } from '../physics/convection.js';
import { lineStatus } from '../pipeline/record/line-status.js';
import type { Plant } from '../plant/plant.js';
import { MonthWindows } from '../store/month-windows.js';
import type { Figures, LineAccount } from '../store/report.js';
import type { Store } from '../store/store.js';
import { addMonths, monthAt, monthName, monthSpan, overlapS, type Period, periodOf } from './common/month.js';
import { nextActions } from './figures/actions.js';
import { lifeOf } from './figures/avoidable.js';
import { InstrumentLedger } from './figures/instruments.js';
import { Ledger } from './figures/ledger.js';
import { LineBook } from './figures/line-account.js';
import { co2Of } from './figures/losses.js';
import { worstFirst } from './figures/sections.js';
import {
  alarmAccount,
  comparisonWith,
  hoursOf,
  meanWeather,
  pricesIn,
  siteAccount,
  siteDays,
} from './figures/site-account.js';
import { NO_REPAIRS, type Repairs } from './repairs.js';

const WINDOWS_A_READ = 20;

export function hasData(plant: Plant, store: Store, span: Span): boolean {
  const windows = new MonthWindows(store.db);
  return span.endMs > span.startMs && plant.lines.some(({ id }) => windows.hasLoss(id, span));
}

/** The months from the record's first window to its last, oldest first, whether they have data or not. */
export function recordedMonths(plant: Plant, store: Store): string[] {
  const extent = new MonthWindows(store.db).extent(plant.lines.map(({ id }) => id));
  if (!extent) return [];
  const last = monthAt(extent.endMs - 1, plant.site.timezone);
  const months = [monthAt(extent.startMs, plant.site.timezone)];
  while ((months.at(-1) ?? last) < last) months.push(addMonths(months.at(-1) ?? last, 1));
  return months;
}

class NoData extends InputError {
  readonly code = 'NO_DATA';
}

/** By its code, which crosses from the process that makes reports as its class does not. */
export function isNoData(error: unknown): error is InputError {
  return (error as Partial<NoData>).code === 'NO_DATA';
}

export function requireData(plant: Plant, store: Store, period: Period, nowMs: number): void {
  if (hasData(plant, store, period)) return;
  const { month, startMs } = period;
  const months = recordedMonths(plant, store).filter((each) =>
    hasData(plant, store, monthSpan(each, plant.site.timezone)),
  );
  const why = startMs > nowMs ? `${monthName(month)} has not begun` : `There is no data for ${monthName(month)}`;
  const latest = months.slice(-12).join(', ');
  const advice =
    months.length === 0
      ? 'The record has no losses of these lines. Check --config and --data, or fill it with "steamloss replay".'
      : `${months.length > 12 ? 'The latest months' : 'Months'} with data: ${latest}.`;
  throw new NoData(`${why}, so there is no report for ${month}. ${advice}`);
}

/**
 * Gives each line's ledger the windows on both sides of the period too, which tell whether a gap at its edge is part
 * of a shutdown.
 */
function fill(plant: Plant, windows: MonthWindows, period: Period, ledgers: Ledger[], addWindows: () => void): void {
  const addNeighbours = (side: 'before' | 'after'): void => {
    for (const [at, { id, streams }] of plant.lines.entries()) {
      const neighbour = streams.length > 0 ? windows.neighbour(id, period, side) : undefined;
      if (neighbour) ledgers[at]?.add(neighbour);
    }
  };
  addNeighbours('before');
  addWindows();
  addNeighbours('after');
  for (const ledger of ledgers) ledger.close();
}

function ledgersOf(plant: Plant, windows: MonthWindows, period: Period): Ledger[] {
  const ledgers = plant.lines.map(() => new Ledger(period));
  fill(plant, windows, period, ledgers, () => {
    for (const [at, { id }] of plant.lines.entries())
      windows.visitLosses(id, period.days, (window) => ledgers[at]?.add(window));
  });
  return ledgers;
}

function correlationText(correlation: Correlation): string {
  if (!('c' in correlation)) return correlation.name;
  const law = `Nu = ${Number(correlation.c.toPrecision(3))}·Re^${Number(correlation.m.toPrecision(3))}·εψ`;
  return correlation.name === 'kostov' ? `${law} (kostov)` : law;
}

function accountOf(plant: Plant, store: Store, book: LineBook, period: Period): LineAccount {
  const { correlation, fit, learning, findings } = lineStatus(plant, store, book.line, period.endMs - 1);
  return book.account({ correlation: correlationText(correlation), fit: fit && fitRecord(fit), learning, findings });
}

function read(plant: Plant, store: Store, period: Period, nowMs: number, repairs: Repairs): Figures {
  requireData(plant, store, period, nowMs);
  const windows = new MonthWindows(store.db);
  // An alarm raised after the period can have begun in it.
  const alarms = store.alarms
    .between({ startMs: period.startMs, endMs: ALL_TIME.endMs })
    .filter((alarm) => overlapS(lifeOf(alarm), period) > 0)
    .filter(({ line }) => line === null || plant.lines.some(({ id }) => id === line));
  const instruments = new InstrumentLedger(plant);
  for (const alarm of alarms) instruments.addAlarm(alarm, period);
  const books = plant.lines.map((line) => new LineBook(plant, line, period, alarms, instruments));
  const bookOf = new Map(books.map((book) => [book.line.id, book]));
  const ledgers = books.map(({ ledger }) => ledger);
  fill(plant, windows, period, ledgers, () =>
    windows.visitAll(period, WINDOWS_A_READ * plant.windowMs, (each) => bookOf.get(each.line)?.add(each)),
  );

  const lines = books.map((book) => accountOf(plant, store, book, period));
  const hours = hoursOf(period);
  const compared = (months: number): Figures['previousMonth'] => {
    const other = periodOf(plant, addMonths(period.month, months), nowMs);
    return comparisonWith(plant, { hours, lines }, other, ledgersOf(plant, windows, other));
  };
  const { name, timezone, simulated } = plant.site;
  const figures: Figures = {
    month: period.month,
    hours,
    complete: period.complete,
    start: iso(period.startMs),
    end: iso(period.endMs),
    site: { name, timezone, simulated, co2KgPerGJ: co2Of(plant, 1) },
    total: siteAccount(plant, lines),
    previousMonth: compared(-1),
    previousYear: compared(-12),
    actions: [],
    lines,
    days: siteDays(plant, period, lines, ledgers),
    airC: meanWeather(
      ledgers.flatMap(({ days }) => days),
      'air',
    ),
    sections: books.flatMap((book) => book.sectionAccounts(alarms)).sort(worstFirst),
    alarms: alarms.map((alarm) => alarmAccount(plant, period, alarm, bookOf.get(alarm.line ?? ''))),
    instruments: instruments.suspects(),
    ...repairs,
    prices: pricesIn(plant, period),
    retiredLines: windows.lines().filter((id) => !bookOf.has(id) && windows.hasLoss(id, period)),
  };
  return { ...figures, actions: nextActions(figures) };
}

/** Runs `work` on the record as it stands at one moment, without holding up the daemon's writes. */
export function inSnapshot<Result>(store: Store, work: () => Result): Result {
  return store.db.connection.transaction(work).deferred();
}

/** Throws `NoData` for a month without any. */
export function gatherFigures(
  plant: Plant,
  store: Store,
  month: string,
  nowMs: number,
  repairs: Repairs = NO_REPAIRS,
): Figures {
  return inSnapshot(store, () => read(plant, store, periodOf(plant, month, nowMs), nowMs, repairs));
}
