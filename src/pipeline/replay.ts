/** Runs samples from history through the same windows and recorder as live ones. */
import { aggregate, mergeInputs } from '../monitor/windows/inputs.js';
import { SampleBuffer, type Series } from '../monitor/windows/series.js';
import type { Plant } from '../plant/plant.js';
import { SampleBlock } from '../store/sample-block.js';
import type { Store } from '../store/store.js';
import { ALL_TIME, type Span } from '../time.js';
import { loadSamples } from './corrections.js';
import { Recorder } from './recorder.js';
import { Spool } from './spool.js';

/** Takes a value in the tag's own unit; NaN is bad quality. */
export type PushSample = (tag: string, timeMs: number, value: number) => void;

export interface ReplayResult {
  /** From the first sample to the last. Null when there was none. */
  span: Span | null;
  /** How many windows were added or changed. */
  windows: number;
}

/** Walks the windows that the replayed samples reach, and records those that they change. */
class Pass {
  changed = 0;
  readonly buffer = new SampleBuffer();
  readonly #plant: Plant;
  readonly #store: Store;
  readonly #recorder: Recorder;
  readonly #headMs: number;
  #nextMs: number;
  #recomputeFromMs: number | undefined;

  constructor(plant: Plant, store: Store, firstMs: number) {
    this.#plant = plant;
    this.#store = store;
    this.#recorder = new Recorder(plant, store);
    this.#headMs = store.inputs.extent()?.endMs ?? ALL_TIME.startMs;
    const counts = [...plant.tags.values()].some((tag) => tag.totalizer);
    this.#nextMs = counts ? firstMs - plant.longestHoldMs : firstMs;
  }

  /** Records the windows that end by a time. */
  until(untilMs: number): void {
    while (this.#nextMs < untilMs) {
      const span = this.#store.inputs.spanAt(this.#nextMs, this.#plant.windowMs);
      if (span.endMs > untilMs) break;
      this.#nextMs = this.#record(span)
        ? span.endMs
        : Math.max(span.endMs, Math.min(this.buffer.firstFrom(span.endMs), untilMs));
    }
    this.buffer.dropBefore(this.#nextMs - this.#plant.windowMs);
  }

  finish(): void {
    if (this.#recomputeFromMs !== undefined) this.#recorder.recompute(this.#recomputeFromMs);
    this.#recorder.commit();
  }

  #record(span: Span): boolean {
    const fresh = aggregate(this.#plant, this.buffer, span);
    if (fresh.tags.size === 0) return false;
    const stored = span.startMs < this.#headMs ? this.#store.inputs.at(span.startMs) : undefined;
    const inputs = stored ? mergeInputs(this.#plant, stored, fresh, false) : fresh;
    if (inputs === stored) return true;
    this.changed++;
    if (span.startMs < this.#headMs) this.#recomputeFromMs ??= span.startMs;
    if (this.#recomputeFromMs === undefined) this.#recorder.advance(inputs);
    else this.#store.inputs.save(inputs);
    return true;
  }
}

function record(plant: Plant, store: Store, spool: Spool, nowMs: number, onProgress?: (share: number) => void): number {
  const { longestHoldMs, windowMs } = plant;
  const pass = new Pass(plant, store, spool.firstMs);
  const series: Series[] = [];
  for (const name of plant.tags.keys()) series[store.tagIds.idOf(name)] = pass.buffer.of(name);
  // The newest raw samples are kept, so that the next file, or the daemon, carries on from them.
  const keepFromMs =
    Math.max(spool.lastMs, store.samples.extent()?.endMs ?? spool.lastMs) - plant.keepSamplesMs - 2 * longestHoldMs;
  const kept = new SampleBlock();
  let loadedMs = spool.firstMs - 2 * longestHoldMs - windowMs;
  const loadStored = (endMs: number): void => {
    if (endMs > loadedMs) loadSamples(plant, store, pass.buffer, { startMs: loadedMs, endMs });
    loadedMs = Math.max(loadedMs, endMs);
  };
  for (const stretch of spool.stretches()) {
    loadStored(stretch.endMs);
    stretch.visit((tagId, timeMs, value) => {
      const of = series[tagId] as Series;
      if (timeMs >= keepFromMs && !of.has(timeMs, value)) kept.add(tagId, timeMs, value);
      of.add(timeMs, value);
    });
    store.samples.append(kept);
    kept.clear();
    // A totalizer's rate needs its next reading.
    pass.until(Math.min(stretch.endMs, spool.lastMs) - longestHoldMs);
    onProgress?.(Math.min((stretch.endMs - spool.firstMs) / (spool.lastMs - spool.firstMs + 1), 1));
  }
  const endMs = store.inputs.spanAt(spool.lastMs + longestHoldMs - 1, windowMs).endMs;
  loadStored(endMs + longestHoldMs);
  // A window that is still open is left to the daemon, which finds its samples in the record.
  pass.until(spool.lastMs > nowMs ? endMs : Math.min(endMs, nowMs));
  pass.finish();
  store.samples.dropBefore(keepFromMs);
  return pass.changed;
}

/**
 * `read` pushes the samples, in any order. Nothing is recorded until it has finished, and then in one transaction,
 * so a failure leaves the record as it was. The caller holds the data folder's lock.
 */
export async function replay(
  plant: Plant,
  store: Store,
  read: (push: PushSample) => Promise<void> | void,
  { nowMs = Date.now(), onProgress }: { nowMs?: number; onProgress?: (share: number) => void } = {},
): Promise<ReplayResult> {
  store.tagIds.register(plant.tags.keys());
  const ids = new Map([...plant.tags.keys()].map((name) => [name, store.tagIds.idOf(name)]));
  const spool = new Spool(store.folder);
  try {
    await read((tag, timeMs, value) => spool.add(ids.get(tag) ?? store.tagIds.idOf(tag), timeMs, value));
    if (spool.firstMs > spool.lastMs) return { span: null, windows: 0 };
    const windows = store.transaction(() => record(plant, store, spool, nowMs, onProgress));
    return { span: { startMs: spool.firstMs, endMs: spool.lastMs }, windows };
  } finally {
    spool.close();
  }
}
