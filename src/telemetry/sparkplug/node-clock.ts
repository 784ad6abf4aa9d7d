import { MINUTE_MS, SECOND_MS } from '../../base/time.js';
import { LastingOffset } from '../common/lasting-offset.js';

/** A clock that is off by less is left alone, and a value that is older than its message by more is not news. */
const TOLERANCE_MS = 30 * SECOND_MS;
/** A message that seems to have been on its way for longer comes from a clock that was set back. */
const LONGEST_DELAY_MS = 2 * MINUTE_MS;

/** Turns an edge node's times into ours. */
export class NodeClock {
  /** How far it is ahead. Undefined until a birth or several messages have shown it. */
  #skewMs: number | undefined;
  readonly #offset = new LastingOffset();

  /** Takes the time of a message that holds nothing historical. */
  see(sentMs: number, receivedMs: number, isNodeBirth: boolean): void {
    const skewMs = Math.abs(sentMs - receivedMs) > TOLERANCE_MS ? sentMs - receivedMs : 0;
    if (this.#offset.isConfirmedBy(skewMs, receivedMs) || isNodeBirth) this.#skewMs = skewMs;
  }

  ours(nodeMs: number): number {
    return nodeMs - (this.#skewMs ?? 0);
  }

  /** When a live value began: at its own time or its message's, and on arrival if neither can be believed. */
  liveTime(ownMs: number | undefined, sentMs: number | undefined, receivedMs: number): number {
    const delayMs = receivedMs - this.ours(sentMs ?? Number.NaN);
    const isDelayed = this.#skewMs !== undefined && delayMs > 0 && delayMs <= LONGEST_DELAY_MS;
    const timeMs = this.ours(ownMs ?? sentMs ?? Number.NaN);
    return timeMs > receivedMs - (isDelayed ? delayMs : 0) - TOLERANCE_MS ? Math.min(timeMs, receivedMs) : receivedMs;
  }
}
