/**
 * The daemon's part: it files each finished month, revises a month whose windows have changed, and sends the mail.
 * node-cron drops a run that is late or falls in a skipped hour, so the schedule only prompts the question
 * "what is owed?", which the record answers.
 */

import { type ScheduledTask, schedule } from 'node-cron';
import { messageOf } from '../base/errors.js';
import type { Service } from '../base/service.js';
import type { Span } from '../base/time.js';
import { DAY_MS, MINUTE_MS } from '../base/time.js';
import { isUnderway } from '../pipeline/record/recorder.js';
import type { ServiceContext } from '../pipeline/record/service-context.js';
import { ReportStore } from '../store/reports.js';
import { Backlog, QUIET_MS } from './backlog.js';
import { monthSpan } from './common/month.js';
import { mailAgain, mailedEarly } from './early-mail.js';
import { isNoData } from './gather.js';
import { reportListing } from './listing.js';
import { ReportMaker } from './maker.js';
import { Postman } from './postman.js';

const EVERY_TEN_MINUTES = '*/10 * * * *';
const TEN_MINUTES_MS = 10 * MINUTE_MS;
const MAKING = 'reports';

export class ReportService implements Service {
  readonly #context: ServiceContext;
  readonly #maker: ReportMaker;
  readonly #postman: Postman;
  readonly #backlog: Backlog;
  readonly #told = new Set<string>();
  readonly #waiting = new Set<string>();
  #again: NodeJS.Timeout | undefined;
  #task: ScheduledTask | undefined;
  #round: Promise<void> | undefined;
  #checkedMs = Number.NEGATIVE_INFINITY;
  #stopped = false;

  constructor(context: ServiceContext) {
    this.#context = context;
    this.#maker = new ReportMaker(context.plant, context.store);
    this.#backlog = new Backlog(context.plant, context.store);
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
    clearTimeout(this.#again);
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
      });
    return this.#round;
  }

  /** A month that fails holds up no other. Returns the failures. */
  async #fileOwed(nowMs: number): Promise<string[]> {
    const { plant, store, log } = this.#context;
    // The schedule follows the wall clock, which may be set back.
    this.#lookAgainIn(TEN_MINUTES_MS);
    if (store.progress.get().upgrading) {
      this.#lookAgainIn(QUIET_MS / 2);
      return [];
    }
    this.#postman.adoptLastMonth(nowMs);
    const early = mailedEarly(plant, store, nowMs);
    // Looking for changes reads every filed month's windows, so it is done at the start and then once a day.
    const checking = Math.abs(nowMs - this.#checkedMs) >= DAY_MS;
    const finished = reportListing(plant, store, nowMs).months.filter(
      ({ month }) => this.#spanOf(month).endMs + plant.reports.delay <= nowMs,
    );
    for (const { month, state } of finished)
      if (state === 'no-data' && !this.#backlog.canReach(this.#spanOf(month), nowMs)) this.#tellEmpty(month);
    const wanted = finished.filter(
      ({ month, state, revisions: [latest] }) =>
        state === 'not-filed' ||
        (latest && (checking || latest.mail === 'due' || early.includes(month) || this.#waiting.has(month))),
    );
    const digests = await this.#maker.digests(wanted.map(({ month }) => month).sort());
    const problems: string[] = [];
    const ready: string[] = [];
    this.#waiting.clear();
    for (const [month, digest] of digests) {
      const [latest] = new ReportStore(store.db).list(month);
      const outdated = latest?.windowsDigest !== digest;
      if (!outdated && latest.mail !== 'due' && !early.includes(month)) continue;
      if (this.#mustWait(month, digest, nowMs)) continue;
      try {
        const made = outdated ? await this.#maker.make(month) : undefined;
        if (made?.fresh) log.info({ month, revision: made.report.revision }, `Filed the report for ${month}`);
        if (early.includes(month)) mailAgain(store, month);
        ready.push(month);
      } catch (error) {
        if (isNoData(error)) this.#tellEmpty(month);
        else if (isUnderway(store, this.#spanOf(month).endMs)) this.#waitFor(month);
        else problems.push(`${month}: ${messageOf(error)}`);
      }
    }
    this.#postman.release(ready);
    if (checking && problems.length === 0) this.#checkedMs = nowMs;
    return problems;
  }

  #spanOf(month: string): Span {
    return monthSpan(month, this.#context.plant.site.timezone);
  }

  #mustWait(month: string, digest: string, nowMs: number): boolean {
    const { store, health } = this.#context;
    const span = this.#spanOf(month);
    const backlog = this.#backlog.canReach(span, nowMs)
      ? this.#backlog.awaited(month, span, digest, health.troubles(), nowMs)
      : null;
    const awaited = isUnderway(store, span.endMs) ? 'the record to be recalculated' : backlog;
    if (awaited === null) return false;
    this.#tellOnce('info', month, `The report for ${month} waits for ${awaited}.`);
    this.#waitFor(month);
    return true;
  }

  #waitFor(month: string): void {
    this.#waiting.add(month);
    this.#lookAgainIn(QUIET_MS / 2);
  }

  #tellEmpty(month: string): void {
    this.#tellOnce('warn', month, `There is no data for ${month}, so it has no report.`);
  }

  #tellOnce(level: 'info' | 'warn', month: string, message: string): void {
    if (!this.#told.has(message)) this.#context.log[level]({ month }, message);
    this.#told.add(message);
  }

  #lookAgainIn(delayMs: number): void {
    clearTimeout(this.#again);
    if (!this.#stopped) this.#again = setTimeout(() => void this.catchUp(), delayMs);
  }
}

export function services(context: ServiceContext): Service[] {
  return [new ReportService(context)];
}
