import { ALL_TIME } from '../../base/time.js';
import { LOOK_BACK, Series } from '../../monitor/windows/series.js';
import type { Plant, Tag } from '../../plant/plant.js';
import { SampleReader } from '../../store/sample-reader.js';
import type { Store } from '../../store/store.js';

export interface RecentTag {
  tag: Tag;
  id: number;
  series: Series;
}

/**
 * The newest samples, in memory. Most plants close their windows from here. When the open windows hold more samples
 * than the budget, or a backlog pours in, `fromMs` moves on and the rest is read from the record.
 */
export class RecentSamples {
  /** Every sample that bears on this moment or a later one is here. */
  fromMs: number;
  tags = new Map<string, RecentTag>();
  /** How many samples are here. */
  count = 0;
  readonly #budget: number;
  #trimAt: number;

  constructor(fromMs: number, budget: number) {
    this.fromMs = fromMs;
    this.#budget = budget;
    this.#trimAt = budget;
  }

  /** Takes on a plant's tags. Those that are new get their samples from the record. */
  load(plant: Plant, store: Store, nowMs: number): void {
    const before = this.tags;
    let reader: SampleReader | undefined;
    this.tags = new Map();
    for (const [name, tag] of plant.tags) {
      let series = before.get(name)?.series;
      if (!series) {
        reader ??= new SampleReader(store, ALL_TIME, 0);
        const lastMs = reader.lastMs(tag);
        const span = { startMs: Math.min(lastMs ?? 0, this.fromMs), endMs: ALL_TIME.endMs };
        series = lastMs === undefined ? new Series() : reader.seriesOf(tag, span);
        series.dropBefore(this.fromMs);
        this.count += series.times.length;
      }
      this.tags.set(name, { tag, id: store.tagIds.idOf(name), series });
      if (this.count > this.#trimAt) this.dropBefore(nowMs);
    }
  }

  seriesOf(name: string): Series | undefined {
    return this.tags.get(name)?.series;
  }

  add({ series }: RecentTag, timeMs: number, value: number, nowMs: number): void {
    const { times } = series;
    if (times.length > LOOK_BACK && timeMs < (times[0] as number) && (times[LOOK_BACK] as number) <= this.fromMs)
      return;
    series.add(timeMs, value);
    if (++this.count > this.#trimAt) this.dropBefore(Math.ceil(nowMs - Math.min((nowMs - this.fromMs) / 2, 600_000)));
  }

  dropBefore(timeMs: number): void {
    this.fromMs = Math.max(this.fromMs, timeMs);
    this.count = 0;
    for (const { series } of this.tags.values()) {
      series.dropBefore(this.fromMs);
      this.count += series.times.length;
    }
    this.#trimAt = Math.max(this.#budget, this.count + this.#budget / 4);
  }

  /** The time of the first sample at or after a time that is not before `fromMs`, or Infinity. */
  firstFrom(timeMs: number): number {
    let firstMs = Number.POSITIVE_INFINITY;
    for (const { series } of this.tags.values()) firstMs = Math.min(firstMs, series.firstFrom(timeMs));
    return firstMs;
  }
}
