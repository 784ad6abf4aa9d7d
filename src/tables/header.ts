/** Finds the header among title rows, and each column's name and unit. */
import { isClock, isTime } from './dates.js';
import { LIMITS } from './limits.js';
import { isNumber } from './numbers.js';
import { commonest, type Row, widthOf } from './row.js';
import { bareUnit, isUnit, looksLikeUnit } from './unit-names.js';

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
function splitHeading(heading: string, knows: Knows): { name: string; unit: string | undefined } {
  if (heading.length > 300 || knows(heading)) return { name: heading, unit: undefined };
  const [, name, square, round] = /^(.*?\S)[\s_]*(?:\[([^[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))$/s.exec(heading) ?? [];
  if (name !== undefined) return { name, unit: (square ?? round)?.trim() || undefined };
  const [, before, after] = /^(.*?\S)(?:\s*,\s*|\s+(?:[/-]\s+|in\s+)?)((?:deg\s)?[^\s,]+)$/is.exec(heading) ?? [];
  // A single letter is more often part of a name, as in "FI-101 F".
  const isSplit = before !== undefined && after !== undefined && after.length > 1 && isUnit(after) && knows(before);
  return isSplit ? { name: before, unit: after } : { name: heading, unit: undefined };
}

export function knownCells({ cells }: Row, knows: Knows): number {
  return cells.filter((cell) => cell !== '' && knows(splitHeading(cell, knows).name)).length;
}

function holdsTime({ cells }: Row): boolean {
  return cells.slice(0, 20).some((cell) => !isNumber(cell) && (isTime(cell) || isClock(cell)));
}

function holdsData(row: Row): boolean {
  const filled = row.cells.filter((cell) => cell !== '');
  return holdsTime(row) || 3 * filled.filter(isNumber).length > filled.length || filled.some(isFileName);
}

function isFileName(cell: string): boolean {
  return /\.(jpe?g|csv|xlsx)$/i.test(cell);
}

function unitCells({ cells }: Row): number {
  const labelled = cells.some((cell) => UNITS_LABEL.test(cell));
  return cells.filter((cell) => cell !== '' && (labelled || looksLikeUnit(cell) || /^\[.*\]$/.test(cell))).length;
}

/** The row with most known names; with none, the first that is as wide as the table. */
function headerIndex(head: readonly Row[], knows: Knows): number {
  let best = { index: -1, known: 0, width: 0 };
  const usual = commonest(head.map(widthOf)).value;
  for (const [index, row] of head.slice(0, LIMITS.titleRows).entries()) {
    if (holdsTime(row)) {
      // Past the first row of data, a header is that of another table.
      if (best.known > 1 && best.width >= usual && widthOf(row) >= usual) break;
      continue;
    }
    const [known, width] = [knownCells(row, knows), widthOf(row)];
    if (known > best.known || (known > 0 && known === best.known && width > best.width)) best = { index, known, width };
  }
  return best.index >= 0 ? best.index : head.findIndex((row) => widthOf(row) >= usual);
}

/** The row of units next to the header, and the last row that belongs to the header. */
function unitsAround(head: readonly Row[], index: number): { units: Row | undefined; last: Row } {
  const header = head[index] as Row;
  const next = head.slice(index + 1, index + 1 + ROWS_BELOW);
  const firstData = next.findIndex(holdsData);
  const below = firstData < 0 ? next : next.slice(0, firstData);
  // Campbell's TOA5 has a row of units and one of statistics, whatever they hold.
  if (head[0]?.cells[0]?.toUpperCase() === 'TOA5' && below[0]) return { units: below[0], last: below[1] ?? below[0] };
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

/** `head` has at least one row. */
export function findHeader(head: readonly Row[], knows: Knows): Header {
  const index = headerIndex(head, knows);
  const header = head[index] as Row;
  const { units, last } = unitsAround(head, index);
  const columns = header.cells.map((written, at): Column => {
    const heading = at === 0 ? written.replace(/^#\s*(?=\p{L})/u, '') : written;
    const { name, unit } = splitHeading(heading, knows);
    const inRow = bareUnit(units?.cells[at] ?? '').replace(/^[-–—]+$/, '');
    const preferRow = unit === undefined || (!isUnit(unit) && isUnit(inRow));
    return { index: at, heading, name, unit: preferRow ? inRow || undefined : unit };
  });
  const known = columns.filter(({ name }) => name !== '' && knows(name)).length;
  return { columns, known, titles: head.slice(0, index), lastLine: last.line };
}
