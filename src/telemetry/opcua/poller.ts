import type { DataValue, NodeId } from 'node-opcua-client';
import { ClockGuard } from '../common/clock-guard.js';
import type { Item } from './item.js';
import type { Server } from './server.js';
import { usableValue } from './values.js';

/** Reads the items that no subscription delivers. Each round vouches for the time since the one before. */
export class Poller {
  readonly #server: Server;
  readonly #signal: AbortSignal;
  readonly #clock = new ClockGuard();
  /** Each item with what it last read. */
  readonly #items = new Map<Item, string | undefined>();
  /** When the last round began. */
  #certainMs = 0;

  constructor(server: Server, signal: AbortSignal) {
    this.#server = server;
    this.#signal = signal;
  }

  add(items: readonly Item[]): void {
    for (const item of items) {
      item.problem = undefined;
      item.askedMs = Date.now();
      this.#items.set(item, undefined);
    }
  }

  has(item: Item): boolean {
    return this.#items.has(item);
  }

  async poll(): Promise<void> {
    const items = [...this.#items.keys()];
    if (items.length === 0) return;
    const askedMs = Date.now();
    // Several tags may be members of one node.
    const nodes = new Map(items.map(({ nodeId }) => [String(nodeId), nodeId as NodeId]));
    const values = await this.#server.read([...nodes.values()]);
    const byNode = new Map([...nodes.keys()].map((key, index) => [key, values[index] as DataValue]));
    this.#signal.throwIfAborted();
    const clockProblem = this.#clock.problem();
    if (clockProblem) throw new Error(clockProblem);
    const nowMs = Date.now();
    const { aheadMs, skewMs } = this.#server;
    const certainMs = this.#certainMs || askedMs;
    const delivery = { nowMs, certainMs, sentMs: nowMs + aheadMs, earliestMs: certainMs + skewMs, skewMs };
    for (const item of items) {
      // A round that took this long has missed changes.
      if (nowMs - certainMs > item.held.tag.staleAfterMs && item.first) {
        item.lose(certainMs);
        this.add([item]);
      }
      const data = byNode.get(String(item.nodeId)) as DataValue;
      // As in a subscription, a new time alone is no change.
      const read = `${data.statusCode.value} ${usableValue(data, item.member)}`;
      if (read !== this.#items.get(item)) item.take(data, delivery);
      this.#items.set(item, read);
      item.held.vouch(askedMs);
    }
    this.#certainMs = askedMs;
  }

  end(): void {
    for (const item of this.#items.keys()) item.lose(this.#certainMs);
  }
}
