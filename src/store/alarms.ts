import { ALL_TIME, type Span } from '../base/time.js';
import type { Alarm, AlarmAction } from '../monitor/alarms/alarm.js';
import type { Db } from './database.js';

const unpack = ({ body }: { body: string }): Alarm => JSON.parse(body) as Alarm;

export class AlarmStore {
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
  }

  save(alarm: Alarm): void {
    this.#db
      .sql('INSERT OR REPLACE INTO alarms VALUES (?, ?, ?, ?, ?, ?)')
      .run(alarm.id, alarm.line, alarm.condition, alarm.raisedAtMs, alarm.clearedAtMs, JSON.stringify(alarm));
  }

  get(id: string): Alarm | undefined {
    const row = this.#db.sql<{ body: string }>('SELECT body FROM alarms WHERE id = ?').get(id);
    return row && unpack(row);
  }

  /** Not yet cleared, oldest first. */
  active(): Alarm[] {
    return this.#db
      .sql<{ body: string }>('SELECT body FROM alarms WHERE clearedAtMs IS NULL ORDER BY raisedAtMs, id')
      .all()
      .map(unpack);
  }

  /** Active at some moment of a span, oldest first. */
  between({ startMs, endMs }: Span = ALL_TIME): Alarm[] {
    return this.#db
      .sql<{ body: string }>(
        'SELECT body FROM alarms WHERE (clearedAtMs IS NULL OR clearedAtMs >= ?) AND raisedAtMs < ? ORDER BY raisedAtMs, id',
      )
      .all(startMs, endMs)
      .map(unpack);
  }

  /** A condition's alarms that end after a time or are active, oldest first. */
  ofCondition(condition: string, afterMs: number): Alarm[] {
    return this.#db
      .sql<{ body: string }>(
        'SELECT body FROM alarms WHERE condition = ? AND (clearedAtMs IS NULL OR clearedAtMs > ?) ORDER BY raisedAtMs',
      )
      .all(condition, afterMs)
      .map(unpack);
  }

  addAction({ alarmId, action, by, atMs, note }: AlarmAction): void {
    this.#db
      .sql('INSERT INTO alarm_actions (alarmId, action, "by", atMs, note) VALUES (?, ?, ?, ?, ?)')
      .run(alarmId, action, by, atMs, note);
  }

  actionsOn(alarmId: string): AlarmAction[] {
    return this.#db
      .sql<AlarmAction>('SELECT alarmId, action, "by", atMs, note FROM alarm_actions WHERE alarmId = ? ORDER BY id')
      .all(alarmId);
  }
}
