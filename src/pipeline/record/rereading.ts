/** Makes a window's inputs again for a corrected plant, from its samples where those are still there. */

import type { Span } from '../../base/time.js';
import { ALL_TIME, HOUR_MS } from '../../base/time.js';
import type { Work } from '../../base/work.js';
import type { SeriesOf, WindowInputs } from '../../monitor/windows/inputs.js';
import { aggregating, mergeInputs, withFormulas } from '../../monitor/windows/inputs.js';
import { SampleBuffer } from '../../monitor/windows/series.js';
import type { Plant } from '../../plant/plant.js';
import { HistoryStore } from '../../store/history.js';
import { SampleReader } from '../../store/sample-reader.js';
import type { Store } from '../../store/store.js';
import { rawFromMs } from './corrections.js';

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

export type Reread = (stored: WindowInputs) => Work<WindowInputs>;

/** Give it the windows oldest first. It stores what it finds; a window that is left without any tag is removed. */
export function rereading(plant: Plant, store: Store): Reread {
  const liveMs = store.inputs.liveFromMs();
  const replayed = replayedSamples(plant, store);
  const hasFormulas = [...plant.tags.values()].some(({ formula }) => formula !== undefined);
  const samplesOf = (window: Span): SeriesOf | undefined => {
    if (window.endMs <= liveMs) return replayed(window);
    const reader =
      window.startMs >= rawFromMs(plant, store) ? new SampleReader(store, window, plant.longestHoldMs) : undefined;
    return reader && ((tag) => reader.seriesOf(tag, window));
  };
  return function* (stored) {
    const seriesOf = samplesOf(stored);
    let inputs = hasFormulas && !seriesOf ? withFormulas(plant, stored) : stored;
    if (seriesOf) {
      const fresh = yield* aggregating(plant, seriesOf, stored);
      // A value that only held over into the window may be stale by now.
      const kept = [...stored.tags].filter(
        ([name, stats]) => stats.fresh || fresh.tags.has(name) || !plant.tags.has(name),
      );
      inputs = mergeInputs(
        plant,
        kept.length === stored.tags.size ? stored : { ...stored, tags: new Map(kept), balances: new Map() },
        fresh,
        true,
      );
    }
    if (inputs.tags.size === 0) store.inputs.remove(stored);
    else if (inputs !== stored) store.inputs.save(inputs);
    return inputs;
  };
}
