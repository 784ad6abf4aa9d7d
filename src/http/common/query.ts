/** Parameters that several routes take. */

import { z } from 'zod';
import { parseDate } from '../../base/dates.js';
import { InputError } from '../../base/errors.js';
import { DAY_MS, iso, type Span } from '../../base/time.js';

export const idParams = z.object({ id: z.string() });

/** A date or time, in milliseconds. */
export function timeField(zone: string): z.ZodType<number, string> {
  return z.string().transform((written, context) => {
    const timeMs = parseDate(written, zone);
    if (timeMs !== null) return timeMs;
    const message = `"${written}" is not a time. Write it as 2026-03-01 or 2026-03-01T06:00:00Z.`;
    context.addIssue({ code: 'custom', message });
    return z.NEVER;
  });
}

export function spanFields(zone: string): Record<'from' | 'to', z.ZodOptional<z.ZodType<number, string>>> {
  return {
    from: timeField(zone).optional().describe("ISO 8601. Without a zone, it is the site's time."),
    to: timeField(zone).optional().describe('Up to, but not including, this moment. Default: now.'),
  };
}

export function whole(min: number, max: number, byDefault: number): z.ZodDefault<z.ZodCoercedNumber> {
  const error = `Write a whole number from ${min} to ${max}.`;
  return z.coerce.number({ error }).int({ error }).min(min, { error }).max(max, { error }).default(byDefault);
}

export const LONGEST_DAYS = 3660;

export function spanOf(
  { from, to = Date.now() }: { from?: number; to?: number },
  defaultDays: number,
  longestDays: number = LONGEST_DAYS,
): Span {
  const startMs = from ?? to - defaultDays * DAY_MS;
  if (startMs >= to) throw new InputError(`"from" (${iso(startMs)}) must be before "to" (${iso(to)}).`);
  if (to - startMs > longestDays * DAY_MS)
    throw new InputError(`From "from" to "to" is more than ${longestDays} days. Ask for a shorter range.`);
  return { startMs, endMs: to };
}
