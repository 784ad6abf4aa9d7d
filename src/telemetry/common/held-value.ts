import { SECOND_MS } from '../../base/time.js';
import type { Plant, Tag } from '../../plant/plant.js';
import type { SampleSink, SourceContext } from './source.js';

const LONGEST_STEP_MS = 30 * SECOND_MS;
/** How long before a connection's newest sample all its tags were surely still up to date. */
const IN_TRANSIT_MS = 5 * SECOND_MS;

/** How often an unchanged value is repeated. A totalizer's repeats hide its true rate, so it gets as few as possible. */
export function repeatStepMs(tag: Tag, plant: Plant): number {
  const step = Math.floor(tag.staleAfterMs / 3);
  return tag.totalizer ? step : Math.min(step, Math.max(plant.windowMs / 2, SECOND_MS), LONGEST_STEP_MS);
}

/**
 * One tag of a source that reports only changes. The pipeline forgets a value after `staleAfter`, so this repeats it
 * for as long as the source vouches for it, and marks the moment from which it no longer does.
 */
export class HeldValue {
  readonly tag: Tag;
  value = Number.NaN;
  /** When the value began. */
  sinceMs = Number.NEGATIVE_INFINITY;
  isHeld = false;
  /** Whether the source will report the value's next change. If not, it only holds for `staleAfter`. */
  isVouched = false;
  /** When it was repeated lately. News that is older than a repeat has to overwrite it. */
  #repeats: number[] = [];
  readonly #sink: SampleSink;
  readonly #plant: Plant;
  readonly #stepMs: number;
  // Copied from the tag, because with thousands of tags each further object is a cache miss for every sample.
  readonly #name: string;
  readonly #staleAfterMs: number;
  readonly #memoryMs: number;

  /** `latestNewsMs` is how long after the event a change or a loss may be reported. */
  constructor(tag: Tag, { sink, plant }: SourceContext, latestNewsMs: number) {
    this.tag = tag;
    this.#name = tag.name;
    this.#staleAfterMs = tag.staleAfterMs;
    this.#sink = sink;
    this.#plant = plant;
    this.#stepMs = repeatStepMs(tag, plant);
    this.#memoryMs = tag.totalizer ? Math.max(tag.staleAfterMs, latestNewsMs) : latestNewsMs;
  }

  get hasGoodValue(): boolean {
    return this.isHeld && !Number.isNaN(this.value);
  }

  get repeats(): readonly number[] {
    return this.#repeats;
  }

  /** A new value; NaN is bad quality. It can't begin before the one that it follows. */
  set(timeMs: number, value: number, isVouched = true): void {
    const clockWentBack = !this.isHeld && this.sinceMs > Date.now() + SECOND_MS;
    const fromMs = clockWentBack ? timeMs : Math.max(timeMs, this.sinceMs);
    if (fromMs - this.#lastMs() > this.#staleAfterMs) this.vouch(fromMs - 1);
    if (this.#repeats.length > 0) this.#revise(fromMs, value);
    this.#sink.push(this.#name, fromMs, value);
    this.value = value;
    this.sinceMs = fromMs;
    this.isHeld = true;
    this.isVouched = isVouched;
  }

  /** The source has reported every change up to this time. */
  vouch(untilMs: number): void {
    if (!this.isVouched) return;
    const { keepSamplesMs, windowMs, latenessMs } = this.#plant;
    const lastMs = Math.max(this.#lastMs(), untilMs - keepSamplesMs);
    for (let timeMs = lastMs + this.#stepMs; timeMs <= untilMs; timeMs += this.#stepMs) this.#repeat(timeMs);
    if (!this.tag.totalizer) return;
    // A totalizer covers a window only once it has a reading after the window's end.
    const dueEndMs = Math.floor((untilMs - latenessMs / 2) / windowMs) * windowMs;
    if (this.#lastMs() < dueEndMs) this.#repeat(untilMs);
  }

  /** The source says that the value has stood until this time, but promises nothing beyond. */
  confirm(untilMs: number): void {
    // Nothing is known about a long silence before it.
    if (untilMs - this.#lastMs() > this.#staleAfterMs) this.set(untilMs, this.value, false);
    this.isVouched = true;
    this.vouch(untilMs);
    this.isVouched = false;
  }

  /** The value is unknown from this time on. Returns where the gap begins, unless there is one already. */
  lose(timeMs: number): number | undefined {
    if (!this.isHeld) return undefined;
    // A totalizer needs no mark: it claims nothing beyond its last reading, and its next one tells what was missed.
    if (this.tag.totalizer) this.sinceMs = this.#lastMs();
    else this.set(Math.max(timeMs, this.sinceMs + 1), Number.NaN);
    this.#repeats = [];
    this.isHeld = false;
    this.isVouched = false;
    return this.sinceMs;
  }

  /** Ends the value that an earlier run left standing. Returns where the gap begins, if there was such a run. */
  resume(newestMs: number): number | undefined {
    const { name, totalizer, staleAfterMs } = this.tag;
    const lastMs = this.#sink.lastTimeOf(name);
    if (lastMs === undefined) return undefined;
    if (totalizer || Number.isNaN(this.#sink.lastValueOf(name))) return lastMs;
    const gapMs = Math.max(lastMs + 1, Math.min(newestMs - IN_TRANSIT_MS, lastMs + staleAfterMs));
    if (gapMs > Date.now() - this.#plant.keepSamplesMs) this.#sink.push(name, gapMs, Number.NaN);
    return gapMs;
  }

  #lastMs(): number {
    return this.#repeats.length === 0 ? this.sinceMs : (this.#repeats.at(-1) as number);
  }

  #repeat(timeMs: number): void {
    this.#sink.push(this.#name, timeMs, this.value);
    this.#repeats.push(timeMs);
    while ((this.#repeats[0] as number) < timeMs - this.#memoryMs) this.#repeats.shift();
  }

  /** A totalizer's step is spread over the repeats before it, or it would read as a burst of impossible flow. */
  #revise(timeMs: number, value: number): void {
    const { name, totalizer, staleAfterMs } = this.tag;
    const before = this.#repeats.filter((repeatMs) => repeatMs < timeMs);
    if (totalizer && value > this.value) {
      const fromMs = [this.sinceMs, ...before].find((eachMs) => timeMs - eachMs <= staleAfterMs) ?? timeMs;
      for (const repeatMs of before.filter((eachMs) => eachMs > fromMs))
        this.#sink.push(name, repeatMs, this.value + ((value - this.value) * (repeatMs - fromMs)) / (timeMs - fromMs));
    }
    this.#repeats = this.#repeats.filter((repeatMs) => repeatMs > timeMs);
    for (const repeatMs of this.#repeats) this.#sink.push(name, repeatMs, value);
  }
}

/** The time of the newest sample that a connection has given, in this run or an earlier one. */
export function newestTimeOf({ tags, sink }: SourceContext): number {
  return tags.reduce((newest, { name }) => Math.max(newest, sink.lastTimeOf(name) ?? 0), 0);
}
