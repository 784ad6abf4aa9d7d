import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../base/errors.js';
import type { Service } from '../../base/service.js';
import { MINUTE_MS, SECOND_MS } from '../../base/time.js';
import type { Notice } from '../../pipeline/notices/notice.js';
import { channelKey } from '../../pipeline/notices/queue.js';
import type { ServiceContext } from '../../pipeline/record/service-context.js';
import type { Channel } from '../../plant/schema/notifications.js';
import type { OutboxEntry } from '../../store/outbox.js';
import { deliver } from './deliver.js';
import { Busy, Refused } from './endpoint.js';

/** Other processes add to the outbox too, so it is polled. */
const IDLE_MS = 250;
const LONGEST_WAIT_MS = MINUTE_MS;
const LONGEST_ASKED_WAIT_MS = 15 * MINUTE_MS;
/** A proxy in front of a restarting server may refuse what the server would take. */
const REFUSALS_BELIEVED = 3;

/** The wait after the given number of failures in a row. */
export function retryDelayMs(failures: number, error: unknown): number {
  const askedMs = error instanceof Busy ? Math.min(error.waitMs, LONGEST_ASKED_WAIT_MS) : 0;
  return Math.max(askedMs, Math.min(SECOND_MS * 2 ** (failures - 1), LONGEST_WAIT_MS));
}

/** Sends one channel's outbox, in order. An entry is removed only once the server has taken it. */
class Notifier implements Service {
  readonly #context: ServiceContext;
  readonly #name: string;
  readonly #channel: Channel;
  readonly #stopping = new AbortController();
  #running: Promise<void> | undefined;
  #failures = 0;
  #refusals = 0;

  constructor(context: ServiceContext, name: string, channel: Channel) {
    this.#context = context;
    this.#name = name;
    this.#channel = channel;
  }

  start(): void {
    this.#running = this.#run();
  }

  /** Breaks off an attempt in flight. Its event stays in the outbox, and goes again under the same id. */
  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#running;
  }

  async #run(): Promise<void> {
    const { signal } = this.#stopping;
    while (!signal.aborted) {
      const waitMs = await this.#sendNext().catch((error: unknown) => this.#failed(error));
      await sleep(waitMs, undefined, { signal }).catch(() => undefined);
    }
  }

  /** Returns how long to wait before the next. */
  async #sendNext(): Promise<number> {
    const { plant, store, health, log } = this.#context;
    const [entry] = store.outbox.peek(channelKey(this.#name), 1);
    if (!entry) return IDLE_MS;
    const notice = JSON.parse(entry.payload ?? '') as Notice;
    try {
      await deliver(plant, this.#channel, notice, this.#stopping.signal);
      store.outbox.remove([entry]);
      health.report(channelKey(this.#name), null);
      log.info({ channel: this.#name, id: notice.id }, `Sent: ${notice.subject}`);
    } catch (error) {
      if (!(error instanceof Refused) || ++this.#refusals < REFUSALS_BELIEVED) throw error;
      this.#setAside(entry, error);
    }
    this.#failures = 0;
    this.#refusals = 0;
    return 0;
  }

  #setAside(entry: OutboxEntry, { message }: Refused): void {
    const { store } = this.#context;
    store.transaction(() => {
      store.outbox.setAside(channelKey(this.#name), Date.now(), entry.payload ?? '', message);
      store.outbox.remove([entry]);
    });
    this.#report(`Channel ${this.#name} refused an alarm, which is set aside: ${message}.`);
  }

  #failed(error: unknown): number {
    if (this.#stopping.signal.aborted) return 0;
    this.#report(`Alarms can't be sent to channel ${this.#name}: ${messageOf(error)}. They wait in the record.`);
    return retryDelayMs(++this.#failures, error);
  }

  #report(problem: string): void {
    const { health, log } = this.#context;
    const advice = `${problem} Check the channel with "steamloss notify --test ${this.#name}".`;
    if (health.report(channelKey(this.#name), advice)) log.warn({ channel: this.#name }, advice);
  }
}

/** One for each channel, so that none waits for another. */
export function services(context: ServiceContext): Service[] {
  return Object.entries(context.plant.notifications).map(([name, channel]) => new Notifier(context, name, channel));
}
