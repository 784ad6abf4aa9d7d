import type { Span } from '../base/time.js';
import { Series } from '../monitor/windows/series.js';
import type { Tag } from '../plant/plant.js';
import { type SampleRun, visitRun } from './sample-run.js';
import type { Store } from './store.js';

/** Reads stored samples tag by tag. It sees at least what was stored when it was made. */
export class SampleReader {
  readonly #store: Store;
  readonly #journal: Map<number, Series>;

  /** It can be asked about any part of the span, for tags that hold their value no longer than `longestHoldMs`. */
  constructor(store: Store, { startMs, endMs }: Span, longestHoldMs: number) {
    this.#store = store;
    this.#journal = store.samples.journal({ startMs: startMs - 2 * longestHoldMs, endMs: endMs + longestHoldMs });
  }

  /** Every sample that bears on a span. */
  seriesOf(tag: Tag, { startMs, endMs }: Span): Series {
    const span = tag.totalizer
      ? { startMs: startMs - 2 * tag.staleAfterMs, endMs: endMs + tag.staleAfterMs }
      : { startMs, endMs };
    const series = new Series();
    const add = (timeMs: number, value: number): void => {
      if (timeMs < span.endMs) series.add(timeMs, value);
    };
    for (const id of this.#store.tagIds.idsOf(tag.name)) {
      for (const run of this.#runs(id, span, tag.totalizer ? 0 : tag.staleAfterMs)) visitRun(run, add);
      const { times, values } = this.#journal.get(id) ?? new Series();
      for (let index = 0; index < times.length; index++) add(times[index] as number, values[index] as number);
    }
    return series;
  }

  lastMs(tag: Tag): number | undefined {
    const times = this.#store.tagIds
      .idsOf(tag.name)
      .flatMap((id) => [this.#store.samples.lastSortedMs(id), this.#journal.get(id)?.times.at(-1)]);
    const known = times.filter((timeMs) => timeMs !== undefined);
    return known.length > 0 ? Math.max(...known) : undefined;
  }

  /** The runs of a span, and the one with the value that holds at its start. That is seldom far back. */
  #runs(id: number, span: Span, holdMs: number): SampleRun[] {
    for (let backMs = Math.min(holdMs, 10_000); ; backMs = Math.min(16 * backMs, holdMs)) {
      const fromMs = span.startMs - backMs;
      const runs = this.#store.samples.runs(id, { startMs: fromMs, endMs: span.endMs });
      const near = (timeMs: number): boolean => timeMs >= fromMs && timeMs <= span.startMs;
      if (backMs === holdMs || runs.some((run) => this.#holds(run, near))) return runs;
    }
  }

  #holds(run: SampleRun, wanted: (timeMs: number) => boolean): boolean {
    let found = wanted(run.firstMs) || wanted(run.lastMs);
    if (!found)
      visitRun(run, (timeMs) => {
        found ||= wanted(timeMs);
      });
    return found;
  }
}
