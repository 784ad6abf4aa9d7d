/** Just enough drawing for a thermogram's picture, with no graphics library. */
import { PNG } from 'pngjs';

export type Colour = readonly [red: number, green: number, blue: number];

/** Seven rows of five dots, each row a digit in base 32. */
const GLYPHS: Record<string, string> = {
  '0': 'ehhhhhe',
  '1': '4c4444e',
  '2': 'eh1248v',
  '3': 'eh161he',
  '4': '26aiv22',
  '5': 'vgu11he',
  '6': '68guhhe',
  '7': 'v124888',
  '8': 'ehhehhe',
  '9': 'ehhf12c',
  '.': '00000cc',
  '-': '000e000',
  '°': 'ciic000',
  C: 'ehggghe',
};
const DOT = 2;
export const LETTER_WIDTH = 6 * DOT;
export const LETTER_HEIGHT = 7 * DOT;

export class Canvas {
  readonly #png: PNG;

  constructor(width: number, height: number, background: Colour) {
    this.#png = new PNG({ width, height });
    this.#png.data.fill(Buffer.of(...background, 255));
  }

  /** Whatever falls outside the canvas is left out. */
  fill(left: number, top: number, width: number, height: number, colour: Colour): void {
    const { data, width: across, height: down } = this.#png;
    for (let y = Math.max(top, 0); y < Math.min(top + height, down); y++) {
      for (let x = Math.max(left, 0); x < Math.min(left + width, across); x++) {
        const at = 4 * (y * across + x);
        data[at] = colour[0];
        data[at + 1] = colour[1];
        data[at + 2] = colour[2];
      }
    }
  }

  /** A line of one dot just outside a rectangle. */
  frame(left: number, top: number, width: number, height: number, colour: Colour): void {
    for (const y of [top - 1, top + height]) this.fill(left - 1, y, width + 2, 1, colour);
    for (const x of [left - 1, left + width]) this.fill(x, top, 1, height, colour);
  }

  /** Digits, the point, the minus sign and °C. */
  write(left: number, top: number, text: string, colour: Colour): void {
    for (const [place, letter] of [...text].entries()) {
      for (const [y, digit] of [...(GLYPHS[letter] ?? '')].entries()) {
        for (let x = 0; x < 5; x++) {
          if (Number.parseInt(digit, 32) & (16 >> x))
            this.fill(left + place * LETTER_WIDTH + x * DOT, top + y * DOT, DOT, DOT, colour);
        }
      }
    }
  }

  png(): Buffer {
    return PNG.sync.write(this.#png, { filterType: 2, deflateLevel: 3, deflateStrategy: 0 });
  }
}
