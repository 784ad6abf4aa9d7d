/** Runs samples from history through the same windows and recorder as live ones. */

import { groupsOf, sumOf } from '../../base/statistics.js';
import { ALL_TIME, DAY_MS, HOUR_MS, type Span } from '../../base/time.js';
import type { Work } from '../../base/work.js';
import { aggregate, mergeInputs, type WindowInputs } from '../../monitor/windows/inputs.js';
import { sameStats } from '../../monitor/windows/tag-stats.js';
import type { Plant, Tag } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';
import { editNote, holdFrom, introduce } from '../versions/adopt.js';
import { Timeline } from '../versions/timeline.js';
import { ReplaySamples } from './replay-samples.js';
import type { OnProgress, Settle } from './settle.js';
import { inSlices, settlingHere } from './settle.js';
import { Spool } from './spool.js';

/** Takes a value in the tag's own unit; NaN is bad quality. */
export type PushSample = (tag: string, timeMs: number, value: number) => void;

/** Takes back what was pushed for some whole hours. */
export type DiscardSamples = (span: Span) => void;

export interface ReplayOptions {
  nowMs?: number;
  /** Takes the share of the work after the reading that is done. */
  onProgress?: OnProgress;
  /** Where another process holds the data folder's lock. */
  elsewhere?: Settle;
  /** Takes what the user should know about the plant file. */
  onNote?: (note: string) => void;
}

export interface ReplayResult {
  /** From the first sample to the last. Null when there was none. */
  span: Span | null;
  /** How many windows were added or changed. */
  windows: number;
  /** How many samples took the place of another value of the same tag and time. */
  replaced: number;
}

/** Pushes the samples, in any order, with their values in the units of the plant that it is given. */
export type ReadSamples = (push: PushSample, discard: DiscardSamples, plant: Plant) => Promise<void> | void;

/** Walks the windows that the replayed samples reach, and stores the inputs of those that they change. */
class Pass {
  changed = 0;
  /** The first change since it was last reset. */
  changedFromMs = ALL_TIME.endMs;
  readonly #plantAt: (timeMs: number) => Plant;
  readonly #store: Store;
  readonly #samples: ReplaySamples;
  #nextMs = ALL_TIME.startMs;

  constructor(timeline: Timeline, store: Store, samples: ReplaySamples) {
    // A tag that the plant didn't have yet is kept too, for a recompute which says that it did.
    const wider = new Map(
      timeline
        .spans()
        .map(({ plant }) => [
          plant,
          plant === timeline.latest ? plant : { ...plant, tags: new Map([...timeline.today.tags, ...plant.tags]) },
        ]),
    );
    this.#plantAt = (timeMs) => wider.get(timeline.at(timeMs)) as Plant;
    this.#store = store;
    this.#samples = samples;
  }

  /** Records the windows that reach into a span and end by a time. */
  through({ startMs, endMs }: Span, untilMs: number): void {
    this.#nextMs = Math.max(this.#nextMs, startMs);
    while (this.#nextMs < Math.min(endMs, untilMs)) {
      const span = this.#store.inputs.spanAt(this.#nextMs, this.#plantAt(this.#nextMs).windowMs);
      if (span.endMs > untilMs) break;
      this.#nextMs = this.#record(span)
        ? span.endMs
        : Math.max(span.endMs, Math.min(this.#samples.after.firstFrom(span.endMs), untilMs));
    }
  }

  #record(span: Span): boolean {
    const plant = this.#plantAt(span.startMs);
    const fresh = aggregate(plant, this.#samples.after, span);
    if (fresh.tags.size === 0) return false;
    const stored = this.#store.inputs.at(span.startMs);
    const inputs = stored ? this.#merged(plant, stored, fresh) : fresh;
    if (inputs === stored) return true;
    this.changed++;
    this.changedFromMs = Math.min(this.changedFromMs, span.startMs);
    this.#store.inputs.save(inputs);
    return true;
  }

  /** A stored window that the samples at hand don't explain was made live, from samples that are gone. */
  #merged(plant: Plant, stored: WindowInputs, fresh: WindowInputs): WindowInputs {
    const replaced = mergeInputs(plant, stored, fresh, true);
    if (replaced === stored) return stored;
    const before = aggregate(plant, this.#samples.before, stored);
    const explained = [...stored.tags].every(
      ([name, stats]) => !fresh.tags.has(name) || sameStats(stats, before.tags.get(name)),
    );
    return explained ? replaced : mergeInputs(plant, stored, fresh, false);
  }
}

/** Storing the samples takes about this share of the time, and the results the rest. */
const STORING_SHARE = 0.3;

async function storeSamples(
  timeline: Timeline,
  store: Store,
  spool: Spool,
  { nowMs = Date.now(), onProgress, elsewhere }: ReplayOptions,
): Promise<ReplayResult> {
  const plants = timeline.spans().map(({ plant }) => plant);
  const holdMs = Math.max(...plants.map(({ longestHoldMs }) => longestHoldMs));
  // A totalizer's rate depends on readings before and after, and a stored window may be as long as an hour.
  const aheadMs = plants.some(({ tags }) => [...tags.values()].some((tag) => tag.totalizer)) ? holdMs : 0;
  const marginMs = 3 * holdMs + HOUR_MS;
  const stretches = spool.stretches(2 * (marginMs + HOUR_MS));
  const [first, last] = [stretches[0], stretches.at(-1)];
  if (!first || !last) return { span: null, windows: 0, replaced: 0 };
  const samples = new ReplaySamples(timeline.today, store, spool, last.endMs);
  const pass = new Pass(timeline, store, samples);
  // A window that is still open is left to the daemon, which finds its samples in the record.
  const closedMs = last.endMs > nowMs ? ALL_TIME.endMs : nowMs;
  const totalMs = sumOf(stretches, ({ startMs, endMs }) => endMs - startMs + 2 * marginMs);
  let doneMs = 0;
  function* passing(): Work {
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
        yield;
        yield* store.inputs.rows.packing(hourMs - marginMs - DAY_MS);
      }
    }
    samples.finish();
  }
  await inSlices(store, passing(), elsewhere !== undefined, () => {
    store.progress.noteOutside(pass.changedFromMs);
    pass.changedFromMs = ALL_TIME.endMs;
    onProgress?.(STORING_SHARE * Math.min(doneMs / totalMs, 1));
  });
  return { span: { startMs: first.startMs, endMs: last.endMs }, windows: pass.changed, replaced: samples.replaced };
}

/** Files may hold the tags that the plant had at their time, under any of their names. */
function readingsFor(timeline: Timeline, editedMs: number): { plant: Plant; spans: Span[] }[] {
  const { today } = timeline;
  const spans = timeline.spans();
  const retired = spans.flatMap(({ plant }) => [...plant.tags]);
  const unitsOf = ({ tags }: Plant): string =>
    JSON.stringify(
      [...tags].flatMap(([name, { unit }]) =>
        unit.symbol === (today.tags.get(name)?.unit ?? unit).symbol ? [] : [name, unit.symbol],
      ),
    );
  // The plant file has yet to be adopted, so the time after the record is its own.
  const last = spans.at(-1) as (typeof spans)[number];
  const all = [
    ...spans.slice(0, -1),
    { ...last, endMs: editedMs },
    { startMs: editedMs, endMs: ALL_TIME.endMs, plant: today },
  ];
  return groupsOf(all, ({ plant }) => unitsOf(plant)).map((group) => {
    const then = (group[0] as typeof last).plant.tags;
    const tags = new Map(
      [...retired, ...today.tags].map(([name, tag]) => [name, { ...tag, unit: (then.get(name) ?? tag).unit }]),
    );
    for (const { name, formerly } of today.tags.values())
      for (const old of formerly) tags.set(old, { ...(tags.get(name) as Tag), name: old, column: undefined });
    for (const [name, { formula }] of tags) if (formula !== undefined) tags.delete(name);
    return { plant: { ...today, tags }, spans: group };
  });
}

/** A record's last windows may hold only values that were held over. New samples for them are the edited plant's. */
function heldOver(store: Store): Span {
  const endMs = store.inputs.extent()?.endMs ?? ALL_TIME.startMs;
  const freshMs = store.inputs.freshUntilMs() ?? endMs;
  return { startMs: freshMs > (store.plants.versions().at(-1)?.fromMs ?? 0) ? freshMs : endMs, endMs };
}

/**
 * Nothing is stored until `read` has finished, so a file that can't be read leaves the record as it was. After that, a
 * replay that is cut short has stored its first part, and the same replay again does the rest.
 */
export async function replay(
  plant: Plant,
  store: Store,
  read: ReadSamples,
  options: ReplayOptions = {},
): Promise<ReplayResult> {
  const { onNote, onProgress, elsewhere } = options;
  for (const note of introduce(plant, store)) onNote?.(note);
  const renamed = new Map([...plant.tags.values()].flatMap(({ name, formerly }) => formerly.map((old) => [old, name])));
  const spool = new Spool(store.folder);
  try {
    const tail = heldOver(store);
    const readings = readingsFor(new Timeline(plant, store), tail.startMs);
    for (const reading of readings) {
      const ids = new Map(
        [...reading.plant.tags.keys()].map((name) => [name, store.tagIds.idOf(renamed.get(name) ?? name)]),
      );
      const push: PushSample = (tag, timeMs, value) => {
        if (readings.length === 1 || reading.spans.some(({ startMs, endMs }) => timeMs >= startMs && timeMs < endMs))
          spool.add(ids.get(tag) ?? store.tagIds.idOf(tag), Math.round(timeMs), value);
      };
      await read(push, (span) => spool.discard(span), reading.plant);
    }
    const isReached =
      tail.startMs < tail.endMs &&
      spool.stretches(0).some(({ startMs, endMs }) => startMs < tail.endMs && endMs >= tail.startMs);
    if (holdFrom(plant, store, isReached ? tail.startMs : undefined)) onNote?.(editNote(plant, store));
    const result = await storeSamples(new Timeline(plant, store), store, spool, options);
    await (elsewhere ?? settlingHere(plant, store))((share) =>
      onProgress?.(STORING_SHARE + (1 - STORING_SHARE) * share),
    );
    return result;
  } finally {
    spool.close();
  }
}
