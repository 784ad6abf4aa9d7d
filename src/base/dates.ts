import { DateTime } from 'luxon';
import { InputError } from './errors.js';

/** An ISO 8601 date or time, as given to a flag or in a query. Without a zone it is in `zone`. Null if it is none. */
export function parseDate(written: string, zone: string): number | null {
  // In a query, an unescaped "+" reaches us as a space.
  const text = written
    .trim()
    .replace(/^(\S+) /, (all, date: string) => (date.includes('T') ? all : `${date}T`))
    .replace(/ (\d\d:?\d\d)$/, '+$1');
  const time = DateTime.fromISO(text, { zone });
  return time.isValid && /^\d{4}/.test(text) ? time.toMillis() : null;
}

export function readDate(flag: string, written: string, zone: string): number {
  const timeMs = parseDate(written, zone);
  if (timeMs !== null) return timeMs;
  throw new InputError(`${flag}: "${written}" is not a date. Write it as 2026-03-01 or 2026-03-01T06:00.`);
}
