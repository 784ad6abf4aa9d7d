export const REORDER_MS = 2000;
const COUNT = 256;

/** Puts one edge node's messages back into the order of their sequence numbers, and finds the ones that are lost. */
export class Sequence<Message> {
  #expected: number | undefined;
  readonly #early = new Map<number, Message>();
  #waitingSinceMs = 0;

  /** A birth may start the count anywhere. */
  restart(seq: number | undefined): void {
    this.#expected = seq === undefined ? undefined : (seq + 1) % COUNT;
    this.#early.clear();
  }

  /** The messages that are now in order. */
  accept(seq: number | undefined, message: Message, nowMs: number): Message[] {
    const isRepeat = this.#early.size === 0 && seq !== undefined && (seq + 1) % COUNT === this.#expected;
    if (seq === undefined || this.#expected === undefined || isRepeat) return [message];
    if (this.#early.size === 0) this.#waitingSinceMs = nowMs;
    this.#early.set(seq, message);
    return this.#drain();
  }

  /** Gives up on a gap that has lasted too long. A gap over number 0 may hide a birth, and with it new aliases. */
  overdue(nowMs: number): { sinceMs: number; mayHideBirth: boolean; after: Message[] } | undefined {
    if (this.#early.size === 0 || (nowMs - this.#waitingSinceMs < REORDER_MS && this.#early.size < COUNT / 2))
      return undefined;
    let next = this.#expected ?? 0;
    let mayHideBirth = false;
    for (; !this.#early.has(next); next = (next + 1) % COUNT) mayHideBirth ||= next === 0;
    this.#expected = next;
    return { sinceMs: this.#waitingSinceMs, mayHideBirth, after: this.#drain() };
  }

  #drain(): Message[] {
    const ready: Message[] = [];
    for (let next = this.#expected ?? 0; this.#early.has(next); next = this.#expected) {
      ready.push(this.#early.get(next) as Message);
      this.#early.delete(next);
      this.#expected = (next + 1) % COUNT;
    }
    return ready;
  }
}
