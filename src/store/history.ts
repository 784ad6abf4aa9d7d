import { HOUR_MS } from '../base/time.js';
import type { Db } from './database.js';
import { packHour, type TagRun, visitHour } from './history-hour.js';
import type { SampleVisitor } from './sample-block.js';

/**
 * Replayed samples, kept for good by the hour. A file that comes later may hold the other tags of a balance, or the
 * rows next to these, and its windows can only be right if they are made from all the samples together.
 */
export class HistoryStore {
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
  }

  save(startMs: number, runs: readonly TagRun[]): void {
    this.#db.sql('INSERT OR REPLACE INTO history_hours VALUES (?, ?)').run(startMs, packHour(startMs, runs));
  }

  /** Drops exactly the samples at or after a time. */
  dropFrom(timeMs: number): void {
    const startMs = Math.floor(timeMs / HOUR_MS) * HOUR_MS;
    const runs = new Map<number, { tagId: number; times: number[]; values: number[] }>();
    this.visit(startMs, (tagId, atMs, value) => {
      if (atMs >= timeMs) return;
      const run = runs.get(tagId) ?? { tagId, times: [], values: [] };
      run.times.push(atMs);
      run.values.push(value);
      runs.set(tagId, run);
    });
    this.#db.sql('DELETE FROM history_hours WHERE startMs >= ?').run(startMs);
    if (runs.size > 0) this.save(startMs, [...runs.values()]);
  }

  visit(startMs: number, visit: SampleVisitor): void {
    const row = this.#db.sql<{ data: Buffer }>('SELECT data FROM history_hours WHERE startMs = ?').get(startMs);
    if (row) visitHour(startMs, row.data, visit);
  }
}
