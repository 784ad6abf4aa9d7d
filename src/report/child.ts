/** The process in which the daemon has reports made. It does one job and ends. */
import { messageOf } from '../base/errors.js';
import { ReportStore } from '../store/reports.js';
import { Store } from '../store/store.js';
import { NoData } from './gather.js';
import { makeReport, windowsDigest } from './make.js';
import type { Job, Reply } from './maker.js';

async function perform(job: Job, store: Store): Promise<Reply> {
  if (job.task === 'make') return { result: await makeReport(job.plant, store, job.month, Date.now()) };
  const reports = new ReportStore(store.db);
  const changed = (month: string): boolean =>
    reports.list(month)[0]?.windowsDigest !== windowsDigest(store, job.plant, month);
  return { result: job.months.filter(changed) };
}

async function answer(job: Job): Promise<Reply> {
  let store: Store | undefined;
  try {
    store = new Store(job.folder, { create: false });
    return await perform(job, store);
  } catch (error) {
    return { error: messageOf(error), noData: error instanceof NoData };
  } finally {
    store?.close();
  }
}

process.once('message', async (job: Job) => process.send?.(await answer(job)));
process.once('disconnect', () => process.exit());
