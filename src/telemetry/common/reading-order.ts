import { SECOND_MS } from '../../base/time.js';
import { LastingOffset } from './lasting-offset.js';

/** Times that are this close say nothing about the order. */
const JITTER_MS = SECOND_MS / 4;

export const OUT_OF_ORDER = 'it is older than the value that is held, so it does not replace that';

/** Tells an old reading from news, by the times that one instrument gives them. */
export class ReadingOrder {
  #newestMs = Number.NEGATIVE_INFINITY;
  /** Old readings in a row, which show it if the clock was set back. */
  #setBack: LastingOffset | undefined;

  /** Takes a reading's own time, by the source's clock. With no good value held, any reading is news. */
  isOld(ownMs: number | undefined, nowMs: number, holdsValue: boolean): boolean {
    if (ownMs !== undefined && holdsValue && ownMs < this.#newestMs - JITTER_MS) {
      this.#setBack ??= new LastingOffset();
      if (!this.#setBack.isConfirmedBy(ownMs - nowMs, nowMs)) return true;
    }
    // One time from the future must not make all that follow look old.
    this.#newestMs = Math.min(ownMs ?? Number.NEGATIVE_INFINITY, nowMs);
    this.#setBack = undefined;
    return false;
  }
}
