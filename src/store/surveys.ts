import type { SurveyReading } from '../survey/reading.js';
import type { Db } from './database.js';
import type { StateStore } from './state.js';

export class SurveyStore {
  readonly #db: Db;
  readonly #state: StateStore;

  constructor(db: Db, state: StateStore) {
    this.#db = db;
    this.#state = state;
  }

  /** Changes with every change of the surveys, so that a running daemon knows when to read them again. */
  revision(): number {
    return this.#state.get<number>('surveyRevision') ?? 0;
  }

  /** Every reading of every survey, oldest first. */
  readings(): SurveyReading[] {
    return this.#db
      .sql<{ body: string }>('SELECT body FROM survey_readings ORDER BY timeMs, section')
      .all()
      .map(({ body }) => JSON.parse(body) as SurveyReading);
  }

  addReadings(readings: readonly SurveyReading[]): void {
    this.#db.transaction(() => {
      for (const reading of readings) {
        this.#db
          .sql('INSERT OR REPLACE INTO survey_readings VALUES (?, ?, ?, ?)')
          .run(reading.surveyId, reading.section, reading.timeMs, JSON.stringify(reading));
      }
      this.#state.set('surveyRevision', this.revision() + 1);
    });
  }
}
