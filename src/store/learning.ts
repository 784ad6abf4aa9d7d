import { deflateSync, inflateSync } from 'node:zlib';
import type { Span } from '../base/time.js';
import type { AlarmAction } from '../monitor/alarms/alarm.js';
import type { Hour } from '../monitor/hours/hour.js';
import type { Knowledge } from '../monitor/learning/knowledge.js';
import type { Db } from './database.js';

export interface Acceptance {
  line: string;
  subject: string;
  /** On the data's clock: the new normal is learned from here on. */
  fromMs: number;
}

export interface Checkpoint {
  atMs: number;
  /** The mark of the plant file and surveys with which its daily job was done; null until then. */
  learnedFrom: string | null;
}

/** What the daemon learns from, and what it has learned. All but the acceptances can be rebuilt by a recompute. */
export class LearningStore {
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
  }

  saveHour(line: string, hour: Hour): void {
    this.#db.sql('INSERT OR REPLACE INTO hours VALUES (?, ?, ?)').run(line, hour.startMs, JSON.stringify(hour));
  }

  hours(line: string, { startMs, endMs }: Span): Hour[] {
    return this.#db
      .sql<{ body: string }>('SELECT body FROM hours WHERE line = ? AND startMs >= ? AND startMs < ? ORDER BY startMs')
      .all(line, startMs, endMs)
      .map(({ body }) => JSON.parse(body) as Hour);
  }

  saveCheckpoint(atMs: number, state: unknown): void {
    this.#db
      .sql('INSERT OR REPLACE INTO checkpoints VALUES (?, NULL, ?)')
      .run(atMs, deflateSync(JSON.stringify(state), { level: 1 }));
  }

  /** The latest at or before a time. */
  checkpoint(timeMs: number): Checkpoint | undefined {
    return this.#db
      .sql<Checkpoint>('SELECT atMs, learnedFrom FROM checkpoints WHERE atMs <= ? ORDER BY atMs DESC LIMIT 1')
      .get(timeMs);
  }

  stateAt<State>(atMs: number): State | undefined {
    const row = this.#db.sql<{ state: Buffer }>('SELECT state FROM checkpoints WHERE atMs = ?').get(atMs);
    return row && (JSON.parse(inflateSync(row.state).toString()) as State);
  }

  saveKnowledge(atMs: number, learnedFrom: string, byLine: ReadonlyMap<string, Knowledge>): void {
    for (const [line, knowledge] of byLine)
      this.#db.sql('INSERT OR REPLACE INTO knowledge VALUES (?, ?, ?)').run(line, atMs, JSON.stringify(knowledge));
    this.#db.sql('UPDATE checkpoints SET learnedFrom = ? WHERE atMs = ?').run(learnedFrom, atMs);
  }

  /** The latest at or before a time. */
  knowledge(line: string, timeMs: number): Knowledge | undefined {
    const row = this.#db
      .sql<{ body: string }>('SELECT body FROM knowledge WHERE line = ? AND atMs <= ? ORDER BY atMs DESC LIMIT 1')
      .get(line, timeMs);
    return row && (JSON.parse(row.body) as Knowledge);
  }

  /** Forgets what was learned from a checkpoint on. The checkpoint itself stays, with its job undone. */
  dropFrom(atMs: number): void {
    this.#db.sql('DELETE FROM hours WHERE startMs >= ?').run(atMs);
    this.#db.sql('DELETE FROM knowledge WHERE atMs >= ?').run(atMs);
    this.#db.sql('DELETE FROM checkpoints WHERE atMs > ?').run(atMs);
    this.#db.sql('UPDATE checkpoints SET learnedFrom = NULL WHERE atMs = ?').run(atMs);
  }

  addAcceptance(
    { line, subject, fromMs }: Acceptance,
    { by, atMs, note }: Pick<AlarmAction, 'by' | 'atMs' | 'note'>,
  ): void {
    this.#db
      .sql('INSERT INTO acceptances (line, subject, fromMs, "by", atMs, note) VALUES (?, ?, ?, ?, ?, ?)')
      .run(line, subject, fromMs, by, atMs, note);
  }

  /** Those after an id that are in force by a time, oldest first. */
  acceptances(afterId: number, timeMs: number): (Acceptance & { id: number })[] {
    return this.#db
      .sql<Acceptance & { id: number }>(
        'SELECT id, line, subject, fromMs FROM acceptances WHERE id > ? AND fromMs <= ? ORDER BY id',
      )
      .all(afterId, timeMs);
  }

  /** By subject, the start of the line's latest accepted normal at a time. */
  acceptedMs(line: string, timeMs: number): Record<string, number> {
    return Object.fromEntries(
      this.acceptances(0, timeMs).flatMap((each) => (each.line === line ? [[each.subject, each.fromMs]] : [])),
    );
  }
}
