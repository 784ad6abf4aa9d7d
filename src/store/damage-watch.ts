import { type Stats, statSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../base/errors.js';
import type { Health } from '../base/health.js';
import { JobRunner } from '../base/job-runner.js';
import type { Log } from '../base/log.js';
import type { Service } from '../base/service.js';
import { clamp } from '../base/statistics.js';
import { DAY_MS, MINUTE_MS, SECOND_MS } from '../base/time.js';
import type { CheckJob } from './check-job.js';
import { asDamage, checkFile, DamagedRecord } from './damage.js';
import { RECORD_FILE } from './database.js';

/** So that reading the record takes a thousandth of the time at most, unless that would be less than daily. */
const PAUSE_PER_CHECK = 1000;

interface Context {
  store: { folder: string };
  health: Health;
  log: Log;
}

/** If an error means that the record is damaged, makes that a trouble until the daemon restarts, and returns its text. */
export function reportDamage({ store, health, log }: Context, error: unknown): string | undefined {
  const problem = asDamage(error, join(store.folder, RECORD_FILE))?.message;
  if (problem && !health.troubles().some(({ part }) => part === 'record')) {
    health.report('record', problem);
    log.error({ part: 'record' }, problem);
  }
  return problem;
}

/** Looks at the record's file each second, and has all its pages read at the start and from time to time. */
class DamageWatch implements Service {
  readonly #context: Context;
  readonly #path: string;
  readonly #runner: JobRunner<string, CheckJob>;
  #timer: NodeJS.Timeout | undefined;
  #seen: Stats | undefined;
  #dueAt = 0;

  constructor(context: Context) {
    this.#context = context;
    this.#path = join(context.store.folder, RECORD_FILE);
    this.#runner = new JobRunner('store/check-job.js', this.#path, SECOND_MS);
  }

  start(): void {
    this.#timer = setInterval(() => this.#look(), SECOND_MS);
    this.#look();
  }

  stop(): Promise<void> {
    clearInterval(this.#timer);
    this.#timer = undefined;
    return this.#runner.stop();
  }

  #look(): void {
    try {
      this.#checkFile();
    } catch (error) {
      reportDamage(this.#context, error);
      return;
    }
    if (this.#runner.waiting === 0 && performance.now() >= this.#dueAt) void this.#checkPages();
  }

  /** Only by its status: closing the file in this process would drop SQLite's locks on it. */
  #checkFile(): void {
    checkFile(this.#path);
    const now = statSync(this.#path, { throwIfNoEntry: false });
    const seen = this.#seen ?? now;
    if (!now || now.ino !== seen?.ino) throw new DamagedRecord(this.#path, 'was deleted or replaced while in use');
    if (now.size < seen.size) this.#dueAt = 0;
    this.#seen = now;
  }

  async #checkPages(): Promise<void> {
    const startedAt = performance.now();
    this.#dueAt = Number.POSITIVE_INFINITY;
    await this.#runner.run('check').catch((error: unknown) => {
      if (this.#timer && !reportDamage(this.#context, error))
        this.#context.log.warn(`The record could not be checked for damage: ${messageOf(error)}`);
    });
    const pauseMs = clamp(PAUSE_PER_CHECK * (performance.now() - startedAt), MINUTE_MS, DAY_MS);
    this.#dueAt = Math.min(this.#dueAt, performance.now() + pauseMs);
  }
}

export function services(context: Context): Service[] {
  return [new DamageWatch(context)];
}
