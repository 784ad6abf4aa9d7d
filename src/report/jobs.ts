/** The work on reports that the daemon leaves to another process. */
import { answerJobs } from '../base/job-runner.js';
import type { Plant } from '../plant/plant.js';
import { Store } from '../store/store.js';
import { windowsDigest } from './digest.js';
import { type MadeReport, makeReport } from './make.js';

export interface ReportJobs {
  make(month: string): Promise<MadeReport>;
  digests(months: string[]): Promise<string[]>;
}

export default answerJobs(({ plant, folder }: { plant: Plant; folder: string }): ReportJobs => {
  const store = new Store(folder, { create: false });
  return {
    make: (month) => makeReport(plant, store, month, Date.now()),
    digests: async (months) => months.map((month) => windowsDigest(store, plant, month)),
  };
});
