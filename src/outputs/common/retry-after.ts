import { SECOND_MS } from '../../base/time.js';

/** The wait that a Retry-After header asks for, in seconds or as a date. 0 if it asks for none. */
export function retryAfterMs(header = ''): number {
  const waitMs = /^\d+$/.test(header) ? Number(header) * SECOND_MS : Date.parse(header) - Date.now();
  return Math.max(waitMs || 0, 0);
}
