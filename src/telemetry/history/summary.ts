/** What was made of the rows of history files. */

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
  'no-values': 'no value for any tag',
  'not-data': 'a repeated header or a mark of the logger',
} as const;

export type SkipReason = keyof typeof SKIP_REASONS;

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

  countBad(text: string): void {
    const key = this.bad.has(text) || (this.bad.size < 50 && text.length <= 60) ? text : 'others';
    this.bad.set(key, (this.bad.get(key) ?? 0) + 1);
  }

  unknownTag(name: string): void {
    if (this.unknownTags.size < MAX_NAMES) this.unknownTags.add(name.slice(0, 200));
  }
}
