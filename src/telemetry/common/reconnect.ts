import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf } from '../../base/errors.js';
import type { Log } from '../../base/log.js';
import type { Source, SourceContext } from './source.js';

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 5000;
/** A link that has lasted this long starts again from the first retry. */
const STEADY_MS = 10_000;

/** Runs one link after another, to each address in turn. The libraries' own reconnects carry state over that is wrong on the new link. */
export abstract class ReconnectingSource<Settings> implements Source {
  protected readonly connection: Settings;
  protected readonly addresses: readonly string[];
  protected readonly context: SourceContext;
  readonly #stopping = new AbortController();
  #running: Promise<void> | undefined;

  constructor(connection: Settings, addresses: readonly string[], context: SourceContext) {
    this.addresses = addresses;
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
  protected abstract link(address: string, signal: AbortSignal): Promise<void>;

  async #run(): Promise<void> {
    const { signal } = this.#stopping;
    const { sink, log } = this.context;
    const problems = new Map<string, string>();
    let retryMs = FIRST_RETRY_MS;
    while (!signal.aborted) {
      for (const address of this.addresses) {
        const startedMs = performance.now();
        const problem = await this.link(address, signal).then(() => undefined, messageOf);
        if (signal.aborted || problem === undefined) return;
        if (performance.now() - startedMs > STEADY_MS) {
          retryMs = FIRST_RETRY_MS;
          problems.clear();
        }
        problems.set(address, problem);
        // While another server may still answer, the connection is not in trouble yet.
        if (problems.size < new Set(this.addresses).size) log.warn(`${problem} Trying the next address.`);
        else sink.status(this.addresses.map((each) => problems.get(each)).join(' '));
      }
      await sleep(retryMs, undefined, { signal }).catch(() => undefined);
      retryMs = Math.min(2 * retryMs, LONGEST_RETRY_MS);
    }
  }
}

/** The result at the first address that gives one. The failures before it are warnings. */
export async function atFirstThatWorks<Result>(
  addresses: readonly string[],
  log: Log,
  work: (address: string) => Promise<Result>,
): Promise<Result> {
  const problems: string[] = [];
  for (const address of addresses) {
    try {
      const result = await work(address);
      for (const problem of problems) log.warn(problem);
      return result;
    } catch (error) {
      if (error instanceof InputError) throw error;
      problems.push(messageOf(error));
    }
  }
  throw new Error(problems.join(' '));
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
