/** Has long jobs done in another process, one at a time, so that the live loop never waits for them. */
import { Tinypool } from 'tinypool';
import { InputError } from './errors.js';

type JobTable<Jobs> = Record<keyof Jobs, (...args: never[]) => Promise<unknown>>;

export interface Task<Start> {
  start: Start;
  job: string;
  args: unknown[];
}

/** What is left of an error when it has crossed from the other process. */
type Failure = Pick<Error, 'name' | 'message'> & { code?: string };

/** The default export of a file of jobs. `open` is called once in the process, before its first job. */
export function answerJobs<Start, Jobs extends JobTable<Jobs>>(
  open: (start: Start) => Jobs,
): (task: Task<Start>) => Promise<unknown> {
  let jobs: Jobs | undefined;
  return ({ start, job, args }) => {
    jobs ??= open(start);
    return jobs[job as keyof Jobs](...(args as never[]));
  };
}

export class JobRunner<Start, Jobs extends JobTable<Jobs>> {
  /** How many jobs are under way or in line. */
  waiting = 0;
  readonly #start: Start;
  readonly #pool: Tinypool;
  #stopped = false;

  /** `file` is the compiled file of jobs, below dist/. Its process starts with a job, and ends after `idleMs` without. */
  constructor(file: string, start: Start, idleMs: number) {
    this.#start = start;
    this.#pool = new Tinypool({
      filename: new URL(`../../dist/${file}`, import.meta.url).href,
      runtime: 'child_process',
      serialization: 'advanced',
      execArgv: [],
      env: process.env as Record<string, string>,
      minThreads: 0,
      maxThreads: 1,
      idleTimeout: idleMs,
    });
    // A process that dies between jobs is simply started again.
    this.#pool.on('error', () => undefined);
  }

  async run<Job extends keyof Jobs>(job: Job, ...args: Parameters<Jobs[Job]>): Promise<Awaited<ReturnType<Jobs[Job]>>> {
    if (this.#stopped) throw new Error('The daemon is stopping.');
    this.waiting++;
    try {
      return await this.#pool.run({ start: this.#start, job, args });
    } catch (failure) {
      const { name, message, code } = failure as Failure;
      throw Object.assign(name === 'InputError' ? new InputError(message) : new Error(message), { code });
    } finally {
      this.waiting--;
    }
  }

  /** Breaks off the job in hand, so a job must store what it makes in one transaction. */
  stop(): Promise<void> {
    this.#stopped = true;
    return this.#pool.destroy();
  }
}
