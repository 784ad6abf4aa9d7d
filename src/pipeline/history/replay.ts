/** Runs samples from history through the same windows and recorder as live ones. */

import { ALL_TIME, HOUR_MS, type Span } from '../../base/time.js';
import { aggregate, mergeInputs, type WindowInputs } from '../../monitor/windows/inputs.js';
import { sameStats } from '../../monitor/windows/tag-stats.js';
import type { Plant } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';
import { Recorder } from '../record/recorder.js';
import { ReplaySamples } from './replay-samples.js';
import { Spool } from './spool.js';

/** Takes a value in the tag's own unit; NaN is bad quality. */
export type PushSample = (tag: string, timeMs: number, value: number) => void;

/** Takes back what was pushed for some whole hours. */
export type DiscardSamples = (span: Span) => void;

export interface ReplayOptions {
  nowMs?: number;
  /** Takes the share of the windows that is done. */
  onProgress?: (share: number) => void;
}

export interface ReplayResult {
  /** From the first sample to the last. Null when there was none. */
  span: Span | null;
  /** How many windows were added or changed. */
  windows: number;
  /** How many samples took the place of another value of the same tag and time. */
  replaced: number;
}

/** Walks the windows that the replayed samples reach, and records those that they change. */
class Pass {
  changed = 0;
  readonly #plant: Plant;
  readonly #store: Store;
  readonly #samples: ReplaySamples;
  readonly #recorder: Recorder;
  readonly #headMs: number;
  #nextMs = ALL_TIME.startMs;
  #recomputeFromMs: number | undefined;

  constructor(plant: Plant, store: Store, samples: ReplaySamples) {
    this.#plant = plant;
    this.#store = store;
    this.#samples = samples;
    this.#recorder = new Recorder(plant, store);
    this.#headMs = store.inputs.extent()?.endMs ?? ALL_TIME.startMs;
  }

  /** Records the windows that reach into a span and end by a time. */
  through({ startMs, endMs }: Span, untilMs: number): void {
    this.#nextMs = Math.max(this.#nextMs, startMs);
    while (this.#nextMs < Math.min(endMs, untilMs)) {
      const span = this.#store.inputs.spanAt(this.#nextMs, this.#plant.windowMs);
      if (span.endMs > untilMs) break;
      this.#nextMs = this.#record(span)
        ? span.endMs
        : Math.max(span.endMs, Math.min(this.#samples.after.firstFrom(span.endMs), untilMs));
    }
  }

  finish(): void {
    if (this.#recomputeFromMs !== undefined) this.#recorder.recompute(this.#recomputeFromMs);
    this.#recorder.commit();
  }

  #record(span: Span): boolean {
    const fresh = aggregate(this.#plant, this.#samples.after, span);
    if (fresh.tags.size === 0) return false;
    const stored = span.startMs < this.#headMs ? this.#store.inputs.at(span.startMs) : undefined;
    const inputs = stored ? this.#merged(stored, fresh) : fresh;
    if (inputs === stored) return true;
    this.changed++;
    if (span.startMs < this.#headMs) this.#recomputeFromMs ??= span.startMs;
    if (this.#recomputeFromMs === undefined) this.#recorder.advance(inputs);
    else this.#store.inputs.save(inputs);
    return true;
  }

  /** A stored window that the samples at hand don't explain was made live, from samples that are gone. */
  #merged(stored: WindowInputs, fresh: WindowInputs): WindowInputs {
    const replaced = mergeInputs(this.#plant, stored, fresh, true);
    if (replaced === stored) return stored;
    const before = aggregate(this.#plant, this.#samples.before, stored);
    const explained = [...stored.tags].every(
      ([name, stats]) => !fresh.tags.has(name) || sameStats(stats, before.tags.get(name)),
    );
    return explained ? replaced : mergeInputs(this.#plant, stored, fresh, false);
  }
}

function record(
  plant: Plant,
  store: Store,
  spool: Spool,
  { nowMs = Date.now(), onProgress }: ReplayOptions,
): ReplayResult {
  const holdMs = plant.longestHoldMs;
  // A totalizer's rate depends on readings before and after, and a stored window may be as long as an hour.
  const counts = [...plant.tags.values()].some((tag) => tag.totalizer);
  const aheadMs = counts ? holdMs : 0;
  const marginMs = 3 * holdMs + HOUR_MS;
  const stretches = spool.stretches(2 * (marginMs + HOUR_MS));
  const [first, last] = [stretches[0], stretches.at(-1)];
  if (!first || !last) return { span: null, windows: 0, replaced: 0 };
  const samples = new ReplaySamples(plant, store, spool, last.endMs);
  const pass = new Pass(plant, store, samples);
  // A window that is still open is left to the daemon, which finds its samples in the record.
  const closedMs = last.endMs > nowMs ? ALL_TIME.endMs : nowMs;
  const totalMs = stretches.reduce((sum, { startMs, endMs }) => sum + endMs - startMs + 2 * marginMs, 0);
  let doneMs = 0;
  for (const { startMs, endMs } of stretches) {
    const reach = { startMs: startMs - aheadMs, endMs: endMs + holdMs + aheadMs };
    for (
      let hourMs = Math.floor((startMs - marginMs) / HOUR_MS) * HOUR_MS;
      hourMs < endMs + marginMs;
      hourMs += HOUR_MS
    ) {
      samples.load(hourMs);
      pass.through(reach, Math.min(hourMs + HOUR_MS - aheadMs, closedMs));
      samples.dropBefore(hourMs - aheadMs);
      doneMs += HOUR_MS;
      onProgress?.(Math.min(doneMs / totalMs, 1));
    }
  }
  pass.finish();
  samples.finish();
  return { span: { startMs: first.startMs, endMs: last.endMs }, windows: pass.changed, replaced: samples.replaced };
}

/**
 * `read` pushes the samples, in any order. Nothing is recorded until it has finished, and then in one transaction,
 * so a failure leaves the record as it was. The caller holds the data folder's lock.
 */
export async function replay(
  plant: Plant,
  store: Store,
  read: (push: PushSample, discard: DiscardSamples) => Promise<void> | void,
  options: ReplayOptions = {},
): Promise<ReplayResult> {
  store.tagIds.register(plant.tags.keys());
  const ids = new Map([...plant.tags.keys()].map((name) => [name, store.tagIds.idOf(name)]));
  const spool = new Spool(store.folder);
  try {
    await read(
      (tag, timeMs, value) => spool.add(ids.get(tag) ?? store.tagIds.idOf(tag), Math.round(timeMs), value),
      (span) => spool.discard(span),
    );
    return store.transaction(() => record(plant, store, spool, options));
  } finally {
    spool.close();
  }
}
