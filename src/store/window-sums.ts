/** Sums over a line's windows, which are read without their sections. */

import { SECOND_MS, type Span } from '../base/time.js';
import type { Part } from './block.js';
import type { Db } from './database.js';
import { WINDOW_AT, WINDOW_COLUMNS, type WindowColumn } from './row-parts.js';
import { type Row, Rows } from './rows.js';

/** A window's first part, with its time. */
export type Figures = Span & Part;

export function figuresIn({ startMs, endMs, parts }: Row): Figures {
  const { label, numbers } = parts[0] as Part;
  return { startMs, endMs, label, numbers };
}

/** Of the windows that start in a span, oldest first. */
export function* figuresOf(db: Db, line: string, span: Span): Generator<Figures> {
  for (const row of new Rows(db, 'windows').between(line, span, 1)) yield figuresIn(row);
}

export const has = ({ numbers }: Figures, key: WindowColumn): boolean => !Number.isNaN(numbers[WINDOW_AT[key]]);

/** A window's length in seconds. */
export const whole = ({ startMs, endMs }: Span): number => (endMs - startMs) / SECOND_MS;

/** The seconds in which its balance is known. NaN without a balance. */
export const covered = (window: Figures): number =>
  has(window, 'measuredW') ? whole(window) * (window.numbers[WINDOW_AT.coverage] as number) : Number.NaN;

/** Each figure times the window's weight, over the windows in which both are known. The sum of none is null. */
export class Sums {
  readonly totalWeight: number = 0;
  readonly #sums = new Float64Array(WINDOW_COLUMNS.length).fill(Number.NaN);
  readonly #weights = new Float64Array(WINDOW_COLUMNS.length);

  constructor(windows: readonly Figures[], weightOf: (window: Figures) => number) {
    for (const window of windows) {
      const weight = weightOf(window);
      if (Number.isNaN(weight)) continue;
      this.totalWeight += weight;
      for (let at = 0; at < window.numbers.length; at++) {
        const value = window.numbers[at] as number;
        if (Number.isNaN(value)) continue;
        this.#sums[at] = (this.#sums[at] || 0) + weight * value;
        this.#weights[at] = (this.#weights[at] as number) + weight;
      }
    }
  }

  sum(key: WindowColumn): number | null {
    const sum = this.#sums[WINDOW_AT[key]] as number;
    return Number.isNaN(sum) ? null : sum;
  }

  knownWeight(key: WindowColumn): number {
    return this.#weights[WINDOW_AT[key]] as number;
  }

  mean(key: WindowColumn): number | null {
    return this.knownWeight(key) > 0 ? (this.sum(key) as number) / this.knownWeight(key) : null;
  }
}
