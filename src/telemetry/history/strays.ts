/** Finds mistyped times. One row in 2062 would move the end of the record there, and no live window could follow it. */
import { DAY_MS, type Span } from '../../base/time.js';
import type { Example, HistorySummary } from './summary.js';

interface Counts {
  rows: number;
  samples: number;
  good: number;
  first: Example;
}

export interface Days extends Span {
  rows: number;
  /** From the first sample to the last. */
  extent: Span;
  /** What each file gave to each day. */
  files: [HistorySummary, Counts][];
}

/** Measuring campaigns may lie months apart; a wrong year lies further off, and has few rows. */
const FAR_MS = 300 * DAY_MS;
const FEW = 0.01;

function joined(days: readonly Days[], gapMs: number): Days[] {
  const groups: Days[] = [];
  for (const day of days) {
    const last = groups.at(-1);
    if (!last || day.startMs - last.endMs > gapMs)
      groups.push({ ...day, extent: { ...day.extent }, files: [...day.files] });
    else {
      Object.assign(last, { endMs: day.endMs, rows: last.rows + day.rows });
      last.extent.endMs = day.extent.endMs;
      last.files.push(...day.files);
    }
  }
  return groups;
}

const rowsOf = (days: readonly Days[]): number => days.reduce((sum, { rows }) => sum + rows, 0);

export class StrayFinder {
  readonly #days = new Map<number, Days>();

  see(timeMs: number, file: HistorySummary, samples: number, good: number, where: () => Example): void {
    const key = Math.floor(timeMs / DAY_MS);
    let day = this.#days.get(key);
    if (!day) {
      const extent = { startMs: timeMs, endMs: timeMs };
      day = { startMs: key * DAY_MS, endMs: (key + 1) * DAY_MS, rows: 0, extent, files: [] };
      this.#days.set(key, day);
    }
    if (day.files.at(-1)?.[0] !== file) day.files.push([file, { rows: 0, samples: 0, good: 0, first: where() }]);
    const counts = day.files.at(-1)?.[1] as Counts;
    day.rows++;
    counts.rows++;
    counts.samples += samples;
    counts.good += good;
    if (timeMs < day.extent.startMs) day.extent.startMs = timeMs;
    if (timeMs > day.extent.endMs) day.extent.endMs = timeMs;
  }

  /** `future` is what lies ahead and apart from a history that is mostly past; `far` is a few rows a year or more off. */
  strays(nowMs: number): { future: Days[]; far: Days[]; kept: Span | null } {
    const days = [...this.#days.values()].sort((a, b) => a.startMs - b.startMs);
    const ahead = joined(days, 0).filter(({ startMs }) => startMs > nowMs);
    const future = 2 * rowsOf(ahead) <= rowsOf(days) ? ahead : [];
    const rest = days.filter(({ startMs }) => !(startMs >= (future[0]?.startMs ?? Number.NaN)));
    const groups = joined(rest, FAR_MS);
    const largest = groups.reduce((most, { rows }) => Math.max(most, rows), 0);
    const isFew = ({ rows }: Days): boolean => rows <= FEW * largest || (rows === 1 && largest >= 10);
    const [first, last] = [groups.find((group) => !isFew(group)), groups.findLast((group) => !isFew(group))];
    const kept = first && last ? { startMs: first.extent.startMs, endMs: last.extent.endMs } : null;
    return { future, far: groups.filter(isFew), kept };
  }
}
