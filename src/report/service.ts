/**
 * The daemon's part: it files each finished month, revises a month whose windows have changed, and sends the mail.
 * node-cron drops a run that is late or falls in a skipped hour, so the schedule only prompts the question
 * "what is owed?", which the record answers.
 */

import { type ScheduledTask, schedule } from 'node-cron';
import { messageOf } from '../base/errors.js';
import type { Service } from '../base/service.js';
import { DAY_MS } from '../base/time.js';
import type { ServiceContext } from '../pipeline/record/service-context.js';
import { monthSpan } from './common/month.js';
import { isNoData } from './gather.js';
import { reportListing } from './listing.js';
import { ReportMaker } from './maker.js';
import { Postman } from './postman.js';

const EVERY_TEN_MINUTES = '*/10 * * * *';
const MAKING = 'reports';

export class ReportService implements Service {
  readonly #context: ServiceContext;
  readonly #maker: ReportMaker;
  readonly #postman: Postman;
  readonly #toldEmpty = new Set<string>();
  #task: ScheduledTask | undefined;
  #round: Promise<void> | undefined;
  #checkedMs = Number.NEGATIVE_INFINITY;
  #stopped = false;

  constructor(context: ServiceContext) {
    this.#context = context;
    this.#maker = new ReportMaker(context.plant, context.store);
    this.#postman = new Postman(context);
  }

  start(): void {
    const { timezone } = this.#context.plant.site;
    const prompt = (): void => void this.catchUp();
    this.#task = schedule(EVERY_TEN_MINUTES, prompt, { timezone });
    this.#task.on('execution:missed', prompt);
    prompt();
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await this.#task?.destroy();
    await Promise.all([this.#maker.stop(), this.#postman.stop()]);
    await this.#round;
  }

  /** Settles when what is owed has been filed, or has failed and been reported. */
  catchUp(): Promise<void> {
    this.#round ??= this.#fileOwed(Date.now())
      .catch((error: unknown) => [messageOf(error)])
      .then((problems) => {
        this.#round = undefined;
        if (this.#stopped) return;
        const { health, log } = this.#context;
        const problem = problems[0] && `A monthly report can't be made: ${problems[0]}. Try "steamloss report".`;
        if (health.report(MAKING, problem ?? null) && problem) log.error(problem);
        this.#postman.wake();
      });
    return this.#round;
  }

  /** A month that fails holds up no other. Returns the failures. */
  async #fileOwed(nowMs: number): Promise<string[]> {
    const { plant, store, log } = this.#context;
    const settled = reportListing(plant, store, nowMs).months.filter(
      ({ month }) => monthSpan(month, plant.site.timezone).endMs + plant.reports.delay <= nowMs,
    );
    const monthsIn = (wanted: string): string[] =>
      settled.flatMap(({ month, state }) => (state === wanted ? month : []));
    for (const month of monthsIn('no-data').filter((each) => !this.#toldEmpty.has(each))) {
      this.#toldEmpty.add(month);
      log.warn({ month }, `There is no data for ${month}, so it has no report.`);
    }
    // Looking for changes reads every filed month's windows, so it is done at the start and then once a day.
    const checking = nowMs - this.#checkedMs >= DAY_MS;
    const changed = checking ? await this.#maker.changed(monthsIn('filed')) : [];
    const problems: string[] = [];
    for (const month of [...monthsIn('not-filed'), ...changed].sort()) {
      try {
        const { report, fresh } = await this.#maker.make(month);
        if (fresh) log.info({ month, revision: report.revision }, `Filed the report for ${month}`);
      } catch (error) {
        if (!isNoData(error)) problems.push(`${month}: ${messageOf(error)}`);
      }
    }
    if (checking && problems.length === 0) this.#checkedMs = nowMs;
    return problems;
  }
}

export function services(context: ServiceContext): Service[] {
  return [new ReportService(context)];
}
