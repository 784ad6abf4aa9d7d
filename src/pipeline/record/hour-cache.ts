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
  /** The days of the line that is being worked on. Each of its sensors asks for them, and a long line's don't fit in `#days`. */
  #inHand: { key: string; days: Map<number, Hour[]> } | undefined;

  constructor(store: Store) {
    this.#store = store;
  }

  of(line: Line): HoursIn {
    return ({ startMs, endMs }) => {
      const hours: Hour[] = [];
      for (let dayMs = Math.floor(startMs / DAY_MS) * DAY_MS; dayMs < endMs; dayMs += DAY_MS)
        for (const hour of this.#day(line, dayMs))
          if (hour.startMs >= startMs && hour.startMs < endMs) hours.push(hour);
      return hours;
    };
  }

  save({ key }: Line, hour: Hour): void {
    this.#store.learning.saveHour(key, hour);
    this.#days.delete(`${key}/${Math.floor(hour.startMs / DAY_MS) * DAY_MS}`);
    this.#inHand = undefined;
  }

  forgetFrom(timeMs: number): void {
    for (const [id, { startMs }] of [...this.#days.entries()]) if (startMs + DAY_MS > timeMs) this.#days.delete(id);
    this.#inHand = undefined;
  }

  #day({ key, sections }: Line, startMs: number): Hour[] {
    if (this.#inHand?.key !== key) this.#inHand = { key, days: new Map() };
    const hours =
      this.#inHand.days.get(startMs) ??
      this.#days.get(`${key}/${startMs}`)?.hours ??
      this.#store.learning.hours(key, { startMs, endMs: startMs + DAY_MS });
    if (!this.#inHand.days.has(startMs))
      this.#days.set(`${key}/${startMs}`, { startMs, hours }, { size: 1 + hours.length * sections.length });
    this.#inHand.days.set(startMs, hours);
    return hours;
  }
}
