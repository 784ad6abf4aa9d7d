/** Dates that only their whole column explains: runs of digits, and parts that stand in columns of their own. */
import { cellsOf, holds, nearlyAll } from './column-cells.js';
import { asClock, isTime, monthOf } from './dates.js';
import type { Column } from './header.js';
import type { Row } from './row.js';
import { cellOf } from './table.js';
import { isTimeName, namesPart, type TimePart } from './time-names.js';

export interface TimeColumn {
  /** One column, or the parts of a date and of a time of day. */
  columns: [Column, ...Column[]];
  /** Seems to hold the time of day that the dates lack, but can't be read for certain. */
  unread?: Column | undefined;
  textOf(row: Row): string;
}

/** `onlyIf` is asked where other numbers often fit the pattern too. */
type Digits = [pattern: RegExp, usual: string, onlyIf?: (column: Column, allFit: boolean) => boolean];

/** Runs of digits that could pass for Unix time, or for nothing, and how each is usually written. */
const DIGITS: readonly Digits[] = [
  [/^((?:19|20)\d\d)(\d\d)(\d\d)(\d\d)$/, '$1-$2-$3 $4:00'],
  [/^((?:19|20)\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/, '$1-$2-$3 $4:$5'],
  [/^([0-3]\d)([0-3]\d)(20[0-3]\d)(\d\d)(\d\d)(\d\d)?$/, '$1/$2/$3 $4$5$6'],
  [/^([23]\d{5})(\d\d)(\d\d)$/, '$1 $2:$3'],
  // The Unix times of today begin with 1 too, but few of them in a row make dates.
  [/^([0-3]\d{5})(\d\d)(\d\d)$/, '$1 $2:$3', ({ name }, allFit) => allFit && !/unix|epoch/i.test(name)],
  [/^([0-3]\d{5})(\d\d)(\d\d)(\d\d)$/, '$1 $2:$3:$4'],
  [/^(\d{6})$/, '$1 00:00', (column) => isTimeName(column.name) && !namesPart('clock', column)],
  [/^((?:19|20)\d\d)(\d{3})$/, '$1-$2'],
  [/^((?:19|20)\d\d)(\d{3})(\d\d)(\d\d)$/, '$1-$2 $3:$4'],
];

const plainDigits = (cell: string): string => cell.normalize('NFKC').replace(/^(\d{6,})[.,]0$/, '$1');

/** A column of dates in digits, such as 2026031400. One of its cells that is no date is not Unix time either. */
export function digitDates(rows: readonly Row[], column: Column): TimeColumn | undefined {
  const written = cellsOf(rows, column)
    .map(plainDigits)
    .filter((cell) => /^\d/.test(cell));
  // A spreadsheet drops the zero of 010426. Serial days have five digits too, but begin with 3 or 4.
  const isSerial =
    written.length > 0 &&
    !/(dd|tt)mm|mmdd/i.test(column.heading) &&
    written.every((cell) => /^[34]\d{4}(?!\d)/.test(cell));
  const padded = (cell: string): string => (!isSerial && /^\d{5}$/.test(cell) ? `0${cell}` : cell);
  const cells = written.map(padded);
  const spelt = ([pattern, usual]: Digits, cell: string): string =>
    pattern.test(cell) ? cell.replace(pattern, usual) : /^\d+$/.test(cell) ? `${cell}?` : cell;
  const form = DIGITS.find((each) => {
    const fitting = cells.filter((cell) => each[0].test(cell) && isTime(spelt(each, cell)));
    const allFit = cells.length > 1 && fitting.length === cells.length;
    return fitting.length > 0 && 2 * fitting.length >= cells.length && (each[2]?.(column, allFit) ?? true);
  });
  return form && { columns: [column], textOf: (row) => spelt(form, padded(plainDigits(cellOf(row, column)))) };
}

export function wholeDates(rows: readonly Row[], column: Column): TimeColumn {
  return digitDates(rows, column) ?? { columns: [column], textOf: (row) => cellOf(row, column) };
}

export function holdsDates(rows: readonly Row[], column: Column): boolean {
  return holds(rows, column, isTime) || digitDates(rows.slice(0, 50), column) !== undefined;
}

/** A whole number, without the decimals that a spreadsheet may add. */
export const whole = (cell: string): string => cell.replace(/[.,]0+$/, '');

/** Year, month and day, or year and day of the year. `anyYear` stands in where the table has none. */
export function datesInParts(rows: readonly Row[], free: readonly Column[], anyYear?: number): TimeColumn | undefined {
  const find = (part: TimePart, pattern: RegExp): Column | undefined =>
    free.find((column) => namesPart(part, column) && nearlyAll(rows, column, pattern));
  const year = find('year', /^(19|20)?\d\d([.,]0+)?$/);
  if (!year && anyYear === undefined) return undefined;
  const yearOf = (row: Row): string => {
    const digits = year ? whole(cellOf(row, year)) : String(anyYear);
    return digits.length === 2 ? `${Number(digits) < 70 ? 20 : 19}${digits}` : digits;
  };
  const monthIn = (cell: string): string =>
    String(/^\p{L}/u.test(cell) ? (monthOf(cell.toLowerCase()) ?? cell) : whole(cell));
  // "MM" is the minute too, but then it follows the hour.
  const month = free.find(
    (column) =>
      namesPart('month', column) &&
      holds(rows, column, (cell) => /^(0?[1-9]|1[0-2])$/.test(monthIn(cell))) &&
      !free.some((before) => before.index === column.index - 1 && namesPart('hour', before)),
  );
  const day = month && find('day', /^[0-3]?\d([.,]0+)?$/);
  if (month && day) {
    const textOf = (row: Row): string =>
      `${yearOf(row)}-${monthIn(cellOf(row, month)).padStart(2, '0')}-${whole(cellOf(row, day)).padStart(2, '0')}`;
    return { columns: year ? [year, month, day] : [month, day], textOf };
  }
  const ordinal = find('dayOfYear', /^[0-3]?\d?\d([.,]\d+)?$/);
  // A plain "Day" beside a month that we can't read is not a day of the year.
  const mayBeOfMonth = ordinal && namesPart('day', ordinal) && ordinal.index !== (year?.index ?? Number.NaN) + 1;
  if (!ordinal || mayBeOfMonth) return undefined;
  const textOf = (row: Row): string => {
    const [days = '', fraction] = whole(cellOf(row, ordinal)).split(/[.,]/);
    return `${yearOf(row)}-${days.padStart(3, '0')}${fraction ? ` ${asClock(`0.${fraction}`)}` : ''}`;
  };
  return { columns: year ? [year, ordinal] : [ordinal], textOf };
}
