/** How a table was understood, for the user to check. */
import { ORDER_NAMES } from '../../tables/date-order.js';
import type { Column } from '../../tables/header.js';
import type { Table } from '../../tables/table.js';
import type { TimeReader } from '../../tables/time-reader.js';
import type { Layout, ValueColumn } from './layout.js';

export interface FirstRow {
  line: number;
  /** The time as it is written, and in UTC. */
  written: string;
  time: string;
  /** A value is in its tag's unit, and null if it is dropped. */
  values: { tag: string; written: string; value: number | null; unit: string }[];
}

export interface Understanding {
  name: string;
  /** The maker's, if one was recognised. */
  format: string | null;
  layout: 'wide' | 'long';
  /** `number` counts from 1. `role` is null for a column that is not used. */
  columns: { number: number; heading: string; role: string | null }[];
  firstRows: FirstRow[];
}

export const FIRST_ROWS = 6;

export function understandingOf(table: Table, { blocks }: Layout): Understanding {
  const understanding: Understanding = {
    name: table.name,
    format: table.format?.name ?? null,
    layout: blocks[0]?.tagColumn ? 'long' : 'wide',
    columns: table.columns.map(({ index, heading }) => ({ number: index + 1, heading, role: null })),
    firstRows: [],
  };
  for (const { tagColumn, unitColumn } of blocks) {
    setRole(understanding, tagColumn, 'tag');
    setRole(understanding, unitColumn, 'unit');
  }
  return understanding;
}

export function setRole({ columns }: Understanding, column: Column | undefined, role: string): void {
  const entry = column && columns[column.index];
  if (entry) entry.role = role;
}

export function setBlockRoles(understanding: Understanding, times: TimeReader, values: readonly ValueColumn[]): void {
  const order = times.order ? `, ${ORDER_NAMES[times.order]}` : '';
  for (const column of times.column.columns)
    setRole(understanding, column, `time${order}, in ${times.zone} unless it has an offset`);
  for (const { value, maximum, tag } of values) {
    const role = `${tag?.name ?? 'value'}${value.unit ? `, in ${value.unit}` : ''}`;
    setRole(understanding, value, maximum ? `minimum of ${role}` : role);
    setRole(understanding, maximum, `maximum of ${role}`);
  }
}
