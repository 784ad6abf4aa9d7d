import { SECOND_MS } from '../../base/time.js';

const AGREEMENT = { messages: 3, withinMs: 5 * SECOND_MS, forMs: 10 * SECOND_MS };

/** Delayed messages arrive in a burst. Those of a clock that was set stay off by the same amount as time goes by. */
export class LastingOffset {
  #suspected: { offsetMs: number; sinceMs: number; messages: number } | undefined;

  /** Whether enough messages in a row have been off by this much. */
  isConfirmedBy(offsetMs: number, nowMs: number): boolean {
    if (!this.#suspected || Math.abs(offsetMs - this.#suspected.offsetMs) > AGREEMENT.withinMs)
      this.#suspected = { offsetMs, sinceMs: nowMs, messages: 0 };
    return ++this.#suspected.messages >= AGREEMENT.messages && nowMs - this.#suspected.sinceMs >= AGREEMENT.forMs;
  }
}
