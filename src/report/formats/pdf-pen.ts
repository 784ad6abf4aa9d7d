/** Measuring and setting text on a PDF page. Lengths are in points. */
import { createRequire } from 'node:module';
import { printable } from '../common/words.js';
import { COLOURS } from '../document/blocks.js';

/** DejaVu covers Latin with Polish and Romanian letters, Cyrillic and Greek. */
const FONTS = { regular: 'DejaVuSansCondensed.ttf', bold: 'DejaVuSansCondensed-Bold.ttf' };
const LEADING = 1.32;

export interface Style {
  size: number;
  bold?: boolean;
  colour?: string;
}

/** Something measured, which can then be drawn with its top at `y`. A page may end between any two pieces. */
export interface Piece {
  height: number;
  draw(y: number): void;
  keepWithNext?: boolean;
  /** Drawn first when the piece opens a page, as a table's head is. */
  continues?: Piece;
}

export const space = (height: number): Piece => ({ height, draw: () => undefined });

export class Pen {
  readonly pdf: PDFKit.PDFDocument;
  readonly left: number;
  readonly width: number;

  constructor(pdf: PDFKit.PDFDocument, margin: number) {
    this.pdf = pdf;
    this.left = margin;
    this.width = pdf.page.width - 2 * margin;
    const { resolve } = createRequire(import.meta.url);
    for (const [name, file] of Object.entries(FONTS)) pdf.registerFont(name, resolve(`dejavu-fonts-ttf/ttf/${file}`));
  }

  widthOf(text: string, style: Style): number {
    return this.#use(style).widthOfString(printable(text));
  }

  /** The style, made smaller if the text would not fit a width. */
  fitted(text: string, style: Style, width: number): Style {
    return { ...style, size: style.size * Math.min(1, width / this.widthOf(text, style)) };
  }

  /** One line, from `x` on or up to `x`. */
  write(text: string, x: number, y: number, style: Style, align: 'left' | 'right' = 'left'): void {
    const left = align === 'left' ? x : x - this.widthOf(text, style);
    this.#use(style)
      .fillColor(style.colour ?? COLOURS.ink)
      .text(printable(text), left, y, { lineBreak: false });
  }

  /** Text wrapped to a width, from `x` on or up to `x`. The first line starts `indent` further in. */
  wrapped(text: string, x: number, width: number, style: Style, align: 'left' | 'right' = 'left', indent = 0): Piece {
    const lines = this.#lines(printable(text), width, style, indent);
    const step = style.size * LEADING;
    return {
      height: lines.length * step,
      draw: (y) => {
        for (const [at, line] of lines.entries())
          this.write(line, at === 0 ? x + indent : x, y + at * step, style, align);
      },
    };
  }

  rule(y: number, colour: string, thickness = 0.5, x = this.left, width = this.width): void {
    this.pdf
      .moveTo(x, y)
      .lineTo(x + width, y)
      .lineWidth(thickness)
      .stroke(colour);
  }

  panel(x: number, y: number, width: number, height: number, colour: string): void {
    this.pdf.roundedRect(x, y, width, height, 3).fill(colour);
  }

  #use({ size, bold }: Style): PDFKit.PDFDocument {
    return this.pdf.font(bold ? 'bold' : 'regular').fontSize(size);
  }

  /** Breaks at spaces, and inside a word only when it is wider than a whole line. */
  #lines(text: string, width: number, style: Style, indent: number): string[] {
    const lines = [''];
    const fits = (line: string): boolean =>
      this.widthOf(line, style) <= width + 0.01 - (lines.length === 1 ? indent : 0);
    const append = (part: string, joint: string): void => {
      const line = lines[lines.length - 1];
      if (!line) lines[lines.length - 1] = part;
      else if (fits(line + joint + part)) lines[lines.length - 1] = line + joint + part;
      else lines.push(part);
    };
    for (const word of text.split(' ')) {
      const parts = this.widthOf(word, style) <= width + 0.01 ? [word] : (word.match(/\P{M}\p{M}*/gu) ?? []);
      for (const [at, part] of parts.entries()) append(part, at === 0 ? ' ' : '');
    }
    return lines;
  }
}
