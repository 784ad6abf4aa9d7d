/** One OPC UA subscription: its items, the times of their values, and whether it is still alive. */
import {
  AttributeIds,
  type ClientSession,
  type ClientSessionRawSubscriptionService,
  DataChangeNotification,
  MonitoringMode,
  type PublishResponse,
  StatusChangeNotification,
  TimestampsToReturn,
} from 'node-opcua-client';
import { SECOND_MS } from '../../base/time.js';
import { ClockGuard } from '../common/clock-guard.js';
import { type Item, LATEST_CHANGE_MS } from './item.js';
import type { Pace } from './pace.js';
import type { Server } from './server.js';
import { isGood, timeOf } from './values.js';

const SILENCE_MARGIN_MS = 5 * SECOND_MS;
const LIFETIME_MS = 30 * SECOND_MS;

type RawSession = ClientSession & ClientSessionRawSubscriptionService;

export class Subscription {
  readonly id: number;
  readonly #server: Server;
  readonly #pace: Pace;
  readonly #publishingMs: number;
  readonly #patienceMs: number;
  readonly #items = new Map<number, { item: Item; serverId?: number }>();
  #nextHandle = 1;
  #samplingMs = 0;
  #silentMs = 0;
  #sequence: number | undefined;
  /** When the message before was sent, by the server's clock. */
  #sentMs: number | undefined;
  /** Every change before this has been reported. */
  #certainMs = 0;
  #vouchedMs = 0;
  readonly #clock = new ClockGuard();

  private constructor(server: Server, pace: Pace, id: number, publishingMs: number, keepAliveCount: number) {
    this.id = id;
    this.#server = server;
    this.#pace = pace;
    this.#publishingMs = publishingMs;
    this.#patienceMs = publishingMs * (keepAliveCount + 1) + SILENCE_MARGIN_MS;
  }

  static async create(server: Server, pace: Pace): Promise<Subscription> {
    const made = await (server.session as RawSession).createSubscription({
      requestedPublishingInterval: pace.publishingMs,
      requestedMaxKeepAliveCount: pace.keepAliveCount,
      requestedLifetimeCount: Math.ceil(LIFETIME_MS / pace.publishingMs),
      maxNotificationsPerPublish: 0,
      publishingEnabled: true,
    });
    return new Subscription(
      server,
      pace,
      made.subscriptionId,
      made.revisedPublishingInterval,
      made.revisedMaxKeepAliveCount,
    );
  }

  get size(): number {
    return this.#items.size;
  }

  /** A call succeeds even when the server refuses some items. Those get their `problem`. */
  async monitor(items: readonly Item[]): Promise<void> {
    const { samplingMs: samplingInterval, queueSize } = this.#pace;
    // Values can arrive before the answer does.
    const entries = items.map((item) => ({
      item,
      handle: this.#nextHandle++,
      serverId: undefined as number | undefined,
    }));
    for (const entry of entries) {
      entry.item.problem = undefined;
      this.#items.set(entry.handle, entry);
    }
    const results = await this.#server.inChunks('monitor', entries, async (chunk) => {
      for (const { item } of chunk) item.askedMs = Date.now();
      const answer = await (this.#server.session as RawSession).createMonitoredItems({
        subscriptionId: this.id,
        timestampsToReturn: TimestampsToReturn.Both,
        itemsToCreate: chunk.map(({ item, handle }) => ({
          itemToMonitor: { nodeId: item.nodeId, attributeId: AttributeIds.Value },
          monitoringMode: MonitoringMode.Reporting,
          requestedParameters: { clientHandle: handle, samplingInterval, queueSize, discardOldest: true },
        })),
      });
      return answer.results ?? [];
    });
    for (const [index, entry] of entries.entries()) {
      const result = results[index];
      if (result && isGood(result.statusCode)) {
        entry.serverId = result.monitoredItemId;
        this.#samplingMs = Math.max(this.#samplingMs, Math.min(result.revisedSamplingInterval, samplingInterval));
      } else {
        entry.item.problem = result?.statusCode.name;
        this.#items.delete(entry.handle);
      }
    }
  }

  /** Ignores these items from now on. */
  release(items: readonly Item[]): void {
    const released = new Set(items);
    for (const [handle, { item }] of this.#items) if (released.has(item)) this.#items.delete(handle);
  }

  /** Gives up the items whose nodes have gone, so that they can be subscribed to afresh. */
  async dropGone(): Promise<void> {
    const gone = [...this.#items].filter(([, { item }]) => item.problem !== undefined);
    for (const [handle] of gone) this.#items.delete(handle);
    await this.#server.inChunks('monitor', gone, async (chunk) => {
      const monitoredItemIds = chunk.map(([, { serverId }]) => serverId ?? 0);
      await (this.#server.session as RawSession).deleteMonitoredItems({ subscriptionId: this.id, monitoredItemIds });
      return chunk;
    });
  }

  /** Takes a message or a keep-alive. Throws when it shows that values have been lost. */
  take({ notificationMessage: message, moreNotifications }: PublishResponse): void {
    const nowMs = Date.now();
    const clockProblem = this.#clock.problem();
    if (clockProblem) throw new Error(clockProblem);
    const sentMs = timeOf(message.publishTime) ?? nowMs + this.#server.aheadMs;
    const earliestMs = (this.#sentMs ?? sentMs) - LATEST_CHANGE_MS;
    const delivery = { nowMs, certainMs: this.#certainMs, sentMs, earliestMs, skewMs: this.#server.skewMs };
    const notifications = message.notificationData ?? [];
    if (notifications.length > 0) {
      if (message.sequenceNumber > (this.#sequence ?? Number.NaN) + 1)
        throw new Error('a message of the subscription was lost');
      this.#sequence = message.sequenceNumber;
    }
    for (const notification of notifications) {
      if (notification instanceof StatusChangeNotification)
        throw new Error(`the server ended the subscription with ${notification.status.name}`);
      if (!(notification instanceof DataChangeNotification)) continue;
      // The library hands on a damaged notification as an empty one, and its values would be lost unnoticed.
      if (!notification.monitoredItems?.length) throw new Error("a message of the subscription can't be decoded");
      for (const { clientHandle, value: data } of notification.monitoredItems) {
        const item = this.#items.get(clientHandle)?.item;
        if (item && item.problem === undefined) item.take(data, delivery);
      }
    }
    this.#silentMs = 0;
    if (moreNotifications) return;
    this.#sentMs = sentMs;
    this.#certainMs = Math.floor(
      Math.min(sentMs - this.#server.aheadMs, nowMs) - this.#samplingMs - this.#publishingMs,
    );
    // As often as keep-alives would come is often enough.
    if (this.#certainMs - this.#vouchedMs < (this.#pace.keepAliveCount - 0.5) * this.#pace.publishingMs) return;
    this.#vouchedMs = this.#certainMs;
    for (const { item } of this.#items.values()) item.held.vouch(this.#certainMs);
  }

  /** Silence is counted in ticks, not by the clock, so that a pause of our own is not blamed on the server. */
  tick(tickMs: number): void {
    this.#silentMs += tickMs;
    if (this.#silentMs > this.#patienceMs) throw new Error('the subscription has fallen silent');
  }

  /** Its items are unknown from the last moment that was vouched for. */
  end(): void {
    for (const { item } of this.#items.values()) item.lose(this.#certainMs);
  }
}
