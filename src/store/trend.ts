/** Sums and means of one line's windows, step by step. */

import type { Span } from '../base/time.js';
import type { WindowNumber } from '../monitor/windows/line-window.js';
import type { Db } from './database.js';
import { Rows } from './rows.js';
import { covered, type Figures, figuresOf, has, Sums, whole } from './window-sums.js';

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

/** The start of a line's first window at or after a moment. */
export function startFrom(db: Db, line: string, timeMs: number): number | undefined {
  return new Rows(db, 'windows').spanFrom(line, timeMs)?.startMs;
}

/** The start of a line's last window before a moment. */
export function startBefore(db: Db, line: string, timeMs: number): number | undefined {
  return new Rows(db, 'windows').spanUpTo(line, Math.ceil(timeMs) - 1)?.startMs;
}

/** The windows of each step that has any. Steps lie on a fixed grid, so a trend that moves on with the clock keeps its shape. */
function* stepsOf(db: Db, line: string, span: Span, stepMs: number): Generator<Figures[]> {
  let step: Figures[] = [];
  for (const window of figuresOf(db, line, span)) {
    if (step[0] && Math.floor(window.startMs / stepMs) !== Math.floor(step[0].startMs / stepMs)) {
      yield step;
      step = [];
    }
    step.push(window);
  }
  if (step.length > 0) yield step;
}

/** Time-weighted means of the windows that start in a span. Instruments err the same way throughout, so uncertainties are averaged too. */
export function* trendOf(db: Db, line: string, span: Span, stepMs: number): Generator<TrendPoint> {
  for (const windows of stepsOf(db, line, span, stepMs)) {
    const point = { startMs: windows[0]?.startMs, endMs: windows.at(-1)?.endMs } as TrendPoint;
    const [ofBalance, ofWindow] = [new Sums(windows, covered), new Sums(windows, whole)];
    for (const name of OF_BALANCE) point[name] = ofBalance.mean(name);
    for (const name of [...OF_WINDOW, ...OF_ACCOUNT]) point[name] = ofWindow.mean(name);
    yield point;
  }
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

/** Sums over the windows that start in a span and have a loss, step by step. */
export function* heatOf(db: Db, line: string, span: Span, stepMs: number): Generator<HeatSums> {
  for (const all of stepsOf(db, line, span, stepMs)) {
    const windows = all.filter((window) => has(window, 'reconciledW'));
    const over = { loss: new Sums(windows, whole), balance: new Sums(windows, covered) };
    const sums = { lossS: over.loss.totalWeight, balanceS: over.balance.totalWeight } as HeatSums;
    for (const [name, time] of HEAT_NUMBERS) sums[name] = over[time].sum(name);
    yield sums;
  }
}
