import { DAY_MS } from '../../base/time.js';
import type { Hour } from '../../monitor/hours/hour.js';
import type { HoursIn } from '../../monitor/learning/references.js';
import type { Store } from '../../store/store.js';

/** About 40 MB: two months of 25 lines. */
const MOST_DAYS = 1500;

/** Each daily job reads nearly the same hours as the one before, so whole days of them are kept, the least used going first. */
export class HourCache {
  readonly #store: Store;
  readonly #days = new Map<string, Hour[]>();

  constructor(store: Store) {
    this.#store = store;
  }

  /** `settledMs` is the time before which no more hours will come. */
  of(line: string, settledMs: number): HoursIn {
    return ({ startMs, endMs }) => {
      const hours: Hour[] = [];
      for (let dayMs = Math.floor(startMs / DAY_MS) * DAY_MS; dayMs < endMs; dayMs += DAY_MS) {
        for (const hour of this.#day(line, dayMs, settledMs))
          if (hour.startMs >= startMs && hour.startMs < endMs) hours.push(hour);
      }
      return hours;
    };
  }

  #day(line: string, startMs: number, settledMs: number): Hour[] {
    const key = `${line}/${startMs}`;
    const hours = this.#days.get(key) ?? this.#store.learning.hours(line, { startMs, endMs: startMs + DAY_MS });
    this.#days.delete(key);
    if (startMs + DAY_MS <= settledMs) this.#days.set(key, hours);
    if (this.#days.size > MOST_DAYS) this.#days.delete(this.#days.keys().next().value ?? key);
    return hours;
  }
}
