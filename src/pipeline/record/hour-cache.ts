import { LRUCache } from 'lru-cache';
import { DAY_MS } from '../../base/time.js';
import type { Hour } from '../../monitor/hours/hour.js';
import type { HoursIn } from '../../monitor/hours/references.js';
import type { Line } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';

/** About 40 MB: two months of 25 lines with four sections each. */
const MOST_SECTION_HOURS = 150_000;

/** Each daily job reads nearly the same hours as the one before, so whole days of them are kept. */
export class HourCache {
  readonly #store: Store;
  readonly #days = new LRUCache<string, { startMs: number; hours: Hour[] }>({ maxSize: MOST_SECTION_HOURS });

  constructor(store: Store) {
    this.#store = store;
  }

  of({ key, sections }: Line): HoursIn {
    return ({ startMs, endMs }) => {
      const hours: Hour[] = [];
      for (let dayMs = Math.floor(startMs / DAY_MS) * DAY_MS; dayMs < endMs; dayMs += DAY_MS) {
        const day = this.#days.get(`${key}/${dayMs}`) ?? {
          startMs: dayMs,
          hours: this.#store.learning.hours(key, { startMs: dayMs, endMs: dayMs + DAY_MS }),
        };
        this.#days.set(`${key}/${dayMs}`, day, { size: 1 + day.hours.length * sections.length });
        for (const hour of day.hours) if (hour.startMs >= startMs && hour.startMs < endMs) hours.push(hour);
      }
      return hours;
    };
  }

  save({ key }: Line, hour: Hour): void {
    this.#store.learning.saveHour(key, hour);
    this.#days.delete(`${key}/${Math.floor(hour.startMs / DAY_MS) * DAY_MS}`);
  }

  forgetFrom(timeMs: number): void {
    for (const [id, { startMs }] of [...this.#days.entries()]) if (startMs + DAY_MS > timeMs) this.#days.delete(id);
  }
}
