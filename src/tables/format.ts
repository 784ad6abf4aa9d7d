/** What a maker's files leave unsaid, and how that is applied to their rows. The makers are in formats.ts. */
import { InputError } from '../base/errors.js';
import type { Grid } from './grid.js';
import type { Row } from './row.js';
import type { OnProgress } from './source.js';
import type { StatedZone } from './stated-zone.js';

/** Patterns are tried on rows with commas between their cells, whatever the file's separator. */
export interface Format {
  name: string;
  /** Found in the first rows of such a file, and of no other. */
  marks: RegExp;
  /** Of a file that has none: they follow the row that this matches. */
  headings?: { after: RegExp; names: readonly string[] };
  /** The data end above a row whose first cell matches. */
  ends?: RegExp;
  /** By the column's name, for where the file gives none. */
  units?: Readonly<Record<string, string>>;
  /** A cell that stands for no value. */
  missing?: RegExp;
  /** Brings a row of data to the usual form. */
  mend?(cells: string[]): string[];
  /** `top` is the text that `marks` is tried on. */
  zone?(top: string, head: readonly Row[]): StatedZone | undefined;
  /** Its hours, from 1 to 24, are the ends of those hours. */
  hoursEnd?: boolean;
  /** The header is followed by a row of units and by this many more, whatever they hold. */
  rowsBelowUnits?: number;
  /** The columns of a weather year. */
  weather?: { air: string; wind: string; direction: string };
}

export const MISSING = 'missing';

const textOf = ({ cells }: Row): string =>
  cells
    .slice(0, 200)
    .join(',')
    .slice(0, 3000)
    .replace(/,{1,200}$/, '');

export function topOf(head: readonly Row[]): string {
  return head.slice(0, 100).map(textOf).join('\n');
}

/** The grid with the format's headings, without what follows its data, and with a word for its missing values. */
export function inFormat(grid: Grid, { headings, ends, missing, mend }: Format): Grid {
  const headerLine = (headings && grid.head.find((row) => headings.after.test(textOf(row)))?.line) ?? 0;
  const usual = ({ line, cells }: Row): Row => {
    if (line <= headerLine) return { line, cells: line === headerLine ? [...(headings?.names ?? [])] : cells };
    const mended = mend?.(cells) ?? cells;
    return { line, cells: missing ? mended.map((cell) => (missing.test(cell) ? MISSING : cell)) : mended };
  };
  const endOf = (rows: readonly Row[]): number =>
    ends ? rows.findIndex(({ cells }) => ends.test(cells[0] ?? '')) : -1;
  const data = (rows: readonly Row[], end: number): Row[] => (end < 0 ? rows : rows.slice(0, end)).map(usual);
  async function* batches(onProgress?: OnProgress): AsyncGenerator<Row[]> {
    let hasEnded = false;
    for await (const rows of grid.batches(onProgress)) {
      const end: number = hasEnded ? 0 : endOf(rows);
      if (end >= 0 && rows.slice(end).some(({ cells }) => cells[0] === grid.head[0]?.cells[0]))
        throw new InputError(`${grid.name} holds several tables. Save each as a file of its own.`);
      hasEnded = end >= 0;
      yield data(rows, end);
    }
  }
  const head = data(grid.head, endOf(grid.head));
  return head.length > 0 ? { ...grid, head, batches } : grid;
}
