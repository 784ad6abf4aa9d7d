import type { Tag } from '../../plant/plant.js';
import { HeldValue } from '../common/held-value.js';
import { OUT_OF_ORDER, ReadingOrder } from '../common/reading-order.js';
import type { SampleSink, SourceContext } from '../common/source.js';
import type { MetricValue } from './edge-node.js';

interface Outage {
  startMs: number;
  /** The samples that we wrote ourselves, each with the time of the best evidence for it so far. */
  guesses: { timeMs: number; basisMs: number }[];
  /** What held until the node died. Undefined if it was we who were cut off, since the node then keeps nothing for us. */
  valueAtDeath: number | undefined;
}

/** One tag of a Sparkplug node: its live value, and the historical ones that fill its last outage. */
export class MetricFeed {
  readonly held: HeldValue;
  readonly #sink: SampleSink;
  readonly #order = new ReadingOrder();
  #outage: Outage | undefined;

  constructor(tag: Tag, context: SourceContext, latestNewsMs: number) {
    this.held = new HeldValue(tag, context, latestNewsMs);
    this.#sink = context.sink;
  }

  resume(newestMs: number): void {
    const startMs = this.held.resume(newestMs);
    if (startMs !== undefined) this.#noteOutage(startMs, [], 0, undefined);
  }

  take(metric: MetricValue, nowMs: number): void {
    const { timeMs, value, kind } = metric;
    const { name } = this.held.tag;
    if (kind === 'transient') this.#sink.reject(name, 'the metric is marked transient, which means not to be stored');
    else if (kind === 'historical') this.#takeHistorical(timeMs, value ?? Number.NaN, nowMs);
    else if (this.#isOld(metric, nowMs)) this.#takeOld(metric, nowMs);
    else if (value !== undefined || kind === 'live') {
      if (value === undefined) this.#sink.reject(name, 'the metric is not a number');
      this.held.set(timeMs, value ?? Number.NaN, kind === 'live');
    }
  }

  lose(timeMs: number, cause: 'death' | 'doubt'): void {
    const { value, sinceMs } = this.held;
    const repeats = [...this.held.repeats];
    const startMs = this.held.lose(timeMs);
    if (startMs !== undefined) this.#noteOutage(startMs, repeats, sinceMs, cause === 'death' ? value : undefined);
  }

  /** A birth is news, whatever its time. So is a failure, which may carry the time of the last good value. */
  #isOld({ measuredMs, value, isBirth }: MetricValue, nowMs: number): boolean {
    return this.#order.isOld(
      measuredMs,
      nowMs,
      this.held.hasGoodValue && !isBirth && !Number.isNaN(value ?? Number.NaN),
    );
  }

  /** A message that is itself old may come from a clock that was set back, and then the held value is outdated. */
  #takeOld({ measuredMs = 0, sentMs = 0, value = Number.NaN }: MetricValue, nowMs: number): void {
    if (sentMs >= this.held.sinceMs) this.#takeHistorical(measuredMs, value, nowMs);
    else {
      this.#sink.reject(this.held.tag.name, OUT_OF_ORDER);
      this.held.isVouched = false;
    }
  }

  #noteOutage(startMs: number, repeats: number[], basisMs: number, valueAtDeath: number | undefined): void {
    if (this.held.tag.totalizer) return;
    this.#outage = { startMs, guesses: [...repeats, startMs].map((timeMs) => ({ timeMs, basisMs })), valueAtDeath };
  }

  /** Historical values come in any order, and never replace the live one. */
  #takeHistorical(timeMs: number, value: number, nowMs: number): void {
    const { held } = this;
    const { name, staleAfterMs, totalizer } = held.tag;
    if (held.isHeld && timeMs >= held.sinceMs) {
      if (timeMs === held.sinceMs || timeMs >= nowMs) return;
      if (!totalizer) held.set(nowMs, held.value, held.isVouched);
    }
    this.#sink.push(name, timeMs, value);
    const outage = this.#outage;
    if (!outage) return;
    for (const guess of outage.guesses) {
      if (timeMs > guess.timeMs || timeMs < guess.basisMs || guess.timeMs - timeMs >= staleAfterMs) continue;
      guess.basisMs = timeMs;
      if (guess.timeMs >= outage.startMs) outage.valueAtDeath = undefined;
      this.#sink.push(name, guess.timeMs, value);
    }
    // The node went on recording while it was cut off, so its old value stood until its first recorded change.
    const isWithin =
      timeMs > outage.startMs && timeMs - outage.startMs < staleAfterMs && (!held.isHeld || timeMs < held.sinceMs);
    if (!isWithin || outage.valueAtDeath === undefined) return;
    this.#sink.push(name, outage.startMs, outage.valueAtDeath);
    outage.valueAtDeath = undefined;
  }
}
