/** Which columns of a history table hold what. A wide table has a column for each tag; a long one, a row for each value. */
import type { Tag } from '../../plant/plant.js';
import { isTime } from '../../tables/dates.js';
import type { Column } from '../../tables/header.js';
import type { Table } from '../../tables/table.js';
import { findTimeColumn, type TimeColumn, timeColumnOf } from '../../tables/time-column.js';
import type { Choices } from './choices.js';

export interface ValueColumn {
  value: Column;
  /** With it, `value` is the minimum, and the sample is the mean of the two. */
  maximum?: Column | undefined;
  /** The most telling first. */
  qualities: Column[];
  /** Of a wide table. In a long one, the row names the tag. */
  tag: Tag | undefined;
}

/** Values that share a time. Some wide exports give each tag a time column of its own. */
export interface Block {
  time: TimeColumn | undefined;
  values: ValueColumn[];
  /** Only a long table has these. */
  tagColumn?: Column;
  unitColumn?: Column | undefined;
}

export interface Layout {
  blocks: Block[];
  /** What was assumed. */
  notes: string[];
  /** WinCC repeats the time as a spreadsheet's serial day, in millionths. */
  serialColumn?: Column | undefined;
}

/** The user's choice, or else the one among the columns that have no other role. */
export function timeIn(table: Table, choices: Choices, isOther: (column: Column) => boolean): TimeColumn | undefined {
  const isFree = (column: Column): boolean =>
    !isOther(column) && !Object.values(choices).some((chosen) => chosen?.some(({ index }) => index === column.index));
  if (choices.time) return timeColumnOf(table, choices.time, table.columns.filter(isFree));
  return findTimeColumn(table, (column) => !isFree(column));
}

/** With only some first rows that have a time: a row of totals holds the sum of the quality codes. */
export function withTimedHead(table: Table, time: TimeColumn | undefined): Table {
  return { ...table, head: table.head.slice(0, 50).filter((row) => time && isTime(time.textOf(row))) };
}

/** The named columns that the layout has no use for. */
export function unusedColumns(table: Table, { blocks, serialColumn }: Layout): Column[] {
  const used = [
    serialColumn,
    ...blocks.flatMap(({ time, values, tagColumn, unitColumn }) => [
      ...[tagColumn, unitColumn],
      ...(time?.columns ?? []),
      ...values.flatMap(({ value, maximum, qualities }) => [value, maximum, ...qualities]),
    ]),
  ];
  const indexes = new Set(used.map((column) => column?.index));
  return table.columns.filter(({ heading, index }) => heading !== '' && !indexes.has(index));
}
