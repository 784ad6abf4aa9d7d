/** Sheets of typed cells. No cell is a formula, and an unknown value is an empty cell. */
import { DateTime } from 'luxon';
import type { Cell } from 'write-excel-file/node';
import { printable } from '../common/words.js';
import { COLOURS } from '../document/blocks.js';

export type Value = string | number | Date | null | undefined;

export interface Field<Item> {
  title: string;
  read: (item: Item) => Value;
  format?: string;
  width?: number;
}

export interface Sheet {
  sheet: string;
  data: Cell[][];
  columns: { width: number }[];
  stickyRowsCount?: number;
}

export const [DECIMAL, MONEY, SHARE, DAY, TIME] = ['#,##0.0', '#,##0.00', '0.0%', 'yyyy-mm-dd', 'yyyy-mm-dd hh:mm'];
const HEAD = { fontWeight: 'bold', backgroundColor: COLOURS.panel, wrap: true, alignVertical: 'top' } as const;
/** Excel refuses a file with a longer cell. */
const LONGEST_TEXT = 32_767;

export function cell(value: Value, format?: string, style: object = {}): Cell {
  if (value == null) return null;
  if (typeof value === 'string') return { type: String, value: printable(value.slice(0, LONGEST_TEXT)), ...style };
  return { type: value instanceof Date ? Date : Number, value, format, ...style };
}

/** A spreadsheet's date has no zone, so it shows the site's clock. */
export function clock(time: string | null | undefined, zone: string): Date | null {
  return time ? DateTime.fromISO(time, { zone }).setZone('UTC', { keepLocalTime: true }).toJSDate() : null;
}

export function sheetOf<Item>(name: string, items: readonly Item[], fields: readonly Field<Item>[]): Sheet {
  return {
    sheet: name,
    data: [
      fields.map(({ title }) => cell(title, undefined, { ...HEAD, height: 48 })),
      ...items.map((item) => fields.map(({ read, format }) => cell(read(item), format))),
    ],
    columns: fields.map(({ width = 15 }) => ({ width })),
    stickyRowsCount: 1,
  };
}
