/** What the routes of surveys and of the repair list share. */
import { z } from 'zod';
import { MB } from '../../tables/limits.js';
import type { Api } from '../common/api.js';
import type { ApiContext } from '../common/context.js';
import { HttpError } from '../common/errors.js';
import { SurveyThread } from '../jobs/thread.js';

export const UPLOAD_LIMIT_BYTES = 32 * MB;
/** Each waiting job may hold an upload in memory. */
const MOST_WAITING = 16;

export const fileName = z.string().min(1).max(255);

/** A thread that starts with its first job and ends with the server. */
export function surveyJobs(api: Api, { plant, store }: ApiContext): SurveyThread['run'] {
  const thread = new SurveyThread(plant, store.folder);
  api.addHook('preClose', () => thread.stop());
  return (job, ...args) => {
    if (thread.waiting >= MOST_WAITING)
      throw new HttpError(429, 'Too many calculations are waiting. Try again shortly.');
    return thread.run(job, ...args);
  };
}
