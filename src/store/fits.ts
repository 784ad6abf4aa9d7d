import { ALL_TIME, type Span } from '../base/time.js';
import type { Fit } from '../monitor/fit/fit.js';
import type { Db } from './database.js';

const unpack = ({ body }: { body: string }): Fit => JSON.parse(body) as Fit;

/** The history of fits, accepted or not. */
export class FitStore {
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
  }

  save(fit: Fit): void {
    this.#db
      .sql('INSERT OR REPLACE INTO fits VALUES (?, ?, ?, ?, ?)')
      .run(fit.id, fit.scope, fit.atMs, +fit.accepted, JSON.stringify(fit));
  }

  get(id: string): Fit | undefined {
    const row = this.#db.sql<{ body: string }>('SELECT body FROM fits WHERE id = ?').get(id);
    return row && unpack(row);
  }

  /** Oldest first, of one scope or of all. */
  between({ startMs, endMs }: Span = ALL_TIME, scope?: string): Fit[] {
    return this.#db
      .sql<{ body: string }>(
        'SELECT body FROM fits WHERE atMs >= @startMs AND atMs < @endMs AND (@scope IS NULL OR scope = @scope) ORDER BY atMs, scope',
      )
      .all({ startMs, endMs, scope: scope ?? null })
      .map(unpack);
  }

  latest(scope: string): Fit | undefined {
    const row = this.#db
      .sql<{ body: string }>('SELECT body FROM fits WHERE scope = ? ORDER BY atMs DESC LIMIT 1')
      .get(scope);
    return row && unpack(row);
  }

  remove(id: string): void {
    this.#db.sql('DELETE FROM fits WHERE id = ?').run(id);
  }
}
