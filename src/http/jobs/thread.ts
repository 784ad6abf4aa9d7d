/** Has images, surveys and repair lists worked out in another thread, one at a time, so the live loop never waits. */
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { InputError } from '../../base/errors.js';
import { MINUTE_MS } from '../../base/time.js';
import type { Plant } from '../../plant/plant.js';
import type { Jobs } from './jobs.js';

export interface Start {
  plant: Plant;
  folder: string;
}

export interface Question {
  job: keyof Jobs;
  args: unknown[];
}

export type Answer = { result: unknown } | { error: string; isInput: boolean; code: string | undefined };

/** The compiled file, whether this one runs from src/ or from dist/. */
const WORKER = new URL('../../../dist/http/jobs/worker.js', import.meta.url);
/** Long enough to last from one drawn region to the next; then its memory is given back. */
const IDLE_MS = 2 * MINUTE_MS;

export class SurveyThread {
  readonly #start: Start;
  #worker: Worker | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #idle: NodeJS.Timeout | undefined;
  #stopped = false;
  #waiting = 0;

  constructor(plant: Plant, folder: string) {
    this.#start = { plant, folder };
  }

  /** How many jobs are under way or in line. */
  get waiting(): number {
    return this.#waiting;
  }

  run<Job extends keyof Jobs>(job: Job, ...args: Parameters<Jobs[Job]>): ReturnType<Jobs[Job]> {
    this.#waiting++;
    const result = this.#queue.then(() => this.#ask({ job, args })).finally(() => this.#waiting--);
    this.#queue = result.catch(() => undefined);
    return result as ReturnType<Jobs[Job]>;
  }

  /** Breaks off the job in hand. An import is one transaction, so it is stored whole or not at all. */
  async stop(): Promise<void> {
    this.#stopped = true;
    await this.#end();
  }

  async #end(): Promise<void> {
    const worker = this.#worker;
    this.#worker = undefined;
    clearTimeout(this.#idle);
    await worker?.terminate();
  }

  async #ask(question: Question): Promise<unknown> {
    if (this.#stopped) throw new Error('The daemon is stopping.');
    clearTimeout(this.#idle);
    this.#worker ??= new Worker(WORKER, { workerData: this.#start, execArgv: [] });
    const settled = new AbortController();
    const { signal } = settled;
    this.#worker.postMessage(question);
    const [answer] = (await Promise.race([
      once(this.#worker, 'message', { signal }),
      once(this.#worker, 'exit', { signal }).then(() => Promise.reject(new Error('The survey thread has ended.'))),
    ])
      .catch(async (error: unknown) => {
        await this.#end();
        throw error;
      })
      .finally(() => settled.abort())) as [Answer];
    this.#idle = setTimeout(() => this.#end(), IDLE_MS).unref();
    if ('result' in answer) return answer.result;
    throw answer.isInput ? new InputError(answer.error) : Object.assign(new Error(answer.error), { code: answer.code });
  }
}
