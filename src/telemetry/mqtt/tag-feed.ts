/** Decides at which times a tag's readings count. */
import { MINUTE_MS } from '../../base/time.js';
import type { Tag } from '../../plant/plant.js';
import { HeldValue } from '../common/held-value.js';
import type { SampleSink, SourceContext } from '../common/source.js';
import type { Message } from './link.js';
import { Unusable } from './payload.js';
import type { TagListener } from './router.js';
import type { PayloadReading } from './tag-reader.js';

/** The record refuses a time that lies further ahead. */
const AHEAD_MS = 5 * MINUTE_MS;
/** How long a gateway may go on repeating a value that has changed meanwhile. */
const LATEST_NEWS_MS = 60 * MINUTE_MS;

/** The time after connecting in which messages may come from the broker's queue. */
export interface Backlog {
  connectedMs: number;
  /** How old a queued message can be at most. */
  outageMs: number;
}

export class TagFeed implements TagListener {
  readonly #name: string;
  readonly #held: HeldValue;
  readonly #context: SourceContext;
  readonly #sink: SampleSink;
  readonly #backlog: () => Backlog | undefined;
  /** The own time of the newest reading. */
  #newestMs = Number.NEGATIVE_INFINITY;

  constructor(tag: Tag, context: SourceContext, backlog: () => Backlog | undefined) {
    this.#name = tag.name;
    this.#held = new HeldValue(tag, context, LATEST_NEWS_MS);
    this.#context = context;
    this.#sink = context.sink;
    this.#backlog = backlog;
  }

  warn(warning: string): void {
    this.#context.log.warn({ tag: this.#name }, `${this.#name}: ${warning}.`);
  }

  take(readings: (PayloadReading | Unusable)[], message: Message): void {
    for (const reading of readings) {
      if (reading instanceof Unusable || reading.isMistake) this.#sink.reject(this.#name, reading.why ?? '');
      if (reading instanceof Unusable) continue;
      // Nonsense ends the value that is held. Where there is none, it says nothing.
      if (reading.isMistake && Number.isNaN(this.#sink.lastValueOf(this.#name) ?? Number.NaN)) continue;
      if (reading.timeMs !== undefined) this.#takeTimed(reading, reading.timeMs, message, readings.length === 1);
      // A retained value without a time of its own could be of any age.
      else if (message.retained) continue;
      else if (this.#held.tag.timeField === undefined) this.#takeUntimed(reading.value, message.receivedMs);
      else this.#change(reading.value, this.#backlog() ? undefined : message.receivedMs);
    }
  }

  #takeUntimed(value: number, receivedMs: number): void {
    const backlog = this.#backlog();
    if (!backlog) this.#sink.push(this.#name, receivedMs, value);
    // Queued values all get one time, so that only the newest counts.
    else if (backlog.outageMs <= this.#held.tag.staleAfterMs) this.#sink.push(this.#name, backlog.connectedMs, value);
    else
      this.#sink.reject(this.#name, 'it was queued during a long outage and has no time of its own; set "timeField"');
  }

  #takeTimed(
    { value, sentMs }: PayloadReading,
    timeMs: number,
    { receivedMs, retained }: Message,
    isAlone: boolean,
  ): void {
    const held = this.#held;
    const isLive = !retained && !this.#backlog();
    // In a queue, the time of arrival says nothing about when a message was sent.
    const standsAtMs =
      sentMs === undefined || (sentMs === receivedMs && !isLive) ? undefined : Math.min(sentMs, receivedMs);
    if (timeMs < this.#newestMs || timeMs > receivedMs + AHEAD_MS) this.#sink.push(this.#name, timeMs, value);
    else if (timeMs > this.#newestMs) {
      const isFirst = !held.isHeld;
      this.#newestMs = timeMs;
      if (isFirst && isAlone && standsAtMs !== undefined) this.#open(value, timeMs, standsAtMs);
      else if (timeMs >= held.sinceMs) held.set(timeMs, value, false);
      else {
        this.#sink.push(this.#name, timeMs, value);
        held.set(held.sinceMs, value, false);
      }
    } else if (Number.isNaN(value) !== Number.isNaN(held.value)) {
      // Gateways report a change of quality with the time of the last change of value.
      if (!retained) this.#change(value, standsAtMs ?? (isLive ? receivedMs : undefined));
    } else if (standsAtMs === undefined || !Object.is(value, held.value)) held.set(timeMs, value, false);
    else held.confirm(standsAtMs);
  }

  /** A first value may have stood for weeks. Its past is only written where the record lacks that change. */
  #open(value: number, timeMs: number, standsAtMs: number): void {
    const lastMs = this.#sink.lastTimeOf(this.#name);
    const isRecent = standsAtMs - timeMs < this.#held.tag.staleAfterMs;
    if (lastMs === undefined ? isRecent : timeMs > lastMs) this.#held.set(timeMs, value, false);
    if (this.#held.isHeld && isRecent) this.#held.confirm(standsAtMs);
    else this.#held.set(Math.max(standsAtMs, timeMs), value, false);
  }

  /** The value holds from this time on, but after the one before it in any case. */
  #change(value: number, timeMs: number | undefined): void {
    if (this.#held.isHeld && Object.is(value, this.#held.value)) return;
    const lastMs = this.#sink.lastTimeOf(this.#name);
    if (timeMs !== undefined || lastMs !== undefined)
      this.#held.set(Math.max(timeMs ?? 0, (lastMs ?? 0) + 1), value, false);
  }
}
