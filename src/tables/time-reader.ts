/** Reads a table's times as moments: it settles the order of day and month, and the zone. */
import { InputError } from '../base/errors.js';
import type { TimeColumn } from './date-column.js';
import { DateOrderFinder, ORDER_NAMES } from './date-order.js';
import { type DateOrder, isDotted, ordersOf, parseTime, type WrittenTime } from './dates.js';
import { quoted, type Row } from './row.js';
import { type StatedZone, zoneInHeading, zoneInTitles } from './stated-zone.js';
import { cellOf, type Table } from './table.js';
import { WallClock } from './wall-clock.js';

export interface TimeOptions {
  /** For times that name no zone, under a heading that names none. */
  zone: string;
  /** The user chose `zone` for this file, so it also overrules a title and an abbreviation. */
  isZoneChosen?: boolean;
  dateOrder?: DateOrder | undefined;
  /** Helps to tell the year in a date such as 28/03/26. */
  nowMs?: number;
}

function headingText({ columns }: TimeColumn): string {
  return columns.map(({ heading, unit }) => `${heading} ${unit ?? ''}`).join(' ');
}

/** The order in a heading such as `Date (MM/DD/YYYY)`. */
function orderInHeading(column: TimeColumn): DateOrder | undefined {
  const text = headingText(column);
  if (/\b(dd?|tt|jj)[./-]mm?[./-]|\b(dd|tt)mm(yy|jj)/i.test(text)) return 'dmy';
  if (/\bmm?[./-]dd?[./-]y|\bmmddyy/i.test(text)) return 'mdy';
  return /\byy[./-]?mm[./-]?dd/i.test(text) ? 'ymd' : undefined;
}

/** Reads on only while the dates so far can be read in several ways. */
async function orderInRows(
  table: Table,
  column: TimeColumn,
  nowMs: number | undefined,
): Promise<DateOrder | undefined> {
  const doubtful = table.head.map((row) => column.textOf(row)).filter((text) => ordersOf(text).length > 0);
  if (doubtful.length === 0) return undefined;
  const allDotted = doubtful.every(isDotted);
  const finder = new DateOrderFinder(allDotted);
  let previous = '';
  for await (const rows of table.batches()) {
    for (const row of rows) {
      const text = column.textOf(row);
      if (text !== previous && isDotted(text) === allDotted) finder.see(text, row.line);
      if (finder.isSure) return finder.order(table.name, nowMs);
      previous = text;
    }
  }
  return finder.order(table.name, nowMs);
}

export class TimeReader {
  /** Undefined when no date of the table needs one. */
  readonly order: DateOrder | undefined;
  readonly column: TimeColumn;
  readonly #name: string;
  readonly #clock: WallClock;
  readonly #stated: StatedZone | undefined;
  /** Of zones that the times name themselves. */
  readonly #clocks = new Map<string, WallClock>();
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
    { zone, isZoneChosen, dateOrder, nowMs }: TimeOptions,
  ): Promise<TimeReader> {
    const order = dateOrder ?? orderInHeading(column) ?? (await orderInRows(table, column, nowMs));
    const inHeading = zoneInHeading(headingText(column));
    if (inHeading?.zone || isZoneChosen) return new TimeReader(table.name, column, order, inHeading?.zone ?? zone);
    const inTitles = table.formatZone ?? zoneInTitles(table.titles);
    return new TimeReader(table.name, column, order, zone, inTitles?.zone ? inTitles : (inHeading ?? inTitles));
  }

  /** Of the times that name none. */
  get zone(): string {
    return `${this.#clock.name}${this.#stated?.isStandard ? ' without daylight saving' : ''}`;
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
        `${this.#name}:${row.line}  The dates have no time of day, and ${quoted(cellOf(row, unread))} under ${quoted(unread.heading)} can't be read as one for certain. Write it as 14:30, or remove the column. In a replay, --time-column takes hours from 1 to 24 as the hours' ends.`,
      );
    }
    if (time.offsetMs !== undefined) return [time.wallMs - time.offsetMs];
    if (this.#stated?.isStandard && !time.zone) return [this.#clock.standardMomentOf(time.wallMs)];
    if (time.zone && !this.#clocks.has(time.zone)) this.#clocks.set(time.zone, new WallClock(time.zone));
    const own = time.zone ? this.#clocks.get(time.zone) : undefined;
    const moments =
      this.#stated?.offsetsMs && !own
        ? this.#agreedMoments(time.wallMs, row)
        : (own ?? this.#clock).momentsOf(time.wallMs);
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
