/** Reads a period's figures from the record. */
import { InputError } from '../base/errors.js';
import { ALL_TIME, iso, type Span } from '../base/time.js';
import type { Alarm } from '../monitor/alarms/alarm.js';
import { fitRecord } from '../monitor/fit/fit.js';
import type { Correlation } from '../physics/convection.js';
import { lineStatus } from '../pipeline/record/line-status.js';
import { Timeline } from '../pipeline/versions/timeline.js';
import type { Plant } from '../plant/plant.js';
import { MonthWindows } from '../store/month-windows.js';
import type { Figures, LineStanding } from '../store/report.js';
import type { Store } from '../store/store.js';
import { addMonths, monthAt, monthName, monthSpan, overlapS, type Period, periodOf } from './common/month.js';
import { nextActions } from './figures/actions.js';
import { lifeOf } from './figures/avoidable.js';
import { InstrumentLedger } from './figures/instruments.js';
import { LineBook } from './figures/line-account.js';
import { co2Of, type PricedDays, pricedDays } from './figures/losses.js';
import { comparisonWith, type OtherMonth, openLedger, readMonthOf, yearMonth } from './figures/other-months.js';
import { recoverableOf, yearlyOf } from './figures/recoverable.js';
import { type PeriodLine, Roster } from './figures/roster.js';
import { worstFirst } from './figures/sections.js';
import { alarmAccount, hoursOf, meanWeather, pricesIn, siteAccount, siteDays } from './figures/site-account.js';
import { NO_REPAIRS, type Repairs } from './repairs.js';

export function hasData(store: Store, span: Span): boolean {
  const windows = new MonthWindows(store.db);
  return span.endMs > span.startMs && windows.lines().some((id) => windows.hasLoss(id, span));
}

/** The months from the record's first window to its last, oldest first, whether they have data or not. */
export function recordedMonths(plant: Plant, store: Store): string[] {
  const extent = new MonthWindows(store.db).extent();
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
  if (hasData(store, period)) return;
  const { month, startMs } = period;
  const months = recordedMonths(plant, store).filter((each) => hasData(store, monthSpan(each, plant.site.timezone)));
  const why = startMs > nowMs ? `${monthName(month)} has not begun` : `There is no data for ${monthName(month)}`;
  const latest = months.slice(-12).join(', ');
  const advice =
    months.length === 0
      ? 'The record has no losses. Check --data, or fill it with "steamloss replay".'
      : `${months.length > 12 ? 'The latest months' : 'Months'} with data: ${latest}.`;
  throw new NoData(`${why}, so there is no report for ${month}. ${advice}`);
}

function correlationText(correlation: Correlation): string {
  if (!('c' in correlation)) return correlation.name;
  const law = `Nu = ${Number(correlation.c.toPrecision(3))}·Re^${Number(correlation.m.toPrecision(3))}·εψ`;
  return correlation.name === 'kostov' ? `${law} (kostov)` : law;
}

function standingOf(store: Store, { last }: PeriodLine, period: Period): LineStanding {
  if (!last) return { correlation: 'unknown', fit: null, learning: false, findings: [], caveats: [], leak: null };
  const { correlation, fit, learning, findings, caveats, leak } = lineStatus(
    last.plant,
    store,
    last.line,
    period.endMs - 1,
  );
  return { correlation: correlationText(correlation), fit: fit && fitRecord(fit), learning, findings, caveats, leak };
}

/** As they were known at the period's end: what is raised or diagnosed later doesn't move its figures. */
function alarmsOf(store: Store, { period, lines }: Roster): Alarm[] {
  return store.alarms
    .between({ startMs: period.startMs, endMs: ALL_TIME.endMs })
    .filter((alarm) => alarm.raisedAtMs <= period.endMs && overlapS(lifeOf(alarm), period) > 0)
    .filter(({ line }) => line === null || lines.some(({ id }) => id === line))
    .map((alarm) => ((alarm.diagnosis?.atMs ?? 0) > period.endMs ? { ...alarm, diagnosis: null } : alarm));
}

function read(plant: Plant, store: Store, period: Period, nowMs: number, { workList, ...repairs }: Repairs): Figures {
  requireData(plant, store, period, nowMs);
  const windows = new MonthWindows(store.db);
  const timeline = new Timeline(plant, store);
  const roster = new Roster(timeline, store, period);
  const alarms = alarmsOf(store, roster);
  const instruments = new InstrumentLedger(roster);
  for (const alarm of alarms) instruments.addAlarm(alarm);
  const books = roster.lines.map((line) => new LineBook(roster, line, alarms, instruments));
  const bookOf = new Map(books.map((book) => [book.line.id, book]));
  const ledgers = books.map(({ ledger }) => ledger);
  for (const ledger of ledgers) openLedger(windows, ledger, period.startMs);
  windows.visitAll(period, (each) => bookOf.get(each.line)?.add(each));
  for (const ledger of ledgers) ledger.close();

  const priced = new Map(ledgers.map((ledger) => [ledger.line.id, pricedDays(roster, store, ledger)]));
  const lines = books.map((book) =>
    book.account(priced.get(book.line.id) as PricedDays, standingOf(store, book.line, period)),
  );
  const total = siteAccount(roster, books, lines);
  const airC = meanWeather(
    ledgers.flatMap(({ days }) => days),
    'air',
  );
  const own: OtherMonth = { period, lines, total, airC };
  const earlier = new Map<number, OtherMonth | null>([[0, own]]);
  const before = (months: number): OtherMonth | null => {
    const other = periodOf(plant, addMonths(period.month, -months), nowMs);
    if (!earlier.has(months))
      earlier.set(months, hasData(store, other) ? readMonthOf(new Roster(timeline, store, other), store) : null);
    return earlier.get(months) ?? null;
  };
  const growthPerK = new Map(books.map((book) => [book.line.id, airC === null ? 0 : book.growthPerK(airC)]));
  const monthsBack = [...Array(Number(period.month.slice(5))).keys()].reverse();
  const verifiedRepairs = repairs.verifiedRepairs.filter(({ repairedOn }) => repairedOn.slice(0, 7) <= period.month);
  const alarmAccounts = alarms.map((alarm) =>
    alarmAccount(
      roster,
      alarm,
      bookOf
        .get(alarm.line ?? '')
        ?.avoidable.byAlarm()
        .get(alarm),
      priced.get(alarm.line ?? '')?.prices,
    ),
  );
  const yearly = yearlyOf(books, lines);
  const { name, timezone, simulated } = plant.site;
  const figures: Figures = {
    month: period.month,
    hours: hoursOf(period),
    complete: period.complete,
    start: iso(period.startMs),
    end: iso(period.endMs),
    site: { name, timezone, simulated, co2KgPerGJ: co2Of(roster, period.days.at(-1)?.startMs ?? period.startMs, 1) },
    total,
    previousMonth: comparisonWith(own, before(1), growthPerK),
    previousYear: comparisonWith(own, before(12), growthPerK),
    yearToDate: monthsBack
      .flatMap((months) => before(months) ?? [])
      .map((each) => yearMonth(each, verifiedRepairs, timezone)),
    recoverable: recoverableOf(lines, alarmAccounts, yearly, workList),
    actions: [],
    lines,
    days: siteDays(roster, lines, ledgers),
    airC,
    sections: books.flatMap((book) => book.sectionAccounts(alarms)).sort(worstFirst),
    alarms: alarmAccounts,
    instruments: instruments.suspects(),
    ...repairs,
    verifiedRepairs,
    prices: pricesIn(roster),
    retiredLines: [...bookOf.keys()].filter((id) => !plant.lines.some((line) => line.id === id)),
  };
  return { ...figures, actions: nextActions(figures, yearly) };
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
