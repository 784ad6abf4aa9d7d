import type { Health } from './health.js';
import type { Log } from './log.js';
import type { Plant } from './plant/plant.js';
import type { Store } from './store/store.js';

/** A part of the daemon that runs beside the live loop. Its constructor only stores; `start` and `stop` own its timers. */
export interface Service {
  start(): void;
  stop(): Promise<void> | void;
}

export interface ServiceContext {
  plant: Plant;
  store: Store;
  health: Health;
  log: Log;
}
