/**
 * A normal is learned over a reference period, which is then frozen. When the correlation changes, the normal is worked
 * out again from the same hours, so neither a fit nor time can absorb a fault. Only a person starts a new period.
 */
import { DAY_MS, type Span } from '../../base/time.js';
import type { Hour } from '../hours/hour.js';

/** With the wait for the daily job, learning ends within 21 days. */
export const LEARNING_MS = 19.5 * DAY_MS;
/** A period that hasn't gathered enough hours in this time drops its oldest ones. */
const LONGEST_OPEN_MS = 60 * DAY_MS;

/** What a person can accept as the new normal: `balance`, `wall`, or `section:ID`. */
export type Subject = string;

export const sectionSubject = (id: string): Subject => `section:${id}`;

/** A time in alarm, which nothing is learned from. It is open while the alarm is active. */
export interface Exclusion {
  subject: Subject;
  startMs: number;
  endMs: number | null;
}

/** What people and alarms have said about a line's past. */
export interface Verdicts {
  acceptedMs: Record<Subject, number>;
  exclusions: Exclusion[];
}

export interface Reference extends Span {
  /** The acceptance that started it; null for the commissioning. */
  acceptedMs: number | null;
  complete: boolean;
  /** How far the learning has come, from 0 to 1. */
  share: number;
}

export type HoursIn = (span: Span) => readonly Hour[];

export interface ReferenceRule {
  acceptedMs: number | null;
  usable: (hour: Hour) => boolean;
  leastHours: number;
}

export function isExcluded(
  { exclusions }: Verdicts,
  { startMs }: Hour,
  concerns: (subject: Subject) => boolean,
): boolean {
  return exclusions.some(
    (each) => startMs >= each.startMs && startMs < (each.endMs ?? Number.POSITIVE_INFINITY) && concerns(each.subject),
  );
}

/** Undefined until there is a first usable hour. */
export function referenceAt(
  atMs: number,
  before: Reference | undefined,
  hoursIn: HoursIn,
  { acceptedMs, usable, leastHours }: ReferenceRule,
): Reference | undefined {
  const same = before?.acceptedMs === acceptedMs ? before : undefined;
  if (same?.complete) return same;
  const fromMs = Math.max(same?.startMs ?? acceptedMs ?? atMs - LEARNING_MS, atMs - LONGEST_OPEN_MS);
  const hours = hoursIn({ startMs: fromMs, endMs: atMs }).filter(usable);
  if (!hours[0]) return undefined;
  const share = Math.min((atMs - hours[0].startMs) / LEARNING_MS, hours.length / leastHours, 1);
  return { startMs: hours[0].startMs, endMs: atMs, acceptedMs, complete: share === 1, share };
}
