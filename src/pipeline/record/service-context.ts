import type { Health } from '../../base/health.js';
import type { Log } from '../../base/log.js';
import type { Plant } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';

/** What each of the daemon's services is given. */
export interface ServiceContext {
  plant: Plant;
  store: Store;
  health: Health;
  log: Log;
}
