import { MINUTE_MS, SECOND_MS } from '../../base/time.js';
import type { SparkplugConnection } from '../../plant/schema/connections.js';
import { ClockGuard } from '../common/clock-guard.js';
import { newestTimeOf } from '../common/held-value.js';
import { ReconnectingSource } from '../common/reconnect.js';
import type { Source, SourceContext } from '../common/source.js';
import { unitWarning } from '../common/unit-warning.js';
import { someOf } from '../common/wording.js';
import { type BrokerLink, refusalOf } from '../mqtt/link.js';
import { sourceLink } from '../mqtt/sessions.js';
import type { NodeListener } from './edge-node.js';
import { Host, nodeTopic } from './host.js';
import { MetricFeed } from './metric-feed.js';
import { PrimaryHost } from './primary-host.js';

const TICK_MS = 250;
/** How long a node may be silent after we connect until it is asked for its birth, and until it is reported. */
const WAKE_AFTER_MS = 5 * SECOND_MS;
const REPORT_AFTER_MS = 15 * SECOND_MS;
/** A broker announces a death only after the node's keepalive has run out. */
const LATEST_DEATH_MS = 3 * MINUTE_MS;

/** A Sparkplug B host. Values come by exception, and hold while their node lives. */
class SparkplugSource extends ReconnectingSource<SparkplugConnection> {
  readonly #feeds = this.context.tags.map(
    (tag) => new MetricFeed(tag, this.context, LATEST_DEATH_MS + 2 * this.connection.keepalive),
  );
  readonly #nodeNames = new Set(this.context.tags.map(({ node = '' }) => node));
  readonly #warnedOfUnit = new Set<string>();

  override start(): void {
    const newestMs = newestTimeOf(this.context);
    for (const feed of this.#feeds) feed.resume(newestMs);
    super.start();
  }

  protected async link(url: string, signal: AbortSignal): Promise<void> {
    const { sink, log } = this.context;
    const host = new Host(this.connection, {
      of: (node) => this.#listenerOf(node),
      publish: (topic, payload) => link.publish(topic, payload),
      asked: (node, why) => log.info({ node }, `Asked ${node} for a rebirth, because ${why}`),
      reject: (subject, why) => sink.reject(subject, why),
    });
    const { group, hostId } = this.connection;
    const primary = hostId === undefined ? undefined : new PrimaryHost(hostId);
    const clock = new ClockGuard();
    let timer: NodeJS.Timeout | undefined;
    let steadyUntilMs = 0;
    const isClockSteady = (): boolean => {
      const problem = clock.problem();
      if (problem) link.fail(problem);
      else steadyUntilMs = Date.now();
      return !problem;
    };
    const link: BrokerLink = sourceLink(this.connection, this.context, 0, {
      topics: [...[...this.#nodeNames].map((node) => nodeTopic(group, node)), ...(primary ? [primary.topic] : [])],
      will: primary?.will,
      subscribed: (refused) => {
        const sinceMs = performance.now();
        let heardMs = sinceMs;
        const tick = (): void => {
          if (!isClockSteady()) return;
          this.#tick(host, refused, performance.now() - sinceMs);
          if (this.addresses.length === 1 || [...host.nodes.values()].some((node) => node.metricsOf('')))
            heardMs = performance.now();
          // Edge nodes walk from one broker to the next, so with none alive here they may be at another.
          else if (performance.now() - heardMs > REPORT_AFTER_MS) link.fail('nothing comes from this broker');
        };
        primary?.announce(link);
        timer = setInterval(tick, TICK_MS);
        tick();
      },
      message: (message) => {
        if (message.topic === primary?.topic) primary.take(message, link);
        else if (isClockSteady()) host.take(message);
      },
    });
    try {
      await link.run(url, signal);
    } finally {
      clearInterval(timer);
      const lostMs = clock.problem() ? steadyUntilMs : link.aliveUntilMs;
      for (const feed of this.#feeds) feed.lose(lostMs, 'doubt');
    }
  }

  /** Values are repeated up to now on trust. If the link turns out to have been dead, its loss overwrites them. */
  #tick(host: Host, refused: string[], connectedForMs: number): void {
    const nowMs = Date.now();
    host.tick(nowMs);
    if (connectedForMs > WAKE_AFTER_MS) host.wake(this.#nodeNames, nowMs);
    for (const { held } of this.#feeds) held.vouch(nowMs);
    this.context.sink.status(
      refused.length > 0 ? refusalOf(refused) : this.#problem(host, connectedForMs > REPORT_AFTER_MS),
    );
  }

  #problem(host: Host, isOverdue: boolean): string | null {
    const absent = new Set<string>();
    const unknown: string[] = [];
    for (const { name, node = '', device = '', metric = '' } of this.context.tags) {
      const edge = host.nodes.get(node);
      const metrics = edge?.metricsOf(device);
      if (metrics && !metrics.has(metric)) unknown.push(name);
      else if (!metrics && (isOverdue || edge?.isDead))
        absent.add(device && edge?.metricsOf('') ? `${node}/${device}` : node);
    }
    const { rebirth, hostId } = this.connection;
    const waiting =
      hostId === undefined
        ? 'If it waits for a primary host and has none, set "hostId".'
        : `If it waits for a primary host, that must be "${hostId}".`;
    const advice = `${rebirth ? 'Check that it is online.' : 'Restart it, or set "rebirth: true".'} ${waiting}`;
    if (absent.size > 0) return `${someOf([...absent])} is offline, or its birth was not seen. ${advice}`;
    if (unknown.length === 0) return null;
    return `No birth lists the metric of ${someOf(unknown)}. Check the names with "steamloss browse ${this.context.name}".`;
  }

  #listenerOf(node: string): Omit<NodeListener, 'needsBirth'> {
    const feeds = this.#feeds.filter(({ held }) => held.tag.node === node);
    const byMetric = new Map<string, MetricFeed[]>();
    for (const feed of feeds) {
      const key = `${feed.held.tag.device ?? ''}/${feed.held.tag.metric}`;
      byMetric.set(key, [...(byMetric.get(key) ?? []), feed]);
    }
    return {
      value: (value) => {
        for (const feed of byMetric.get(`${value.device}/${value.name}`) ?? []) {
          feed.take(value, Date.now());
          if (value.unit !== undefined) this.#checkUnit(feed, value.unit);
        }
      },
      lost: (device, timeMs, cause, kept) => {
        for (const feed of feeds) {
          const { device: own = '', metric = '' } = feed.held.tag;
          if ((device === undefined || device === own) && !kept?.has(metric)) feed.lose(timeMs, cause);
        }
      },
    };
  }

  #checkUnit({ held: { tag } }: MetricFeed, symbol: string): void {
    const warning = unitWarning(symbol, tag.unit);
    if (!warning || this.#warnedOfUnit.has(tag.name)) return;
    this.#warnedOfUnit.add(tag.name);
    this.context.log.warn({ tag: tag.name }, `${tag.name}: ${warning}. Check "unit".`);
  }
}

export const create = (connection: SparkplugConnection, context: SourceContext): Source =>
  new SparkplugSource(connection, connection.url, context);
