import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../base/errors.js';
import type { Source, SourceContext } from './source.js';

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 5000;
/** A link that has lasted this long starts again from the first retry. */
const STEADY_MS = 10_000;

/** Runs one link after another. The libraries' own reconnects carry state over that is wrong on the new link. */
export abstract class ReconnectingSource<Settings> implements Source {
  protected readonly connection: Settings;
  protected readonly context: SourceContext;
  readonly #stopping = new AbortController();
  #running: Promise<void> | undefined;

  constructor(connection: Settings, context: SourceContext) {
    this.connection = connection;
    this.context = context;
  }

  start(): void {
    this.#running = this.#run();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#running;
  }

  /** Lasts as long as the connection does, and ends when the signal is aborted. Its error says what to check. */
  protected abstract link(signal: AbortSignal): Promise<void>;

  async #run(): Promise<void> {
    const { signal } = this.#stopping;
    let retryMs = FIRST_RETRY_MS;
    while (!signal.aborted) {
      const startedMs = performance.now();
      try {
        await this.link(signal);
      } catch (error) {
        if (!signal.aborted) this.context.sink.status(messageOf(error));
      }
      if (performance.now() - startedMs > STEADY_MS) retryMs = FIRST_RETRY_MS;
      await sleep(retryMs, undefined, { signal }).catch(() => undefined);
      retryMs = Math.min(2 * retryMs, LONGEST_RETRY_MS);
    }
  }
}

/** Settles as the work does, or rejects as soon as the signal is aborted. */
export function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
