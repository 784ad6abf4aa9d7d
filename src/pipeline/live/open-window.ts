import { MINUTE_MS } from '../../base/time.js';
import { finish, type Work } from '../../base/work.js';
import type { WindowInputs } from '../../monitor/windows/inputs.js';
import type { LineWindow } from '../../monitor/windows/line-window.js';
import type { Plant } from '../../plant/plant.js';
import type { Recorder } from '../record/recorder.js';
import type { LiveFeed } from './live-feed.js';
import { timeSlice } from './live-loop.js';

/** Up to these sizes, a preview takes a few tens of milliseconds. */
const QUICK = { samples: 50_000, lines: 50 };
/** A large plant spends at most a tenth of its time on previews. */
const REST_PER_WORK = 9;

export interface Preview {
  inputs: WindowInputs;
  windows: LineWindow[];
}

/** The window that is still open. A large plant's is worked out in slices while people look, so it lags a little. */
export class OpenWindow {
  readonly #plant: Plant;
  readonly #feed: LiveFeed;
  readonly #recorder: Recorder;
  #latest: Preview | undefined;
  #restUntilMs = 0;
  #timer: NodeJS.Timeout | undefined;
  #failure: unknown;

  constructor(plant: Plant, feed: LiveFeed, recorder: Recorder) {
    this.#plant = plant;
    this.#feed = feed;
    this.#recorder = recorder;
  }

  read(nowMs: number): Preview {
    if (this.#feed.recentCount <= QUICK.samples && this.#plant.lines.length <= QUICK.lines)
      return finish(this.#previewing(nowMs));
    if (!this.#timer && performance.now() >= this.#restUntilMs) this.#refresh(nowMs);
    if (this.#failure) throw this.#failure;
    if (this.#latest && Math.abs(nowMs - this.#latest.inputs.endMs) < 2 * MINUTE_MS) return this.#latest;
    return { inputs: { startMs: nowMs - 1, endMs: nowMs, tags: new Map(), balances: new Map() }, windows: [] };
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  *#previewing(nowMs: number): Work<Preview> {
    const inputs = yield* this.#feed.openInputs(nowMs);
    this.#latest = { inputs, windows: yield* this.#recorder.previewing(inputs) };
    this.#failure = undefined;
    return this.#latest;
  }

  #refresh(nowMs: number): void {
    const work = this.#previewing(nowMs);
    let workedMs = 0;
    const slice = (): void => {
      const beganMs = performance.now();
      const hasTime = timeSlice();
      this.#timer = undefined;
      try {
        let step = work.next();
        while (!step.done && hasTime()) step = work.next();
        if (!step.done) this.#timer = setTimeout(slice);
      } catch (error) {
        this.#failure = error;
      }
      workedMs += performance.now() - beganMs;
      this.#restUntilMs = performance.now() + Math.min(REST_PER_WORK * workedMs, MINUTE_MS);
    };
    slice();
  }
}
