/** Each kind of block as pieces of a PDF page. */

import drawSvg from 'svg-to-pdfkit';
import { sumOf } from '../../base/statistics.js';
import { type Block, type Chart, COLOURS, type FactGroup, type Paragraph, type Tile } from '../document/blocks.js';
import type { Pen, Piece, Style } from './pdf-pen.js';
import { tablePieces } from './pdf-table.js';

const BODY: Style = { size: 9.2 };
const NOTE: Style = { size: 7.8, colour: COLOURS.muted };

function paragraphPiece(pen: Pen, { text, lead, tone }: Paragraph): Piece {
  if (tone === 'warning') {
    const body = pen.wrapped(text, pen.left + 8, pen.width - 16, { size: 8.4, colour: COLOURS.warning });
    return {
      height: body.height + 10,
      draw: (y) => {
        pen.panel(pen.left, y, pen.width, body.height + 10, COLOURS.warningPanel);
        body.draw(y + 5.5);
      },
    };
  }
  if (!lead) return pen.wrapped(text, pen.left, pen.width, tone === 'note' ? NOTE : BODY);
  const bold = { size: 8.4, bold: true };
  const body = pen.wrapped(text, pen.left, pen.width, { size: bold.size }, 'left', pen.widthOf(`${lead} `, bold));
  return {
    height: body.height,
    draw: (y) => {
      pen.write(lead, pen.left, y, bold);
      body.draw(y);
    },
  };
}

function tilesPiece(pen: Pen, tiles: readonly Tile[]): Piece {
  const [gap, inset, notesTop] = [8, 9, 50];
  const width = (pen.width - gap * (tiles.length - 1)) / tiles.length;
  const leftOf = (at: number): number => pen.left + at * (width + gap);
  const notes = tiles.map((tile, at) =>
    tile.notes.map((note) => pen.wrapped(note, leftOf(at) + inset, width - 2 * inset + 4, NOTE)),
  );
  const height = notesTop + 7 + Math.max(...notes.map((lines) => sumOf(lines, (line) => line.height)));
  const drawTile = ({ label, value, unit }: Tile, at: number, y: number): void => {
    const x = leftOf(at) + inset;
    const large = pen.fitted(value, { size: 19, bold: true }, width - 2 * inset - pen.widthOf(` ${unit}`, BODY));
    // DejaVu's baseline lies 0.93 of the size below the top of a line.
    const top = ({ size }: Style): number => y + 42 - 0.93 * size;
    pen.panel(leftOf(at), y, width, height, COLOURS.panel);
    pen.write(label, x, y + 9, { ...BODY, bold: true, colour: COLOURS.accent });
    pen.write(value, x, top(large), large);
    pen.write(` ${unit}`, x + pen.widthOf(value, large), top(BODY), BODY);
    let noteY = y + notesTop;
    for (const note of notes[at] ?? []) {
      note.draw(noteY);
      noteY += note.height;
    }
  };
  return {
    height: height + 4,
    draw: (y) => {
      for (const [at, tile] of tiles.entries()) drawTile(tile, at, y);
    },
  };
}

function factsPiece(pen: Pen, groups: readonly FactGroup[]): Piece {
  const [gap, step] = [20, 12.4];
  const width = (pen.width - gap * (groups.length - 1)) / groups.length;
  const drawGroup = ({ title, facts }: FactGroup, x: number, top: number): void => {
    pen.write(title, x, top, { ...NOTE, bold: true });
    pen.rule(top + step - 1, COLOURS.muted, 0.5, x, width);
    for (const [at, { label, value, role }] of facts.entries()) {
      const y = top + (at + 1) * step + 2;
      const style: Style = { size: 8.2, bold: role === 'total', colour: role === 'part' ? COLOURS.muted : COLOURS.ink };
      pen.write(label, role === 'part' ? x + 8 : x, y, style);
      pen.write(value, x + width, y, pen.fitted(value, style, width - pen.widthOf(label, style) - 12), 'right');
    }
  };
  return {
    height: (1 + Math.max(...groups.map(({ facts }) => facts.length))) * step + 1,
    draw: (y) => {
      for (const [at, group] of groups.entries()) drawGroup(group, pen.left + at * (width + gap), y);
    },
  };
}

function stepPiece(pen: Pen, { title, detail }: { title: string; detail: string }, at: number): Piece {
  const indent = 24;
  const heading = pen.wrapped(title, pen.left + indent, pen.width - indent, { size: 9.8, bold: true });
  const body = pen.wrapped(detail, pen.left + indent, pen.width - indent, { size: 8.8 });
  const digit: Style = { size: 9, bold: true, colour: '#ffffff' };
  return {
    height: heading.height + body.height + 6,
    draw: (y) => {
      pen.pdf.circle(pen.left + 8, y + 10, 8).fill(COLOURS.accent);
      pen.write(String(at + 1), pen.left + 8 - pen.widthOf(String(at + 1), digit) / 2, y + 4.8, digit);
      heading.draw(y + 1);
      body.draw(y + 1 + heading.height);
    },
  };
}

function chartPiece(pen: Pen, { svg, width, height }: Chart): Piece {
  const scale = pen.width / width;
  return {
    height: height * scale,
    draw: (y) => {
      pen.pdf.save().translate(pen.left, y).scale(scale);
      drawSvg(pen.pdf, svg, 0, 0, { width, height, assumePt: true, fontCallback: () => 'regular' });
      pen.pdf.restore();
    },
  };
}

export function piecesOf(pen: Pen, block: Block): Piece[] {
  switch (block.kind) {
    case 'paragraph':
      return [paragraphPiece(pen, block)];
    case 'table':
      return tablePieces(pen, block);
    case 'chart':
      return [chartPiece(pen, block)];
    case 'steps':
      return block.steps.map((step, at) => stepPiece(pen, step, at));
    case 'tiles':
      return [tilesPiece(pen, block.tiles)];
    case 'facts':
      return [factsPiece(pen, block.groups)];
  }
}
