/** Keeps every tag subscribed to for as long as one session lasts. */
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../base/errors.js';
import type { HeldValue } from '../common/held-value.js';
import type { SourceContext } from '../common/source.js';
import { unitWarning } from '../common/unit-warning.js';
import { someOf } from '../common/wording.js';
import { backfill } from './backfill.js';
import { readUnits } from './engineering-units.js';
import type { Outages } from './outages.js';
import type { Pace } from './pace.js';
import { Publisher } from './publisher.js';
import type { Server } from './server.js';
import type { ServerLink } from './session.js';
import { type Item, Subscription } from './subscription.js';

const TICK_MS = 250;
const RETRY_NODES_MS = 5000;
const SUBSCRIPTION_FULL = 'BadTooManyMonitoredItems';

export interface CollectorOptions {
  link: ServerLink;
  server: Server;
  context: SourceContext;
  pace: Pace;
  held: readonly HeldValue[];
  /** Without it, gaps are not filled. */
  outages: Outages | undefined;
}

export class Collector {
  readonly #options: CollectorOptions;
  readonly #items: Item[];
  readonly #subscriptions: Subscription[] = [];
  readonly #publisher: Publisher;
  #reportedSkewMs = 0;

  constructor(options: CollectorOptions) {
    const { link, server, held } = options;
    this.#options = options;
    this.#items = held.map((each) => ({ held: each, problem: 'not subscribed to yet' }));
    this.#publisher = new Publisher(
      server.session,
      link.signal,
      (response) => this.#subscriptions.find(({ id }) => id === response.subscriptionId)?.take(response, this.#lose),
      (error) => link.fail(error),
    );
  }

  /** Ends only by throwing. When the link ends, all values are unknown from the last moment that was vouched for. */
  async run(): Promise<void> {
    const { signal } = this.#options.link;
    signal.throwIfAborted();
    signal.addEventListener('abort', () => {
      for (const subscription of this.#subscriptions) subscription.end(this.#lose);
    });
    await this.#subscribe();
    await Promise.all([
      this.#every(TICK_MS, () => this.#tick()),
      this.#every(RETRY_NODES_MS, () => this.#upkeep()),
      this.#every(TICK_MS, () => this.#fill()),
      this.#checkUnits(),
    ]);
  }

  readonly #lose = (item: Item, timeMs: number): void => {
    const startMs = item.held.lose(timeMs);
    this.#options.outages?.add(item.held.tag.name, startMs);
    item.first = undefined;
  };

  async #every(intervalMs: number, work: () => Promise<void> | void): Promise<never> {
    for (;;) {
      await sleep(intervalMs, undefined, { signal: this.#options.link.signal });
      await work();
    }
  }

  #tick(): void {
    for (const subscription of this.#subscriptions) subscription.tick(TICK_MS);
  }

  async #upkeep(): Promise<void> {
    const { server } = this.#options;
    const before = server.namespaces;
    await server.refresh();
    if (before.some((uri, index) => server.namespaces[index] !== uri))
      throw new Error('the server has renumbered its namespaces');
    for (const subscription of this.#subscriptions) await subscription.dropGone();
    await this.#subscribe();
  }

  async #subscribe(): Promise<void> {
    const { server, outages } = this.#options;
    const wanted = this.#items.filter((item) => {
      if (item.problem === undefined) return false;
      const resolved = server.resolve(item.held.tag.node ?? '');
      if (typeof resolved === 'string') item.problem = resolved;
      else item.nodeId = resolved;
      return typeof resolved !== 'string';
    });
    this.#despiteDisk(() => outages?.save());
    if (wanted.length > 0) await this.#monitor(wanted, this.#subscriptions.at(-1) ?? (await this.#addSubscription()));
    this.#report();
  }

  /** Some servers cap the items of each subscription, so the rest go into another. */
  async #monitor(items: Item[], subscription: Subscription): Promise<void> {
    await subscription.monitor(items);
    const rest = items.filter(({ problem }) => problem === SUBSCRIPTION_FULL);
    if (rest.length === 0 || subscription.size === 0) return;
    const another = await this.#addSubscription().catch(() => undefined);
    if (another) await this.#monitor(rest, another);
  }

  async #addSubscription(): Promise<Subscription> {
    const { server, context, pace } = this.#options;
    const subscription = await Subscription.create(server, context.sink, pace);
    this.#subscriptions.push(subscription);
    this.#publisher.widen();
    return subscription;
  }

  #report(): void {
    const { link, server, context } = this.#options;
    link.signal.throwIfAborted();
    const missing = this.#items.flatMap(({ held, problem }) => (problem ? [`${held.tag.name} (${problem})`] : []));
    const advice = `Check the node ids with "steamloss browse ${context.name}". They are tried again every 5 s.`;
    context.sink.status(missing.length > 0 ? `The server doesn't deliver ${someOf(missing)}. ${advice}` : null);
    if (server.skewMs === this.#reportedSkewMs) return;
    this.#reportedSkewMs = server.skewMs;
    const seconds = Math.round(server.skewMs / 1000);
    if (seconds !== 0)
      context.log.warn(
        `The server's clock is ${Math.abs(seconds)} s ${seconds > 0 ? 'ahead' : 'behind'}. Its times are corrected; set both clocks by NTP.`,
      );
  }

  async #fill(): Promise<void> {
    const { link, server, context, outages } = this.#options;
    if (!outages || outages.isEmpty) return;
    try {
      await backfill(server, this.#items, outages, context, link.signal);
    } catch (error) {
      link.signal.throwIfAborted();
      context.log.warn(`The outage can't be filled yet: ${messageOf(error)}`);
      await sleep(12 * RETRY_NODES_MS, undefined, { signal: link.signal });
    }
  }

  async #checkUnits(): Promise<void> {
    const { server, context } = this.#options;
    const items = this.#items.flatMap(({ held, nodeId, problem }) =>
      nodeId && !problem ? [{ tag: held.tag, nodeId }] : [],
    );
    const units = await readUnits(
      server,
      items.map(({ nodeId }) => nodeId),
    );
    for (const [index, { tag }] of items.entries()) {
      const warning = unitWarning(units[index], tag.unit);
      if (warning) context.log.warn({ tag: tag.name }, `${tag.name}: ${warning}. Check "unit".`);
    }
  }

  /** A full disk is reported by the daemon, and is no reason to stop reading the plant. */
  #despiteDisk(write: () => void): void {
    try {
      write();
    } catch (error) {
      this.#options.context.log.debug(messageOf(error));
    }
  }
}
