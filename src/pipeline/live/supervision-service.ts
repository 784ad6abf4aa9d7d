/** The parts of supervision that need a clock: the daily fit, the `system` alarms, and the end of a shelving. */

import { setImmediate as pause } from 'node:timers/promises';
import { createTask, type ScheduledTask } from 'node-cron';
import { messageOf } from '../../base/errors.js';
import type { Service } from '../../base/service.js';
import { SECOND_MS } from '../../base/time.js';
import { AlarmBook } from '../record/alarm-book.js';
import { DailyJob, IN_FORCE_AFTER_MS } from '../record/daily-job.js';
import type { ServiceContext } from '../record/service-context.js';
import { SystemAlarms } from './system-alarms.js';

/** node-cron drops a run that is late or missed, so it asks each minute whether a day's job is still to do. */
const EACH_MINUTE = '* * * * *';

class DailyFit implements Service {
  readonly #context: ServiceContext;
  #task: ScheduledTask | undefined;
  #running: Promise<void> | undefined;

  constructor(context: ServiceContext) {
    this.#context = context;
  }

  start(): void {
    const quiet = (): void => undefined;
    this.#task = createTask(EACH_MINUTE, () => this.#catchUp(), {
      timezone: 'UTC',
      logger: { info: quiet, warn: quiet, error: quiet, debug: quiet },
    });
    void this.#task.start();
    this.#catchUp();
  }

  async stop(): Promise<void> {
    const task = this.#task;
    this.#task = undefined;
    await task?.destroy();
    await this.#running;
  }

  #catchUp(): void {
    this.#running ??= this.#runDue()
      .catch((error: unknown) => this.#context.log.error({ err: error }, `The daily fit failed: ${messageOf(error)}`))
      .finally(() => {
        this.#running = undefined;
      });
  }

  /** First the job in force, which a new plant file or survey may have outdated, then the one that is about to be. */
  async #runDue(): Promise<void> {
    const { plant, store } = this.#context;
    const job = new DailyJob(plant, store);
    const headMs = store.inputs.extent()?.endMs ?? 0;
    for (const timeMs of [headMs - IN_FORCE_AFTER_MS, headMs]) {
      for (const _line of job.run(timeMs)) {
        await pause();
        if (!this.#task) return;
      }
    }
  }
}

function systemAlarmService({ plant, store, health, log }: ServiceContext): Service {
  let timer: NodeJS.Timeout | undefined;
  return {
    start: () => {
      const alarms = new SystemAlarms(plant, store, Date.now());
      const book = new AlarmBook(plant, store, true);
      timer = setInterval(() => {
        try {
          alarms.update(health.troubles(), Date.now());
          book.announceUnshelved(Date.now());
        } catch (error) {
          log.debug(`A system alarm waits for room in the record: ${messageOf(error)}`);
        }
      }, SECOND_MS);
    },
    stop: () => clearInterval(timer),
  };
}

export function services(context: ServiceContext): Service[] {
  return [new DailyFit(context), systemAlarmService(context)];
}
