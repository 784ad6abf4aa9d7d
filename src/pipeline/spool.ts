import { closeSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { SampleBlock, type SampleVisitor, visitSamples } from '../store/sample-block.js';
import { HOUR_MS, type Span } from '../time.js';

const BUCKET_MS = 6 * HOUR_MS;
const SAMPLES_IN_MEMORY = 500_000;

interface Bucket {
  block: SampleBlock | undefined;
  spilled: { position: number; length: number }[];
}

/** Sorts samples that come in any order into stretches of time, in bounded memory, with a scratch file for the rest. */
export class Spool {
  firstMs = Number.POSITIVE_INFINITY;
  lastMs = Number.NEGATIVE_INFINITY;
  readonly #path: string;
  readonly #buckets = new Map<number, Bucket>();
  #file: number | undefined;
  #size = 0;
  #held = 0;
  #openKey = Number.NaN;
  #open = new SampleBlock();

  constructor(folder: string) {
    this.#path = join(folder, 'replay.spool');
  }

  add(tagId: number, timeMs: number, value: number): void {
    const key = Math.floor(timeMs / BUCKET_MS);
    if (key !== this.#openKey) {
      const bucket = this.#buckets.get(key) ?? { block: undefined, spilled: [] };
      this.#buckets.set(key, bucket);
      bucket.block ??= new SampleBlock();
      this.#open = bucket.block;
      this.#openKey = key;
    }
    this.#open.add(tagId, timeMs, value);
    if (timeMs < this.firstMs) this.firstMs = timeMs;
    if (timeMs > this.lastMs) this.lastMs = timeMs;
    if (++this.#held >= SAMPLES_IN_MEMORY) this.#spill();
  }

  /** The stretches that hold samples, oldest first. Each visits its samples in the order in which they were added. */
  *stretches(): Generator<Span & { visit: (visit: SampleVisitor) => void }> {
    for (const [key, { block, spilled }] of [...this.#buckets].sort(([a], [b]) => a - b)) {
      const visit = (each: SampleVisitor): void => {
        for (const { position, length } of spilled) {
          const bytes = Buffer.allocUnsafe(length);
          readSync(this.#file as number, bytes, 0, length, position);
          visitSamples(bytes, each);
        }
        if (block) visitSamples(block.bytes(), each);
      };
      yield { startMs: key * BUCKET_MS, endMs: (key + 1) * BUCKET_MS, visit };
    }
  }

  close(): void {
    if (this.#file !== undefined) closeSync(this.#file);
    this.#file = undefined;
    rmSync(this.#path, { force: true });
  }

  #spill(): void {
    this.#file ??= openSync(this.#path, 'w+');
    for (const bucket of this.#buckets.values()) {
      const bytes = bucket.block?.bytes();
      if (!bytes) continue;
      for (let done = 0; done < bytes.length; )
        done += writeSync(this.#file, bytes, done, bytes.length - done, this.#size + done);
      bucket.spilled.push({ position: this.#size, length: bytes.length });
      this.#size += bytes.length;
      bucket.block = undefined;
    }
    this.#held = 0;
    this.#openKey = Number.NaN;
  }
}
