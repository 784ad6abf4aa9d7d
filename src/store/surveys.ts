import { ALL_TIME } from '../base/time.js';
import type { SurveyReading } from '../insulation/reading.js';
import type { Db } from './database.js';
import type { ProgressStore } from './progress.js';
import type { StateStore } from './state.js';

export interface SurveySummary {
  id: string;
  /** The name of the table that it came from. */
  file: string | null;
  firstMs: number;
  lastMs: number;
  sections: number;
}

type Placed = Pick<SurveyReading, 'section' | 'timeMs'>;

export class SurveyStore {
  readonly #db: Db;
  readonly #state: StateStore;

  readonly #progress: ProgressStore;

  constructor(db: Db, state: StateStore, progress: ProgressStore) {
    this.#progress = progress;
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

  /** Oldest first. */
  list(): SurveySummary[] {
    return this.#db
      .sql<SurveySummary>(
        `SELECT surveyId AS id, file, min(timeMs) AS firstMs, max(timeMs) AS lastMs, count(DISTINCT section) AS sections
         FROM survey_readings LEFT JOIN surveys ON surveys.id = surveyId GROUP BY surveyId ORDER BY firstMs, surveyId`,
      )
      .all();
  }

  /** A section has one reading at a moment, so a new one takes the place of any other survey's. */
  addReadings(readings: readonly SurveyReading[]): void {
    this.#db.transaction(() => {
      for (const reading of readings) {
        this.#db
          .sql('INSERT OR REPLACE INTO survey_readings VALUES (?, ?, ?, ?)')
          .run(reading.surveyId, reading.section, reading.timeMs, JSON.stringify(reading));
      }
      this.#changed();
      this.#redoFor(readings);
    });
  }

  /** Stores a survey in place of any with the same id. */
  save(id: string, file: string, readings: readonly SurveyReading[]): void {
    this.#db.transaction(() => {
      const same = this.#db
        .sql<string>('SELECT body FROM survey_readings WHERE surveyId = ? ORDER BY body')
        .pluck()
        .all(id);
      if (
        same.join() ===
        readings
          .map((reading) => JSON.stringify(reading))
          .sort()
          .join()
      )
        return;
      this.remove(id);
      this.#db.sql('INSERT OR REPLACE INTO surveys VALUES (?, ?)').run(id, file);
      this.addReadings(readings);
    });
  }

  /** Whether there was such a survey. */
  remove(id: string): boolean {
    return this.#db.transaction(() => {
      const removed = this.#db
        .sql<Placed>('DELETE FROM survey_readings WHERE surveyId = ? RETURNING section, timeMs')
        .all(id);
      if (removed.length > 0) this.#changed();
      this.#redoFor(removed);
      return removed.length > 0;
    });
  }

  /** A reading bears on the time after it. A section's first also stands for all the time before. */
  #redoFor(readings: readonly Placed[]): void {
    const earlier = this.#db.sql('SELECT 1 FROM survey_readings WHERE section = ? AND timeMs < ?');
    const times = readings.map(({ section, timeMs }) => (earlier.get(section, timeMs) ? timeMs : ALL_TIME.startMs));
    if (times.length > 0) this.#progress.redoFrom(Math.min(...times));
  }

  #changed(): void {
    this.#db.sql('DELETE FROM surveys WHERE id NOT IN (SELECT surveyId FROM survey_readings)').run();
    this.#state.set('surveyRevision', this.revision() + 1);
  }
}
