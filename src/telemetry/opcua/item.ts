import { type DataValue, type NodeId, StatusCodes } from 'node-opcua-client';
import { SECOND_MS } from '../../base/time.js';
import type { HeldValue } from '../common/held-value.js';
import { OUT_OF_ORDER, ReadingOrder } from '../common/reading-order.js';
import type { SampleSink } from '../common/source.js';
import type { TimedValue } from './gap-filler.js';
import type { Outages } from './outages.js';
import { isGood, memberOf, notANumber, numberOf, timeOf } from './values.js';

/** A change can't be much older than the message before it. If its timestamp is, the device's clock is wrong. */
export const LATEST_CHANGE_MS = 30 * SECOND_MS;
const NODE_IS_GONE = new Map(
  [StatusCodes.BadNodeIdUnknown, StatusCodes.BadNodeIdInvalid].map(({ value, name }) => [value, name]),
);

/** The circumstances in which values came, by a subscription or by polling. */
export interface Delivery {
  nowMs: number;
  /** By our clock: every change before this had been reported. */
  certainMs: number;
  /** By the server's clock: when it was sent, and the earliest time that a change in it can have. */
  sentMs: number;
  earliestMs: number;
  skewMs: number;
}

/** A tag within one session. */
export class Item {
  readonly held: HeldValue;
  readonly member: string[];
  nodeId: NodeId | undefined;
  /** Why it is not being delivered. */
  problem: string | undefined = 'not asked for yet';
  /** When it was last asked for. */
  askedMs = 0;
  /** Its first value since then, which is where an outage ends. */
  first: TimedValue | undefined;
  readonly #order = new ReadingOrder();
  readonly #sink: SampleSink;
  readonly #outages: Outages | undefined;

  constructor(held: HeldValue, sink: SampleSink, outages: Outages | undefined) {
    this.held = held;
    this.member = memberOf(held.tag);
    this.#sink = sink;
    this.#outages = outages;
  }

  take(data: DataValue, delivery: Delivery): void {
    const { held, member } = this;
    const { statusCode } = data;
    this.problem = NODE_IS_GONE.get(statusCode.value);
    if (this.problem !== undefined) {
      this.lose(delivery.certainMs);
      return;
    }
    if (!this.first && statusCode.value === StatusCodes.BadWaitingForInitialData.value) return;
    const number = isGood(statusCode) ? numberOf(data.value, member) : Number.NaN;
    if (number === undefined) this.#sink.reject(held.tag.name, notANumber(data.value, member));
    const value = number ?? Number.NaN;
    const sourceMs = timeOf(data.sourceTimestamp);
    // A failure is news, even if it carries the time of the last good value.
    if (
      this.#order.isOld(sourceMs, delivery.sentMs, held.hasGoodValue && Number.isFinite(value) && value !== held.value)
    ) {
      this.#sink.reject(held.tag.name, OUT_OF_ORDER);
      // The server no longer shows the held value, so its silence doesn't vouch for that.
      held.isVouched = false;
      return;
    }
    // A count is true at its own time, even when it is the first.
    const isOpening = !this.first && !held.tag.totalizer;
    const serverMs = timeOf(data.serverTimestamp);
    held.set(
      isOpening ? this.#firstTimeOf(sourceMs ?? serverMs ?? 0, delivery) : changeTimeOf(sourceMs, serverMs, delivery),
      value,
    );
    this.first ??= { timeMs: held.sinceMs, value };
  }

  /** The value is unknown from this time on. */
  lose(timeMs: number): void {
    const startMs = this.held.lose(timeMs);
    this.#outages?.add(this.held.tag.name, startMs);
    this.first = undefined;
  }

  /** A first value may have stood for weeks, but is only known from when it was asked for. By now it may be outdated. */
  #firstTimeOf(beganMs: number, { skewMs, certainMs, nowMs }: Delivery): number {
    return Math.min(Math.max(beganMs - skewMs, this.askedMs, certainMs), nowMs);
  }
}

/** The first believable one of the source's time, the server's, and ours. */
function changeTimeOf(sourceMs = 0, serverMs = 0, { earliestMs, sentMs, skewMs, nowMs }: Delivery): number {
  const timeMs = sourceMs < earliestMs || sourceMs > sentMs + SECOND_MS ? serverMs : sourceMs;
  return timeMs < earliestMs ? nowMs : Math.min(timeMs - skewMs, nowMs);
}
