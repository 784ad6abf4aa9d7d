import { HOUR_MS, type Span } from '../../base/time.js';
import { SampleBuffer, type Series } from '../../monitor/windows/series.js';
import type { Plant } from '../../plant/plant.js';
import { HistoryStore } from '../../store/history.js';
import type { TagRun } from '../../store/history-hour.js';
import { SampleBlock } from '../../store/sample-block.js';
import type { Store } from '../../store/store.js';
import type { Spool } from './spool.js';

/** Joins replayed samples, hour by hour, with those that the record already has, and stores the result. */
export class ReplaySamples {
  /** What the record had. */
  readonly before = new SampleBuffer();
  /** What it has now. */
  readonly after = new SampleBuffer();
  /** How many samples took the place of another value of the same tag and time. */
  replaced = 0;
  readonly #store: Store;
  readonly #history: HistoryStore;
  readonly #spool: Spool;
  readonly #series: Series[] = [];
  readonly #recent: Span | undefined;
  readonly #keepFromMs: number;

  constructor(plant: Plant, store: Store, spool: Spool, lastMs: number) {
    this.#store = store;
    this.#history = new HistoryStore(store.db);
    this.#spool = spool;
    this.#recent = store.samples.extent();
    this.#keepFromMs = Math.max(lastMs, this.#recent?.endMs ?? lastMs) - plant.keepSamplesMs - 2 * plant.longestHoldMs;
  }

  load(hourMs: number): void {
    const known = (tagId: number, timeMs: number, value: number): void => {
      this.before.of(this.#store.tagIds.nameOf(tagId)).add(timeMs, value);
      this.#seriesOf(tagId).add(timeMs, value);
    };
    const { startMs = 0, endMs = 0 } = this.#recent ?? {};
    const hasRecent = hourMs < endMs && hourMs + HOUR_MS > startMs;
    this.#history.visit(hourMs, known);
    if (hasRecent) this.#store.samples.visit({ startMs: hourMs, endMs: hourMs + HOUR_MS }, known);
    // The newest samples go where the daemon's are as well, so that it carries on from them.
    const keepFromMs = hasRecent ? hourMs : this.#keepFromMs;
    const kept = new SampleBlock();
    let changed = false;
    this.#spool.visit(hourMs, (tagId, timeMs, value) => {
      const series = this.#seriesOf(tagId);
      const count = series.times.length;
      if (count > 0 && timeMs <= (series.times[count - 1] as number) && series.has(timeMs, value)) return;
      series.add(timeMs, value);
      if (series.times.length === count) this.replaced++;
      if (timeMs >= keepFromMs) kept.add(tagId, timeMs, value);
      changed = true;
    });
    this.#store.samples.append(kept);
    if (changed) this.#history.save(hourMs, this.#runsFrom(hourMs));
  }

  dropBefore(timeMs: number): void {
    this.before.dropBefore(timeMs);
    this.after.dropBefore(timeMs);
  }

  finish(): void {
    this.#store.samples.dropBefore(this.#keepFromMs);
  }

  #seriesOf(tagId: number): Series {
    this.#series[tagId] ??= this.after.of(this.#store.tagIds.nameOf(tagId));
    return this.#series[tagId];
  }

  #runsFrom(startMs: number): TagRun[] {
    return this.#series.flatMap((series, tagId) => {
      const from = series.indexAt(startMs - 1) + 1;
      const run = { tagId, times: series.times.slice(from), values: series.values.slice(from) };
      return run.times.length > 0 ? [run] : [];
    });
  }
}
