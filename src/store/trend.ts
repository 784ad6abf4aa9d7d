/** Questions about one line's windows that are answered without unpacking them. */

import type { Span } from '../base/time.js';
import type { WindowNumber } from '../monitor/windows/line-window.js';
import type { Db } from './database.js';

/** These are means over the covered part of their window, so they weigh by it. */
const OF_BALANCE = [
  'measuredW',
  'measuredUncertaintyW',
  'expectedW',
  'wallW',
  'wallUncertaintyW',
  'imbalanceW',
] as const;
const OF_WINDOW = ['modelW', 'modelUncertaintyW', 'baselineW', 'airC', 'windMPerS'] as const;

export const TREND_NUMBERS = [...OF_BALANCE, ...OF_WINDOW] satisfies WindowNumber[];

export type TrendPoint = Span & Record<(typeof TREND_NUMBERS)[number], number | null>;

const mean = (name: string, weight: string): string =>
  `sum(${name} * ${weight}) / sum(${weight}) FILTER (WHERE ${name} IS NOT NULL) AS ${name}`;

// Instruments err the same way from one window to the next, so uncertainties are averaged like the rest.
const MEANS = `SELECT min(startMs) AS startMs, max(endMs) AS endMs,
  ${OF_BALANCE.map((name) => mean(name, '(endMs - startMs) * coverage')).join(', ')},
  ${OF_WINDOW.map((name) => mean(name, '(endMs - startMs)')).join(', ')}
  FROM windows WHERE line = ? AND startMs >= ? AND startMs < ?`;

/** Half the work, and the same where the windows are whole and equally long. */
const PLAIN_MEANS = `SELECT min(startMs) AS startMs, max(endMs) AS endMs,
  ${TREND_NUMBERS.map((name) => `avg(${name}) AS ${name}`).join(', ')}
  FROM windows WHERE line = ? AND startMs >= ? AND startMs < ?
  HAVING max(endMs - startMs) = min((endMs - startMs) * iif(measuredW IS NULL, 1, coverage))`;

/** The start of a line's first window at or after a moment. */
export function startFrom(db: Db, line: string, timeMs: number): number | undefined {
  return db
    .sql<Span>('SELECT startMs FROM windows WHERE line = ? AND startMs >= ? ORDER BY startMs LIMIT 1')
    .get(line, timeMs)?.startMs;
}

/** The start of a line's last window before a moment. */
export function startBefore(db: Db, line: string, timeMs: number): number | undefined {
  return db
    .sql<Span>('SELECT startMs FROM windows WHERE line = ? AND startMs < ? ORDER BY startMs DESC LIMIT 1')
    .get(line, timeMs)?.startMs;
}

/**
 * Time-weighted means of the windows that start in a span, one for each step that has any. Steps lie on a fixed grid,
 * so a trend that moves on with the clock keeps its shape. A query for each step spares SQLite from sorting.
 */
export function* trendOf(db: Db, line: string, { startMs, endMs }: Span, stepMs: number): Generator<TrendPoint> {
  let fromMs = startFrom(db, line, startMs);
  while (fromMs !== undefined && fromMs < endMs) {
    const toMs = Math.min((Math.floor(fromMs / stepMs) + 1) * stepMs, endMs);
    yield db.sql<TrendPoint>(PLAIN_MEANS).get(line, fromMs, toMs) ??
      (db.sql<TrendPoint>(MEANS).get(line, fromMs, toMs) as TrendPoint);
    fromMs = startFrom(db, line, toMs);
  }
}
