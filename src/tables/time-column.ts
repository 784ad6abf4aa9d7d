/** Finds the column that holds a table's times, or the columns that hold their parts. */
import { DAY_MS } from '../base/time.js';
import { cellsOf, holds } from './column-cells.js';
import { datesInParts, digitDates, holdsDates, type TimeColumn, wholeDates } from './date-column.js';
import { DATE_ORDERS, isTime, isZone, parseTime } from './dates.js';
import type { Column } from './header.js';
import { isNumber } from './numbers.js';
import type { Row } from './row.js';
import { cellOf, type Table } from './table.js';
import { isTimeName, namesPart } from './time-names.js';
import { findTimeOfDay, halfColumn, namesTimeOfDay, spelledClock, withHalf } from './time-of-day.js';

export type { TimeColumn } from './date-column.js';
export { isTimeName } from './time-names.js';
export { TimeReader } from './time-reader.js';

export interface TimeHints {
  /** Hours from 1 to 24 are the ends of those hours. */
  hoursEnd?: boolean;
  /** For a table that has months and days, but no year. */
  anyYear?: number;
}

const dayOf = (text: string): string => text.replace(/[T ]0?0:00(:00(\.0+)?)?$/, '');
const isSpeltTime = (cell: string): boolean => !isNumber(cell) && isTime(cell);

function hasTimeOfDay(text: string): boolean {
  return dayOf(text).includes(':') || DATE_ORDERS.some((order) => (parseTime(text, order)?.wallMs ?? 0) % DAY_MS !== 0);
}

/** Any reading may look like a serial day or Unix time, so a bare number is the last choice. */
function findDates(head: readonly Row[], free: readonly Column[], anyYear: number | undefined): TimeColumn | undefined {
  const named = free.filter(({ name }) => isTimeName(name));
  const dates = (column: Column | undefined): TimeColumn | undefined => column && wholeDates(head, column);
  // A station's number stays the same.
  const mayCount = (column: Column): boolean =>
    column.index === 0 &&
    !/stat|stn|id$|number|no\.?$|record/i.test(column.name) &&
    (column.name === '' || head.length === 1 || new Set(cellsOf(head, column)).size > 1);
  const isDate = (column: Column): boolean => holdsDates(head, column) && !spelledClock(head, column);
  const parts = datesInParts(head, free, anyYear);
  return (
    dates(named.find((column) => isDate(column) && (!parts || holds(head, column, isSpeltTime)))) ??
    parts ??
    dates(named.find((column) => holdsDates(head, column))) ??
    dates(free.find((column) => holds(head, column, isSpeltTime))) ??
    dates(free.find((column) => holds(head, column, (cell) => cell.length >= 10) && digitDates(head, column))) ??
    dates(free.find((column) => mayCount(column) && holdsDates(head, column))) ??
    dates(named[0])
  );
}

function withTimeOfDay(
  head: readonly Row[],
  date: TimeColumn,
  others: readonly Column[],
  hoursEnd: boolean,
): TimeColumn {
  const dated = head.filter((row) => isTime(date.textOf(row)));
  if (dated.slice(0, 50).some((row) => hasTimeOfDay(date.textOf(row)))) return date;
  const named = others.filter(({ name }) => isTimeName(name));
  const clock = findTimeOfDay(dated, others, named, hoursEnd);
  if (clock) {
    const textOf = (row: Row): string => {
      const day = dayOf(date.textOf(row));
      return day.includes(':') ? day : `${day} ${clock.textOf(row) || '?'}`;
    };
    return { columns: [...date.columns, ...clock.columns], textOf };
  }
  const repeatsDate = (time: TimeColumn): boolean =>
    dated.length > 0 &&
    dated.every((row) => {
      const [text, day] = [time.textOf(row), dayOf(date.textOf(row))];
      const laterMs = (parseTime(text)?.wallMs ?? Number.NaN) - (parseTime(day)?.wallMs ?? Number.NaN);
      return (text.startsWith(day) && isTime(text)) || (date.columns.length > 1 && Math.abs(laterMs) < 2 * DAY_MS);
    });
  const whole = named.map((column) => wholeDates(head, column)).find(repeatsDate);
  if (whole) return whole;
  const unread = others.find(
    (column) =>
      (namesTimeOfDay(column) || named.includes(column)) &&
      cellsOf(dated, column).some((cell) => namesTimeOfDay(column) || hasTimeOfDay(cell)),
  );
  // A long table's first rows may all be at midnight.
  return { ...date, unread: dated.some((row) => hasTimeOfDay(date.textOf(row))) ? undefined : unread };
}

function withColumn(
  time: TimeColumn,
  column: Column | undefined,
  join: (time: string, cell: string) => string,
): TimeColumn {
  if (!column || time.unread) return time;
  return { columns: [...time.columns, column], textOf: (row) => join(time.textOf(row), cellOf(row, column)) };
}

function timeAmong(
  head: readonly Row[],
  dated: readonly Column[],
  free: readonly Column[],
  hints: TimeHints,
): TimeColumn | undefined {
  const date = findDates(head, dated, hints.anyYear);
  if (!date) return undefined;
  const others = free.filter(({ index }) => !date.columns.some((column) => column.index === index));
  // Those who write a date in parts count the hours that have ended.
  const clocked = withTimeOfDay(head, date, others, hints.hoursEnd === true || date.columns.length > 1);
  const time = withColumn(clocked, halfColumn(head, others), withHalf);
  const zone = others.find((column) => namesPart('zone', column) && holds(head, column, isZone));
  // A time that has an offset already, or no time of day, takes no zone.
  return withColumn(time, zone, (text, cell) =>
    /:\d\d([.,]\d+)?\s*([ap]\.?m\.?)?$/i.test(text) && !/:.*[+-]/.test(text) ? `${text} ${cell}` : text,
  );
}

/** A column named as a time if there is one, else a date in parts, else the first that holds dates. `isOther` rules columns out. */
export function findTimeColumn(
  { columns, head, format }: Table,
  isOther: (column: Column) => boolean = () => false,
  hints: TimeHints = {},
): TimeColumn | undefined {
  const free = columns.filter((column) => !isOther(column));
  return timeAmong(head, free, free, { hoursEnd: format?.hoursEnd === true, ...hints });
}

/** What columns with names that we don't know are taken for, in the order in which the user gives them. */
const ORDERS = [
  ['date', 'time'],
  ['date', 'hour', 'minute', 'second'],
  ['year', 'month', 'day', 'hour', 'minute', 'second'],
  ['year', 'month', 'day', 'hhmm'],
  ['year', 'doy', 'hhmm'],
  ['year', 'doy', 'hour', 'minute', 'second'],
  ['date', 'hhmm'],
];

/** The time in the columns that the user names. A time of day in one of the `others` completes it. */
export function timeColumnOf(
  { head }: Table,
  chosen: readonly Column[],
  others: readonly Column[],
): TimeColumn | undefined {
  const renamed = ORDERS.filter((names) => names.length >= chosen.length).map((names) =>
    chosen.map((column, at) => ({ ...column, name: names[at] as string })),
  );
  return [chosen, ...renamed]
    .map((columns) => timeAmong(head, columns, [...columns, ...others], { hoursEnd: true }))
    .find(
      (time) =>
        time &&
        chosen.every(({ index }) => time.columns.some((column) => column.index === index)) &&
        head.some((row) => isTime(time.textOf(row))),
    );
}
