import { sum } from '../../base/statistics.js';
import { COLOURS, type Row, type Table } from '../document/blocks.js';
import type { Pen, Piece, Style } from './pdf-pen.js';

const SIZE = 8.2;
const GUTTER = 8;
const PADDING = 2.8;
/** Of a column that has to wrap. */
const LEAST_WIDTH = 62;

interface Slot {
  /** The left edge of text, or the right edge of figures. */
  x: number;
  width: number;
  align: 'left' | 'right';
}

const HEAD: Style = { size: 7.6, bold: true, colour: COLOURS.muted };
const QUIET: Style = { size: 7.6, colour: COLOURS.muted };

/** Cuts the widest of some columns down to a common width, until all fit or those are as narrow as they may be. */
function narrowed(widths: readonly number[], room: number, mayWrap: (at: number) => boolean): number[] {
  let cut = [...widths];
  for (let most = room; sum(cut) > room && most >= LEAST_WIDTH; most--)
    cut = widths.map((width, at) => (mayWrap(at) ? Math.min(width, most) : width));
  return cut;
}

/** Where the columns go, and by how much the type must shrink if wrapping is not enough. */
function layOut(pen: Pen, { columns, rows }: Table): { slots: Slot[]; scale: number } {
  const natural = columns.map(({ title, unit = '' }, at) =>
    rows.reduce(
      (widest, { cells, total }) => Math.max(widest, pen.widthOf(cells[at] ?? '', { size: SIZE, bold: total })),
      Math.max(pen.widthOf(title, HEAD), pen.widthOf(unit, QUIET)),
    ),
  );
  const room = pen.width - GUTTER * (columns.length - 1);
  const widths = narrowed(natural, room, (at) => columns[at]?.text === true);
  const scale = Math.min(1, room / sum(widths));
  const gutter = GUTTER + Math.max(0, room - sum(widths)) / (columns.length - 1);
  let left = pen.left;
  const slots = widths.map((full, at): Slot => {
    const width = full * scale;
    const slot: Slot = columns[at]?.text
      ? { x: left, width, align: 'left' }
      : { x: left + width, width, align: 'right' };
    left += width + gutter;
    return slot;
  });
  return { slots, scale };
}

/** A row a piece, each of which brings the head with it to a new page. */
export function tablePieces(pen: Pen, table: Table): Piece[] {
  const { slots, scale } = layOut(pen, table);
  const across = (texts: readonly string[], style: Style): Piece => {
    const cells = slots.map(({ x, width, align }, at) =>
      pen.wrapped(texts[at] ?? '', x, width, { ...style, size: style.size * scale }, align),
    );
    return {
      height: Math.max(...cells.map(({ height }) => height)),
      draw: (y) => {
        for (const cell of cells) cell.draw(y);
      },
    };
  };
  const ruled = (upper: Piece, lower: Piece | undefined, colour: string): Piece => {
    const height = upper.height + (lower?.height ?? 0) + 2 * PADDING;
    return {
      height,
      draw: (y) => {
        upper.draw(y + PADDING);
        lower?.draw(y + PADDING + upper.height);
        pen.rule(y + height, colour);
      },
    };
  };
  const titles = table.columns.map(({ title }) => title);
  const units = table.columns.map(({ unit }) => unit ?? '');
  const head = ruled(across(titles, HEAD), units.some(Boolean) ? across(units, QUIET) : undefined, COLOURS.muted);
  const rowPiece = ({ cells, total, note }: Row, at: number): Piece => ({
    ...ruled(
      across(cells, { size: SIZE, bold: total }),
      note ? pen.wrapped(note, pen.left, pen.width, QUIET) : undefined,
      COLOURS.rule,
    ),
    continues: head,
    // No row stands alone at the foot or the top of a page.
    keepWithNext: at < table.rows.length - 1 && (at === 0 || at === table.rows.length - 2),
  });
  return [{ ...head, keepWithNext: true }, ...table.rows.map(rowPiece)];
}
