/** A time of day that stands in columns of its own, beside the date. */
import { cellsOf, holds, nearlyAll } from './column-cells.js';
import { whole } from './date-column.js';
import { asClock, isClock } from './dates.js';
import type { Column } from './header.js';
import { nameKey } from './names.js';
import type { Row } from './row.js';
import { cellOf } from './table.js';
import { namesPart, type TimePart } from './time-names.js';

export interface TimeOfDay {
  columns: Column[];
  textOf(row: Row): string;
}

/** Names under which 5 is five past midnight. */
const HHMM_NAME = /^(hh:?mm|hrmn|hourminute|([ecmph]|ak)st)$/;
const HALF = /^([ap])\.?\s?(m\.?)?$/i;

/** Each is a clock only under a clock's name, and if nearly all the column is written so. */
const SPELLINGS: readonly RegExp[] = [
  /^([01]?\d|2[0-4])[.-]([0-5]\d)[.-]([0-5]\d(?:[.,]\d+)?)\s*([ap]\.?m\.?)?$/i,
  /^([01]\d|2[0-4])\.?([0-5]\d)$/,
  /^([01]\d|2[0-4])([0-5]\d)([0-5]\d)$/,
  /^([01]?\d|2[0-4])\s?h\s?([0-5]\d)$/i,
  /^(0?\d|1[0-2])(?:\.([0-5]\d))?()\s*([ap]\.?m\.?)$/i,
];

/** Whether a column's name says that it is part of a time of day. */
export function namesTimeOfDay(column: Column): boolean {
  return (['clock', 'hour', 'half'] as const).some((part) => namesPart(part, column));
}

/** Clocks that have lost their leading zeros: 100 is 01:00. A count of minutes or seconds soon shows a 60 or more. */
function unpaddedClock(rows: readonly Row[], column: Column, isLikely: boolean): TimeOfDay | undefined {
  const cells = [...new Set(cellsOf(rows, column).map(whole))].filter((cell) => /\d/.test(cell));
  const largest = Math.max(...cells.map(Number));
  const isShown =
    largest >= 100 &&
    (isLikely || cells.length >= 6 || /^hhmmss$/.test(nameKey(column.name))) &&
    (largest <= 2400 || largest >= 10_000);
  if (!(isShown || (largest <= 2400 && HHMM_NAME.test(nameKey(column.name))))) return undefined;
  const digits = largest > 2400 || cells.some(({ length }) => length > 4) ? 6 : 4;
  const clockOf = (cell: string): string =>
    /^\d+$/.test(cell) ? cell.padStart(digits, '0').replace(/\d\d(?=\d)/g, '$&:') : cell;
  if (cells.length === 0 || !cells.every((cell) => /^([01]\d|2[0-4])(:[0-5]\d)+$/.test(clockOf(cell))))
    return undefined;
  return { columns: [column], textOf: (row) => clockOf(whole(cellOf(row, column))) };
}

/** A column named as a clock, in a spelling without colons. */
export function spelledClock(rows: readonly Row[], column: Column): TimeOfDay | undefined {
  if (!namesTimeOfDay(column)) return undefined;
  const spelling = SPELLINGS.find((each) => nearlyAll(rows, column, each));
  if (!spelling) return undefined;
  const textOf = (row: Row): string => {
    const [, hour, minute, second, half] = spelling.exec(cellOf(row, column)) ?? [];
    return hour === undefined ? cellOf(row, column) : `${hour}:${minute ?? '00'}:${second || '00'}${half ?? ''}`;
  };
  return { columns: [column], textOf };
}

/** Hours from 1 to 24 may name the hour's start or its end, so they are certain only with minutes, or if `hoursEnd`. */
function countedClock(rows: readonly Row[], free: readonly Column[], hoursEnd: boolean): TimeOfDay | undefined {
  const hour = free.find(
    (column) => namesPart('hour', column) && nearlyAll(rows, column, /^([01]?\d|2[0-4])([.,]0+)?$/),
  );
  if (!hour) return undefined;
  const after = (before: Column | undefined, part: TimePart): Column | undefined =>
    free.find(
      (column) =>
        before &&
        // A short name such as "mm" counts only in its place.
        (column.index === before.index + 1 || /^(minute|second)s?$/i.test(column.name)) &&
        namesPart(part, column) &&
        cellsOf(rows, column).some((cell) => whole(cell) !== '60'),
    );
  const next = after(hour, 'minute');
  const isMinimum = /^min$/i.test(next?.name ?? '') && free.some(({ name }) => /^max$/i.test(name));
  const minute = isMinimum ? undefined : next;
  const second = after(minute, 'second');
  if (!minute && !hoursEnd && cellsOf(rows, hour).map(Number).includes(24)) return undefined;
  const part = (row: Row, column: Column | undefined): string =>
    (column ? whole(cellOf(row, column)) || '?' : '0').padStart(2, '0');
  return {
    columns: [hour, minute, second].filter((column) => column !== undefined),
    textOf: (row) => `${part(row, hour)}:${part(row, minute)}:${part(row, second)}`,
  };
}

/** `named` are those of the free columns that have a time's name. */
export function findTimeOfDay(
  rows: readonly Row[],
  free: readonly Column[],
  named: readonly Column[],
  hoursEnd: boolean,
): TimeOfDay | undefined {
  const holdsClocks = (column: Column): boolean => holds(rows, column, isClock);
  const holdsFractions = (column: Column): boolean =>
    nearlyAll(rows, column, /^0([.,]\d+)?$|^\d\d?:/) &&
    (!namesPart('hour', column) || cellsOf(rows, column).some((cell) => /[.,]/.test(cell)));
  const plain = (column: Column | undefined): TimeOfDay | undefined =>
    column && { columns: [column], textOf: (row) => asClock(cellOf(row, column)) };
  const clocks = free.filter(namesTimeOfDay);
  return (
    plain(named.find((column) => holdsClocks(column) || holdsFractions(column))) ??
    clocks.map((column) => unpaddedClock(rows, column, hoursEnd) ?? spelledClock(rows, column)).find(Boolean) ??
    plain(clocks.find(holdsClocks)) ??
    countedClock(rows, free, hoursEnd) ??
    plain(free.find(holdsClocks))
  );
}

/** A column of shifts may hold AM and PM too, so the name counts. */
export function halfColumn(rows: readonly Row[], free: readonly Column[]): Column | undefined {
  return free.find(
    (column) =>
      (namesPart('half', column) || /^(|period)$/i.test(column.name)) &&
      cellsOf(rows, column).some((cell) => HALF.test(cell)),
  );
}

/** Adds AM or PM to a time that needs it. */
export function withHalf(time: string, half: string): string {
  if (/[ap]\.?m\.?$|(?<![\d:])(1[3-9]|2\d):\d\d/i.test(time)) return time;
  const letter = HALF.exec(half)?.[1];
  return `${time} ${letter ? `${letter}M` : '?'}`;
}
