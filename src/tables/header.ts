/** Finds the header among title rows, and each column's name and unit. */
import { isClock, isTime } from './dates.js';
import type { Format } from './format.js';
import { LIMITS } from './limits.js';
import { isNumber } from './numbers.js';
import { splitUnit } from './quantities.js';
import { commonest, type Row, widthOf } from './row.js';
import { stacked } from './stacked.js';
import { isTimeName } from './time-names.js';
import { bareUnit, isUnit, isUnitCell } from './unit-names.js';

export interface Column {
  index: number;
  /** As it is written. */
  heading: string;
  /** The heading without its unit. */
  name: string;
  /** As it is written, in the heading or in a row of units. `unitInFile` reads it. */
  unit: string | undefined;
}

export interface Header {
  columns: Column[];
  /** How many of the columns the caller knows. */
  known: number;
  /** The rows above it. */
  titles: Row[];
  /** The data start below this line. */
  lastLine: number;
}

/** Whether a column of this name means something to the caller. */
export type Knows = (name: string) => boolean;

const UNITS_LABEL = /^(eng(ineering)?\.?\s*)?(units?|uom|einheit(en)?)\s*:?$/i;
/** Rows of descriptions, units and statistics may stand between the names and the data. */
const ROWS_BELOW = 6;

/** `name [unit]`, `name (unit)`, or a unit that we know after a comma or a space. */
export function splitHeading(heading: string, knows: Knows): { name: string; unit: string | undefined } {
  if (heading.length > 300 || knows(heading)) return { name: heading, unit: undefined };
  const [, name, square, round] =
    /^(.*?\S)[\s_]*(?:\[([^[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))$/s.exec(
      heading.replace(/[（）［］]/g, (mark) => mark.normalize('NFKC')),
    ) ?? [];
  if (name !== undefined) {
    const unit = (square ?? round)?.trim() || undefined;
    // A logger's serial number may follow the unit: "Temp, °C (LGR S/N: 1)".
    const inner = unit && !isUnit(unit) && !knows(name) ? splitHeading(name, knows) : undefined;
    return inner?.unit && isUnit(inner.unit) && knows(inner.name) ? inner : { name, unit };
  }
  const [, before, after] = /^(.*?\S)(?:\s*,\s*|\s+(?:[/-]\s+|in\s+)?)((?:deg\s)?[^\s,]+)$/is.exec(heading) ?? [];
  // A single letter is more often part of a name, as in "FI-101 F", and "Temp Flag" is a quality.
  const isSplit =
    before !== undefined && after !== undefined && !/^(.|flag)$/i.test(after) && isUnit(after) && knows(before);
  return isSplit ? { name: before, unit: after } : { name: heading, unit: undefined };
}

export function knownCells({ cells }: Row, knows: Knows): number {
  return cells.filter((cell) => cell !== '' && knows(splitHeading(cell, knows).name)).length;
}

/** Or nothing but numbers, among which its time must then be. */
function holdsTime({ cells }: Row): boolean {
  const first = cells.slice(0, 20);
  return first.every(isNumber) || first.some((cell) => !isNumber(cell) && (isTime(cell) || isClock(cell)));
}

function isValue(cell: string): boolean {
  return isNumber(cell) || (splitUnit(cell) !== undefined && !isUnit(cell));
}

function holdsData(row: Row): boolean {
  const filled = row.cells.filter((cell) => cell !== '');
  return holdsTime(row) || 3 * filled.filter(isValue).length > filled.length || filled.some(isFileName);
}

function isFileName(cell: string): boolean {
  return /\.(jpe?g|csv|xlsx)$/i.test(cell);
}

function unitCells({ cells }: Row): number {
  const labelled = cells.some((cell) => UNITS_LABEL.test(cell));
  return cells.filter((cell) => cell !== '' && (labelled || isUnitCell(cell))).length;
}

/** A row of "Value" and "Quality" for each tag says less than the row with the tags. */
function differentNames(cells: readonly string[], knows: Knows): number {
  return knownCells({ line: 0, cells: [...new Set(cells)] }, knows);
}

/** The row with most known names; with none, the first that is as wide as the table. −1 if all such rows are data. */
function headerIndex(head: readonly Row[], knows: Knows, usual: number): number {
  let best = { index: -1, known: 0, width: 0, hasTime: false };
  const top = head.slice(0, LIMITS.titleRows);
  for (const [index, row] of top.entries()) {
    const width = widthOf(row);
    if (holdsTime(row)) {
      // Past the first row of data, a header is that of another table. A title with a date has no value beside it.
      const isData = width >= usual && (best.hasTime || row.cells.some(isValue));
      if (best.known > 1 && best.width >= usual && isData) break;
      continue;
    }
    const [known, hasTime] = [differentNames(row.cells, knows), row.cells.slice(0, 20).some(isTimeName)];
    const isFuller = width > best.width || (width === best.width && hasTime && !best.hasTime);
    if (known > best.known || (known > 0 && known === best.known && isFuller)) best = { index, known, width, hasTime };
  }
  if (best.index >= 0) return best.index;
  const isWide = (row: Row): boolean => widthOf(row) >= usual;
  const firstData = top.findIndex((row) => isWide(row) && holdsTime(row) && row.cells.some(isValue));
  return (firstData < 0 ? head : top.slice(0, firstData)).findIndex((row) => isWide(row) && !holdsTime(row));
}

/** The rows next to the header that may belong to it, the nearest first. */
function rowsAround(head: readonly Row[], index: number): Row[] {
  const upTo = (rows: Row[]): Row[] => rows.slice(0, [...rows.map(holdsTime), true].indexOf(true));
  const above = upTo(head.slice(Math.max(index - ROWS_BELOW, 0), index).reverse());
  const below = head.slice(index + 1, index + 1 + ROWS_BELOW);
  // Where times are numbers, nothing shows where the header ends but the numbers themselves.
  const end = below.findIndex(below.some(holdsTime) ? holdsTime : holdsData);
  return [...above, ...(end < 0 ? below : below.slice(0, end))].sort(
    (a, b) => Math.abs(head.indexOf(a) - index) - Math.abs(head.indexOf(b) - index),
  );
}

/** The header's row alone, or together with another where that gives more known names, or tells equal ones apart. */
function headingsOf(header: Row, around: readonly Row[], knows: Knows): { headings: string[]; rows: [Row, ...Row[]] } {
  const isKnown = (heading: string): boolean => knows(splitHeading(heading, knows).name);
  const repeats = (cells: readonly string[]): number =>
    cells.filter(Boolean).length - new Set(cells.filter(Boolean)).size;
  let best: ReturnType<typeof headingsOf> = { headings: header.cells, rows: [header] };
  for (const other of around.filter((row) => !holdsData(row))) {
    const rows: [Row, Row] = other.line < header.line ? [other, header] : [header, other];
    const headings = stacked(rows[0].cells, rows[1].cells, isKnown);
    const gain = differentNames(headings, knows) - differentNames(best.headings, knows);
    const tellsApart = repeats(headings) < repeats(best.headings) && 2 * widthOf(other) > widthOf(header) + 1;
    if (gain > 0 || (gain === 0 && tellsApart)) best = { headings, rows };
  }
  return best;
}

/** The row of units next to the header, and the last row that belongs to the header. */
function unitsAround(head: readonly Row[], index: number, format?: Format): { units: Row | undefined; last: Row } {
  const header = head[index] as Row;
  const next = head.slice(index + 1, index + 1 + ROWS_BELOW);
  const firstData = next.findIndex(holdsData);
  const below = firstData < 0 ? next : next.slice(0, firstData);
  if (format?.rowsBelowUnits && below[0]) return { units: below[0], last: below[format.rowsBelowUnits] ?? below[0] };
  const [units] = below.filter((row) => unitCells(row) > 0).sort((a, b) => unitCells(b) - unitCells(a));
  if (units) return { units, last: units };
  const above = head
    .slice(Math.max(index - ROWS_BELOW, 0), index)
    .findLast(
      (row) =>
        widthOf(row) === widthOf(header) && !holdsData(row) && 2 * unitCells(row) >= row.cells.filter(Boolean).length,
    );
  return { units: above, last: header };
}

/** As in "Steam flow [kg/h]", in a row of descriptions beside the names. */
function describedUnit(descriptions: readonly Row[], index: number): string | undefined {
  return descriptions
    .map(({ cells }) => splitHeading(cells[index] ?? '', () => false).unit)
    .find((unit) => unit !== undefined && unit.length > 1 && isUnitCell(unit));
}

/** A table without headings: its columns go by their numbers. */
function numbered(width: number): Header {
  const columns = Array.from({ length: width }, (_, index) => `${index + 1}`).map(
    (name, index): Column => ({ index, heading: name, name, unit: undefined }),
  );
  return { columns, known: 0, titles: [], lastLine: 0 };
}

/** `head` has at least one row. */
export function findHeader(head: readonly Row[], callerKnows: Knows, format?: Format): Header {
  const usualUnits = new Map(Object.entries(format?.units ?? {}));
  const knows: Knows = (name) => callerKnows(name) || usualUnits.has(name);
  const usual = commonest(head.map(widthOf)).value;
  const best = headerIndex(head, knows, usual);
  if (best < 0) return numbered(usual);
  const around = rowsAround(head, best);
  const { headings, rows } = headingsOf(head[best] as Row, format?.rowsBelowUnits ? [] : around, knows);
  const index = head.indexOf(rows[0]);
  const { units, last } = unitsAround(head, index, format);
  // The last columns may be named only in another row of the header, or not at all.
  const width = Math.max(
    headings.length,
    around.some((row) => row.line > rows[0].line && widthOf(row) === usual) ? usual : 0,
  );
  const descriptions = around.slice(0, 2).filter((row) => !holdsData(row) && widthOf(row) === widthOf(rows[0]));
  const columns = Array.from({ length: width }, (_, at): Column => {
    const heading = (headings[at] ?? '').replace(/^#\s*(?=\p{L})/u, (mark) => (at === 0 ? '' : mark));
    const { name, unit } = splitHeading(heading, knows);
    const cell = units?.cells[at] ?? '';
    const inRow = rows.includes(units as Row) && !isUnitCell(cell) ? '' : bareUnit(cell).replace(/^[-–—]+$/, '');
    const preferRow = unit === undefined || (!isUnit(unit) && isUnit(inRow));
    const given = preferRow ? inRow || undefined : unit;
    return { index: at, heading, name, unit: given ?? usualUnits.get(name) ?? describedUnit(descriptions, at) };
  });
  const known = columns.filter(({ name }) => name !== '' && callerKnows(name)).length;
  return { columns, known, titles: head.slice(0, index), lastLine: Math.max(last.line, rows.at(-1)?.line ?? 0) };
}
