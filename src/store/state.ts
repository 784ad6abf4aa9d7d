import type { Db } from './database.js';

/** Small JSON values by name. */
export class StateStore {
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
  }

  get<Value>(key: string): Value | undefined {
    const row = this.#db.sql<{ value: string }>('SELECT value FROM state WHERE key = ?').get(key);
    return row && (JSON.parse(row.value) as Value);
  }

  set(key: string, value: NonNullable<unknown> | null): void {
    this.#db.sql('INSERT OR REPLACE INTO state VALUES (?, ?)').run(key, JSON.stringify(value));
  }
}
