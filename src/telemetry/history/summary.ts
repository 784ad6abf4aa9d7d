/** What was made of the rows of history files. */
import type { Span } from '../../base/time.js';

export const SKIP_REASONS = {
  'unreadable-time': 'the time is missing or unreadable',
  'skipped-hour': "the clocks skipped that hour; if the file doesn't follow daylight saving, replay it with --timezone",
  'doubled-hour': "the hour comes twice in autumn, and the rows' order doesn't tell which is which",
  future: 'the time is in the future',
  'stray-time': 'the time is far from all the others; to keep these rows, replay them in a file of their own',
  'too-old': 'the time is before 1980',
  'too-many-cells': 'more cells than the header, as after an unquoted decimal comma',
  'cut-off': 'the file ends in the middle of the row',
  'unknown-tag': 'the plant file has no such tag',
  'not-chosen': '--where leaves the row out',
  'no-values': 'no value for any tag',
  'not-data': 'a repeated header or a mark of the logger',
} as const;

export type SkipReason = keyof typeof SKIP_REASONS;

/** Why a value is not used: for itself, or with its row. */
export const DROP_REASONS = {
  quality: 'the quality is not good',
  'not-a-number': 'the cell holds no number',
  impossible: "the value is impossible, or outside the tag's min and max",
  ...SKIP_REASONS,
} as const;

export type DropReason = keyof typeof DROP_REASONS;

/** Where a row is, and the cell that matters. */
export interface Example {
  file: string;
  line: number;
  text: string;
}

/** Lists of names in a summary stop growing here. */
const MAX_NAMES = 10_000;

export class HistorySummary {
  rows = 0;
  samples = 0;
  goodSamples = 0;
  /** From the first sample to the last. */
  span: Span | null = null;
  readonly dropped = new Map<DropReason, { values: number; first: Example }>();
  readonly skipped = new Map<SkipReason, { rows: number; first: Example }>();
  /** How often each text stood for a bad value. */
  readonly bad = new Map<string, number>();
  readonly unknownColumns = new Set<string>();
  readonly unknownTags = new Set<string>();
  readonly tagsSeen = new Set<string>();
  /** What was assumed or converted. */
  readonly notes = new Set<string>();

  get rowsSkipped(): number {
    return [...this.skipped.values()].reduce((sum, { rows }) => sum + rows, 0);
  }

  skip(reason: SkipReason, first: Example, rows = 1): void {
    const entry = this.skipped.get(reason) ?? { rows: 0, first };
    entry.rows += rows;
    this.skipped.set(reason, entry);
  }

  drop(reason: DropReason, where: () => Example, values = 1): void {
    if (values === 0) return;
    const entry = this.dropped.get(reason) ?? { values: 0, first: where() };
    entry.values += values;
    this.dropped.set(reason, entry);
  }

  /** Takes in another file's summary. */
  add(other: HistorySummary): void {
    for (const key of ['rows', 'samples', 'goodSamples'] as const) this[key] += other[key];
    for (const [reason, { first, rows }] of other.skipped) this.skip(reason, first, rows);
    for (const [reason, { first, values }] of other.dropped) this.drop(reason, () => first, values);
    for (const [text, count] of other.bad) this.countBad(text, count);
    for (const key of ['unknownColumns', 'unknownTags', 'tagsSeen', 'notes'] as const)
      for (const name of other[key]) this[key].add(name);
  }

  countBad(text: string, count = 1): void {
    const key = this.bad.has(text) || (this.bad.size < 50 && text.length <= 60) ? text : 'others';
    this.bad.set(key, (this.bad.get(key) ?? 0) + count);
  }

  unknownTag(name: string): void {
    if (this.unknownTags.size < MAX_NAMES) this.unknownTags.add(name.slice(0, 200));
  }
}
