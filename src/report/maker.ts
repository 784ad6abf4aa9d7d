import { JobRunner } from '../base/job-runner.js';
import { SECOND_MS } from '../base/time.js';
import type { Plant } from '../plant/plant.js';
import type { Store } from '../store/store.js';
import type { ReportJobs } from './jobs.js';
import type { MadeReport } from './make.js';

/** Has reports made in another process, which gives its memory back as soon as it has no more to do. */
export class ReportMaker extends JobRunner<{ plant: Plant; folder: string }, ReportJobs> {
  readonly #pending = new Map<string, Promise<MadeReport>>();

  constructor(plant: Plant, { folder }: Pick<Store, 'folder'>) {
    super('report/jobs.js', { plant, folder }, SECOND_MS);
  }

  /** As `makeReport`. Those who ask for a month while it is being made share the result. */
  make(month: string): Promise<MadeReport> {
    const made = this.#pending.get(month) ?? this.run('make', month).finally(() => this.#pending.delete(month));
    this.#pending.set(month, made);
    return made;
  }

  /** By month, the digest of its windows. */
  async digests(months: string[]): Promise<Map<string, string>> {
    const digests = months.length === 0 ? [] : await this.run('digests', months);
    return new Map(digests.map((digest, at) => [months[at] as string, digest]));
  }
}
