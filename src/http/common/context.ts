import type { Health } from '../../base/health.js';
import type { Log } from '../../base/log.js';
import type { WindowInputs } from '../../monitor/windows/inputs.js';
import type { LineWindow } from '../../monitor/windows/line-window.js';
import type { Plant } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';

/** What only the running daemon knows. */
export interface LiveView {
  /** The window that is still open, up to now. */
  open(): { inputs: WindowInputs; windows: LineWindow[] };
  /** A tag's newest sample, in its own unit. NaN is bad quality. */
  lastSample(tag: string): { timeMs: number; value: number } | undefined;
  connections(): readonly { name: string; accepted: number; rejected: number }[];
}

/** What the routes may use. */
export interface ApiContext {
  plant: Plant;
  store: Store;
  health: Health;
  live: LiveView;
  log: Log;
}
