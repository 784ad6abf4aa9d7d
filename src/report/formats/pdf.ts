/** The report on paper, with vector charts and embedded fonts. */

import { buffer } from 'node:stream/consumers';
import PdfDocument from 'pdfkit';
import { sumOf } from '../../base/statistics.js';
import { printable } from '../common/words.js';
import { type Chapter, COLOURS, type ReportDocument } from '../document/blocks.js';
import { SIMULATED } from '../document/heading.js';
import { piecesOf } from './pdf-blocks.js';
import { Pen, type Piece, type Style, space } from './pdf-pen.js';

const MARGIN = 42;
const FOOTER = 50;
const CHAPTER_GAP = 15;
const BLOCK_GAP = 5;
const SMALL: Style = { size: 7.8, colour: COLOURS.muted };

const heightOf = (pieces: readonly Piece[]): number => sumOf(pieces, ({ height }) => height);

/** Pours pieces onto pages. */
class Flow {
  readonly #pdf: PDFKit.PDFDocument;
  #y = MARGIN;

  constructor(pdf: PDFKit.PDFDocument) {
    this.#pdf = pdf;
  }

  /** Turns the page, unless it is empty. */
  newPage(): void {
    if (this.#y === MARGIN) return;
    this.#pdf.addPage();
    this.#y = MARGIN;
  }

  /** Turns the page if something of this height would fit the next one only. Returns whether it did. */
  makeRoom(height: number): boolean {
    const bottom = this.#pdf.page.height - FOOTER;
    const turn = this.#y + height > bottom && MARGIN + height <= bottom;
    if (turn) this.newPage();
    return turn;
  }

  skip(height: number): void {
    if (this.#y > MARGIN) this.#y += height;
  }

  place(pieces: readonly Piece[]): void {
    let run: Piece[] = [];
    for (const piece of pieces) {
      run.push(piece);
      if (piece.keepWithNext && piece !== pieces.at(-1)) continue;
      const head = this.makeRoom(heightOf(run)) ? run[0]?.continues : undefined;
      for (const each of head ? [head, ...run] : run) {
        each.draw(this.#y);
        this.#y += each.height;
      }
      run = [];
    }
  }
}

function titlePiece(pen: Pen, { site, title, details: [period = '', edition = ''], simulated }: ReportDocument): Piece {
  const badge: Style = { size: 9, bold: true, colour: COLOURS.warning };
  const badgeWidth = simulated ? pen.widthOf(SIMULATED, badge) + 16 : 0;
  const right = pen.left + pen.width;
  const name = pen.wrapped(site, pen.left, pen.width - badgeWidth - 10, {
    size: 12,
    bold: true,
    colour: COLOURS.accent,
  });
  return {
    height: name.height + 52,
    draw: (y) => {
      name.draw(y);
      if (simulated) {
        pen.panel(right - badgeWidth, y - 2, badgeWidth, 18, COLOURS.warningPanel);
        pen.write(SIMULATED, right - 8, y + 2, badge, 'right');
      }
      const top = y + name.height;
      pen.write(title, pen.left, top + 2, { size: 21, bold: true });
      pen.write(period, pen.left, top + 33, SMALL);
      pen.write(edition, right, top + 33, SMALL, 'right');
      pen.rule(top + 49, COLOURS.accent, 2);
    },
  };
}

function chapterPieces(pen: Pen, { title, blocks }: Chapter): Piece[] {
  const pieces: Piece[] = [];
  if (title) {
    const heading = pen.wrapped(title, pen.left, pen.width, { size: 12, bold: true, colour: COLOURS.accent });
    pieces.push({ ...heading, height: heading.height + 3, keepWithNext: true });
  }
  for (const [at, block] of blocks.entries()) {
    const last = pieces.at(-1);
    // A note belongs to what it follows.
    if (last && block.kind === 'paragraph' && block.tone === 'note') last.keepWithNext = true;
    if (at > 0) pieces.push({ ...space(BLOCK_GAP), keepWithNext: true });
    pieces.push(...piecesOf(pen, block));
  }
  return pieces;
}

function drawFooters(pen: Pen, { site, title, details, simulated }: ReportDocument): void {
  const { count } = pen.pdf.bufferedPageRange();
  const letters = [...site];
  const name = letters.length > 45 ? `${letters.slice(0, 44).join('')}…` : site;
  const text = [name, title, details[1]?.split(',')[0], ...(simulated ? [SIMULATED] : [])].join('  ·  ');
  for (let page = 0; page < count; page++) {
    pen.pdf.switchToPage(page);
    const y = pen.pdf.page.height - FOOTER + 14;
    pen.rule(y - 5, COLOURS.rule);
    pen.write(text, pen.left, y, pen.fitted(text, SMALL, pen.width - 70));
    pen.write(`Page ${page + 1} of ${count}`, pen.left + pen.width, y, SMALL, 'right');
  }
}

export function pdfOf(document: ReportDocument, paper: string, madeAt: Date): Promise<Buffer> {
  const pdf = new PdfDocument({
    size: paper,
    margin: 0,
    bufferPages: true,
    lang: 'en',
    displayTitle: true,
    info: { Title: printable(`${document.site}: ${document.title}`), Creator: 'steamloss', CreationDate: madeAt },
  });
  const pen = new Pen(pdf, MARGIN);
  const flow = new Flow(pdf);
  flow.place([titlePiece(pen, document)]);
  for (const chapter of document.chapters) {
    const pieces = chapterPieces(pen, chapter);
    const [first] = pieces;
    // Page one stands alone, unless it has already run over.
    if (chapter.appendix || (chapter.newPage && pdf.bufferedPageRange().count === 1)) flow.newPage();
    flow.skip(CHAPTER_GAP);
    if (chapter.together) flow.makeRoom(heightOf(pieces));
    if (first && chapter.title) {
      const { draw } = first;
      first.draw = (y) => {
        pdf.outline.addItem(printable(chapter.title ?? ''));
        draw(y);
      };
    }
    flow.place(pieces);
  }
  drawFooters(pen, document);
  pdf.end();
  return buffer(pdf);
}
