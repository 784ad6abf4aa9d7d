/** One connection to a broker, from CONNECT to its end. */
import type { Socket } from 'node:net';
import {
  connect,
  type IClientOptions,
  type IClientPublishOptions,
  type IPublishPacket,
  type MqttClient,
  type Packet,
} from 'mqtt';
import { remedyFor } from '../../base/remedies.js';
import { SECOND_MS } from '../../base/time.js';
import type { BrokerConnection } from '../../plant/schema/connections.js';
import type { SampleSink } from '../common/source.js';
import { shownAddress, someOf } from '../common/wording.js';
import { Acknowledger } from './acknowledger.js';
import { BROKER_REMEDIES } from './remedies.js';

/** AWS IoT Core hangs up on more. */
const TOPICS_PER_SUBSCRIBE = 8;
const GOODBYE_MS = 1000;
const SESSION_TAKEN_OVER = 142;
/** Given to mqtt.js, it makes the library go on to the next packet without sending a PUBACK of its own. */
const ACKNOWLEDGED_LATER = new Error('acknowledged later');

export interface Message {
  topic: string;
  payload: Buffer;
  retained: boolean;
  receivedMs: number;
}

export interface LinkListener {
  topics: readonly string[];
  /** What to publish when the link ends, in whatever way. */
  will?: IClientOptions['will'];
  connected?(sessionResumed: boolean): void;
  /** `refused` and `downgraded` are the topics that the broker denied, and those that it granted only QoS 0. */
  subscribed(refused: string[], downgraded: string[]): void;
  message(message: Message): void;
}

export function refusalOf(topics: readonly string[]): string {
  return `The broker refuses the subscription to ${someOf(topics)}. Check its access rules.`;
}

export class BrokerLink {
  /** Until when the link is known to have worked. It is final once `run` has ended. */
  aliveUntilMs = 0;
  readonly #connection: BrokerConnection;
  readonly #options: IClientOptions;
  readonly #listener: LinkListener;
  readonly #sink: SampleSink | undefined;
  readonly #acknowledger: Acknowledger;
  #client: MqttClient | undefined;
  #isOver = false;
  #secondStartMs = 0;
  #inThisSecond = 0;
  #qos1Messages = 0;

  constructor(connection: BrokerConnection, options: IClientOptions, listener: LinkListener, sink?: SampleSink) {
    this.#sink = sink;
    this.#connection = connection;
    this.#options = { ...options, will: listener.will };
    this.#listener = listener;
    this.#acknowledger = new Acknowledger(
      () => sink?.flush(),
      (packets) => this.#client?.stream.writable && this.#client.stream.write(packets),
      () => this.fail('the record could not be written for a while'),
    );
  }

  /** Resolves when the signal is aborted. Rejects, saying what to check, when the link fails. */
  async run(url: string, signal: AbortSignal): Promise<void> {
    const client = connect(url, this.#options);
    this.#client = client;
    client.handleMessage = (packet, done) => this.#receive(packet, done);
    // The answer to a ping waits behind any backlog, and a link that delivers the backlog is alive.
    client.onKeepaliveTimeout = () => {
      if (Date.now() - this.aliveUntilMs >= this.#connection.keepalive) return this.fail('Keepalive timeout');
      client.sendPing();
      client.reschedulePing(true);
    };
    const problem = await this.#untilEnd(client, signal);
    this.#isOver = true;
    if (problem === undefined || !/timeout/i.test(problem)) this.aliveUntilMs = Date.now();
    if (problem === undefined) this.#acknowledger.settle();
    this.#acknowledger.cancel();
    await this.#close(client, problem === undefined && client.connected);
    if (problem === undefined) return;
    throw new Error(
      `${shownAddress(url)}: ${problem.trim().replace(/\.$/, '')}. ${remedyFor(problem, BROKER_REMEDIES)}`,
    );
  }

  /** Ends the link, so that the next one starts from a known state. */
  fail(problem: string): void {
    this.#client?.emit('error', new Error(problem));
  }

  publish(topic: string, payload: Buffer | string, options: IClientPublishOptions = { qos: 0, retain: false }): void {
    this.#client?.publish(topic, payload, options, () => undefined);
  }

  unsubscribe(topic: string): void {
    this.#client?.unsubscribe(topic, () => undefined);
  }

  /** Acknowledges all so far, and counts the QoS 1 messages that come before the answer to a ping. */
  countWaiting(counted: (messages: number) => void): void {
    const before = this.#qos1Messages;
    const heard = ({ cmd }: Packet): void => {
      if (cmd !== 'pingresp' || this.#isOver) return;
      this.#client?.off('packetreceive', heard);
      counted(this.#qos1Messages - before);
    };
    this.#acknowledger.settle();
    this.#client?.on('packetreceive', heard).sendPing();
  }

  /** Settles with what went wrong, or with undefined when told to stop. */
  #untilEnd(client: MqttClient, signal: AbortSignal): Promise<string | undefined> {
    return new Promise((resolve) => {
      const end = (problem?: string): void => {
        signal.removeEventListener('abort', stop);
        resolve(problem);
      };
      const stop = (): void => end();
      signal.addEventListener('abort', stop);
      if (signal.aborted) stop();
      let isAccepted = false;
      const cut = (): void =>
        end(
          isAccepted
            ? 'the connection was closed by the broker'
            : 'the broker closed the connection before it accepted us',
        );
      const failed = ({
        message,
        code,
        reason,
        syscall,
      }: Error & { code?: unknown; reason?: string; syscall?: string }): void => {
        // OpenSSL's message is mostly the place in its source.
        if (code !== 'ECONNRESET' || !syscall)
          end(/SSL routines/.test(message) ? (reason ?? message) : message || String(code));
        else cut();
      };
      // The library keeps some of the stream's errors to itself.
      client.stream.prependListener('error', failed);
      client.on('error', failed);
      client.on('close', cut);
      client.on('disconnect', ({ reasonCode }) =>
        end(
          reasonCode === SESSION_TAKEN_OVER
            ? 'the session was taken over'
            : `closed by the broker with code ${reasonCode}`,
        ),
      );
      client.on('packetreceive', () => {
        if (!this.#isOver) this.aliveUntilMs = Date.now();
      });
      client.on('connect', ({ sessionPresent }) => {
        isAccepted = true;
        (client.stream as Partial<Socket>).setNoDelay?.(true);
        this.#listener.connected?.(sessionPresent);
        this.#subscribe(client).catch((error: Error) => end(error.message));
      });
    });
  }

  async #subscribe(client: MqttClient): Promise<void> {
    const { topics } = this.#listener;
    const answers: Promise<unknown[]>[] = [];
    for (let start = 0; start < topics.length; start += TOPICS_PER_SUBSCRIBE) {
      const some = topics.slice(start, start + TOPICS_PER_SUBSCRIBE);
      answers.push(
        new Promise((resolve, reject) =>
          client.subscribe(some, { qos: 1 }, (error, _, suback) => (suback ? resolve(suback.granted) : reject(error))),
        ),
      );
    }
    const granted = (await Promise.all(answers)).flat();
    if (this.#isOver) return;
    this.#listener.subscribed(
      topics.filter((_, index) => Number(granted[index]) >= 0x80),
      topics.filter((_, index) => granted[index] === 0),
    );
  }

  #receive(packet: IPublishPacket, done: (error?: Error) => void): void {
    const receivedMs = this.aliveUntilMs;
    if (this.#isOver) {
      done(ACKNOWLEDGED_LATER);
      return;
    }
    if (Math.abs(receivedMs - this.#secondStartMs) >= SECOND_MS) {
      this.#secondStartMs = receivedMs;
      this.#inThisSecond = 0;
    }
    if (++this.#inThisSecond > this.#connection.maxMessagesPerSecond) {
      this.#holdBack(packet, done);
      return;
    }
    const { topic, payload, retain: retained, qos, messageId = 0 } = packet;
    try {
      this.#listener.message({ topic, payload: payload as Buffer, retained, receivedMs });
    } catch (error) {
      this.#sink?.reject(topic, String(error));
    }
    if (qos === 1) {
      this.#qos1Messages++;
      this.#acknowledger.add(messageId, receivedMs);
    }
    done(ACKNOWLEDGED_LATER);
  }

  #holdBack(packet: IPublishPacket, done: (error?: Error) => void): void {
    const why = `more than ${this.#connection.maxMessagesPerSecond} messages came in a second; see "maxMessagesPerSecond"`;
    if (packet.qos === 0) {
      this.#sink?.reject(packet.topic, why);
      done();
      return;
    }
    const resume = (): void => {
      if (!this.#isOver) this.aliveUntilMs = Date.now();
      this.#receive(packet, done);
    };
    setTimeout(resume, this.#secondStartMs + SECOND_MS - this.aliveUntilMs).unref();
  }

  async #close(client: MqttClient, politely: boolean): Promise<void> {
    if (politely) {
      // A broker drops the will of a client that says goodbye.
      const { will } = this.#options;
      if (will) this.publish(will.topic, will.payload as string, { qos: will.qos, retain: will.retain });
      await new Promise<void>((resolve) => {
        setTimeout(resolve, GOODBYE_MS).unref();
        client.end(false, () => resolve());
      });
    } else client.end(true);
    client.stream.destroy();
  }
}
