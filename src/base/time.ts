export const SECOND_MS = 1000;
export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;

/** From `startMs` up to, but not including, `endMs`. */
export interface Span {
  startMs: number;
  endMs: number;
}

export const ALL_TIME: Span = { startMs: -8.64e15, endMs: 8.64e15 };

export function iso(timeMs: number): string {
  return new Date(timeMs).toISOString();
}

export function isoOrNull(timeMs: number | null): string | null {
  return timeMs === null ? null : iso(timeMs);
}
