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
  'imbalanceKgPerS',
  'inflowKgPerS',
  'sourcesW',
  'boilersW',
  'ventedW',
  'storedW',
] as const;
const OF_WINDOW = [
  'modelW',
  'modelUncertaintyW',
  'baselineW',
  'airC',
  'windMPerS',
  'reconciledW',
  'reconciledUncertaintyW',
] as const;
/** With these, `accountIn` gives a point its account. */
const OF_ACCOUNT = ['leakW', 'unmeteredW', 'condensateW'] as const;

export const TREND_NUMBERS = [...OF_BALANCE, ...OF_WINDOW] satisfies WindowNumber[];

export type TrendPoint = Span & Record<(typeof TREND_NUMBERS)[number] | (typeof OF_ACCOUNT)[number], number | null>;

const mean = (name: string, weight: string): string =>
  `sum(${name} * ${weight}) / sum(${weight}) FILTER (WHERE ${name} IS NOT NULL) AS ${name}`;

// Instruments err the same way from one window to the next, so uncertainties are averaged like the rest.
const MEANS = `SELECT min(startMs) AS startMs, max(endMs) AS endMs,
  ${OF_BALANCE.map((name) => mean(name, '(endMs - startMs) * coverage')).join(', ')},
  ${[...OF_WINDOW, ...OF_ACCOUNT].map((name) => mean(name, '(endMs - startMs)')).join(', ')}
  FROM windows WHERE line = ? AND startMs >= ? AND startMs < ?`;

/** Half the work, and the same where the windows are whole and equally long. */
const PLAIN_MEANS = `SELECT min(startMs) AS startMs, max(endMs) AS endMs,
  ${[...TREND_NUMBERS, ...OF_ACCOUNT].map((name) => `avg(${name}) AS ${name}`).join(', ')}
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

/** The steps of a span that have windows. They lie on a fixed grid, so a trend that moves on with the clock keeps its shape. */
function* stepsOf(db: Db, line: string, { startMs, endMs }: Span, stepMs: number): Generator<[number, number]> {
  let fromMs = startFrom(db, line, startMs);
  while (fromMs !== undefined && fromMs < endMs) {
    const toMs = Math.min((Math.floor(fromMs / stepMs) + 1) * stepMs, endMs);
    yield [fromMs, toMs];
    fromMs = startFrom(db, line, toMs);
  }
}

/** Time-weighted means of the windows that start in a span. A query for each step spares SQLite from sorting. */
export function* trendOf(db: Db, line: string, span: Span, stepMs: number): Generator<TrendPoint> {
  for (const step of stepsOf(db, line, span, stepMs))
    yield db.sql<TrendPoint>(PLAIN_MEANS).get(line, ...step) ??
      (db.sql<TrendPoint>(MEANS).get(line, ...step) as TrendPoint);
}

/** Each with the time over which it is known: that of the loss, or that of the balance. */
export const HEAT_NUMBERS = [
  ...(['reconciledW', 'leakW', 'unmeteredW'] as const).map((name) => [name, 'loss'] as const),
  ...(
    [
      'measuredW',
      'sourcesW',
      'boilersW',
      'consumersW',
      'ventedW',
      'linkInW',
      'linkOutW',
      'condensateW',
      'storedW',
    ] as const
  ).map((name) => [name, 'balance'] as const),
];

/** Powers times seconds. */
export type HeatSums = Record<(typeof HEAT_NUMBERS)[number][0], number | null> & { lossS: number; balanceS: number };

const SECONDS = {
  loss: '(endMs - startMs) / 1000.0',
  balance: 'iif(measuredW IS NULL, NULL, coverage * (endMs - startMs) / 1000.0)',
};
const HEAT = `SELECT total(${SECONDS.loss}) AS lossS, total(${SECONDS.balance}) AS balanceS,
  ${HEAT_NUMBERS.map(([name, over]) => `sum(${name} * ${SECONDS[over]}) AS ${name}`).join(', ')}
  FROM windows WHERE line = ? AND startMs >= ? AND startMs < ? AND reconciledW IS NOT NULL`;

/** Sums over the windows that start in a span and have a loss, step by step. */
export function* heatOf(db: Db, line: string, span: Span, stepMs: number): Generator<HeatSums> {
  for (const step of stepsOf(db, line, span, stepMs)) yield db.sql<HeatSums>(HEAT).get(line, ...step) as HeatSums;
}
