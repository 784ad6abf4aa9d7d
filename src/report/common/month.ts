/** The site's calendar: a month is as long as the site's clocks make it. */
import { DateTime } from 'luxon';
import { InputError } from '../../base/errors.js';
import type { Span } from '../../base/time.js';
import type { Plant } from '../../plant/plant.js';

export const MONTH_PATTERN = /^\d{4}-(0[1-9]|1[0-2])$/;

export interface Day extends Span {
  /** Such as 2026-03-29. */
  date: string;
}

/** A month, or as much of it as has passed. */
export interface Period extends Span {
  /** Such as 2026-03. */
  month: string;
  complete: boolean;
  days: Day[];
}

const firstOf = (month: string): DateTime => DateTime.fromISO(`${month}-01`, { zone: 'UTC', locale: 'en-GB' });

export function readMonth(written: string): string {
  const month = written.trim();
  if (!MONTH_PATTERN.test(month)) throw new InputError(`"${written}" is not a month. Write it as 2026-03.`);
  return month;
}

export function addMonths(month: string, months: number): string {
  return firstOf(month).plus({ months }).toISO()?.slice(0, 7) ?? month;
}

export function monthAt(timeMs: number, zone: string): string {
  return DateTime.fromMillis(timeMs, { zone }).toISO()?.slice(0, 7) ?? '';
}

/** Such as March 2026. */
export function monthName(month: string): string {
  return firstOf(month).toFormat('LLLL yyyy');
}

/** Where the clocks skip midnight, a day starts at the first moment that it has. */
const startOf = (date: string, zone: string): number => DateTime.fromISO(date, { zone }).toMillis();

export function monthSpan(month: string, zone: string): Span {
  return { startMs: startOf(`${month}-01`, zone), endMs: startOf(`${addMonths(month, 1)}-01`, zone) };
}

/** The month up to the end of the last window that has closed by `nowMs`. */
export function periodOf(plant: Pick<Plant, 'site' | 'windowMs' | 'latenessMs'>, month: string, nowMs: number): Period {
  const zone = plant.site.timezone;
  const whole = monthSpan(month, zone);
  const closedMs = Math.floor((nowMs - plant.latenessMs) / plant.windowMs) * plant.windowMs;
  const endMs = Math.max(whole.startMs, Math.min(whole.endMs, closedMs));
  const days: Day[] = [];
  for (let day = firstOf(month), startMs = whole.startMs; startMs < endMs; day = day.plus({ days: 1 })) {
    const nextMs = Math.min(startOf(day.plus({ days: 1 }).toISODate() ?? '', zone), endMs);
    if (nextMs > startMs) days.push({ date: day.toISODate() ?? '', startMs, endMs: nextMs });
    startMs = nextMs;
  }
  return { month, startMs: whole.startMs, endMs, complete: endMs === whole.endMs, days };
}

/** How long two spans have in common, in seconds. */
export function overlapS(a: Span, b: Span): number {
  return Math.max(0, Math.min(a.endMs, b.endMs) - Math.max(a.startMs, b.startMs)) / 1000;
}
