/** Turns a tag's history into the samples that a live subscription would have given. */

export interface TimedValue {
  timeMs: number;
  /** NaN is bad quality. */
  value: number;
}

export interface Gap {
  /** Where the record says "unknown", oldest first. Each of these samples is overwritten where history knows better. */
  startsMs: readonly number[];
  /** Nothing older is wanted. */
  fromMs: number;
  /** The first live value after the gap. */
  end: TimedValue;
  /** A history says nothing about the time for which its server was down. */
  serverStartedMs: number | undefined;
  totalizer: boolean;
  staleAfterMs: number;
  /** How often an unchanged value is repeated. */
  stepMs: number;
}

/** The least pause between two values of a history that counts as a hole. */
const SHORTEST_HOLE_MS = 2000;

export class GapFiller {
  /** Whether the history has said nothing about some of the gap. */
  hasHole = false;
  readonly #gap: Gap;
  readonly #push: (timeMs: number, value: number) => void;
  #last: TimedValue | undefined;
  #spacingMs = 0;

  constructor(gap: Gap, push: (timeMs: number, value: number) => void) {
    this.#gap = gap;
    this.#push = push;
  }

  /** Takes the history's values in the order of time. It may begin before the gap. */
  add(point: TimedValue): void {
    if (point.timeMs >= this.#gap.end.timeMs || point.timeMs < (this.#last?.timeMs ?? 0)) return;
    this.#holdUntil(point.timeMs, true);
    if (point.timeMs >= this.#gap.fromMs) this.#push(point.timeMs, point.value);
    if (this.#last && point.timeMs > this.#last.timeMs) this.#spacingMs = point.timeMs - this.#last.timeMs;
    this.#last = point;
  }

  /** A history that doesn't end in the live value has stopped recording, and its last value proves nothing. */
  finish(): void {
    const { end } = this.#gap;
    this.#holdUntil(end.timeMs, Math.fround(end.value) === Math.fround(this.#last?.value ?? Number.NaN));
  }

  /** The rest of the history can't be read, so nothing is known after its last value. */
  breakOff(): void {
    const { fromMs, end, totalizer } = this.#gap;
    const lastMs = this.#last?.timeMs ?? Number.NaN;
    if (!totalizer && lastMs >= fromMs && lastMs + 1 < end.timeMs) this.#push(lastMs + 1, Number.NaN);
  }

  #holdUntil(untilMs: number, isComplete: boolean): void {
    const { startsMs, fromMs, serverStartedMs = 0, totalizer, staleAfterMs, stepMs } = this.#gap;
    if (!this.#last) this.hasHole ||= untilMs - fromMs > (isComplete ? SHORTEST_HOLE_MS : 0);
    if (!this.#last || untilMs <= fromMs) return;
    const { timeMs, value } = this.#last;
    const wasDown = serverStartedMs > timeMs && serverStartedMs <= untilMs && serverStartedMs > fromMs;
    const usualMs = Math.min(Math.max(2 * this.#spacingMs, SHORTEST_HOLE_MS), staleAfterMs);
    const isHole = (wasDown || !isComplete) && untilMs - timeMs > usualMs;
    this.hasHole ||= isHole;
    if (totalizer && (isHole || untilMs - timeMs <= staleAfterMs)) return;
    if (isHole) {
      if (timeMs >= fromMs) this.#push(timeMs + 1, Number.NaN);
      return;
    }
    for (const startMs of startsMs)
      if (startMs > timeMs && startMs >= fromMs && startMs < untilMs) this.#push(startMs, value);
    // A totalizer's next count needs a whole step before it, or it would read as a burst.
    const lastMs = totalizer ? untilMs - stepMs : untilMs;
    for (let repeatMs = Math.max(timeMs + stepMs, fromMs); repeatMs < lastMs; repeatMs += stepMs)
      this.#push(repeatMs, value);
  }
}
