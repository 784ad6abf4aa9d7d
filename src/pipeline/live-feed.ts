import type { LineWindow } from '../monitor/line-window.js';
import { aggregate, type WindowInputs } from '../monitor/windows/inputs.js';
import { SampleBuffer, type Series } from '../monitor/windows/series.js';
import type { Plant, Tag } from '../plant/plant.js';
import { SampleBlock } from '../store/sample-block.js';
import type { Store } from '../store/store.js';
import { ALL_TIME, MINUTE_MS } from '../time.js';
import { correctWindows, loadSamples, type Reopened } from './corrections.js';
import type { Recorder } from './recorder.js';

/** A source's clock may run this far ahead of ours. */
const FUTURE_MS = 5 * MINUTE_MS;
const REOPENED = 'reopened';

/** Collects live samples, makes them durable, and closes each window once its lateness has passed. It reads no clock. */
export class LiveFeed {
  readonly #plant: Plant;
  readonly #store: Store;
  readonly #recorder: Recorder;
  readonly #buffer = new SampleBuffer();
  readonly #block = new SampleBlock();
  readonly #tags = new Map<string, { tag: Tag; id: number; series: Series }>();
  readonly #startedMs: number;
  #nowMs: number;
  /** Every window before this is closed. */
  #headMs: number;
  #reopened: Reopened | undefined;
  #reopenedUnsaved = false;

  constructor(plant: Plant, store: Store, recorder: Recorder, nowMs: number) {
    this.#plant = plant;
    this.#store = store;
    this.#recorder = recorder;
    this.#startedMs = nowMs;
    this.#nowMs = nowMs;
    store.tagIds.register(plant.tags.keys());
    for (const [name, tag] of plant.tags)
      this.#tags.set(name, { tag, id: store.tagIds.idOf(name), series: this.#buffer.of(name) });
    this.#headMs = store.inputs.extent()?.endMs ?? ALL_TIME.startMs;
    this.#reopened = store.state.get<Reopened>(REOPENED);
    loadSamples(plant, store, this.#buffer, { startMs: this.#headMs - 2 * plant.longestHoldMs, endMs: ALL_TIME.endMs });
  }

  /** Takes a value in the tag's own unit; NaN is bad quality. Returns why it was refused, if it was. */
  push(name: string, timeMs: number, value: number): string | undefined {
    const entry = this.#tags.get(name);
    if (!entry) return 'the plant file has no such tag';
    if (!(timeMs <= this.#nowMs + FUTURE_MS)) return "its time is more than 5 minutes ahead; check the source's clock";
    if (timeMs < this.#nowMs - this.#plant.keepSamplesMs)
      return 'it is older than "keepSamples"; bring it in with "steamloss replay"';
    const { tag, id, series } = entry;
    // A totalizer's reading also gives the rate since the one before.
    const fromMs = tag.totalizer
      ? Math.max(series.times[series.indexAt(timeMs - 1)] ?? 0, timeMs - tag.staleAfterMs)
      : timeMs;
    if (fromMs < this.#headMs) this.#reopen(name, fromMs, Math.min(timeMs + tag.staleAfterMs, this.#headMs));
    series.add(timeMs, value);
    this.#block.add(id, timeMs, value);
    return undefined;
  }

  /** When it returns, everything pushed so far survives SIGKILL. */
  flush(): void {
    if (this.#reopenedUnsaved) this.#store.state.set(REOPENED, this.#reopened);
    this.#reopenedUnsaved = false;
    this.#store.samples.append(this.#block);
    this.#block.clear();
  }

  /** Does what is due, and returns the windows that it closed. */
  tick(nowMs: number): LineWindow[] {
    const { latenessMs, keepSamplesMs, longestHoldMs, windowMs } = this.#plant;
    this.#nowMs = nowMs;
    this.flush();
    // After a start, the sources get the same time to hand over what they have kept.
    if (nowMs < this.#startedMs + latenessMs) return [];
    const due = this.#dueInputs(nowMs - latenessMs);
    const reopened = this.#reopened;
    if (due.length === 0 && !reopened) return [];
    let closed: LineWindow[];
    try {
      closed = this.#store.transaction(() => {
        if (reopened) correctWindows(this.#plant, this.#store, this.#recorder, reopened);
        this.#store.state.set(REOPENED, undefined);
        const windows = due.flatMap((inputs) => this.#recorder.advance(inputs));
        this.#recorder.commit();
        this.#store.samples.dropBefore(Math.min(nowMs - keepSamplesMs, this.#headMs) - 2 * longestHoldMs - windowMs);
        return windows;
      });
    } catch (error) {
      this.#recorder.reload();
      throw error;
    }
    this.#reopened = undefined;
    this.#headMs = due.at(-1)?.endMs ?? this.#headMs;
    this.#buffer.dropBefore(this.#headMs);
    return closed;
  }

  /** The inputs of the window that is still open, up to now. */
  openInputs(nowMs: number): WindowInputs {
    const { startMs } = this.#store.inputs.spanAt(nowMs - 1, this.#plant.windowMs);
    return aggregate(this.#plant, this.#buffer, { startMs, endMs: nowMs });
  }

  /** A tag's newest sample, in its own unit. NaN is bad quality. */
  lastSample(name: string): { timeMs: number; value: number } | undefined {
    const series = this.#tags.get(name)?.series;
    const timeMs = series?.times.at(-1);
    return timeMs === undefined ? undefined : { timeMs, value: series?.values.at(-1) ?? Number.NaN };
  }

  #reopen(name: string, startMs: number, endMs: number): void {
    const reopened = this.#reopened ?? { startMs, endMs, tags: [] };
    reopened.startMs = Math.min(reopened.startMs, startMs);
    reopened.endMs = Math.max(reopened.endMs, endMs);
    if (!reopened.tags.includes(name)) reopened.tags.push(name);
    this.#reopened = reopened;
    this.#reopenedUnsaved = true;
  }

  /** The windows with data that end by a time. */
  #dueInputs(untilMs: number): WindowInputs[] {
    const due: WindowInputs[] = [];
    let timeMs = this.#headMs === ALL_TIME.startMs ? this.#buffer.firstFrom(this.#headMs) : this.#headMs;
    while (timeMs < untilMs) {
      const span = this.#store.inputs.spanAt(timeMs, this.#plant.windowMs);
      if (span.endMs > untilMs) break;
      const inputs = aggregate(this.#plant, this.#buffer, span);
      if (inputs.tags.size > 0) due.push(inputs);
      timeMs = inputs.tags.size > 0 ? span.endMs : this.#buffer.firstFrom(span.endMs);
    }
    return due;
  }
}
