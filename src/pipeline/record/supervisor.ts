/** Keeps the watch, the daily jobs and the alarms in step with the windows, on the data's clock. */

import { ALL_TIME } from '../../base/time.js';
import { finish } from '../../base/work.js';
import type { Alarm } from '../../monitor/alarms/alarm.js';
import { conditionOf } from '../../monitor/alarms/symptom.js';
import type { Knowledge } from '../../monitor/learning/knowledge.js';
import { type KnowledgeOf, type RecordedOf, type Step, Watch, type WatchState } from '../../monitor/watch.js';
import type { WindowInputs } from '../../monitor/windows/inputs.js';
import type { LineWindow } from '../../monitor/windows/line-window.js';
import type { Plant } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';
import { AlarmBook } from './alarm-book.js';
import { DailyJob, IN_FORCE_AFTER_MS, jobDayAt } from './daily-job.js';

const SAVED = 'supervisor';

interface Progress {
  /** When the next checkpoint is due; null before the first. */
  nextCheckpointMs: number | null;
  /** The last acceptance that the watch has taken. */
  acceptanceId: number;
  /** Names the knowledge that was in force for the last window. */
  inForce: string;
}

interface Saved extends Progress {
  watch: WatchState;
  held: [string, string][];
}

/** The watch as the last window left it. */
export function savedWatch(store: Store): WatchState | undefined {
  return store.state.get<Saved>(SAVED)?.watch;
}

/** Call its writing methods inside a transaction, and make a new one if that transaction is undone. */
export class Supervisor {
  /** After a rewind, where to go on from. */
  startMs = ALL_TIME.startMs;
  readonly #plant: Plant;
  readonly #store: Store;
  readonly #job: DailyJob;
  readonly #watch: Watch;
  readonly #book: AlarmBook;
  readonly #progress: Progress;
  #known = { key: '', lines: new Map<string, Knowledge | undefined>() };
  #tidied = false;

  /** With `fromMs`, it forgets what it learned from the last checkpoint before that on. */
  constructor(plant: Plant, store: Store, notifies: boolean, fromMs?: number) {
    this.#plant = plant;
    this.#store = store;
    this.#job = new DailyJob(plant, store);
    const saved = fromMs === undefined ? store.state.get<Saved>(SAVED) : this.#rewind(fromMs);
    this.#watch = new Watch(plant, saved?.watch);
    this.#book = new AlarmBook(plant, store, notifies, saved?.held);
    if (fromMs !== undefined) this.#book.rerunUntilMs = store.inputs.extent()?.endMs ?? fromMs;
    this.#progress = {
      nextCheckpointMs: saved?.nextCheckpointMs ?? null,
      acceptanceId: saved?.acceptanceId ?? 0,
      inForce: saved?.inForce ?? '',
    };
  }

  preview(inputs: WindowInputs, previous: WindowInputs | undefined): LineWindow[] {
    return this.#watch.preview(inputs, previous, this.#knowledgeAt(inputs.startMs), this.#recordedAt(inputs.startMs));
  }

  advance(inputs: WindowInputs, previous: WindowInputs | undefined): LineWindow[] {
    const { startMs } = inputs;
    if (!this.#tidied)
      this.#book.clearOrphans((alarm) => this.#isGone(alarm), Math.max(startMs, this.#book.rerunUntilMs));
    this.#tidied = true;
    this.#takeAcceptances(startMs);
    this.#checkpoint(startMs);
    finish(this.#job.run(startMs - IN_FORCE_AFTER_MS));
    const knowledgeOf = this.#knowledgeAt(startMs);
    if (this.#known.key !== this.#progress.inForce) this.#watch.forgetTonight();
    this.#progress.inForce = this.#known.key;
    return this.#enter(this.#watch.advance(inputs, previous, knowledgeOf, this.#downSources(inputs)), inputs.endMs);
  }

  correct(inputs: WindowInputs, previous: WindowInputs | undefined): LineWindow[] {
    return this.#enter(
      this.#watch.correct(inputs, previous, this.#knowledgeAt(inputs.startMs), this.#recordedAt(inputs.startMs)),
      inputs.endMs,
    );
  }

  /** Ends a rerun: an alarm that it no longer finds is cleared. */
  settle(): void {
    const { held, rerunUntilMs } = this.#book;
    this.#takeAcceptances(rerunUntilMs);
    this.#book.clearOrphans(({ kind, condition, id }) => kind !== 'system' && held.get(condition) !== id, rerunUntilMs);
    this.#book.rerunUntilMs = Number.NEGATIVE_INFINITY;
  }

  save(): void {
    this.#store.state.set(SAVED, this.#saved());
  }

  #saved(): Saved {
    return { ...this.#progress, watch: this.#watch.state(), held: [...this.#book.held] };
  }

  #rewind(fromMs: number): Saved | undefined {
    const { learning, fits } = this.#store;
    this.startMs = learning.checkpoint(fromMs - IN_FORCE_AFTER_MS)?.atMs ?? ALL_TIME.startMs;
    learning.dropFrom(this.startMs);
    fits.dropFrom(this.startMs);
    return learning.stateAt<Saved>(this.startMs);
  }

  #isGone({ line, section, tag }: Alarm): boolean {
    const lines = this.#plant.lines.filter(({ id }) => line === null || id === line);
    if (tag !== null) return !lines.some(({ tags }) => tags.includes(tag));
    return section === null
      ? lines.length === 0
      : !lines.some(({ sections }) => sections.some(({ id }) => id === section));
  }

  #takeAcceptances(timeMs: number): void {
    for (const { id, line, subject, fromMs } of this.#store.learning.acceptances(this.#progress.acceptanceId, timeMs)) {
      for (const sign of this.#watch.accept(line, subject, fromMs)) this.#book.enter(sign, timeMs);
      this.#progress.acceptanceId = id;
    }
  }

  #checkpoint(timeMs: number): void {
    const { nextCheckpointMs } = this.#progress;
    if (nextCheckpointMs !== null && timeMs < nextCheckpointMs) return;
    // The first window needs a job in force too, if only for the surveys.
    const day = jobDayAt(this.#plant, nextCheckpointMs === null ? timeMs - IN_FORCE_AFTER_MS : timeMs);
    for (const [line, hour] of this.#watch.endHours(day.startMs)) this.#store.learning.saveHour(line, hour);
    this.#progress.nextCheckpointMs = day.endMs;
    this.#store.learning.saveCheckpoint(day.startMs, this.#saved());
    this.#checkpoint(timeMs);
  }

  #knowledgeAt(timeMs: number): KnowledgeOf {
    const checkpoint = this.#store.learning.checkpoint(timeMs - IN_FORCE_AFTER_MS);
    const key = `${checkpoint?.atMs}/${checkpoint?.learnedFrom}`;
    if (key !== this.#known.key) this.#known = { key, lines: new Map() };
    const { lines } = this.#known;
    return ({ id }) => {
      if (!lines.has(id)) lines.set(id, checkpoint && this.#store.learning.knowledge(id, checkpoint.atMs));
      return lines.get(id);
    };
  }

  #recordedAt(startMs: number): RecordedOf {
    return ({ id }) => this.#store.windows.get(id, startMs);
  }

  #downSources({ startMs, endMs }: WindowInputs): Set<string> {
    const isDown = (name: string): boolean =>
      this.#store.alarms
        .ofCondition(conditionOf.system(`source:${name}`), startMs)
        .some(({ sinceMs }) => sinceMs < endMs);
    return new Set(Object.keys(this.#plant.connections).filter(isDown));
  }

  #enter({ windows, signs, hours }: Step, atMs: number): LineWindow[] {
    for (const [line, hour] of hours) this.#store.learning.saveHour(line, hour);
    for (const sign of signs) this.#book.enter(sign, atMs);
    return windows;
  }
}
