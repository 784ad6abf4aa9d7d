/** Surveys of traps and leaks, and the repairs that people have marked. An item is known by its line and its id. */
import type { Span } from '../base/time.js';
import type { Failure, TrapService } from '../physics/leak.js';
import type { Db } from './database.js';

export type TrapState = Failure | 'ok' | 'plugged' | 'flooded' | 'out-of-service' | 'not-tested';

/** One trap or leak as a surveyor found it, in SI. What sizes its loss is kept only where it loses steam. */
export interface TrapReading {
  surveyId: string;
  line: string;
  section: string | null;
  item: string;
  timeMs: number;
  kind: 'trap' | 'leak';
  state: TrapState;
  /** From the section's start. */
  positionM?: number;
  /** In the surveyor's words. */
  location?: string;
  service?: TrapService;
  /** Whether its steam has passed a consumer's meter, so that the line's balance doesn't miss it. */
  metered?: boolean;
  orificeM?: number;
  plumeM?: number;
  pressurePa?: number;
  pressureFrom?: 'table' | 'record';
  backPressurePa?: number;
  steamK?: number;
  airK?: number;
}

/** The span is the day of the repair, or its moment. */
export interface TrapRepair extends Span {
  line: string;
  item: string;
}

export interface TrapSurveySummary {
  id: string;
  file: string;
  firstMs: number;
  items: number;
}

type Keys = Pick<TrapReading, 'surveyId' | 'line' | 'section' | 'item' | 'timeMs'>;

export class TrapStore {
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
  }

  /** Oldest first. */
  readings(): TrapReading[] {
    return this.#db
      .sql<Keys & { body: string }>(
        'SELECT surveyId, line, section, item, timeMs, body FROM trap_readings ORDER BY timeMs, line, item',
      )
      .all()
      .map(({ body, ...keys }) => ({ ...keys, ...(JSON.parse(body) as Omit<TrapReading, keyof Keys>) }));
  }

  /** Oldest first. */
  list(): TrapSurveySummary[] {
    return this.#db
      .sql<TrapSurveySummary>(
        'SELECT surveyId AS id, file, min(timeMs) AS firstMs, count(*) AS items FROM trap_readings GROUP BY surveyId ORDER BY firstMs, id',
      )
      .all();
  }

  /** In place of any survey with the same id. An item has one reading at a moment, so another survey's gives way. */
  save(id: string, file: string, readings: readonly Omit<TrapReading, 'surveyId'>[]): void {
    this.#db.transaction(() => {
      this.remove(id);
      for (const { line, section, item, timeMs, ...body } of readings) {
        this.#db
          .sql('INSERT OR REPLACE INTO trap_readings VALUES (?, ?, ?, ?, ?, ?, ?)')
          .run(id, file, line, section, item, timeMs, JSON.stringify({ ...body, surveyId: undefined }));
      }
    });
  }

  /** Its marked repairs stay, and count again if the survey comes back. */
  remove(id: string): void {
    this.#db.sql('DELETE FROM trap_readings WHERE surveyId = ?').run(id);
  }

  /** Oldest first. */
  repairs(): TrapRepair[] {
    return this.#db.sql<TrapRepair>('SELECT * FROM trap_repairs ORDER BY startMs, line, item').all();
  }

  addRepair({ line, item, startMs, endMs }: TrapRepair): void {
    this.#db.sql('INSERT OR REPLACE INTO trap_repairs VALUES (?, ?, ?, ?)').run(line, item, startMs, endMs);
  }

  removeRepair({ line, item, startMs }: TrapRepair): void {
    this.#db.sql('DELETE FROM trap_repairs WHERE line = ? AND item = ? AND startMs = ?').run(line, item, startMs);
  }
}
