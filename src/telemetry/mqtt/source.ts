import type { MqttConnection } from '../../plant/schema/connections.js';
import { newestTimeOf } from '../common/held-value.js';
import { ReconnectingSource } from '../common/reconnect.js';
import type { Source, SourceContext } from '../common/source.js';
import { someOf } from '../common/wording.js';
import { type BrokerLink, type Message, refusalOf } from './link.js';
import { Router } from './router.js';
import { sourceLink } from './sessions.js';
import { type Backlog, TagFeed } from './tag-feed.js';

/** A broker doesn't say where its queue ends. It is put to the test after a pause, or else after the usual time. */
const BACKLOG_PAUSE_MS = 250;
const USUAL_BACKLOG_MS = 2000;
const BACKLOG_CHECK_MS = 50;
/** While it has a queue, a broker answers acknowledgements with a full window of messages. Mosquitto's holds 20. */
const SMALLEST_WINDOW = 10;
/** Live messages over a slow link can look like a queue for ever. */
const LONGEST_BACKLOG_MS = 60_000;
const SILENCE_CHECK_MS = 1000;

/** Plain and JSON payloads. Nothing vouches for a publisher, so each value holds for its tag's `staleAfter`. */
class MqttSource extends ReconnectingSource<MqttConnection> {
  readonly #router = new Router(
    this.context.tags,
    this.context.plant.site.timezone,
    (tag) => new TagFeed(tag, this.context, () => this.#backlog),
  );
  #backlog: (Backlog & { hasMessages: boolean }) | undefined;
  #backlogCheck: NodeJS.Timeout | undefined;
  #heardMs = 0;

  protected async link(url: string, signal: AbortSignal): Promise<void> {
    const { plant, log } = this.context;
    const keepForMs = this.connection.persistent ? plant.keepSamplesMs : 0;
    const leftOver = new Set<string>();
    let reporting: NodeJS.Timeout | undefined;
    const link: BrokerLink = sourceLink(this.connection, this.context, keepForMs, {
      topics: this.#router.topics,
      connected: (resumed) => {
        const connectedMs = Date.now();
        // With several brokers, this one's queue may be older than what another has given since.
        const outageMs = connectedMs - (this.addresses.length > 1 ? 0 : newestTimeOf(this.context));
        this.#heardMs = connectedMs;
        this.#backlog = resumed ? { connectedMs, outageMs, hasMessages: false } : undefined;
        this.#checkBacklog(link);
      },
      subscribed: (refused, downgraded) => {
        if (!this.#backlog?.hasMessages) this.#backlog = undefined;
        if (downgraded.length > 0)
          log.warn(`The broker grants only QoS 0 on ${someOf(downgraded)}, so an outage loses data.`);
        reporting = this.#reportHealth(link, refused);
      },
      message: (message) => {
        if (this.#take(message) || leftOver.has(message.topic)) return;
        // A persistent session keeps the subscriptions of earlier plant files.
        leftOver.add(message.topic);
        link.unsubscribe(message.topic);
      },
    });
    await link.run(url, signal).finally(() => {
      clearInterval(reporting);
      clearTimeout(this.#backlogCheck);
    });
  }

  /** Some brokers grant a subscription that their access rules then starve, so silence is a problem too. */
  #reportHealth(link: BrokerLink, refused: string[]): NodeJS.Timeout {
    const { tags, sink } = this.context;
    const patienceMs = tags.reduce((longest, tag) => Math.max(longest, tag.staleAfterMs), 60_000);
    const moveOnMs = Math.max(
      tags.reduce((shortest, tag) => Math.min(shortest, tag.staleAfterMs), patienceMs),
      60_000,
    );
    const report = (): void => {
      // The publishers may have gone to another broker.
      if (this.addresses.length > 1 && Date.now() - this.#heardMs > moveOnMs)
        link.fail('nothing comes from this broker');
      else if (refused.length > 0) sink.status(refusalOf(refused));
      else if (Date.now() - this.#heardMs <= patienceMs) sink.status(null);
      else
        sink.status("Connected, but no message comes. Check the publishers, the topics and the broker's access rules.");
    };
    report();
    return setInterval(report, SILENCE_CHECK_MS);
  }

  /** Returns whether any tag reads the topic. */
  #take(message: Message): boolean {
    if (this.#backlog) this.#backlog.hasMessages = true;
    this.#heardMs = message.receivedMs;
    if (!this.#router.reads(message.topic)) return false;
    const unusable = this.#router.route(message);
    if (unusable) this.context.sink.reject(message.topic, unusable.why);
    return true;
  }

  #checkBacklog(link: BrokerLink): void {
    if (!this.#backlog) return;
    const lastedMs = Date.now() - this.#backlog.connectedMs;
    const counted = (waiting: number): void => {
      if (waiting < SMALLEST_WINDOW || Math.abs(lastedMs) > LONGEST_BACKLOG_MS) this.#backlog = undefined;
      else this.#backlogCheck = setTimeout(() => this.#checkBacklog(link), BACKLOG_CHECK_MS);
    };
    const mayBeOver = Date.now() - this.#heardMs > BACKLOG_PAUSE_MS || Math.abs(lastedMs) > USUAL_BACKLOG_MS;
    if (mayBeOver) link.countWaiting(counted);
    else counted(Number.POSITIVE_INFINITY);
  }
}

export const create = (connection: MqttConnection, context: SourceContext): Source =>
  new MqttSource(connection, connection.url, context);
