import { ALL_TIME, type Span } from '../base/time.js';
import type { Alarm, AlarmAction } from '../monitor/alarms/alarm.js';
import type { Db } from './database.js';

const unpack = ({ body }: { body: string }): Alarm => JSON.parse(body) as Alarm;

/** An action outlives the alarm that it was done to: it belongs to whichever alarm of its condition stands then. */
export interface DatedAction extends AlarmAction {
  condition: string;
  /** When that alarm was raised, and when the action was done, on the data's clock. */
  sinceMs: number;
  dataMs: number;
  /** The end of a shelving, on the wall clock. */
  untilMs: number | null;
}

export function belongsTo({ alarmId, sinceMs, dataMs }: DatedAction, { id, raisedAtMs, clearedAtMs }: Alarm): boolean {
  return alarmId === id || (raisedAtMs <= dataMs && (clearedAtMs ?? Number.POSITIVE_INFINITY) > sinceMs);
}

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

  remove(id: string): void {
    this.#db.sql('DELETE FROM alarms WHERE id = ?').run(id);
  }

  addAction({ alarmId, action, by, atMs, note, condition, sinceMs, dataMs, untilMs }: DatedAction): void {
    this.#db
      .sql(
        'INSERT INTO alarm_actions (alarmId, action, "by", atMs, note, condition, sinceMs, dataMs, untilMs) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)',
      )
      .run(alarmId, action, by, atMs, note, condition, sinceMs, dataMs, untilMs);
  }

  /** Oldest first, of one condition or of all. */
  actions(condition?: string): DatedAction[] {
    const columns = 'SELECT alarmId, action, "by", atMs, note, condition, sinceMs, dataMs, untilMs FROM alarm_actions';
    return condition === undefined
      ? this.#db.sql<DatedAction>(`${columns} ORDER BY id`).all()
      : this.#db.sql<DatedAction>(`${columns} WHERE condition = ? ORDER BY id`).all(condition);
  }

  actionsOn(id: string): DatedAction[] {
    const alarm = this.get(id);
    return alarm ? this.actions(alarm.condition).filter((action) => belongsTo(action, alarm)) : [];
  }
}
