/**
 * The readings of a month's windows that reports need. A large plant has some 200,000 of them, so only the needed
 * figures are taken out, which is several times quicker than whole windows.
 */

import { ALL_TIME, DAY_MS, HOUR_MS, type Span } from '../base/time.js';
import type { LineWindow, SectionWindow } from '../monitor/windows/line-window.js';
import { numberIn } from './block.js';
import type { Db } from './database.js';
import { WINDOW_AT as AT, sectionIn, WINDOW_COLUMNS, type WindowLabel } from './row-parts.js';
import { Rows } from './rows.js';
import { type Figures, figuresIn, figuresOf, has, Sums } from './window-sums.js';
import { inTimeOrder, type StoredAccount } from './windows.js';

/** Means over the part of a window in which the balance is known. */
const OF_BALANCE = ['measuredW', 'sourcesW', 'boilersW', 'inflowKgPerS', 'ventedW', 'condensateW', 'storedW'] as const;
/** Means over all of it. */
const OF_WHOLE = [
  'modelW',
  'airC',
  'windMPerS',
  'reconciledW',
  'leakW',
  'unmeteredW',
  'reconciledUncertaintyW',
] as const;
/** What stands in for the account where there is none. */
const STAND_INS = ['measuredUncertaintyW', 'modelUncertaintyW', 'imbalanceW'] as const;

const LOSS_NUMBERS = ['coverage', ...OF_BALANCE, ...OF_WHOLE, ...STAND_INS] as const;
/** What the account needs besides. */
const ACCOUNT_NUMBERS = [
  'consumersW',
  'linkInW',
  'linkOutW',
  'unlinkedUncertaintyW',
  'wallW',
  'wallUncertaintyW',
  'convectiveW',
  'radiativeW',
  'supportsW',
  'baselineW',
  'expectedW',
] as const;

/** As much of a window as the loss needs. */
export type LossWindow = Pick<
  LineWindow & StoredAccount,
  'startMs' | 'endMs' | 'reasons' | (typeof LOSS_NUMBERS)[number]
>;

type AccountSection = Pick<SectionWindow, 'id' | 'lossW' | 'baselineW' | 'surfaceC' | 'fluidC' | 'basis'>;

/** As much of a window as a line's whole account needs. */
export type AccountWindow = LossWindow &
  Pick<LineWindow, 'line' | (typeof ACCOUNT_NUMBERS)[number]> & {
    sections: AccountSection[];
  };

const CHECKED = [
  'coverage',
  'sourcesW',
  'measuredW',
  'measuredUncertaintyW',
  'wallW',
  'modelW',
  'baselineW',
  'expectedW',
  'reconciledW',
  'leakW',
] as const;

/** No window is longer than an hour, which bounds the search for one that straddles a span's start. */
const widened = ({ startMs, endMs }: Span): Span => ({ startMs: startMs - HOUR_MS, endMs });

function lossWindow({ startMs, endMs, label, numbers }: Figures): LossWindow {
  return {
    startMs,
    endMs,
    reasons: label.includes('"reasons":[]') ? [] : (JSON.parse(label) as WindowLabel).reasons,
    coverage: numberIn(numbers, AT.coverage),
    measuredW: numberIn(numbers, AT.measuredW),
    sourcesW: numberIn(numbers, AT.sourcesW),
    boilersW: numberIn(numbers, AT.boilersW),
    inflowKgPerS: numberIn(numbers, AT.inflowKgPerS),
    ventedW: numberIn(numbers, AT.ventedW),
    condensateW: numberIn(numbers, AT.condensateW),
    storedW: numberIn(numbers, AT.storedW),
    modelW: numberIn(numbers, AT.modelW),
    airC: numberIn(numbers, AT.airC),
    windMPerS: numberIn(numbers, AT.windMPerS),
    reconciledW: numberIn(numbers, AT.reconciledW),
    leakW: numberIn(numbers, AT.leakW),
    unmeteredW: numberIn(numbers, AT.unmeteredW),
    reconciledUncertaintyW: numberIn(numbers, AT.reconciledUncertaintyW),
    measuredUncertaintyW: numberIn(numbers, AT.measuredUncertaintyW),
    modelUncertaintyW: numberIn(numbers, AT.modelUncertaintyW),
    imbalanceW: numberIn(numbers, AT.imbalanceW),
  };
}

/**
 * A day as one window, where that loses nothing: its windows are of one length and fill it, the line is in service,
 * the balance covers the same share of each, and each value is known in all of them or in none.
 */
function merged(windows: readonly Figures[], { startMs, endMs }: Span): LossWindow | undefined {
  const coverageOf = (window: Figures | undefined): number => window?.numbers[AT.coverage] || 0;
  const isLike = (window: Figures): boolean =>
    (window.endMs - window.startMs) * windows.length === endMs - startMs &&
    coverageOf(window) === coverageOf(windows[0]) &&
    !window.label.includes('out-of-service');
  if (windows.at(-1)?.endMs !== endMs || !windows.every(isLike)) return undefined;
  const sums = new Sums(windows, () => 1);
  if (LOSS_NUMBERS.some((key) => key !== 'coverage' && sums.knownWeight(key) % windows.length > 0)) return undefined;
  const numbers = WINDOW_COLUMNS.map((key) => sums.mean(key) ?? Number.NaN);
  return lossWindow({ startMs, endMs, label: '{"reasons":[]}', numbers });
}

export class MonthWindows {
  readonly #db: Db;
  readonly #rows: Rows;

  constructor(db: Db) {
    this.#db = db;
    this.#rows = new Rows(db, 'windows');
  }

  /** Visits every line's windows that reach into a span, oldest first. */
  visitAll(span: Span, visit: (window: AccountWindow) => void): void {
    for (const [line, row] of inTimeOrder(this.#rows, widened(span))) {
      if (row.endMs <= span.startMs) continue;
      const figures = figuresIn(row);
      const window = lossWindow(figures) as AccountWindow;
      window.line = line;
      for (const key of ACCOUNT_NUMBERS) window[key] = numberIn(figures.numbers, AT[key]);
      window.sections = row.parts.slice(1).map(sectionIn);
      visit(window);
    }
  }

  /** Visits a line's windows that reach into a run of days, oldest first. A day of like windows comes as one. */
  visitLosses(line: string, days: readonly Span[], visit: (window: LossWindow) => void): void {
    const firstMs = days[0]?.startMs ?? 0;
    // One pass, because a day of the site lies in two blocks.
    const all = figuresOf(this.#db, line, widened({ startMs: firstMs, endMs: days.at(-1)?.endMs ?? firstMs }));
    let next = all.next();
    const before = (endMs: number): Figures[] => {
      const windows: Figures[] = [];
      for (; !next.done && next.value.startMs < endMs; next = all.next()) windows.push(next.value);
      return windows;
    };
    for (const window of before(firstMs)) visit(lossWindow(window));
    for (const day of days) {
      const windows = before(day.endMs);
      const whole = merged(windows, day);
      for (const window of whole ? [whole] : windows.map(lossWindow)) visit(window);
    }
  }

  /** The last measured window that ends by a time. */
  lastMeasured(line: string, timeMs: number): LossWindow | undefined {
    for (
      let last = this.#rows.spanUpTo(line, timeMs);
      last;
      last = this.#rows.spanUpTo(line, last.endMs - DAY_MS - 1)
    ) {
      const day = [...figuresOf(this.#db, line, { startMs: last.endMs - DAY_MS, endMs: last.endMs })];
      const found = day.findLast((window) => window.endMs <= timeMs && has(window, 'measuredW'));
      if (found) return lossWindow(found);
    }
    return undefined;
  }

  /** Whether a line has a measured or a modelled loss in a span. */
  hasLoss(line: string, span: Span): boolean {
    for (const window of figuresOf(this.#db, line, widened(span)))
      if (window.endMs > span.startMs && (has(window, 'measuredW') || has(window, 'modelW'))) return true;
    return false;
  }

  /** From the start of these lines' first window to the end of their last, among those that start in a span. */
  extent(lines: readonly string[] = this.lines(), { startMs, endMs }: Span = ALL_TIME): Span | undefined {
    const ends = lines
      .flatMap((line) => [this.#rows.spanFrom(line, startMs) ?? [], this.#rows.spanUpTo(line, endMs - 1) ?? []].flat())
      .filter((end) => end.startMs >= startMs && end.startMs < endMs);
    if (ends.length === 0) return undefined;
    return { startMs: Math.min(...ends.map((end) => end.startMs)), endMs: Math.max(...ends.map((end) => end.endMs)) };
  }

  /** Every line that the record has ever had. */
  lines(): string[] {
    return this.#rows.series();
  }

  /** Sums that change when a line's windows in a span are added to or recomputed. */
  checksums(line: string, span: Span): number[] {
    const windows = [...figuresOf(this.#db, line, widened(span))].filter(({ endMs }) => endMs > span.startMs);
    const sums = new Sums(windows, () => 1);
    return [windows.length, ...CHECKED.map((key) => sums.sum(key) ?? 0)];
  }
}
