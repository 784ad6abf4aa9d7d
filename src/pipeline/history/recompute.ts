/** Brings the record from some moment on into line with the plant file. */

import { ALL_TIME, HOUR_MS, type Span } from '../../base/time.js';
import { finish } from '../../base/work.js';
import { aggregating, mergeInputs, type SeriesOf, type WindowInputs } from '../../monitor/windows/inputs.js';
import { SampleBuffer } from '../../monitor/windows/series.js';
import type { Line, Plant } from '../../plant/plant.js';
import { HistoryStore } from '../../store/history.js';
import { SampleReader } from '../../store/sample-reader.js';
import type { Store } from '../../store/store.js';
import { rawFromMs } from '../record/corrections.js';
import { Recorder } from '../record/recorder.js';

export interface Recomputed {
  /** How many line windows were calculated. */
  windows: number;
  /** How many the plant file no longer gives. */
  removed: number;
}

/** Reads replayed samples, which are kept for good. Ask for the windows oldest first. */
function replayedSamples({ longestHoldMs }: Plant, store: Store): (window: Span) => SeriesOf {
  const history = new HistoryStore(store.db);
  const buffer = new SampleBuffer();
  let loadedMs = ALL_TIME.startMs;
  return ({ startMs, endMs }) => {
    loadedMs = Math.max(loadedMs, Math.floor((startMs - 2 * longestHoldMs) / HOUR_MS) * HOUR_MS);
    for (; loadedMs < endMs + longestHoldMs; loadedMs += HOUR_MS) {
      buffer.dropBefore(startMs);
      history.visit(loadedMs, (tagId, timeMs, value) => buffer.of(store.tagIds.nameOf(tagId)).add(timeMs, value));
    }
    return ({ name }) => buffer.series.get(name);
  };
}

/** Where all of a window's samples are to be had, if anywhere. */
function samplesFor(plant: Plant, store: Store, span: Span): (window: Span) => SeriesOf | undefined {
  const rawMs = rawFromMs(plant, store);
  const liveMs = store.inputs.liveFromMs();
  const reader = new SampleReader(store, span, plant.longestHoldMs);
  const replayed = replayedSamples(plant, store);
  return (window) => {
    if (window.startMs >= rawMs) return (tag) => reader.seriesOf(tag, window);
    return window.endMs <= liveMs ? replayed(window) : undefined;
  };
}

/** Where the samples are still there, a corrected limit, rollover or stream applies to each of them. */
function reread(plant: Plant, store: Store, seriesOf: SeriesOf, stored: WindowInputs): WindowInputs {
  const fresh = finish(aggregating(plant, seriesOf, stored));
  // A value that only held over into the window may be stale by now.
  const kept = [...stored.tags].filter(([name, stats]) => stats.fresh || fresh.tags.has(name) || !plant.tags.has(name));
  const base = kept.length === stored.tags.size ? stored : { ...stored, tags: new Map(kept), balances: new Map() };
  const inputs = mergeInputs(plant, base, fresh, true);
  if (inputs.tags.size === 0) store.inputs.remove(stored);
  else if (inputs !== stored) store.inputs.save(inputs);
  return inputs;
}

function removeLines(store: Store, startMs: number, kept: readonly Line[]): number {
  const keep = new Set(kept.map(({ id }) => id));
  const gone = store.windows.linesAt(startMs).filter((line) => !keep.has(line));
  for (const line of gone) store.windows.remove(line, startMs);
  return gone.length;
}

function eventsIn(store: Store, span: Span): string[] {
  const alarms = store.alarms
    .between(span)
    .map(({ id, raisedAtMs, clearedAtMs }) => `${id} ${raisedAtMs} ${clearedAtMs}`);
  return [...store.fits.between(span).map(({ id }) => id), ...alarms];
}

/**
 * All or nothing. With `dropFromMs`, whatever the record has from then on is removed first. The caller holds the data
 * folder's lock.
 */
export function recompute(plant: Plant, store: Store, fromMs: number, dropFromMs?: number): Recomputed {
  store.tagIds.register(plant.tags.keys());
  while (store.samples.journalCount() > 0) finish(store.samples.sorting());
  return store.transaction(() => {
    const startOf = (timeMs: number): number => store.inputs.at(timeMs)?.startMs ?? timeMs;
    const future = { startMs: startOf(dropFromMs ?? ALL_TIME.endMs), endMs: ALL_TIME.endMs };
    const span = { startMs: Math.min(startOf(fromMs), future.startMs), endMs: ALL_TIME.endMs };
    const eventsBefore = eventsIn(store, span);
    const samplesOf = samplesFor(plant, store, span);
    if (dropFromMs !== undefined) {
      store.samples.dropFrom(dropFromMs);
      new HistoryStore(store.db).dropFrom(dropFromMs);
    }
    let removed = 0;
    for (const stored of store.inputs.between(span)) {
      const stays = stored.startMs < future.startMs;
      const seriesOf = stays ? samplesOf(stored) : undefined;
      const { tags } = seriesOf ? reread(plant, store, seriesOf, stored) : stored;
      const fed = plant.lines.filter((line) => stays && line.tags.some((name) => tags.has(name)));
      removed += removeLines(store, stored.startMs, fed);
    }
    store.inputs.remove(future);
    const recorder = new Recorder(plant, store);
    const windows = recorder.recompute(span.startMs);
    recorder.commit();
    const events = new Set(eventsIn(store, span));
    if (eventsBefore.some((event) => !events.has(event))) {
      const startMs = Math.max(span.startMs, store.inputs.extent()?.startMs ?? future.startMs);
      store.rewrites.add('events', null, { ...span, startMs }, true);
    }
    return { windows, removed };
  });
}
