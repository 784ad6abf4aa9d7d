import type { Db } from './database.js';

/** The channel of InfluxDB. Its entries have no payload: the key names a part of the record, read when it is sent. */
export const INFLUX = 'influx';

export interface OutboxEntry {
  id: number;
  key: string;
  payload: string | null;
}

export interface SetAside {
  atMs: number;
  payload: string;
  reason: string;
}

const SET_ASIDE_KEPT = 10_000;

/** What is still to be delivered, in order, by channel. An entry is added in the transaction that makes it due. */
export class Outbox {
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
  }

  /** An entry that waits under the same key is replaced, under a new id, so a delivery in flight can't remove it. */
  add(channel: string, key: string, payload: string | null = null): void {
    this.#db.sql('INSERT OR REPLACE INTO outbox (channel, key, payload) VALUES (?, ?, ?)').run(channel, key, payload);
  }

  peek(channel: string, limit: number): OutboxEntry[] {
    return this.#db
      .sql<OutboxEntry>('SELECT id, key, payload FROM outbox WHERE channel = ? ORDER BY id LIMIT ?')
      .all(channel, limit);
  }

  remove(entries: readonly OutboxEntry[]): void {
    this.#db.transaction(() => {
      for (const { id } of entries) this.#db.sql('DELETE FROM outbox WHERE id = ?').run(id);
    });
  }

  count(channel: string): number {
    return (
      this.#db.sql<{ count: number }>('SELECT count(*) AS count FROM outbox WHERE channel = ?').get(channel)?.count ?? 0
    );
  }

  /** Keeps something that its receiver refused for good, so that it doesn't block the rest. The newest 10 000 stay. */
  setAside(channel: string, atMs: number, payload: string, reason: string): void {
    const { lastInsertRowid } = this.#db
      .sql('INSERT INTO set_aside (channel, atMs, payload, reason) VALUES (?, ?, ?, ?)')
      .run(channel, atMs, payload, reason);
    this.#db
      .sql('DELETE FROM set_aside WHERE id <= ? AND channel = ?')
      .run(Number(lastInsertRowid) - SET_ASIDE_KEPT, channel);
  }

  /** Oldest first. */
  setAsideOf(channel: string): SetAside[] {
    return this.#db
      .sql<SetAside>('SELECT atMs, payload, reason FROM set_aside WHERE channel = ? ORDER BY id')
      .all(channel);
  }

  clearSetAside(channel: string): void {
    this.#db.sql('DELETE FROM set_aside WHERE channel = ?').run(channel);
  }
}
