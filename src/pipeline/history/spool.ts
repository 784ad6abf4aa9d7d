import { closeSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { HOUR_MS, type Span } from '../../base/time.js';
import { SampleBlock, type SampleVisitor, visitSamples } from '../../store/sample-block.js';

const SAMPLES_IN_MEMORY = 500_000;

interface Hour {
  firstMs: number;
  lastMs: number;
  block: SampleBlock | undefined;
  /** Positions in the scratch file and lengths, by turns. */
  spilled: number[];
}

/** Sorts samples that come in any order into hours, in bounded memory, with a scratch file for the rest. */
export class Spool {
  readonly #folder: string;
  readonly #capacity: number;
  /** By the start of the hour. */
  readonly #hours = new Map<number, Hour>();
  #file: number | undefined;
  #size = 0;
  #held = 0;
  #openMs = Number.NaN;
  #open = new SampleBlock();
  /** How many samples have come in a row for the open hour. The next hour of a sorted file has as many. */
  #run = 0;

  constructor(folder: string, capacity: number = SAMPLES_IN_MEMORY) {
    this.#folder = folder;
    this.#capacity = capacity;
  }

  add(tagId: number, timeMs: number, value: number): void {
    if (!(timeMs >= this.#openMs && timeMs < this.#openMs + HOUR_MS)) {
      this.#openMs = Math.floor(timeMs / HOUR_MS) * HOUR_MS;
      const hour = this.#hours.get(this.#openMs) ?? { firstMs: timeMs, lastMs: timeMs, block: undefined, spilled: [] };
      this.#hours.set(this.#openMs, hour);
      hour.block ??= new SampleBlock(this.#run);
      this.#run = 0;
      this.#open = hour.block;
    }
    this.#open.add(tagId, timeMs, value);
    this.#run++;
    if (++this.#held >= this.#capacity) this.#spill();
  }

  /** Forgets the hours that start in a span. */
  discard({ startMs, endMs }: Span): void {
    for (const hourMs of this.#hours.keys()) if (hourMs >= startMs && hourMs < endMs) this.#hours.delete(hourMs);
    this.#openMs = Number.NaN;
  }

  /** From first sample to last, oldest first, for each stretch that has no pause longer than `gapMs` between its hours. */
  stretches(gapMs: number): Span[] {
    const stretches: Span[] = [];
    for (const [, hour] of [...this.#hours].sort(([a], [b]) => a - b)) {
      this.#noteExtent(hour);
      const last = stretches.at(-1);
      if (last && hour.firstMs - last.endMs <= gapMs) last.endMs = hour.lastMs;
      else stretches.push({ startMs: hour.firstMs, endMs: hour.lastMs });
    }
    return stretches;
  }

  /** Visits the samples of the hour that starts at a time, in the order in which they were added. */
  visit(hourMs: number, visit: SampleVisitor): void {
    const { block, spilled = [] } = this.#hours.get(hourMs) ?? {};
    for (let index = 0; index < spilled.length; index += 2) {
      const bytes = Buffer.allocUnsafe(spilled[index + 1] as number);
      if (readSync(this.#file as number, bytes, 0, bytes.length, spilled[index] as number) < bytes.length)
        throw new Error(`The scratch file in ${this.#folder} can't be read back`);
      visitSamples(bytes, visit);
    }
    if (block) visitSamples(block.bytes(), visit);
  }

  close(): void {
    if (this.#file !== undefined) closeSync(this.#file);
    this.#file = undefined;
  }

  #noteExtent(hour: Hour): void {
    hour.firstMs = Math.min(hour.firstMs, hour.block?.firstMs ?? hour.firstMs);
    hour.lastMs = Math.max(hour.lastMs, hour.block?.lastMs ?? hour.lastMs);
  }

  /** The file loses its name at once, so that not even SIGKILL leaves it behind. */
  #openFile(): number {
    const path = join(this.#folder, 'replay.spool');
    const file = openSync(path, 'w+');
    rmSync(path);
    return file;
  }

  #spill(): void {
    this.#file ??= this.#openFile();
    for (const hour of this.#hours.values()) {
      const bytes = hour.block?.bytes();
      if (!bytes) continue;
      for (let done = 0; done < bytes.length; )
        done += writeSync(this.#file, bytes, done, bytes.length - done, this.#size + done);
      hour.spilled.push(this.#size, bytes.length);
      this.#size += bytes.length;
      this.#noteExtent(hour);
      hour.block = undefined;
    }
    this.#held = 0;
    this.#openMs = Number.NaN;
  }
}
