/** What is learned from, what has been learned, and what people have accepted. All but the last can be made again. Lines are by key. */

import type { Span } from '../base/time.js';
import { ALL_TIME, HOUR_MS } from '../base/time.js';
import type { AlarmAction } from '../monitor/alarms/alarm.js';
import type { Hour } from '../monitor/hours/hour.js';
import type { LineDay } from '../monitor/line-watch.js';
import type { Db } from './database.js';
import { hourIn, hourParts } from './row-parts.js';
import { Rows } from './rows.js';

export interface Acceptance {
  line: string;
  /** As in `conditionOf`. */
  subject: string;
  /** On the data's clock. */
  fromMs: number;
}

export class LearningStore {
  /** By line. */
  readonly hourRows: Rows;
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
    this.hourRows = new Rows(db, 'hours');
  }

  saveHour(line: string, hour: Hour): void {
    this.hourRows.save(line, { startMs: hour.startMs, endMs: hour.startMs + HOUR_MS, parts: hourParts(hour) });
  }

  hours(line: string, span: Span): Hour[] {
    return Array.from(this.hourRows.between(line, span), hourIn);
  }

  saveDay(line: string, day: LineDay): void {
    this.#db.sql('INSERT OR REPLACE INTO knowledge VALUES (?, ?, ?)').run(line, day.startMs, JSON.stringify(day));
  }

  /** The latest that starts at or before a time. One of an earlier version has only some of the fields. */
  day(line: string, timeMs: number): Partial<LineDay> | undefined {
    const row = this.#db
      .sql<{ body: string }>('SELECT body FROM knowledge WHERE line = ? AND atMs <= ? ORDER BY atMs DESC LIMIT 1')
      .get(line, timeMs);
    return row && (JSON.parse(row.body) as LineDay);
  }

  /** Those that start in a span, oldest first. */
  days(line: string, { startMs, endMs }: Span): LineDay[] {
    return this.#db
      .sql<{ body: string }>('SELECT body FROM knowledge WHERE line = ? AND atMs >= ? AND atMs < ? ORDER BY atMs')
      .all(line, startMs, endMs)
      .map(({ body }) => JSON.parse(body) as LineDay)
      .filter(({ book }) => book !== undefined);
  }

  /** Forgets the hours and the days that start at or after these times. */
  dropFrom(hourMs: number, dayMs: number): void {
    for (const line of this.hourRows.series()) this.hourRows.remove(line, { startMs: hourMs, endMs: ALL_TIME.endMs });
    this.#db.sql('DELETE FROM knowledge WHERE atMs >= ?').run(dayMs);
  }

  addAcceptance(
    { line, subject, fromMs }: Acceptance,
    { by, atMs, note }: Pick<AlarmAction, 'by' | 'atMs' | 'note'>,
  ): void {
    this.#db
      .sql('INSERT INTO acceptances (line, subject, fromMs, "by", atMs, note) VALUES (?, ?, ?, ?, ?, ?)')
      .run(line, subject, fromMs, by, atMs, note);
  }

  /** Those from after one time up to and including another, in their order. */
  acceptances(afterMs: number, untilMs: number): Acceptance[] {
    return this.#db
      .sql<Acceptance>(
        'SELECT line, subject, fromMs FROM acceptances WHERE fromMs > ? AND fromMs <= ? ORDER BY fromMs, id',
      )
      .all(afterMs, untilMs);
  }
}
