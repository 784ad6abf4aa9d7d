import type { Span } from '../base/time.js';
import type { Db } from './database.js';

/** `lines` are the windows of lines and their sections; `events` are fits and alarms. */
export type RewritePart = 'lines' | 'weather' | 'events';

export interface Rewrite extends Span {
  id: number;
  part: RewritePart;
  /** Null for all lines. */
  line: string | null;
  /** 1 while InfluxDB's points of the span are still to be deleted first. */
  erase: number;
}

/** Stretches of the record that InfluxDB is to get again. They are fed into the outbox a piece at a time. */
export class Rewrites {
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
  }

  /** A stretch that adjoins a waiting one joins it, under a new id, so that work in flight can't tick it off. */
  add(part: RewritePart, line: string | null, { startMs, endMs }: Span, erase: boolean): void {
    const joined = this.#db
      .sql<number>(
        'DELETE FROM rewrites WHERE endMs IN (?, ?) AND line IS ? AND part = ? AND erase = ? RETURNING startMs',
      )
      .pluck()
      .all(startMs, endMs, line, part, +erase);
    this.#db
      .sql('INSERT INTO rewrites (part, line, startMs, endMs, erase) VALUES (?, ?, ?, ?, ?)')
      .run(part, line, Math.min(startMs, ...joined), endMs, +erase);
  }

  /** Erasures come first. */
  next(): Rewrite | undefined {
    return this.#db.sql<Rewrite>('SELECT * FROM rewrites ORDER BY erase DESC, id LIMIT 1').get();
  }

  /** Notes that nothing is left to erase, and nothing to queue before a moment. */
  advance({ id, endMs }: Rewrite, toMs: number): void {
    if (toMs >= endMs) this.#db.sql('DELETE FROM rewrites WHERE id = ?').run(id);
    else this.#db.sql('UPDATE rewrites SET erase = 0, startMs = ? WHERE id = ?').run(toMs, id);
  }

  count(): number {
    return this.#db.sql<number>('SELECT count(*) FROM rewrites').pluck().get() ?? 0;
  }
}
