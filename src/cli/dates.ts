import { DateTime } from 'luxon';
import { InputError } from '../base/errors.js';

/** A date or time given to a flag. Without a zone, it is the site's. */
export function readDate(flag: string, written: string, zone: string): number {
  const time = DateTime.fromISO(written.trim().replace(' ', 'T'), { zone });
  if (!time.isValid || !/^\d{4}/.test(written.trim()))
    throw new InputError(`${flag}: "${written}" is not a date. Write it as 2026-03-01 or 2026-03-01T06:00.`);
  return time.toMillis();
}
