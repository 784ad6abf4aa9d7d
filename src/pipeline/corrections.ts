import { aggregate, mergeInputs } from '../monitor/windows/inputs.js';
import { SampleBuffer } from '../monitor/windows/series.js';
import type { Plant } from '../plant/plant.js';
import type { Store } from '../store/store.js';
import type { Span } from '../time.js';
import type { Recorder } from './recorder.js';

/** The closed time that late samples have touched, and their tags. */
export interface Reopened extends Span {
  tags: string[];
}

/** Adds the stored samples of a span to a buffer: of some tags, or of all that the plant has. */
export function loadSamples(
  plant: Plant,
  store: Store,
  buffer: SampleBuffer,
  span: Span,
  tags: Iterable<string> = plant.tags.keys(),
): void {
  const series = new Map(
    [...tags].filter((name) => plant.tags.has(name)).map((name) => [store.tagIds.idOf(name), buffer.of(name)]),
  );
  store.samples.visit(span, (tagId, timeMs, value) => series.get(tagId)?.add(timeMs, value));
}

/** Computes the reopened windows again from the raw samples. */
export function correctWindows(plant: Plant, store: Store, recorder: Recorder, reopened: Reopened): void {
  const tags = new Set(reopened.tags);
  for (const line of plant.lines) {
    if (reopened.tags.some((name) => line.balanceTags.includes(name)))
      for (const name of line.balanceTags) tags.add(name);
  }
  const first = store.inputs.spanAt(reopened.startMs, plant.windowMs);
  const last = store.inputs.spanAt(reopened.endMs - 1, plant.windowMs);
  const buffer = new SampleBuffer();
  loadSamples(
    plant,
    store,
    buffer,
    { startMs: first.startMs - 2 * plant.longestHoldMs, endMs: last.endMs + plant.longestHoldMs },
    tags,
  );
  for (let span = first; span.startMs < reopened.endMs; span = store.inputs.spanAt(span.endMs, plant.windowMs)) {
    const fresh = aggregate(plant, buffer, span);
    // A line of which only some tags were loaded has no whole balance here.
    for (const line of plant.lines)
      if (!line.balanceTags.every((name) => tags.has(name))) fresh.balances.delete(line.id);
    const stored = store.inputs.at(span.startMs);
    const merged = stored ? mergeInputs(plant, stored, fresh, true) : fresh;
    if (merged !== stored && merged.tags.size > 0) recorder.correct(merged);
  }
}
