import type { Span } from '../base/time.js';
import type { Db } from './database.js';

/** Closed time on which a tag's late samples bear. */
export interface Reopened extends Span {
  tag: string;
}

/** The corrections still to be made. They are stored with the samples that call for them, so a crash loses none. */
export class ReopenedStore {
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
  }

  add({ tag, startMs, endMs }: Reopened): void {
    this.#db.sql('INSERT INTO reopened (tag, startMs, endMs) VALUES (?, ?, ?)').run(tag, startMs, endMs);
  }

  /** By their start. */
  all(): (Reopened & { id: number })[] {
    return this.#db.sql<Reopened & { id: number }>('SELECT * FROM reopened ORDER BY startMs').all();
  }

  /** The earliest reopened moment, or Infinity. */
  firstMs(): number {
    return this.#db.sql<number | null>('SELECT min(startMs) FROM reopened').pluck().get() ?? Number.POSITIVE_INFINITY;
  }

  /** Of the entries up to an id, keeps only what lies in a span. */
  narrow(lastId: number, { startMs, endMs }: Span): void {
    this.#db.transaction(() => {
      this.#db
        .sql('UPDATE reopened SET startMs = max(startMs, ?), endMs = min(endMs, ?) WHERE id <= ?')
        .run(startMs, endMs, lastId);
      this.#db.sql('DELETE FROM reopened WHERE startMs >= endMs').run();
    });
  }
}
