/** Has reports made in another process, one at a time, so that the live loop never waits for them. */
import { type ChildProcess, fork } from 'node:child_process';
import type { Plant } from '../plant/plant.js';
import type { Store } from '../store/store.js';
import { NoData } from './gather.js';
import type { MadeReport } from './make.js';

type Task = { task: 'make'; month: string } | { task: 'changed'; months: string[] };

export type Job = Task & { plant: Plant; folder: string };

export type Reply = { result: unknown } | { error: string; noData: boolean };

/** The compiled file, whether this one runs from src/ or from dist/. */
const CHILD = new URL('../../dist/report/child.js', import.meta.url);
const LONGEST_LAST_WORDS = 300;

export class ReportMaker {
  readonly #plant: Plant;
  readonly #folder: string;
  /** What is asked for while the same is under way shares its result. */
  readonly #pending = new Map<string, Promise<unknown>>();
  #queue: Promise<unknown> = Promise.resolve();
  #child: ChildProcess | undefined;
  #stopped = false;

  constructor(plant: Plant, store: Pick<Store, 'folder'>) {
    this.#plant = plant;
    this.#folder = store.folder;
  }

  /** As `makeReport`. */
  make(month: string): Promise<MadeReport> {
    return this.#submit({ task: 'make', month }) as Promise<MadeReport>;
  }

  /** Those of these filed months whose windows have changed since. */
  changed(months: string[]): Promise<string[]> {
    return months.length === 0 ? Promise.resolve([]) : (this.#submit({ task: 'changed', months }) as Promise<string[]>);
  }

  /** Breaks off the job in hand. Filing is one transaction, so a report is either filed whole or made again. */
  async stop(): Promise<void> {
    this.#stopped = true;
    this.#child?.kill('SIGKILL');
    await this.#queue;
  }

  #submit(task: Task): Promise<unknown> {
    const key = JSON.stringify(task);
    let result = this.#pending.get(key);
    if (!result) {
      result = this.#queue.then(() => this.#run(task)).finally(() => this.#pending.delete(key));
      this.#pending.set(key, result);
      this.#queue = result.catch(() => undefined);
    }
    return result;
  }

  #run(task: Task): Promise<unknown> {
    if (this.#stopped) return Promise.reject(new Error('the daemon is stopping'));
    const child = fork(CHILD, { execArgv: [], serialization: 'advanced', stdio: ['ignore', 'ignore', 'pipe', 'ipc'] });
    this.#child = child;
    return new Promise((resolve, reject) => {
      let reply: Reply | undefined;
      let lastWords = '';
      child.stderr?.setEncoding('utf8').on('data', (text: string) => {
        lastWords = (lastWords + text).slice(0, LONGEST_LAST_WORDS);
      });
      child.on('error', reject);
      child.once('message', (message: Reply) => {
        reply = message;
        child.disconnect();
      });
      child.once('exit', (code, signal) => {
        if (!reply) reject(new Error(`its process ended with ${signal ?? `code ${code}`} ${lastWords}`.trim()));
        else if ('result' in reply) resolve(reply.result);
        else reject(reply.noData ? new NoData(reply.error) : new Error(reply.error));
      });
      child.send({ ...task, plant: this.#plant, folder: this.#folder } satisfies Job);
    });
  }
}
