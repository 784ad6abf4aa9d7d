/** What the daemon and its page must agree on. */
import { MINUTE_MS, type Span } from './time.js';

/** The files of a monthly report. */
export const FORMATS = ['html', 'pdf', 'xlsx', 'json'] as const;

/** The simple payback in years at which classes A, B and C end. */
export const CLASS_LIMITS = { A: 2, B: 4, C: 6 } as const;

/** Whether the window's `storedW` means something alone. In a shorter one it is mostly thermometer noise, which cancels in sums. */
export function showsStoredHeat({ startMs, endMs }: Span): boolean {
  return endMs - startMs >= 5 * MINUTE_MS;
}
