/**
 * Makes the results follow from the facts. It has one way to do so: go back to a checkpoint from before the last change,
 * and run the watch forward. New windows, late data, a filled gap, a recompute, a survey, a restart and an upgrade all
 * take it. Each slice of the work is a transaction, so a kill loses nothing.
 */

import { groupsOf } from '../../base/statistics.js';
import type { Span } from '../../base/time.js';
import { ALL_TIME, DAY_MS, HOUR_MS } from '../../base/time.js';
import type { Work } from '../../base/work.js';
import type { SurveyReading } from '../../insulation/reading.js';
import { conditionOf } from '../../monitor/alarms/symptom.js';
import type { LineDay } from '../../monitor/line-watch.js';
import type { Step, WatchSources, WatchState } from '../../monitor/watch.js';
import { STATE_VERSION, Watch } from '../../monitor/watch.js';
import type { WindowInputs } from '../../monitor/windows/inputs.js';
import type { LineWindow } from '../../monitor/windows/line-window.js';
import { hasReason } from '../../monitor/windows/reasons.js';
import type { Line, Plant } from '../../plant/plant.js';
import { checkpointSpacingMs } from '../../store/checkpoints.js';
import type { Progress } from '../../store/progress.js';
import type { Store } from '../../store/store.js';
import { Timeline } from '../versions/timeline.js';
import { AlarmBook, draftFromMs } from './alarm-book.js';
import { HourCache } from './hour-cache.js';
import type { Reread } from './rereading.js';
import { rereading } from './rereading.js';
import { Results } from './results.js';

/** A live daemon keeps a checkpoint at least this often, so that a late sample costs little however short the windows are. */
const WINDOWS_PER_CHECKPOINT = 60;

/** A meter found dead spoils windows from up to this long before, without any alarm yet. */
const DEAD_UNNOTICED_MS = HOUR_MS;

export function watchSources(timeline: Timeline, store: Store, hours: HourCache = new HourCache(store)): WatchSources {
  const keys = new Map<string, string>();
  const keyOf = ({ section }: SurveyReading): string =>
    keys.get(section) ?? (keys.set(section, timeline.keyOf('section', section)).get(section) as string);
  const surveys = new Map(
    groupsOf(store.surveys.readings(), keyOf).map((group) => [keyOf(group[0] as SurveyReading), group]),
  );
  return { hoursOf: (line) => hours.of(line), surveysOf: ({ key }) => surveys.get(key) ?? [] };
}

/** The watch as the last checkpoint has it, which is at most an hour behind the record. It is retired, and only reads. */
export function recentWatch(timeline: Timeline, store: Store): Watch {
  return new Watch(
    timeline.latest,
    watchSources(timeline, store),
    store.checkpoints.latest<WatchState>(ALL_TIME.endMs, STATE_VERSION, false)?.state,
  );
}

/** Windows are made gaps when a failed meter is noticed, so a change before that moment reaches back to the failure. */
function beforeFailures(store: Store, timeMs: number): number {
  const unnoticed = store.alarms
    .between({ startMs: timeMs, endMs: ALL_TIME.endMs })
    .filter(({ condition, raisedAtMs }) => /^tag\/(frozen|dead)\//.test(condition) && raisedAtMs > timeMs);
  const last = store.inputs.at(timeMs - 1)?.startMs ?? timeMs;
  const hasDead = store.windows
    .linesAt(last)
    .some((line) => hasReason(store.windows.get(line, last) as LineWindow, 'dead-meter'));
  return Math.min(hasDead ? timeMs - DEAD_UNNOTICED_MS : timeMs, ...unnoticed.map(({ sinceMs }) => sinceMs));
}

export class Recorder {
  /** The plant at each time, as the record had it when the work last began. */
  timeline: Timeline;
  readonly #store: Store;
  readonly #live: boolean;
  readonly #hours: HourCache;
  #work: Generator<unknown, never> | undefined;
  #progress: Progress;
  #book: AlarmBook | undefined;
  /** The watch as it last was at the end of the record. */
  #present: Watch | undefined;
  #closed: LineWindow[] = [];

  /** Only a `live` recorder sends notifications. Only the holder of the data folder's lock may call `catchUp`. */
  constructor(plant: Plant, store: Store, { live = false }: { live?: boolean } = {}) {
    this.timeline = new Timeline(plant, store);
    this.#store = store;
    this.#live = live;
    this.#hours = new HourCache(store);
    this.#progress = store.progress.get();
  }

  /** Reads the plant's versions again, which a command may have changed. */
  refresh(): void {
    this.#store.tagIds.load();
    this.timeline = new Timeline(this.timeline.today, this.#store);
  }

  /** Works for as long as `hasTime` says so. Returns whether the results have reached the end of the facts. */
  catchUp(hasTime: () => boolean = () => true): boolean {
    const store = this.#store;
    if (this.#work && isSettled(store) && store.progress.get().revision === this.#progress.revision && !this.#book)
      return true;
    try {
      return store.transaction(() => {
        const stored = store.progress.get();
        if (stored.outside !== this.#progress.outside || !this.#work) this.refresh();
        if (stored.revision !== this.#progress.revision) this.#work = undefined;
        this.#progress = stored;
        this.#work ??= this.#running();
        let isIdle = false;
        do isIdle = this.#work.next().value === 'idle';
        while (!isIdle && hasTime());
        this.#book?.save();
        store.progress.change(this.#progress);
        return isIdle;
      });
    } catch (error) {
      this.#work = this.#book = undefined;
      this.#closed = [];
      this.#hours.forgetFrom(ALL_TIME.startMs);
      throw error;
    }
  }

  /** The windows that have been added at the end of the record since the last call. */
  takeClosed(): LineWindow[] {
    return this.#closed.splice(0);
  }

  /** What a window at the end of the record comes to, without recording it. */
  previewing(inputs: WindowInputs): Work<LineWindow[]> {
    const { latest } = this.timeline;
    this.#present ??= recentWatch(this.timeline, this.#store);
    if (this.#present.plant !== latest)
      this.#present = this.#present.retiredCopy(latest, watchSources(this.timeline, this.#store));
    return this.#present.previewing(inputs, this.#store.inputs.at(inputs.startMs - 1));
  }

  *#running(): Generator<unknown, never> {
    const store = this.#store;
    const { timeline } = this;
    const isRedo = this.#progress.untilMs < this.#progress.publishedMs;
    const fromMs = isRedo ? beforeFailures(store, this.#progress.untilMs) : this.#progress.untilMs;
    this.#progress.untilMs = store.inputs.at(fromMs)?.startMs ?? fromMs;
    this.#present?.retire();
    let checkpoint = store.checkpoints.latest<WatchState>(this.#progress.untilMs, STATE_VERSION);
    const sources = watchSources(timeline, store, this.#hours);
    const results = new Results(timeline, store);
    const openHourMs = Math.floor(((checkpoint?.state.untilMs ?? ALL_TIME.startMs) - 1) / HOUR_MS) * HOUR_MS;
    store.learning.dropFrom(
      openHourMs,
      this.#progress.upgrading ? (checkpoint?.state.day?.startMs ?? ALL_TIME.startMs) : this.#progress.untilMs,
    );
    this.#hours.forgetFrom(openHourMs);
    let cursorMs = checkpoint?.atMs ?? ALL_TIME.startMs;
    let watch = new Watch(timeline.at((checkpoint?.state.untilMs ?? cursorMs) - 1), sources, checkpoint?.state);
    // Its state would otherwise stay in memory after the plant has changed.
    checkpoint = undefined;
    let previous = store.inputs.at(cursorMs - 1);
    let [checkpointMs, unsaved] = [cursorMs, 0];
    let reread: Reread | undefined;
    let packedDay: number | undefined;
    this.#book = undefined;
    const book = (): AlarmBook => {
      if (this.#book) return this.#book;
      this.#book = new AlarmBook(timeline, store, this.#progress.untilMs);
      if (!this.#progress.upgrading) this.#book.refresh(watch.symptoms());
      return this.#book;
    };

    for (;;) {
      const headMs = store.inputs.extent()?.endMs ?? cursorMs;
      for (const stored of store.inputs.between({ startMs: cursorMs, endMs: ALL_TIME.endMs })) {
        const { startMs, endMs } = stored;
        const isNew = startMs >= this.#progress.untilMs;
        if (isNew) book();
        if (
          startMs - checkpointMs >= checkpointSpacingMs(headMs - startMs) ||
          (this.#live && unsaved >= WINDOWS_PER_CHECKPOINT && headMs - startMs < HOUR_MS)
        ) {
          yield* store.checkpoints.saving(startMs, STATE_VERSION, watch.state(), headMs);
          [checkpointMs, unsaved] = [startMs, 0];
        }
        const plant = timeline.at(startMs);
        if (plant !== watch.plant) {
          // For a line that is retired here, this is the end of its last day.
          if (isNew || this.#progress.upgrading) this.#saveDays(watch.days());
          if (watch === this.#present) this.#present = undefined;
          [watch, reread] = [new Watch(plant, sources, watch.state()), undefined];
        }
        const rereads =
          isNew &&
          this.#progress.reread &&
          startMs >= this.#progress.reread.startMs &&
          startMs < this.#progress.reread.endMs;
        if (rereads) reread ??= rereading(plant, store);
        const inputs = rereads && reread ? yield* reread(stored) : stored;
        const step =
          inputs.tags.size > 0
            ? yield* this.#advancing(watch, results, inputs, previous, isNew)
            : { windows: [], spoiled: [] };
        if (isNew) {
          const saved = results.save(startMs, step);
          if (
            this.#live &&
            endMs > this.#progress.publishedMs &&
            startMs >= (this.#progress.newsFromMs ?? ALL_TIME.endMs)
          )
            this.#closed.push(...saved);
          if (inputs.tags.size > 0) book().enter(watch.symptoms(), endMs);
          this.#progress.untilMs = endMs;
        } else if (this.#progress.upgrading) results.complete(step);
        [previous, cursorMs, unsaved] = [inputs, endMs, unsaved + 1];
        this.#progress.cursorMs = endMs;
        yield;
        if (Math.floor(startMs / DAY_MS) !== packedDay) yield* store.packing(startMs);
        packedDay = Math.floor(startMs / DAY_MS);
      }
      this.#finish(watch, results, book(), cursorMs);
      yield 'idle';
    }
  }

  *#advancing(
    watch: Watch,
    results: Results,
    inputs: WindowInputs,
    previous: WindowInputs | undefined,
    isNew: boolean,
  ): Work<Step> {
    const store = this.#store;
    const { startMs } = inputs;
    const { job } = watch;
    for (const { line, subject, fromMs } of store.learning.acceptances(watch.lastStartMs, startMs)) {
      watch.accept(line, subject, fromMs);
      this.#book?.accept(conditionOf.line({ key: line }, subject), fromMs);
    }
    const { hours, days } = watch.turn(startMs);
    for (const [line, hour] of hours) this.#hours.save(line, hour);
    if (isNew || this.#progress.upgrading) this.#saveDays(days);
    const fits = yield* watch.doJob(startMs);
    if (watch.job !== job && (isNew || this.#progress.upgrading)) {
      const goneMs = results.saveFits(
        fits,
        { startMs: job?.endMs ?? ALL_TIME.startMs, endMs: watch.job?.endMs ?? startMs },
        !isNew,
      );
      if (goneMs !== undefined) this.#book?.erased(goneMs);
    }
    const lines =
      this.timeline.seals.length > 0
        ? watch.plant.lines.filter(({ id }) => this.timeline.sealOn(id, startMs)?.learns !== false)
        : watch.plant.lines;
    return yield* watch.advance(lines, inputs, previous, downSources(watch.plant, store, inputs));
  }

  #saveDays(days: readonly [Line, LineDay][]): void {
    for (const [{ key }, day] of days) this.#store.learning.saveDay(key, day);
  }

  #finish(watch: Watch, results: Results, book: AlarmBook, endMs: number): void {
    const { newsFromMs, publishedMs, revision } = this.#progress;
    const goneMs = results.saveFits(
      [],
      { startMs: watch.job?.endMs ?? ALL_TIME.startMs, endMs: ALL_TIME.endMs },
      false,
    );
    if (goneMs !== undefined) book.erased(goneMs);
    this.#saveDays(watch.days());
    book.publish(this.#live && newsFromMs !== null ? { fromMs: newsFromMs, toldUntilMs: publishedMs } : null);
    this.#book = undefined;
    this.#present = watch;
    Object.assign(this.#progress, {
      untilMs: endMs,
      publishedMs: endMs,
      doneRevision: revision,
      newsFromMs: null,
      reread: null,
      upgrading: false,
    });
  }
}

/** Whether the results follow from all the facts. */
export function isSettled(store: Store): boolean {
  const { revision, doneRevision, publishedMs } = store.progress.get();
  return revision === doneRevision && publishedMs >= (store.inputs.extent()?.endMs ?? publishedMs);
}

/** Whether results before a moment are still being made, so that a report on them might be part old and part new. */
export function isUnderway(store: Store, endMs: number): boolean {
  if (isSettled(store) || !store.inputs.extent()) return false;
  const { untilMs, upgrading } = store.progress.get();
  return upgrading || Math.min(untilMs, draftFromMs(store)) < endMs;
}

const connections = new WeakMap<Plant, string[]>();

/** The connections that had a `system` alarm in a window, which stands for the tags that they failed to deliver. */
function downSources(plant: Plant, store: Store, { startMs, endMs }: Span): Set<string> {
  const names = connections.get(plant) ?? [...new Set([...plant.tags.values()].flatMap(({ from }) => from ?? []))];
  connections.set(plant, names);
  return new Set(
    names.filter((name) =>
      store.alarms.ofCondition(conditionOf.system(`source:${name}`), startMs).some(({ sinceMs }) => sinceMs < endMs),
    ),
  );
}
