/**
 * The level of the fit and a section's normal resistance come from a reference period, which is then frozen. A new
 * correlation is applied to those same hours, so neither a fit nor time can absorb a fault. Only a person starts a new period.
 */

import type { Span } from '../../base/time.js';
import { DAY_MS } from '../../base/time.js';
import type { Hour } from './hour.js';

const REFERENCE_MS = 19.5 * DAY_MS;

/** A period that hasn't gathered enough hours in this time drops its oldest ones. */
const LONGEST_OPEN_MS = 60 * DAY_MS;

export interface Reference extends Span {
  /** The acceptance that started it; null for the commissioning. */
  acceptedMs: number | null;
  complete: boolean;
  /** How far it has come, from 0 to 1. */
  share: number;
}

export type HoursIn = (span: Span) => readonly Hour[];

export interface ReferenceRule {
  acceptedMs: number | null;
  usable: (hour: Hour) => boolean;
  leastHours: number;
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
  const fromMs = Math.max(same?.startMs ?? acceptedMs ?? atMs - REFERENCE_MS, atMs - LONGEST_OPEN_MS);
  const hours = hoursIn({ startMs: fromMs, endMs: atMs }).filter(usable);
  if (!hours[0]) return undefined;
  const share = Math.min((atMs - hours[0].startMs) / REFERENCE_MS, hours.length / leastHours, 1);
  return { startMs: hours[0].startMs, endMs: atMs, acceptedMs, complete: share === 1, share };
}
