/**
 * A window's account rests on what was known at its time. A report can do better: the account is linear in the
 * unknowns, so each day keeps their factors, and the values from the end of the period can be put in.
 */
import { sumOf } from '../../base/statistics.js';

export type BookedPart = 'wall' | 'leak' | 'unmetered' | 'uncertainty';

/** By part and by the unknown's key: its factor, and that times the value that was used, both summed over time in J. */
export type DayBook = Partial<Record<BookedPart, Record<string, [factor: number, booked: number]>>>;

export interface BookedDay {
  startMs: number;
  book: DayBook;
  /** The unknowns as they were believed at the end of the day. */
  values: Record<string, number>;
}

export function book(day: DayBook, part: BookedPart, key: string, factor: number, value: number): void {
  day[part] ??= {};
  const entry = day[part][key];
  if (entry) {
    entry[0] += factor;
    entry[1] += factor * value;
  } else day[part][key] = [factor, factor * value];
}

/** For each day, oldest first, what to add to each part in J. */
export function hindsight(days: readonly BookedDay[]): Record<BookedPart, number>[] {
  const last = new Map(days.flatMap(({ values }) => Object.entries(values)));
  return days.map((day) => {
    const more = (part: BookedPart): number =>
      sumOf(
        Object.entries(day.book[part] ?? {}),
        ([key, [factor, booked]]) => factor * (last.get(key) ?? booked / factor) - booked || 0,
      );
    // A fault late in the period doesn't make its earlier days less certain.
    return {
      wall: more('wall'),
      leak: more('leak'),
      unmetered: more('unmetered'),
      uncertainty: Math.min(more('uncertainty'), 0),
    };
  });
}
