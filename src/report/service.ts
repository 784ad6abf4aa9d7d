/**
 * The daemon's part: it files each finished month, revises a month whose windows have changed, and sends the mail.
 * node-cron drops a run that is late or falls in a skipped hour, so the schedule only prompts the question
 * "what is owed?", which the record answers.
 */
import { type ScheduledTask, schedule } from 'node-cron';
import { messageOf } from '../errors.js';
import { Refused } from '../outputs/notifications/endpoint.js';
import { sendMail } from '../outputs/notifications/mail.js';
import { retryDelayMs } from '../outputs/notifications/service.js';
import type { Service, ServiceContext } from '../service.js';
import { type FiledReport, ReportStore } from '../store/reports.js';
import { DAY_MS } from '../time.js';
import { NoData } from './gather.js';
import { reportListing } from './listing.js';
import { reportMail } from './mail.js';
import { filedReport } from './make.js';
import { ReportMaker } from './maker.js';
import { addMonths, monthAt, monthSpan } from './month.js';

const EVERY_TEN_MINUTES = '*/10 * * * *';
const MAKING = 'reports';
const MAILING = 'reports:email';

/** Sends the reports that are due, oldest first, and tries again until the server takes them. */
class Postman {
  readonly #context: ServiceContext;
  readonly #stopping = new AbortController();
  #round: Promise<void> = Promise.resolve();
  #retry: NodeJS.Timeout | undefined;
  #failures = 0;

  constructor(context: ServiceContext) {
    this.#context = context;
  }

  wake(): void {
    this.#round = this.#round.then(() => this.#sendDue()).catch((error: unknown) => this.#failed(error));
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#round;
    clearTimeout(this.#retry);
  }

  async #sendDue(): Promise<void> {
    const { plant, store, health } = this.#context;
    clearTimeout(this.#retry);
    if (!plant.reports.email || this.#stopping.signal.aborted) return;
    const reports = new ReportStore(store.db);
    // Where e-mail has only just been set up, it starts with last month's report.
    const lastMonth = reports.list(addMonths(monthAt(Date.now(), plant.site.timezone), -1));
    if (lastMonth[0] && lastMonth.every(({ mail }) => mail === null)) reports.setMail(lastMonth[0], 'due', null, null);
    const due = reports.list().filter(({ mail }) => mail === 'due');
    let refusal: string | null = null;
    for (const filed of due.reverse()) refusal = (await this.#send(filed)) ?? refusal;
    this.#failures = 0;
    health.report(MAILING, refusal);
  }

  /** Returns the server's reason if it refused the message for good. */
  async #send(filed: FiledReport): Promise<string | null> {
    const { plant, store, log } = this.#context;
    const { month, revision } = filed;
    const reports = new ReportStore(store.db);
    const { channel: name = '', to } = plant.reports.email ?? {};
    const channel = plant.notifications[name];
    if (channel?.type !== 'email') throw new Error(`"${name}" is not an e-mail channel`);
    try {
      await sendMail(plant, channel, { ...reportMail(filedReport(store, month, revision)), to }, this.#stopping.signal);
    } catch (error) {
      if (this.#stopping.signal.aborted) throw error;
      reports.setMail(filed, error instanceof Refused ? 'refused' : 'due', null, messageOf(error));
      if (!(error instanceof Refused)) throw error;
      const problem = `The report for ${month} was refused: ${error.message}. Check the recipients, and forward it from the page.`;
      log.error({ month, revision }, problem);
      return problem;
    }
    reports.setMail(filed, 'sent', Date.now(), null);
    log.info({ month, revision }, `Sent the report for ${month}`);
    return null;
  }

  #failed(error: unknown): void {
    if (this.#stopping.signal.aborted) return;
    const { plant, health, log } = this.#context;
    const check = `steamloss notify --test ${plant.reports.email?.channel}`;
    const problem = `The monthly report can't be sent: ${messageOf(error)}. It waits in the record. Try "${check}".`;
    if (health.report(MAILING, problem)) log.warn(problem);
    this.#retry = setTimeout(() => this.wake(), retryDelayMs(++this.#failures, error));
  }
}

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
        if (!(error instanceof NoData)) problems.push(`${month}: ${messageOf(error)}`);
      }
    }
    if (checking && problems.length === 0) this.#checkedMs = nowMs;
    return problems;
  }
}

export function services(context: ServiceContext): Service[] {
  return [new ReportService(context)];
}
