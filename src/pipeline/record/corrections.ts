/** Late samples reopen windows, which are then calculated again from the raw samples. */

import type { Span } from '../../base/time.js';
import type { Work } from '../../base/work.js';
import { aggregating, mergeInputs, streamTags, type WindowInputs } from '../../monitor/windows/inputs.js';
import type { Plant } from '../../plant/plant.js';
import type { Reopened } from '../../store/reopened.js';
import { SampleReader } from '../../store/sample-reader.js';
import type { Store } from '../../store/store.js';
import type { Timeline } from '../versions/timeline.js';

/** From this moment on, the record has every raw sample that bears on a window. */
export function rawFromMs(plant: Plant, store: Store): number {
  return store.samples.keptFromMs() + 2 * plant.longestHoldMs;
}

/** A window's inputs with some tags, and the balances that they are part of, read anew. Undefined if nothing changes. */
function* reread(
  plant: Plant,
  store: Store,
  reader: SampleReader,
  span: Span,
  tags: Set<string>,
): Work<WindowInputs | undefined> {
  const lines = plant.lines.filter((line) => streamTags(line).some((name) => tags.has(name)));
  for (const { name, formula } of plant.tags.values()) if (formula !== undefined) tags.add(name);
  const fresh = yield* aggregating(plant, (tag) => reader.seriesOf(tag, span), span, { lines, tags });
  if (fresh.tags.size === 0) return undefined;
  const stored = store.inputs.at(span.startMs);
  const merged = stored ? mergeInputs(plant, stored, fresh, span.startMs >= rawFromMs(plant, store)) : fresh;
  return merged === stored ? undefined : merged;
}

/**
 * Corrects the reopened windows that end by `dueMs`, oldest first, and hands each changed one to `save`. Time from
 * `headMs` on has not been closed, and needs no correction.
 */
export function* correcting(
  timeline: Timeline,
  store: Store,
  { dueMs, headMs }: { dueMs: number; headMs: number },
  save: (inputs: WindowInputs) => void,
): Work {
  const plant = timeline.latest;
  const entries = store.reopened.all();
  const lastId = entries.reduce((last, { id }) => Math.max(last, id), 0);
  const lastMs = entries.reduce((last, { endMs }) => Math.max(last, endMs), 0);
  let timeMs = entries[0]?.startMs ?? headMs;
  const around = {
    startMs: store.inputs.spanAt(timeMs, plant.windowMs).startMs,
    endMs: store.inputs.spanAt(lastMs, plant.windowMs).endMs,
  };
  const reader = new SampleReader(store, around, plant.longestHoldMs);
  let open: Reopened[] = [];
  for (let next = 0; timeMs < headMs; ) {
    const span = store.inputs.spanAt(timeMs, timeline.at(timeMs).windowMs);
    if (span.endMs > dueMs) break;
    for (let entry = entries[next]; entry && entry.startMs < span.endMs; entry = entries[++next]) open.push(entry);
    const inputs = yield* reread(timeline.at(span.startMs), store, reader, span, new Set(open.map(({ tag }) => tag)));
    if (inputs) save(inputs);
    open = open.filter(({ endMs }) => endMs > span.endMs);
    timeMs = open.length > 0 ? span.endMs : (entries[next]?.startMs ?? headMs);
    yield;
  }
  store.reopened.narrow(lastId, { startMs: timeMs, endMs: headMs });
}
