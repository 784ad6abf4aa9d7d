/** A time of day that stands in columns of its own, beside the date. */
import { asClock, isClock } from './dates.js';
import type { Column } from './header.js';
import { nameKey } from './names.js';
import type { Row } from './row.js';
import { cellOf } from './table.js';

export interface TimeOfDay {
  columns: Column[];
  textOf(row: Row): string;
}

const CLOCK_NAME =
  /^(local|utc)?(time(ofday)?|clock|hh:?mm(:?ss)?|hrmn|(uhr)?zeit|hora|heure|ora|czas|tijd|время|час|时间)(utc|gmt|local)?$/;
const HOUR_NAME = /^(hour(ofday)?|hr|hh|stunde|hora|heure|ora|час)(utc|gmt|local)?$/;
const MINUTE_NAME = /^(min|mm|minut[eo]?s?|минута)$/;
const SECOND_NAME = /^(sec|ss|seconds?|sekunde|секунда)$/;
const HALF_NAME = /^(am[/,]?pm|meridiem)$/;
const HALF = /^([ap])\.?\s?(m\.?)?$/i;

/** Each is a clock only under a clock's name, and if nearly all the column is written so. */
const SPELLINGS: readonly RegExp[] = [
  /^([01]?\d|2[0-4])[.-]([0-5]\d)[.-]([0-5]\d(?:[.,]\d+)?)\s*([ap]\.?m\.?)?$/i,
  /^([01]\d|2[0-4])\.?([0-5]\d)$/,
  /^([01]\d|2[0-4])([0-5]\d)([0-5]\d)$/,
  /^([01]?\d|2[0-4])\s?h\s?([0-5]\d)$/i,
  /^(0?\d|1[0-2])(?:\.([0-5]\d))?()\s*([ap]\.?m\.?)$/i,
];

const isNamed = (pattern: RegExp, { name }: Column): boolean => pattern.test(nameKey(name));

/** Whether a column's name says that it is part of a time of day. */
export function namesTimeOfDay(column: Column): boolean {
  return [CLOCK_NAME, HOUR_NAME, HALF_NAME].some((pattern) => isNamed(pattern, column));
}

function cellsOf(rows: readonly Row[], column: Column): string[] {
  return rows.map((row) => cellOf(row, column)).filter((cell) => cell !== '');
}

/** Words such as "Total" don't count against it. */
function nearlyAll(rows: readonly Row[], column: Column, pattern: RegExp): boolean {
  const cells = cellsOf(rows, column).filter((cell) => /\d/.test(cell));
  return cells.length > 0 && cells.filter((cell) => pattern.test(cell)).length >= 0.9 * cells.length;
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

/** Hours from 1 to 24 may name the hour's start or its end, so they are certain only with a 0, minutes or AM and PM. */
function countedClock(rows: readonly Row[], free: readonly Column[]): TimeOfDay | undefined {
  const hour = free.find((column) => isNamed(HOUR_NAME, column) && nearlyAll(rows, column, /^([01]?\d|2[0-4])$/));
  if (!hour) return undefined;
  const after = (before: Column | undefined, name: RegExp): Column | undefined =>
    free.find((column) => before && column.index === before.index + 1 && isNamed(name, column));
  const minute = after(hour, MINUTE_NAME);
  const second = after(minute, SECOND_NAME);
  const hours = cellsOf(rows, hour).map(Number);
  if (!minute && !halfColumn(rows, free) && (!hours.includes(0) || hours.includes(24))) return undefined;
  const part = (row: Row, column: Column | undefined): string =>
    (column ? cellOf(row, column) || '?' : '0').padStart(2, '0');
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
): TimeOfDay | undefined {
  const holdsClocks = (column: Column): boolean => {
    const cells = cellsOf(rows.slice(0, 50), column);
    return cells.length > 0 && 3 * cells.filter(isClock).length >= cells.length;
  };
  const holdsFractions = (column: Column): boolean =>
    nearlyAll(rows, column, /^0([.,]\d+)?$|^\d\d?:/) &&
    (!isNamed(HOUR_NAME, column) || cellsOf(rows, column).some((cell) => /[.,]/.test(cell)));
  const plain = (column: Column | undefined): TimeOfDay | undefined =>
    column && { columns: [column], textOf: (row) => asClock(cellOf(row, column)) };
  return (
    plain(named.find((column) => holdsClocks(column) || holdsFractions(column))) ??
    free.map((column) => spelledClock(rows, column)).find(Boolean) ??
    plain(free.find(holdsClocks)) ??
    countedClock(rows, free)
  );
}

/** A column of shifts may hold AM and PM too, so the name counts. */
export function halfColumn(rows: readonly Row[], free: readonly Column[]): Column | undefined {
  return free.find(
    (column) =>
      (isNamed(HALF_NAME, column) || isNamed(/^(|period)$/, column)) &&
      cellsOf(rows, column).some((cell) => HALF.test(cell)),
  );
}

/** Adds AM or PM to a time that needs it. */
export function withHalf(time: string, half: string): string {
  if (/[ap]\.?m\.?$|(?<![\d:])(1[3-9]|2\d):\d\d/i.test(time)) return time;
  const letter = HALF.exec(half)?.[1];
  return `${time} ${letter ? `${letter}M` : '?'}`;
}
