import type { Span } from '../time.js';
import type { Db } from './database.js';
import { type SampleBlock, type SampleVisitor, visitSamples } from './sample-block.js';

/** Raw samples, kept for a while so that a late one can correct its window. */
export class SampleStore {
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
  }

  append(block: SampleBlock): void {
    if (block.count === 0) return;
    this.#db
      .sql('INSERT INTO samples (firstMs, lastMs, data) VALUES (?, ?, ?)')
      .run(block.firstMs, block.lastMs, block.bytes());
  }

  /** Visits the samples of a span in the order of their arrival, so that a repeat replaces the original. */
  visit({ startMs, endMs }: Span, visit: SampleVisitor): void {
    const blocks = this.#db.sql<{ data: Buffer }>(
      'SELECT data FROM samples WHERE id IN (SELECT id FROM samples WHERE lastMs >= ? AND firstMs < ?) ORDER BY id',
    );
    for (const { data } of blocks.iterate(startMs, endMs)) {
      visitSamples(data, (tagId, timeMs, value) => {
        if (timeMs >= startMs && timeMs < endMs) visit(tagId, timeMs, value);
      });
    }
  }

  /** From the oldest sample to just after the newest. */
  extent(): Span | undefined {
    const { firstMs, lastMs } = this.#db
      .sql<{ firstMs: number | null; lastMs: number | null }>(
        'SELECT min(firstMs) AS firstMs, max(lastMs) AS lastMs FROM samples',
      )
      .get() ?? { firstMs: null, lastMs: null };
    return firstMs === null || lastMs === null ? undefined : { startMs: firstMs, endMs: lastMs + 1 };
  }

  dropBefore(timeMs: number): void {
    this.#db.sql('DELETE FROM samples WHERE lastMs < ?').run(timeMs);
  }
}
