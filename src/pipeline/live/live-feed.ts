import { ALL_TIME, MINUTE_MS, type Span } from '../../base/time.js';
import { finish, type Work } from '../../base/work.js';
import { aggregating, type SeriesOf, type WindowInputs } from '../../monitor/windows/inputs.js';
import type { LineWindow } from '../../monitor/windows/line-window.js';
import { reachOf } from '../../monitor/windows/steps.js';
import type { Plant } from '../../plant/plant.js';
import { isDiskError } from '../../store/database.js';
import { SampleReader } from '../../store/sample-reader.js';
import { BATCH_SAMPLES } from '../../store/samples.js';
import type { Store } from '../../store/store.js';
import { correcting } from '../record/corrections.js';
import type { Recorder } from '../record/recorder.js';
import { FeedClock, FUTURE_MS } from './feed-clock.js';
import { RecentSamples, type RecentTag } from './recent-samples.js';
import { SampleJournal } from './sample-journal.js';

const SORT_INTERVAL_MS = 10 * MINUTE_MS;
const COMMAND_PAUSE_MS = 400;
/** A correction costs in proportion to the plant, so a large one gathers its late samples for longer. */
const CORRECTION_PAUSE_MS_PER_TAG = 3;

export interface FeedLimits {
  /** How many samples stay in memory for the open windows. */
  recent: number;
  /** How many may wait in memory while the record can't be written. */
  waiting: number;
}

const LIMITS: FeedLimits = { recent: 1_000_000, waiting: 1_000_000 };

/** Collects live samples, makes them durable, and closes each window once its lateness has passed. It reads no clock. */
export class LiveFeed {
  /** Whether `tick` ran out of time before it ran out of work. */
  busy = false;
  #plant: Plant;
  #recorder: Recorder;

  readonly #store: Store;
  readonly #limits: FeedLimits;
  readonly #clock: FeedClock;
  #recent: RecentSamples;
  readonly #journal: SampleJournal;
  /** The end of the last recorded window. */
  #headMs: number;
  /** A sample that bears on time before this is late: the head, or the end of the window that is being closed. */
  #closedMs: number;
  /** No window between the head and this moment has data. */
  #nextMs: number;
  #sortedAtMs: number;
  #correctedAtMs = Number.NEGATIVE_INFINITY;
  readonly #jobs = new Map<'sort' | 'correct' | 'close', Work>();
  /** The last change that a command made to the record, and when it was noticed. */
  #outside: { count: number; atMs: number; read: boolean };
  #diskError: unknown;
  /** By tag, when its samples began to be dropped for want of room. */
  readonly #lost = new Map<string, number>();

  constructor(plant: Plant, store: Store, recorder: Recorder, nowMs: number, limits: FeedLimits = LIMITS) {
    this.#plant = plant;
    this.#store = store;
    this.#recorder = recorder;
    this.#limits = limits;
    this.#outside = { count: store.progress.get().outside, atMs: Number.NEGATIVE_INFINITY, read: true };
    this.#clock = new FeedClock(nowMs);
    this.#sortedAtMs = nowMs;

    // A replay can leave days of samples in the journal.
    while (store.samples.journalCount() > 2 * BATCH_SAMPLES) finish(store.samples.sorting());
    this.#journal = new SampleJournal(store);
    this.#headMs = store.inputs.extent()?.endMs ?? ALL_TIME.startMs;
    this.#closedMs = this.#headMs;
    this.#nextMs = this.#headMs;
    this.#recent = new RecentSamples(Math.min(this.#headMs, nowMs), limits.recent);
    this.#recent.load(plant, store, nowMs);
  }

  get headMs(): number {
    return this.#headMs;
  }

  /** Why the record can't be written, if it can't. */
  get diskError(): unknown {
    return this.#diskError;
  }

  /** Whether a command has put another plant file in use. No window closes until `replan`. */
  get isOutdated(): boolean {
    return !this.#outside.read && !this.#recorder.timeline.isCurrent;
  }

  /** How many samples `openInputs` would go through. */
  get recentCount(): number {
    return this.#recent.count;
  }

  /** Takes a value in the tag's own unit; NaN is bad quality. Returns why it was refused, if it was. */
  push(name: string, timeMs: number, value: number): string | undefined {
    const entry = this.#recent.tags.get(name);
    if (!entry) return 'the plant file has no such tag';
    if (!(timeMs <= this.#clock.latestMs + FUTURE_MS))
      return "its time is more than 5 minutes ahead; check the source's clock";
    if (timeMs < this.#clock.earliestMs - this.#plant.keepSamplesMs)
      return 'it is older than "keepSamples"; bring it in with "steamloss replay"';
    const isNewest = !((entry.series.times.at(-1) ?? Number.NaN) >= timeMs);
    if (!isNewest && entry.series.has(timeMs, value)) return undefined;
    if (this.#journal.waiting >= this.#limits.waiting && !this.#makeRoom()) {
      if (isNewest && !this.#lost.has(name)) this.#lost.set(name, timeMs);
      return "the record can't be written, and no more samples fit in memory";
    }
    this.#take(entry, timeMs, value);
    return undefined;
  }

  /** When it returns, everything pushed so far survives SIGKILL. After a failure it throws until a `tick` succeeds. */
  flush(): void {
    if (this.#diskError) throw this.#diskError;
    this.#writing(() => this.#journal.write());
  }

  /** Tries to store what waits, whatever failed before. */
  forceFlush(): void {
    this.#journal.write();
    this.#markLost();
    this.#journal.write();
  }

  /** Does what is due for as long as `hasTime` says so, and returns the windows that it closed. */
  tick(nowMs: number, hasTime: () => boolean = () => true): LineWindow[] {
    this.#clock.set(nowMs, this.#plant.keepSamplesMs);
    const overflowed = this.#journal.waiting >= this.#limits.waiting && this.#diskError !== undefined;
    this.#writing(() => {
      this.forceFlush();
      if (!this.#followCommands(nowMs)) return;
      do {
        this.#startJobs();
        this.busy = this.#jobs.size > 0;
        for (const [name, job] of this.#jobs) if (job.next().done) this.#jobs.delete(name);
      } while (this.busy && hasTime());
      // Each corrected window would make the recorder begin again.
      if (!this.#jobs.has('correct') && !this.#recorder.catchUp(hasTime)) this.busy = true;
    });
    // A source must not acknowledge a message that was dropped a moment ago.
    if (!overflowed) this.#diskError = undefined;
    return this.#recorder.takeClosed();
  }

  /** Tells it that the machine's clock was set. */
  clockStepped(byMs: number): void {
    this.#clock.step(byMs);
    this.#sortedAtMs += byMs;
    this.#correctedAtMs += byMs;
  }

  /** Goes on with another plant, whose tags the record already lists. It writes nothing. */
  replan(plant: Plant, recorder: Recorder): void {
    this.#recent.load(plant, this.#store, this.#clock.nowMs);
    this.#plant = plant;
    this.#recorder = recorder;

    this.#abandonJobs();
  }

  /** The inputs of the window that is still open, up to now. Where samples have left memory, it starts after them. */
  openInputs(nowMs: number): Work<WindowInputs> {
    const window = this.#store.inputs.spanAt(nowMs - 1, this.#plant.windowMs);
    const startMs = Math.max(window.startMs, Math.min(this.#recent.fromMs, nowMs - 1));
    const span = { startMs, endMs: nowMs };
    return aggregating(this.#recorder.timeline.latest, this.#seriesIn(span), span);
  }

  /** A tag's newest sample, in its own unit. NaN is bad quality. */
  lastSample(name: string): { timeMs: number; value: number } | undefined {
    const series = this.#recent.tags.get(name)?.series;
    const timeMs = series?.times.at(-1);
    return timeMs === undefined ? undefined : { timeMs, value: series?.values.at(-1) ?? Number.NaN };
  }

  /**
   * A replay or a recompute may write to the record beside the daemon. Samples are stored throughout, but windows wait
   * until it has paused, and are then made from what the record has. Returns whether the work can go on.
   */
  #followCommands(nowMs: number): boolean {
    const count = this.#store.progress.get().outside;
    if (count !== this.#outside.count) this.#outside = { count, atMs: nowMs, read: false };
    if (this.#outside.read) return true;
    this.#abandonJobs();
    if (Math.abs(nowMs - this.#outside.atMs) < COMMAND_PAUSE_MS) return false;
    this.#recorder.refresh();
    if (this.isOutdated) return false;
    const headMs = this.#store.inputs.extent()?.endMs ?? ALL_TIME.startMs;
    let liveFromMs = headMs;
    // The command may have closed windows for which samples were still coming in.
    for (const [name, { series }] of this.#recent.tags) {
      const startMs = Math.max(this.#headMs, series.times[0] ?? headMs);
      if (startMs < headMs) this.#journal.reopen(name, { startMs, endMs: headMs });
      liveFromMs = Math.min(liveFromMs, startMs);
    }
    // An alarm in those windows is news, even if the live samples change nothing in them.
    if (liveFromMs < headMs) this.#store.progress.noteLive(this.#store.inputs.at(liveFromMs)?.startMs ?? liveFromMs);
    this.#journal.write();
    this.#headMs = headMs;
    this.#abandonJobs();
    this.#recent = new RecentSamples(Math.min(this.#headMs, nowMs), this.#limits.recent);
    this.#recent.load(this.#plant, this.#store, nowMs);
    this.#journal.stored = this.#store.samples.journalCount();
    this.#outside.read = true;
    return true;
  }

  #take(entry: RecentTag, timeMs: number, value: number): void {
    const { tag, id, series } = entry;
    const { windowMs } = this.#plant;
    if (timeMs < this.#nextMs || timeMs < this.#closedMs || tag.totalizer) {
      const { startMs, endMs } = reachOf(tag, series, timeMs);
      if (endMs > this.#headMs) this.#nextMs = Math.min(this.#nextMs, Math.max(startMs, this.#headMs));
      if (startMs < this.#closedMs)
        this.#journal.reopen(tag.name, {
          startMs: Math.floor(startMs / windowMs) * windowMs,
          endMs: Math.min(Math.ceil(endMs / windowMs) * windowMs, this.#closedMs),
        });
    }
    this.#recent.add(entry, timeMs, value, this.#clock.nowMs);
    this.#journal.add(id, timeMs, value);
  }

  #makeRoom(): boolean {
    if (this.#diskError) return false;
    try {
      this.flush();
      return true;
    } catch {
      return false;
    }
  }

  /** The value before a dropped sample must not hold as if nothing had come. */
  #markLost(): void {
    for (const [name, timeMs] of this.#lost) {
      const entry = this.#recent.tags.get(name);
      if (entry) this.#take(entry, timeMs, Number.NaN);
    }
    this.#lost.clear();
  }

  #writing(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (isDiskError(error)) this.#diskError = error;
      this.#abandonJobs();
      throw error;
    }
  }

  /** Each job stores its result in one transaction, so one that is cut short simply begins again. */
  #abandonJobs(): void {
    this.#jobs.clear();
    this.busy = false;
    this.#closedMs = this.#headMs;
    this.#nextMs = this.#headMs;
  }

  #startJobs(): void {
    const { latenessMs, tags } = this.#plant;
    const { windowMs } = this.#recorder.timeline.latest;
    const { nowMs, startedMs } = this.#clock;
    const { stored, reopenedMs } = this.#journal;
    if (!this.#jobs.has('sort') && (stored >= BATCH_SAMPLES || nowMs >= this.#sortedAtMs + SORT_INTERVAL_MS))
      this.#jobs.set('sort', this.#sorting());
    // After a start, the sources get the same time to hand over what they have kept.
    if (nowMs < startedMs + latenessMs || this.#jobs.has('close')) return;
    const dueMs = nowMs - latenessMs;
    const isDue = (timeMs: number): boolean =>
      timeMs < dueMs && this.#store.inputs.spanAt(timeMs, windowMs).endMs <= dueMs;
    const rested = nowMs >= this.#correctedAtMs + CORRECTION_PAUSE_MS_PER_TAG * tags.size;
    if (!this.#jobs.has('correct') && rested && isDue(reopenedMs)) {
      this.#journal.beginCorrection();
      this.#jobs.set('correct', this.#correcting({ dueMs, headMs: this.#headMs }));
    }
    if (isDue(this.#nextMs)) this.#jobs.set('close', this.#closing(this.#store.inputs.spanAt(this.#nextMs, windowMs)));
  }

  *#sorting(): Work {
    yield* this.#store.samples.sorting();
    const { keepSamplesMs, longestHoldMs, windowMs } = this.#plant;
    const neededMs = Math.min(this.#clock.earliestMs - keepSamplesMs, this.#headMs, this.#journal.reopenedMs);
    this.#store.samples.dropBefore(neededMs - 2 * longestHoldMs - windowMs, 8);
    this.#journal.stored = this.#store.samples.journalCount();
    this.#sortedAtMs = this.#clock.nowMs;
  }

  *#correcting(bounds: { dueMs: number; headMs: number }): Work {
    yield* correcting(this.#recorder.timeline, this.#store, bounds, (inputs) => this.#record(inputs));
    this.#journal.endCorrection();
    this.#correctedAtMs = this.#clock.nowMs;
  }

  *#closing(span: Span): Work {
    this.#closedMs = span.endMs;
    this.#nextMs = Number.POSITIVE_INFINITY;
    const inputs = yield* aggregating(this.#recorder.timeline.at(span.startMs), this.#seriesIn(span), span);
    if (inputs.tags.size > 0) {
      this.#record(inputs);
      this.#headMs = span.endMs;
      this.#nextMs = span.endMs;
      this.#recent.dropBefore(span.endMs);
    } else {
      // An empty window stays open: data for it may still come, and then counts as new.
      const samples = span.endMs >= this.#recent.fromMs ? this.#recent : this.#store.samples;
      this.#nextMs = Math.min(this.#nextMs, samples.firstFrom(span.endMs));
      this.#closedMs = this.#headMs;
    }
  }

  /** Samples can leave memory while a piece of work pauses. */
  #seriesIn(span: Span): SeriesOf {
    let reader: SampleReader | undefined;
    return (tag) => {
      if (span.startMs >= this.#recent.fromMs) return this.#recent.seriesOf(tag.name);
      reader ??= new SampleReader(this.#store, span, this.#plant.longestHoldMs);
      return reader.seriesOf(tag, span);
    };
  }

  #record(inputs: WindowInputs): void {
    this.#store.transaction(() => {
      this.#store.inputs.noteLive(inputs);
      this.#store.progress.noteLive(inputs.startMs);
      this.#store.inputs.save(inputs);
    });
  }
}
