/** Whole numbers of up to 53 bits, one after another without regard to bytes, lowest bits first. */

/** With its offset in a byte, a piece of this width fits in the 31 bits that JavaScript shifts quickly. */
const PIECE = 24;
const PIECE_RANGE = 2 ** PIECE;
/** Pieces are read and written as four bytes, which may reach past the last one in use. */
const SPARE_BYTES = 4;

/** How many bits the whole numbers from 0 to this one take. */
export function widthOf(most: number): number {
  return most < PIECE_RANGE ? 32 - Math.clz32(most) : PIECE + widthOf(Math.floor(most / PIECE_RANGE));
}

/** It writes into zeros, so the bits may come in any order. */
export class BitWriter {
  /** In bits. */
  at = 0;
  #view = new DataView(new ArrayBuffer(4096));

  write(whole: number, width: number): void {
    let rest = whole;
    for (let left = width; left > 0; left -= PIECE) {
      const byte = this.at >>> 3;
      while (byte + SPARE_BYTES > this.#view.byteLength) this.#grow();
      const higher = Math.floor(rest / PIECE_RANGE);
      const piece = (rest - higher * PIECE_RANGE) << (this.at & 7);
      this.#view.setInt32(byte, this.#view.getInt32(byte, true) | piece, true);
      this.at += Math.min(left, PIECE);
      rest = higher;
    }
  }

  /** A whole number of any size and sign, with its width. */
  writeSigned(whole: number): void {
    const width = widthOf(Math.abs(whole));
    this.write(width, 6);
    this.write(Math.abs(whole), width);
    if (width > 0) this.write(+(whole < 0), 1);
  }

  bytes(): Buffer {
    const length = (this.at >>> 3) + SPARE_BYTES;
    while (length > this.#view.byteLength) this.#grow();
    return Buffer.from(this.#view.buffer, 0, length);
  }

  #grow(): void {
    const larger = new Uint8Array(2 * this.#view.byteLength);
    larger.set(new Uint8Array(this.#view.buffer));
    this.#view = new DataView(larger.buffer);
  }
}

export class BitReader {
  /** In bits. */
  at = 0;
  readonly #view: DataView;

  constructor(bytes: Buffer) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  read(width: number): number {
    let whole = 0;
    for (let left = width, weight = 1; left > 0; left -= PIECE, weight *= PIECE_RANGE) {
      const piece = Math.min(left, PIECE);
      whole += weight * ((this.#view.getInt32(this.at >>> 3, true) >> (this.at & 7)) & ((1 << piece) - 1));
      this.at += piece;
    }
    return whole;
  }

  readSigned(): number {
    const size = this.read(this.read(6));
    return size > 0 && this.read(1) ? -size : size;
  }
}
