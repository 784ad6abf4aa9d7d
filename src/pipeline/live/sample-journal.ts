import type { Span } from '../../base/time.js';
import type { Reopened } from '../../store/reopened.js';
import { SampleBlock } from '../../store/sample-block.js';
import type { Store } from '../../store/store.js';

/** The samples on their way to the record, with the corrections that they call for. */
export class SampleJournal {
  /** How many samples the record's journal holds. */
  stored: number;
  /** The earliest moment that waits for a correction, or Infinity. */
  reopenedMs: number;
  readonly #store: Store;
  readonly #block = new SampleBlock();
  /** By tag, the last span that it reopened. Most late samples fall in it again. */
  readonly #noted = new Map<string, Reopened>();
  readonly #unsaved = new Set<Reopened>();

  constructor(store: Store) {
    this.#store = store;
    this.stored = store.samples.journalCount();
    this.reopenedMs = store.reopened.firstMs();
  }

  get waiting(): number {
    return this.#block.count;
  }

  add(tagId: number, timeMs: number, value: number): void {
    this.#block.add(tagId, timeMs, value);
  }

  reopen(tag: string, { startMs, endMs }: Span): void {
    const last = this.#noted.get(tag);
    if (last && last.startMs <= startMs && last.endMs >= endMs) return;
    const joins = last && this.#unsaved.has(last) && last.startMs <= endMs && last.endMs >= startMs;
    const entry = joins
      ? Object.assign(last, { startMs: Math.min(last.startMs, startMs), endMs: Math.max(last.endMs, endMs) })
      : { tag, startMs, endMs };
    this.#noted.set(tag, entry);
    this.#unsaved.add(entry);
    this.reopenedMs = Math.min(this.reopenedMs, startMs);
  }

  /** A correction begins with what is stored now, so any later sample must reopen its window anew. */
  beginCorrection(): void {
    this.#noted.clear();
  }

  endCorrection(): void {
    this.write();
    this.reopenedMs = this.#store.reopened.firstMs();
  }

  /** When it throws, everything still waits. */
  write(): void {
    if (this.#block.count === 0 && this.#unsaved.size === 0) return;
    if (this.#unsaved.size === 0) this.#store.samples.append(this.#block);
    else
      this.#store.transaction(() => {
        for (const entry of this.#unsaved) this.#store.reopened.add(entry);
        this.#store.samples.append(this.#block);
      });
    this.stored += this.#block.count;
    this.#unsaved.clear();
    this.#block.clear();
  }
}
