import { messageOf } from '../base/errors.js';
import { Refused } from '../outputs/notifications/endpoint.js';
import { sendMail } from '../outputs/notifications/mail.js';
import { retryDelayMs } from '../outputs/notifications/service.js';
import type { ServiceContext } from '../pipeline/record/service-context.js';
import { type FiledReport, ReportStore } from '../store/reports.js';
import { addMonths, monthAt } from './common/month.js';
import { reportMail } from './mail.js';
import { filedReport } from './make.js';

const MAILING = 'reports:email';

/** Sends the reports that are due, oldest first, and tries again until the server takes them. */
export class Postman {
  readonly #context: ServiceContext;
  readonly #stopping = new AbortController();
  #round: Promise<void> = Promise.resolve();
  #retry: NodeJS.Timeout | undefined;
  #failures = 0;
  #released: readonly string[] = [];

  constructor(context: ServiceContext) {
    this.#context = context;
  }

  /** Where e-mail has only just been set up, it starts with last month's report. */
  adoptLastMonth(nowMs: number): void {
    const { plant, store } = this.#context;
    const reports = new ReportStore(store.db);
    const lastMonth = plant.reports.email ? reports.list(addMonths(monthAt(nowMs, plant.site.timezone), -1)) : [];
    if (lastMonth[0] && lastMonth.every(({ mail }) => mail === null)) reports.setMail(lastMonth[0], 'due', null, null);
  }

  /** Anyone can file a month, with `steamloss report` or on the page. It goes out only when it is known to be whole. */
  release(months: readonly string[]): void {
    this.#released = months;
    this.#wake();
  }

  #wake(): void {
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
    const due = new ReportStore(store.db)
      .list()
      .filter(({ month, mail }) => mail === 'due' && this.#released.includes(month));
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
    this.#retry = setTimeout(() => this.#wake(), retryDelayMs(++this.#failures, error));
  }
}
