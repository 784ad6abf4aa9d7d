/** Finds the column that holds a table's times, and reads them. */
import { InputError } from '../base/errors.js';
import { DAY_MS } from '../base/time.js';
import { DateOrderFinder, ORDER_NAMES } from './date-order.js';
import { DATE_ORDERS, type DateOrder, isDotted, isTime, ordersOf, parseTime, type WrittenTime } from './dates.js';
import type { Column } from './header.js';
import { nameKey } from './names.js';
import { isNumber } from './numbers.js';
import { quoted, type Row } from './row.js';
import { type StatedZone, zoneInHeading, zoneInTitles } from './stated-zone.js';
import { cellOf, type Table } from './table.js';
import { findTimeOfDay, halfColumn, namesTimeOfDay, spelledClock, withHalf } from './time-of-day.js';
import { WallClock } from './wall-clock.js';

export interface TimeOptions {
  /** For times that name no zone, under a heading that names none. */
  zone: string;
  /** The user chose `zone` for this file, so it also overrules a title and an abbreviation. */
  isZoneChosen?: boolean;
  dateOrder?: DateOrder | undefined;
}

export interface TimeColumn {
  /** One column, or a date and the parts of a time of day. */
  columns: [Column, ...Column[]];
  /** Seems to hold the time of day that the dates lack, but can't be read for certain. */
  unread?: Column | undefined;
  textOf(row: Row): string;
}

const TIME_NAME =
  /^(local|utc|event|sample|start|source)?(date(and|\/|&)?time|time(stamp|string)?|date|ts|utc|epoch|unixtime|zeit(stempel|punkt)?|datum(\/?(uhr)?zeit)?|uhrzeit|fecha|hora|heure|horodatage|data|ora|czas|tijd|дата(и?(время|час))?|время|час|时间|日期|日時)(utc|gmt|local)?$/;

export function isTimeName(name: string): boolean {
  return TIME_NAME.test(nameKey(name));
}

/** A column named as a time if there is one, else the first that holds dates. `isOther` rules columns out. */
export function findTimeColumn(
  { columns, head }: Table,
  isOther: (column: Column) => boolean = () => false,
): TimeColumn | undefined {
  const sample = head.slice(0, 50);
  const holds = ({ index }: Column, test: (cell: string) => boolean): boolean => {
    const cells = sample.map((row) => row.cells[index] ?? '').filter((cell) => cell !== '');
    return cells.length > 0 && 3 * cells.filter(test).length >= cells.length;
  };
  const free = columns.filter((column) => !isOther(column));
  const named = free.filter(({ name }) => isTimeName(name));
  // Any reading may look like a serial day, so bare numbers count only under a time's name or in the first column.
  const date =
    named.find((column) => holds(column, isTime) && !spelledClock(head, column)) ??
    named.find((column) => holds(column, isTime)) ??
    free.find((column) => holds(column, (cell) => !isNumber(cell) && isTime(cell))) ??
    free.find((column) => column.index === 0 && holds(column, isTime)) ??
    named[0];
  if (!date) return undefined;
  const others = free.filter((column) => column !== date);
  const time = withTimeOfDay(head, date, others);
  const half = halfColumn(head, others);
  if (!half || time.unread) return time;
  return { columns: [...time.columns, half], textOf: (row) => withHalf(time.textOf(row), cellOf(row, half)) };
}

const dayOf = (text: string): string => text.replace(/[T ]0?0:00(:00(\.0+)?)?$/, '');

function hasTimeOfDay(text: string): boolean {
  return dayOf(text).includes(':') || DATE_ORDERS.some((order) => (parseTime(text, order)?.wallMs ?? 0) % DAY_MS !== 0);
}

function withTimeOfDay(head: readonly Row[], date: Column, others: readonly Column[]): TimeColumn {
  const alone = (column: Column): TimeColumn => ({ columns: [column], textOf: (row) => cellOf(row, column) });
  const dated = head.filter((row) => isTime(cellOf(row, date)));
  if (dated.slice(0, 50).some((row) => hasTimeOfDay(cellOf(row, date)))) return alone(date);
  const named = others.filter(({ name }) => isTimeName(name));
  const clock = findTimeOfDay(dated, others, named);
  if (clock) {
    const textOf = (row: Row): string => {
      const day = dayOf(cellOf(row, date));
      return day.includes(':') ? day : `${day} ${clock.textOf(row) || '?'}`;
    };
    return { columns: [date, ...clock.columns], textOf };
  }
  const repeatsDate = (column: Column): boolean =>
    dated.length > 0 &&
    dated.every((row) => cellOf(row, column).startsWith(dayOf(cellOf(row, date))) && isTime(cellOf(row, column)));
  const whole = named.find(repeatsDate);
  if (whole) return alone(whole);
  const unread = others.find((column) =>
    dated.some((row) => {
      const cell = cellOf(row, column);
      return cell !== '' && (namesTimeOfDay(column) || (named.includes(column) && hasTimeOfDay(cell)));
    }),
  );
  // A long table's first rows may all be at midnight.
  return { ...alone(date), unread: dated.some((row) => hasTimeOfDay(cellOf(row, date))) ? undefined : unread };
}

function headingText({ columns }: TimeColumn): string {
  return columns.map(({ heading, unit }) => `${heading} ${unit ?? ''}`).join(' ');
}

/** The order in a heading such as `Date (MM/DD/YYYY)`. */
function orderInHeading(column: TimeColumn): DateOrder | undefined {
  const text = headingText(column);
  if (/\b(dd?|tt|jj)[./-]mm?[./-]/i.test(text)) return 'dmy';
  if (/\bmm?[./-]dd?[./-]y/i.test(text)) return 'mdy';
  return /\byy[./-]mm[./-]dd/i.test(text) ? 'ymd' : undefined;
}

/** Reads on only while the dates so far can be read in several ways. */
async function orderInRows(table: Table, column: TimeColumn): Promise<DateOrder | undefined> {
  const doubtful = table.head.map((row) => column.textOf(row)).filter((text) => ordersOf(text).length > 0);
  if (doubtful.length === 0) return undefined;
  const allDotted = doubtful.every(isDotted);
  const finder = new DateOrderFinder(allDotted);
  let previous = '';
  for await (const rows of table.batches()) {
    for (const row of rows) {
      const text = column.textOf(row);
      if (text !== previous && isDotted(text) === allDotted) finder.see(text, row.line);
      if (finder.isSure) return finder.order(table.name);
      previous = text;
    }
  }
  return finder.order(table.name);
}

export class TimeReader {
  /** Undefined when no date of the table needs one. */
  readonly order: DateOrder | undefined;
  readonly column: TimeColumn;
  readonly #name: string;
  readonly #clock: WallClock;
  readonly #stated: StatedZone | undefined;
  /** A long table repeats each time for every tag. */
  #last: { text: string; time: WrittenTime } | undefined;

  private constructor(
    name: string,
    column: TimeColumn,
    order: DateOrder | undefined,
    zone: string,
    stated?: StatedZone,
  ) {
    this.#name = name;
    this.column = column;
    this.order = order;
    this.#clock = new WallClock(stated?.zone ?? stated?.region ?? zone);
    this.#stated = stated;
  }

  /** Throws if day and month can't be told apart. */
  static async open(
    table: Table,
    column: TimeColumn,
    { zone, isZoneChosen, dateOrder }: TimeOptions,
  ): Promise<TimeReader> {
    const order = dateOrder ?? orderInHeading(column) ?? (await orderInRows(table, column));
    const inHeading = zoneInHeading(headingText(column));
    if (inHeading?.zone || isZoneChosen) return new TimeReader(table.name, column, order, inHeading?.zone ?? zone);
    const inTitles = zoneInTitles(table.titles);
    return new TimeReader(table.name, column, order, zone, inTitles?.zone ? inTitles : (inHeading ?? inTitles));
  }

  /** The row's time as it is written. Throws at a date in another order, which casts doubt on all the others. */
  written(row: Row): WrittenTime | undefined {
    const text = this.column.textOf(row);
    if (text === this.#last?.text) return this.#last.time;
    const time = parseTime(text, this.order);
    if (time) {
      this.#last = { text, time };
      return time;
    }
    // 31.02.26 is a slip of the hand, though it could be a day in 2031.
    const fitting = ordersOf(text).find((order) => parseTime(text, order) && !(order === 'ymd' && isDotted(text)));
    if (!fitting) return undefined;
    const others = this.order ? `the dates are being read ${ORDER_NAMES[this.order]}` : 'the first dates are not';
    throw new InputError(
      `${this.#name}:${row.line}  ${quoted(text)} is written ${ORDER_NAMES[fitting]}, but ${others}. Write all dates one way, or add --date-order ${fitting}.`,
    );
  }

  /** The row's moment, or both of them in the hour that autumn repeats; else what is wrong with it. */
  momentsOf(row: Row): number[] | 'unreadable' | 'skipped-hour' {
    const time = this.written(row);
    if (!time) return 'unreadable';
    const { unread } = this.column;
    if (unread) {
      throw new InputError(
        `${this.#name}:${row.line}  The dates have no time of day, and ${quoted(cellOf(row, unread))} under ${quoted(unread.heading)} can't be read as one for certain. Write it as 14:30, or remove the column.`,
      );
    }
    if (time.offsetMs !== undefined) return [time.wallMs - time.offsetMs];
    const moments = this.#stated?.offsetsMs
      ? this.#agreedMoments(time.wallMs, row)
      : this.#clock.momentsOf(time.wallMs);
    return moments.length > 0 ? moments : 'skipped-hour';
  }

  /** The moments at which an abbreviation means the same whether or not it follows daylight saving. */
  #agreedMoments(wallMs: number, row: Row): number[] {
    const { words = '', offsetsMs = [] } = this.#stated ?? {};
    const moments = this.#clock.momentsOf(wallMs).filter((timeMs) => offsetsMs.includes(wallMs - timeMs));
    if (moments.length > 0) return moments;
    throw new InputError(
      `${this.#name}:${row.line}  The times are said to be in ${quoted(words)}, which leaves the offset of ${quoted(this.column.textOf(row))} in doubt. In its place, or with --timezone in a replay, give a zone such as ${this.#clock.name} if they follow daylight saving, or else an offset such as UTC+1.`,
    );
  }

  /** The row's moment, the earlier one in the hour that autumn repeats; else a sentence that says what is wrong. */
  read(row: Row): number | string {
    const moments = this.momentsOf(row);
    if (typeof moments !== 'string') return moments[0] as number;
    const text = quoted(this.column.textOf(row));
    return moments === 'unreadable'
      ? `${text} is not a time. Write it as 2026-03-01 14:30.`
      : `${text} never happened in ${this.#clock.name}: the clocks skipped that hour. Correct it, or add its offset.`;
  }
}
