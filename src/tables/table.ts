/** A table as people save it: CSV, TSV or XLSX, packed or not, with a header somewhere near the top. */
import { InputError } from '../base/errors.js';
import { type Format, inFormat, topOf } from './format.js';
import { FORMATS } from './formats.js';
import { allRows, type Grid, type GridOptions, openGrids } from './grid.js';
import { type Column, findHeader, type Header, type Knows } from './header.js';
import { LIMITS } from './limits.js';
import { nameKey } from './names.js';
import { quoted, type Row, widthOf } from './row.js';
import type { FileSource, OnProgress } from './source.js';
import type { StatedZone } from './stated-zone.js';

export interface TableOptions extends GridOptions {
  /** The header is the row with most names that this accepts. Compare them by `nameKey`. */
  knows: Knows;
}

/** Its `head` and `batches` hold the rows below the header. */
export interface Table extends Grid, Omit<Header, 'lastLine'> {
  /** The maker's format that was recognised, and the zone of its times. */
  format?: Format | undefined;
  formatZone?: StatedZone | undefined;
}

export interface WholeTable extends Table {
  rows: Row[];
}

function tableOf(written: Grid, knows: Knows): Table {
  const top = topOf(written.head);
  const format = FORMATS.find(({ marks }) => marks.test(top));
  const grid = format ? inFormat(written, format) : written;
  const { lastLine, ...header } = findHeader(grid.head, knows, format);
  const below = (rows: Row[]): Row[] =>
    (rows[0]?.line ?? 0) > lastLine ? rows : rows.filter(({ line }) => line > lastLine);
  async function* batches(onProgress?: OnProgress): AsyncGenerator<Row[]> {
    for await (const rows of grid.batches(onProgress)) yield below(rows);
  }
  return { ...grid, ...header, format, formatZone: format?.zone?.(top, written.head), head: below(grid.head), batches };
}

/** For files of any length: one table for a text file, and one for each sheet of a workbook. */
export async function openTables(
  source: FileSource,
  options: TableOptions,
  maxBytes: number = LIMITS.streamBytes,
): Promise<Table[]> {
  return (await openGrids(source, { ...options, mayAlign: true }, maxBytes)).map((grid) =>
    tableOf(grid, options.knows),
  );
}

/** A small table with all its rows. Of a workbook, the first of the sheets with most known columns. */
export async function readTable(source: FileSource, options: TableOptions): Promise<WholeTable> {
  const tables = await openTables(source, options, LIMITS.wholeTableBytes);
  const table = tables.reduce((best, each) => (each.known > best.known ? each : best));
  return { ...table, rows: await allRows(table) };
}

/** The column with the first of these names that the table has, whatever its case and spacing. Throws if it has two. */
export function findColumn(table: Table, ...names: string[]): Column | undefined {
  for (const key of names.map(nameKey)) {
    const [found, again] = table.columns.filter(({ name }) => nameKey(name) === key);
    if (found && again) throw repeatedColumn(table, found, again);
    if (found) return found;
  }
  return undefined;
}

export function repeatedColumn(table: Table, first: Column, second: Column): InputError {
  const [a, b] = [first, second].map(({ index, heading }) => `${index + 1} (${quoted(heading)})`);
  return new InputError(`${table.name}: Columns ${a} and ${b} have the same name. Rename or remove one.`);
}

/** Empty where the row or the table lacks the column. */
export function cellOf(row: Row, column: Column | undefined): string {
  return column ? (row.cells[column.index] ?? '') : '';
}

/** More cells than the header, as after an unquoted decimal comma: its values stand under the wrong names. */
export function isShifted(table: Table, row: Row): boolean {
  return row.cells.length > table.columns.length && widthOf(row) > table.columns.length;
}
