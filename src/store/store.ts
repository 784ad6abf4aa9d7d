import { DAY_MS } from '../base/time.js';
import type { Work } from '../base/work.js';
import { AlarmStore } from './alarms.js';
import { CheckpointStore } from './checkpoints.js';
import { type Db, openDatabase } from './database.js';
import { FitStore } from './fits.js';
import { InputStore } from './inputs.js';
import { LearningStore } from './learning.js';
import { Outbox } from './outbox.js';
import { PlantStore } from './plants.js';
import { ProgressStore } from './progress.js';
import { ReopenedStore } from './reopened.js';
import { Rewrites } from './rewrites.js';
import { SampleStore } from './samples.js';
import { StateStore } from './state.js';
import { SurveyStore } from './surveys.js';
import { TagIds } from './tag-ids.js';
import { TrapStore } from './traps.js';
import { WindowStore } from './windows.js';

/** The record: one SQLite file in the data folder. Other processes may read and write it while the daemon runs. */
export class Store {
  readonly folder: string;
  readonly db: Db;
  readonly state: StateStore;
  readonly progress: ProgressStore;
  readonly plants: PlantStore;
  readonly tagIds: TagIds;
  readonly samples: SampleStore;
  readonly reopened: ReopenedStore;
  readonly inputs: InputStore;
  readonly windows: WindowStore;
  readonly fits: FitStore;
  readonly learning: LearningStore;
  readonly checkpoints: CheckpointStore;
  readonly alarms: AlarmStore;
  readonly surveys: SurveyStore;
  readonly traps: TrapStore;
  readonly outbox: Outbox;
  readonly rewrites: Rewrites;

  /** With `create: false`, a folder without a record is the user's mistake. `readOnly` leaves even an older record as it is. */
  constructor(folder: string, { create = true, readOnly = false }: { create?: boolean; readOnly?: boolean } = {}) {
    this.folder = folder;
    this.db = openDatabase(folder, create, readOnly);
    this.state = new StateStore(this.db);
    this.plants = new PlantStore(this.db, this.state);
    this.tagIds = new TagIds(this.db);
    this.samples = new SampleStore(this.db, this.state);
    this.reopened = new ReopenedStore(this.db);
    this.rewrites = new Rewrites(this.db);
    this.inputs = new InputStore(this.db, this.tagIds, this.state);
    this.progress = new ProgressStore(this.db, this.state, this.inputs);
    this.windows = new WindowStore(this.db, this.rewrites);
    this.fits = new FitStore(this.db);
    this.learning = new LearningStore(this.db);
    this.checkpoints = new CheckpointStore(this.db);
    this.alarms = new AlarmStore(this.db);
    this.surveys = new SurveyStore(this.db, this.state, this.progress);
    this.traps = new TrapStore(this.db);
    this.outbox = new Outbox(this.db);
  }

  transaction<Result>(work: () => Result): Result {
    return this.db.transaction(work);
  }

  /** Packs the inputs, windows and hours from before the day before a time. Late data seldom reaches those. */
  *packing(timeMs: number): Work {
    for (const rows of [this.inputs.rows, this.windows.rows, this.learning.hourRows])
      yield* rows.packing(timeMs - DAY_MS);
  }

  close(): void {
    this.db.connection.close();
  }
}
