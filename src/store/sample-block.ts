export const SAMPLE_BYTES = 20;

export type SampleVisitor = (tagId: number, timeMs: number, value: number) => void;

/** Samples packed for storage, little-endian: tag id (uint32), time in ms (float64), value (float64; NaN is bad). */
export class SampleBlock {
  count = 0;
  firstMs = Number.POSITIVE_INFINITY;
  lastMs = Number.NEGATIVE_INFINITY;
  #view: DataView;

  /** It grows when more than the `expected` samples come. */
  constructor(expected = 16) {
    this.#view = new DataView(new ArrayBuffer(Math.max(expected, 16) * SAMPLE_BYTES));
  }

  add(tagId: number, timeMs: number, value: number): void {
    const offset = this.count++ * SAMPLE_BYTES;
    if (offset === this.#view.byteLength) {
      const larger = new Uint8Array(2 * offset);
      larger.set(new Uint8Array(this.#view.buffer));
      this.#view = new DataView(larger.buffer);
    }
    this.#view.setUint32(offset, tagId, true);
    this.#view.setFloat64(offset + 4, timeMs, true);
    this.#view.setFloat64(offset + 12, value, true);
    if (timeMs < this.firstMs) this.firstMs = timeMs;
    if (timeMs > this.lastMs) this.lastMs = timeMs;
  }

  /** Valid until the next `add`. */
  bytes(): Buffer {
    return Buffer.from(this.#view.buffer, 0, this.count * SAMPLE_BYTES);
  }

  clear(): void {
    this.count = 0;
    this.firstMs = Number.POSITIVE_INFINITY;
    this.lastMs = Number.NEGATIVE_INFINITY;
  }
}

export function visitSamples(bytes: Buffer, visit: SampleVisitor): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  for (let offset = 0; offset < bytes.byteLength; offset += SAMPLE_BYTES) {
    visit(view.getUint32(offset, true), view.getFloat64(offset + 4, true), view.getFloat64(offset + 12, true));
  }
}
