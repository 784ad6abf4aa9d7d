/** Each version of the plant, with the time on the data's clock from which it holds. */

import type { Description, NameKind } from '../plant/description.js';
import type { Db } from './database.js';
import type { StateStore } from './state.js';

export interface PlantVersion {
  fromMs: number;
  description: Description;
  /** The names whose key is another name: see `Plant`. */
  keys: Record<NameKind, [name: string, key: string][]>;
}

/** A line whose stored results before a time came from a plant file that the record doesn't know. They are left alone. */
export interface Seal {
  line: string;
  untilMs: number;
  /** Whether today's streams explain its balance then, so that the estimator may learn from it. */
  learns: boolean;
}

const SEALS = 'seals';

export class PlantStore {
  readonly #db: Db;
  readonly #state: StateStore;

  constructor(db: Db, state: StateStore) {
    this.#db = db;
    this.#state = state;
  }

  /** Oldest first. The first holds for all time before it too. */
  versions(): PlantVersion[] {
    return this.#db
      .sql<{ fromMs: number; body: string }>('SELECT * FROM plants ORDER BY fromMs')
      .all()
      .map(({ fromMs, body }) => ({ ...(JSON.parse(body) as PlantVersion), fromMs }));
  }

  save({ fromMs, description, keys }: PlantVersion): void {
    this.#db.sql('INSERT OR REPLACE INTO plants VALUES (?, ?)').run(fromMs, JSON.stringify({ description, keys }));
  }

  dropFrom(timeMs: number): void {
    this.#db.sql('DELETE FROM plants WHERE fromMs >= ?').run(timeMs);
  }

  seals(): Seal[] {
    return this.#state.get<Seal[]>(SEALS) ?? [];
  }

  setSeals(seals: readonly Seal[]): void {
    this.#state.set(SEALS, seals);
  }
}
