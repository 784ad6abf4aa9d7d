/** How far the results follow from the facts. Whoever changes a fact says so here, in the same transaction. */

import type { Span } from '../base/time.js';
import { ALL_TIME } from '../base/time.js';
import type { Db } from './database.js';
import type { InputStore } from './inputs.js';
import type { StateStore } from './state.js';

export interface Progress {
  /** The results of the windows that start before this are right. */
  untilMs: number;
  /** Rises with each change of what lies before that, or of the plant or the surveys. `doneRevision` has been worked through. */
  revision: number;
  doneRevision: number;
  /** Rises when a command has written samples or inputs, which a running daemon must then read again. */
  outside: number;
  /** How far the work has come, and up to where alarms have been published. */
  cursorMs: number;
  publishedMs: number;
  /** From here on, live samples have come whose alarms nobody has been told of. */
  newsFromMs: number | null;
  /** Within this, the inputs are to be made again from the samples, where those are still there. */
  reread: Span | null;
  /** The stored windows are of an earlier version, and are still to get their account. */
  upgrading: boolean;
}

const KEY = 'progress';

const START: Progress = {
  untilMs: ALL_TIME.startMs,
  revision: 0,
  doneRevision: 0,
  outside: 0,
  cursorMs: ALL_TIME.startMs,
  publishedMs: ALL_TIME.startMs,
  newsFromMs: null,
  reread: null,
  upgrading: false,
};

export class ProgressStore {
  readonly #db: Db;
  readonly #state: StateStore;
  readonly #inputs: InputStore;

  constructor(db: Db, state: StateStore, inputs: InputStore) {
    this.#inputs = inputs;
    this.#db = db;
    this.#state = state;
  }

  get(): Progress {
    return { ...START, ...this.#state.get<Progress>(KEY) };
  }

  change(changes: Partial<Progress>): void {
    this.#state.set(KEY, { ...this.get(), ...changes });
  }

  /** The results from a moment on must be made again. */
  redoFrom(timeMs: number): void {
    const { untilMs, revision } = this.get();
    const window = this.#inputs.spanUpTo(timeMs);
    const fromMs = Math.min(untilMs, window && window.endMs > timeMs ? window.startMs : timeMs);
    this.#db.sql('DELETE FROM checkpoints WHERE atMs > ?').run(Math.min(timeMs, fromMs));
    this.change({ untilMs: fromMs, revision: revision + 1 });
  }

  /** The inputs of a span are to be made again from the samples, along with any that still wait for that. */
  rereadWithin({ startMs, endMs }: Span): void {
    const waiting = this.get().reread ?? { startMs, endMs };
    this.redoFrom(startMs);
    this.change({ reread: { startMs: Math.min(startMs, waiting.startMs), endMs: Math.max(endMs, waiting.endMs) } });
  }

  /** Live samples are about to make or change the window that starts then. */
  noteLive(startMs: number): void {
    const { untilMs } = this.get();
    // The next stored window may have been read already, by work that has paused.
    if (startMs < untilMs || startMs <= (this.#inputs.spanFrom(untilMs)?.startMs ?? ALL_TIME.startMs))
      this.redoFrom(startMs);
    this.change({ newsFromMs: Math.min(this.get().newsFromMs ?? startMs, startMs) });
  }

  /** A command has changed the facts from a moment on. */
  noteOutside(timeMs: number): void {
    this.redoFrom(timeMs);
    this.change({ outside: this.get().outside + 1 });
  }
}
