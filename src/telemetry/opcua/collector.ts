/** Keeps every tag coming, by subscription or else by polling, for as long as one session lasts. */
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../base/errors.js';
import type { HeldValue } from '../common/held-value.js';
import type { SourceContext } from '../common/source.js';
import { unitWarning } from '../common/unit-warning.js';
import { someOf } from '../common/wording.js';
import { backfill } from './backfill.js';
import { readUnits } from './engineering-units.js';
import type { Fitness } from './fitness.js';
import { Item } from './item.js';
import type { Outages } from './outages.js';
import type { Pace } from './pace.js';
import { Poller } from './poller.js';
import { Publisher } from './publisher.js';
import type { Server } from './server.js';
import type { ServerLink } from './session.js';
import { Subscription } from './subscription.js';

const TICK_MS = 250;
const RETRY_NODES_MS = 5000;
const FITNESS_MS = 1000;
/** With these, a server refuses a subscription or an item, but may well answer a Read. */
const NO_SUBSCRIPTION =
  /Bad(ServiceUnsupported|NotImplemented|NotSupported|TooManySubscriptions|TooManyMonitoredItems|ResourceUnavailable|OutOfMemory|UserAccessDenied|RequestNotAllowed|InternalError|UnexpectedError)/;
const SUBSCRIPTION_FULL = 'BadTooManyMonitoredItems';

export interface CollectorOptions {
  link: ServerLink;
  server: Server;
  context: SourceContext;
  pace: Pace;
  held: readonly HeldValue[];
  /** Without it, gaps are not filled. */
  outages: Outages | undefined;
  fitness: Fitness;
  /** Whether to do without subscriptions from the start. */
  polls: boolean;
  /** The server has made a subscription, but won't publish it. The next link has to poll. */
  onPublishRefused(): void;
}

export class Collector {
  readonly #options: CollectorOptions;
  readonly #items: Item[];
  readonly #subscriptions: Subscription[] = [];
  readonly #publisher: Publisher;
  readonly #poller: Poller;
  #hasToldOfPolling = false;
  #reportedSkewMs = 0;

  constructor(options: CollectorOptions) {
    const { link, server, held, context, outages } = options;
    this.#options = options;
    this.#items = held.map((each) => new Item(each, context.sink, outages));
    this.#poller = new Poller(server, link.signal);
    this.#publisher = new Publisher(
      server.session,
      link.signal,
      (response) => this.#subscriptions.find(({ id }) => id === response.subscriptionId)?.take(response),
      (error) => {
        if (/Bad(ServiceUnsupported|NotImplemented|NotSupported)/.test(messageOf(error))) options.onPublishRefused();
        link.fail(error);
      },
    );
  }

  /** Ends only by throwing. When the link ends, all values are unknown from the last moment that was vouched for. */
  async run(): Promise<void> {
    const { link, server, fitness, pace } = this.#options;
    await fitness.check(server);
    link.signal.throwIfAborted();
    link.signal.addEventListener('abort', () => {
      for (const each of [...this.#subscriptions, this.#poller]) each.end();
    });
    await this.#subscribe();
    await this.#poller.poll();
    this.#report();
    await Promise.all([
      this.#every(TICK_MS, () => this.#tick()),
      this.#every(pace.pollingMs, () => this.#poller.poll()),
      this.#every(FITNESS_MS, () => fitness.check(server)),
      this.#every(RETRY_NODES_MS, () => this.#upkeep()),
      this.#every(TICK_MS, () => this.#fill()),
      this.#checkUnits(),
    ]);
  }

  async #every(intervalMs: number, work: () => unknown): Promise<never> {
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
    this.#report();
  }

  async #subscribe(): Promise<void> {
    const { server, outages, polls } = this.#options;
    const wanted = this.#items.filter((item) => {
      if (item.problem === undefined || this.#poller.has(item)) return false;
      const resolved = server.resolve(item.held.tag.node ?? '');
      if (typeof resolved === 'string') item.problem = resolved;
      else item.nodeId = resolved;
      return typeof resolved !== 'string';
    });
    this.#despiteDisk(() => outages?.save());
    // The library learns how a structure is laid out only when it reads one.
    const isPolled = ({ member }: Item): boolean => polls || member.some((key) => !/^\d+$/.test(key));
    this.#poller.add(wanted.filter(isPolled));
    await this.#monitorOrPoll(wanted.filter((item) => !isPolled(item)));
  }

  async #monitorOrPoll(items: Item[]): Promise<void> {
    if (items.length === 0) return;
    try {
      await this.#monitor(items, this.#subscriptions.at(-1) ?? (await this.#addSubscription()));
    } catch (error) {
      const [refusal] = NO_SUBSCRIPTION.exec(messageOf(error)) ?? [];
      if (!refusal) throw error;
      for (const item of items) item.problem = refusal;
    }
    const refused = items.filter(({ problem = '' }) => NO_SUBSCRIPTION.test(problem));
    if (refused.length > 0 && !this.#hasToldOfPolling) {
      this.#hasToldOfPolling = true;
      this.#options.context.log.info(
        `The server refuses to report changes (${refused[0]?.problem}), so ${refused.length} tags are polled.`,
      );
    }
    for (const subscription of this.#subscriptions) subscription.release(refused);
    this.#poller.add(refused);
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
    const { server, pace } = this.#options;
    const subscription = await Subscription.create(server, pace);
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
    const { link, server, context, outages, fitness } = this.#options;
    if (!outages || outages.isEmpty) return;
    try {
      await backfill(this.#items, { server, outages, context, signal: link.signal, unfit: fitness.unfit });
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
