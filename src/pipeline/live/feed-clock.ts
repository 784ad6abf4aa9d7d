import { MINUTE_MS } from '../../base/time.js';

/** A source's clock may run this far ahead of ours. */
export const FUTURE_MS = 5 * MINUTE_MS;

/**
 * What time it is, as far as the feed can tell. When the machine's clock is set, either the old or the new time may be
 * the right one, so for a while samples are taken by both and none is dropped by either.
 */
export class FeedClock {
  nowMs: number;
  startedMs: number;
  #steppedByMs = 0;
  #steppedAtMs = 0;

  constructor(nowMs: number) {
    this.nowMs = nowMs;
    this.startedMs = nowMs;
  }

  get earliestMs(): number {
    return this.nowMs - Math.max(this.#steppedByMs, 0);
  }

  get latestMs(): number {
    return this.nowMs - Math.min(this.#steppedByMs, 0);
  }

  /** A step is forgotten after `doubtMs`. */
  set(nowMs: number, doubtMs: number): void {
    this.nowMs = nowMs;
    if (nowMs - this.#steppedAtMs > doubtMs) this.#steppedByMs = 0;
  }

  step(byMs: number): void {
    this.nowMs += byMs;
    this.startedMs += byMs;
    this.#steppedByMs += byMs;
    this.#steppedAtMs = this.nowMs;
  }
}
