/** What the routes of surveys and of the repair list share. */

import { z } from 'zod';
import { JobRunner } from '../../base/job-runner.js';
import { MINUTE_MS } from '../../base/time.js';
import type { Plant } from '../../plant/plant.js';
import { DATE_ORDERS } from '../../tables/dates.js';
import { MB } from '../../tables/limits.js';
import { DECIMAL_MARKS } from '../../tables/numbers.js';
import type { Api } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { HttpError } from '../common/errors.js';
import type { Jobs } from '../jobs/jobs.js';

export const UPLOAD_LIMIT_BYTES = 32 * MB;
/** Each waiting job may hold an upload in memory. */
const MOST_WAITING = 16;
/** Long enough to last from one drawn region to the next; then the memory is given back. */
const IDLE_MS = 2 * MINUTE_MS;

export const fileName = z.string().min(1).max(255);

export const importQuery = z.object({
  name: fileName.default('survey.csv').describe("The table's file name."),
  id: z.string().optional().describe("A survey with this id is replaced. Default: the date and the file's name."),
  sheet: z.string().optional(),
  encoding: z.string().optional(),
  decimal: z.enum(DECIMAL_MARKS).optional(),
  dateOrder: z.enum(DATE_ORDERS).optional(),
});

type Runner = JobRunner<{ plant: Plant; folder: string }, Jobs>;

/** A process that starts with its first job and ends with the server. */
export function surveyJobs(api: Api, { plant, store }: ApiContext): Runner['run'] {
  const runner: Runner = new JobRunner('http/jobs/jobs.js', { plant, folder: store.folder }, IDLE_MS);
  api.addHook('preClose', () => runner.stop());
  return (job, ...args) => {
    if (runner.waiting >= MOST_WAITING)
      throw new HttpError(429, 'Too many calculations are waiting. Try again shortly.');
    return runner.run(job, ...args);
  };
}
