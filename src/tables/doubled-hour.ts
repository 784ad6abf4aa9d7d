import { DAY_MS, HOUR_MS } from '../base/time.js';

interface Held<Item> {
  /** The moment of the first pass through the hour, and of the second. */
  moments: readonly number[];
  item: Item;
}

interface Night<Item> {
  rows: Held<Item>[];
  /** The moments of the rows on either side, in the file's order. */
  neighbours: number[];
}

/** `guessed`: the hour is in the file only once, and nothing shows which pass it is. */
export type Placed<Item> = { item: Item; timeMs: number; guessed: boolean } | { item: Item; timeMs: undefined };

type Pass = 0 | 1 | undefined;

const earlier = <Item>({ moments }: Held<Item>): number => moments[0] as number;

/** Places one series' rows from the hour that autumn repeats, by their order. Show it every row, as the file has them. */
export class DoubledHour<Item> {
  readonly #nights: Night<Item>[] = [];
  #open: Night<Item> | undefined;
  #previousMs = Number.NaN;
  #rising = 0;
  #falling = 0;

  /** A row whose moment is sure. */
  see(timeMs: number): void {
    if (timeMs > this.#previousMs) this.#rising++;
    if (timeMs < this.#previousMs) this.#falling++;
    this.#previousMs = timeMs;
    this.#open?.neighbours.push(timeMs);
    this.#open = undefined;
  }

  hold(moments: readonly number[], item: Item): void {
    const row = { moments, item };
    this.#open = this.#nights.find(({ rows }) => Math.abs(earlier(rows[0] as Held<Item>) - earlier(row)) < DAY_MS);
    if (!this.#open) {
      this.#open = { rows: [], neighbours: [this.#previousMs] };
      this.#nights.push(this.#open);
    }
    this.#open.rows.push(row);
  }

  /** `same` says whether two rows hold the same values, so that their order doesn't matter. */
  place(same: (a: Item, b: Item) => boolean): Placed<Item>[] {
    return this.#nights.flatMap((night) => {
      const rows = this.#falling > this.#rising ? night.rows.toReversed() : night.rows;
      const { passes, guessed = false } = this.#passes(rows, night.neighbours, same);
      return rows.map(({ moments, item }, index): Placed<Item> => {
        const pass = passes[index];
        return pass === undefined ? { item, timeMs: undefined } : { item, timeMs: moments[pass] as number, guessed };
      });
    });
  }

  #passes(
    rows: readonly Held<Item>[],
    neighbours: readonly number[],
    same: (a: Item, b: Item) => boolean,
  ): { passes: Pass[]; guessed?: boolean } {
    const times = rows.map(earlier);
    const stepsBack = times.flatMap((timeMs, index) => (timeMs < (times[index - 1] ?? timeMs) ? [index] : []));
    const isShuffled = 5 * Math.min(this.#rising, this.#falling) > this.#rising + this.#falling;
    if (isShuffled || stepsBack.length > 1) return { passes: alikePairs(rows, same) };
    const [stepBack] = stepsBack;
    if (stepBack !== undefined) return { passes: times.map((_, index) => (index < stepBack ? 0 : 1)) };
    // Hourly rows, or rows sorted by what the clock showed.
    const repeats = times.map((timeMs, index): Pass => (timeMs === times[index - 1] ? 1 : 0));
    if (repeats.includes(1)) return { passes: repeats };
    // A file that ends or starts within the doubled hour.
    const firstMs = times[0] as number;
    const leadsIn = neighbours.some((timeMs) => timeMs < firstMs && timeMs >= firstMs - 2 * HOUR_MS);
    const leadsOut = neighbours.some((timeMs) => timeMs > firstMs && timeMs <= firstMs + 3 * HOUR_MS);
    return { passes: times.map(() => (leadsOut && !leadsIn ? 1 : 0)), guessed: leadsIn === leadsOut };
  }
}

function alikePairs<Item>(rows: readonly Held<Item>[], same: (a: Item, b: Item) => boolean): Pass[] {
  const byTime = new Map<number, Held<Item>[]>();
  for (const row of rows) byTime.set(earlier(row), [...(byTime.get(earlier(row)) ?? []).slice(0, 2), row]);
  return rows.map((row) => {
    const [a, b, more] = byTime.get(earlier(row)) ?? [];
    if (!a || !b || more || !same(a.item, b.item)) return undefined;
    return row === a ? 0 : 1;
  });
}
