import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const MOST_PER_TAG = 50;

/**
 * Where each tag's unfilled gaps begin. Once live values flow again, the record no longer ends at the gap, so the list
 * is kept on disk: a kill in the middle of a backfill must not make the gap permanent.
 */
export class Outages {
  readonly #path: string;
  #starts = new Map<string, number[]>();
  #unsaved = false;

  constructor(dataFolder: string, connection: string) {
    this.#path = join(dataFolder, 'outages', `${connection}.json`);
  }

  get isEmpty(): boolean {
    return this.#starts.size === 0;
  }

  load(tags: ReadonlySet<string>): void {
    try {
      const saved = JSON.parse(readFileSync(this.#path, 'utf8')) as [string, number[]][];
      this.#starts = new Map(saved.filter(([tag]) => tags.has(tag)));
    } catch {
      this.#starts = new Map();
    }
  }

  /** Oldest first. */
  of(tag: string): readonly number[] {
    return this.#starts.get(tag) ?? [];
  }

  add(tag: string, startMs: number | undefined): void {
    if (startMs === undefined || this.of(tag).includes(startMs)) return;
    this.#starts.set(tag, [...this.of(tag), startMs].sort((a, b) => a - b).slice(-MOST_PER_TAG));
    this.#unsaved = true;
  }

  /** Forgets the gaps that begin by this time. */
  close(tag: string, untilMs: number): void {
    const later = this.of(tag).filter((startMs) => startMs > untilMs);
    if (later.length > 0) this.#starts.set(tag, later);
    else this.#starts.delete(tag);
    this.#unsaved = true;
  }

  save(): void {
    if (!this.#unsaved) return;
    if (this.#starts.size === 0) rmSync(this.#path, { force: true });
    else {
      mkdirSync(dirname(this.#path), { recursive: true });
      writeFileSync(`${this.#path}.new`, JSON.stringify([...this.#starts]));
      renameSync(`${this.#path}.new`, this.#path);
    }
    this.#unsaved = false;
  }
}
