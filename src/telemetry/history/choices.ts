/** The columns that the user names, where we can't tell. */

import { InputError } from '../../base/errors.js';
import type { Column } from '../../tables/header.js';
import { nameKey } from '../../tables/names.js';
import type { Row } from '../../tables/row.js';
import { quoted } from '../../tables/row.js';
import { cellOf, repeatedColumn, type Table } from '../../tables/table.js';

/** Each is a heading, or a column's number from 1. */
export interface ColumnOptions {
  /** Or several, with commas between them. */
  timeColumn?: string | undefined;
  tagColumn?: string | undefined;
  valueColumn?: string | undefined;
  /** Or `none`. */
  qualityColumn?: string | undefined;
  /** Each as `Station=44`, or `Station=44,45`. Only the rows that meet them all are read. */
  where?: readonly string[] | undefined;
}

export interface Condition {
  column: Column;
  values: string[];
}

/** Undefined where the user said nothing. */
export type Choices = Record<'time' | 'tag' | 'value' | 'quality', Column[] | undefined>;

const HEADINGS_SHOWN = 30;

export function headingList(columns: readonly Column[]): string {
  const headings = columns.map(({ heading }) => heading).filter(Boolean);
  const more = headings.length > HEADINGS_SHOWN ? `, and ${headings.length - HEADINGS_SHOWN} more` : '';
  return `${headings.slice(0, HEADINGS_SHOWN).map(quoted).join(', ') || 'nothing'}${more}`;
}

export function headingsText({ columns }: Table): string {
  return columns.every(({ heading, index }) => heading === `${index + 1}`)
    ? `It has no headings, so its columns go by their numbers, 1 to ${columns.length}.`
    : `Its headings are ${headingList(columns)}.`;
}

/** They help to find the header. Numbers don't, since rows of data hold them too. */
export function chosenNames({
  timeColumn,
  tagColumn,
  valueColumn,
  qualityColumn,
  where = [],
}: ColumnOptions): string[] {
  const tested = where.map((each) => each.split('=')[0]);
  return [timeColumn, ...(timeColumn?.split(',') ?? []), tagColumn, valueColumn, qualityColumn, ...tested].flatMap(
    (name) => (name && !/^[\d\s,]+$/.test(name) ? [name] : []),
  );
}

function columnNamed(table: Table, written: string): Column | undefined {
  const key = nameKey(written);
  const [found, again] = table.columns.filter(({ heading, name }) =>
    [heading, name].some((each) => each !== '' && nameKey(each) === key),
  );
  if (found && again) throw repeatedColumn(table, found, again);
  return found ?? (/^\s*\d+\s*$/.test(written) ? table.columns[Number(written) - 1] : undefined);
}

/** Or else what is wrong with them for this table. */
export function choicesIn(table: Table, options: ColumnOptions): Choices | string {
  const choices: Choices = { time: undefined, tag: undefined, value: undefined, quality: undefined };
  const flags = new Map<Column, string>();
  for (const role of ['time', 'tag', 'value', 'quality'] as const) {
    const [written, flag] = [options[`${role}Column`], `--${role}-column`];
    if (written === undefined) continue;
    const columns: Column[] = [];
    choices[role] = columns;
    if (role === 'quality' && written === 'none') continue;
    for (const name of role === 'time' && !columnNamed(table, written) ? written.split(',') : [written]) {
      const column = columnNamed(table, name);
      if (!column) return `${table.name} has no column ${quoted(name)}, which ${flag} names. ${headingsText(table)}`;
      if (flags.has(column))
        throw new InputError(
          `${flags.get(column)} and ${flag} both name ${quoted(column.heading)}. A column has one role.`,
        );
      flags.set(column, flag);
      columns.push(column);
    }
  }
  return choices;
}

export function conditionsIn(table: Table, { where = [] }: ColumnOptions): Condition[] {
  return where.map((written) => {
    const [, name = '', value] = /^([^=]+)=(.*)$/s.exec(written) ?? [];
    if (value === undefined) throw new InputError(`Write --where as HEADING=VALUE, not as ${quoted(written)}.`);
    const column = columnNamed(table, name);
    if (!column)
      throw new InputError(`${table.name} has no column ${quoted(name)}, which --where names. ${headingsText(table)}`);
    // A name may hold a comma itself.
    return { column, values: [...new Set([value, ...value.split(',')].map((each) => each.trim()))] };
  });
}

/** Whatever the case, and the leading zeros that a spreadsheet drops. */
export function meets(row: Row, { column, values }: Condition): boolean {
  const plain = (text: string): string => text.toLowerCase().replace(/^0+(?=\d+$)/, '');
  return values.some((value) => plain(value) === plain(cellOf(row, column)));
}
