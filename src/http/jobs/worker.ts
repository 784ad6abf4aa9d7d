/** The far end of `SurveyThread`. */
import { parentPort, workerData } from 'node:worker_threads';
import { InputError, messageOf } from '../../base/errors.js';
import { Store } from '../../store/store.js';
import { jobsOf } from './jobs.js';
import type { Answer, Question, Start } from './thread.js';

const { plant, folder } = workerData as Start;
const jobs = jobsOf(plant, new Store(folder, { create: false }));

async function answer({ job, args }: Question): Promise<Answer> {
  try {
    return { result: await (jobs[job] as (...given: unknown[]) => Promise<unknown>)(...args) };
  } catch (error) {
    return { error: messageOf(error), isInput: error instanceof InputError, code: (error as { code?: string }).code };
  }
}

parentPort?.on('message', async (question: Question) => parentPort?.postMessage(await answer(question)));
