import type { MqttConnection } from '../../plant/schema/connections.js';
import { newestTimeOf } from '../common/held-value.js';
import { ReconnectingSource } from '../common/reconnect.js';
import type { Source, SourceContext } from '../common/source.js';
import { someOf } from '../common/wording.js';
import { type BrokerLink, type Message, refusalOf } from './link.js';
import { parsePayload, readersByTopic, Unusable } from './payload.js';
import { sourceLink } from './sessions.js';

/** A broker doesn't say where its queue ends. It is put to the test after a pause, or else after the usual time. */
const BACKLOG_PAUSE_MS = 250;
const USUAL_BACKLOG_MS = 2000;
const BACKLOG_CHECK_MS = 50;
/** While it has a queue, a broker answers acknowledgements with a full window of messages. Mosquitto's holds 20. */
const SMALLEST_WINDOW = 10;
/** Live messages over a slow link can look like a queue for ever. */
const LONGEST_BACKLOG_MS = 60_000;
const SILENCE_CHECK_MS = 1000;

interface Backlog {
  connectedMs: number;
  /** How old a queued message can be at most. */
  outageMs: number;
  hasMessages: boolean;
}

/** Plain and JSON payloads. Nothing vouches for a publisher, so each value holds for its tag's `staleAfter`. */
class MqttSource extends ReconnectingSource<MqttConnection> {
  readonly #readers = readersByTopic(this.context.tags, this.context.plant.site.timezone);
  #backlog: Backlog | undefined;
  #backlogCheck: NodeJS.Timeout | undefined;
  #heardMs = 0;

  protected async link(signal: AbortSignal): Promise<void> {
    const { plant, log } = this.context;
    const keepForMs = this.connection.persistent ? plant.keepSamplesMs : 0;
    const leftOver = new Set<string>();
    let reporting: NodeJS.Timeout | undefined;
    const link: BrokerLink = sourceLink(this.connection, this.context, keepForMs, {
      topics: [...this.#readers.keys()],
      connected: (resumed) => {
        const connectedMs = Date.now();
        const outageMs = connectedMs - newestTimeOf(this.context);
        this.#heardMs = connectedMs;
        this.#backlog = resumed ? { connectedMs, outageMs, hasMessages: false } : undefined;
        this.#checkBacklog(link);
      },
      subscribed: (refused, downgraded) => {
        if (!this.#backlog?.hasMessages) this.#backlog = undefined;
        if (downgraded.length > 0)
          log.warn(`The broker grants only QoS 0 on ${someOf(downgraded)}, so an outage loses data.`);
        reporting = this.#reportHealth(refused);
      },
      message: (message) => {
        if (this.#take(message) || leftOver.has(message.topic)) return;
        // A persistent session keeps the subscriptions of earlier plant files.
        leftOver.add(message.topic);
        link.unsubscribe(message.topic);
      },
    });
    await link.run(signal).finally(() => {
      clearInterval(reporting);
      clearTimeout(this.#backlogCheck);
    });
  }

  /** Some brokers grant a subscription that their access rules then starve, so silence is a problem too. */
  #reportHealth(refused: string[]): NodeJS.Timeout {
    const { tags, sink } = this.context;
    const patienceMs = tags.reduce((longest, tag) => Math.max(longest, tag.staleAfterMs), 60_000);
    const report = (): void => {
      if (refused.length > 0) sink.status(refusalOf(refused));
      else if (Date.now() - this.#heardMs <= patienceMs) sink.status(null);
      else
        sink.status("Connected, but no message comes. Check the publishers, the topics and the broker's access rules.");
    };
    report();
    return setInterval(report, SILENCE_CHECK_MS);
  }

  /** Returns whether any tag reads the topic. */
  #take({ topic, payload, retained, receivedMs }: Message): boolean {
    const { sink } = this.context;
    const backlog = this.#backlog;
    if (backlog) backlog.hasMessages = true;
    this.#heardMs = receivedMs;
    const readers = this.#readers.get(topic);
    if (!readers) return false;
    const document = parsePayload(payload);
    if (document instanceof Unusable) {
      sink.reject(topic, document.why);
      return true;
    }
    for (const { tag, read } of readers) {
      const reading = read(document, receivedMs);
      if (reading instanceof Unusable) sink.reject(tag.name, reading.why);
      else if (reading.timeMs !== undefined) sink.push(tag.name, reading.timeMs, reading.value);
      // A retained value without a time of its own could be of any age.
      else if (retained) continue;
      else if (!backlog) sink.push(tag.name, receivedMs, reading.value);
      // Queued values all get one time, so that only the newest counts.
      else if (backlog.outageMs <= tag.staleAfterMs) sink.push(tag.name, backlog.connectedMs, reading.value);
      else sink.reject(tag.name, 'it was queued during a long outage and has no time of its own; set "timeField"');
    }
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
  new MqttSource(connection, context);
