/** Whether a server's values can be believed, by its own word (OPC UA Part 4, 6.6.2.4, and Part 5, 12.6). */
import type { Span } from '../../base/time.js';
import { Explained } from './security.js';
import type { Server } from './server.js';

/** 0 is maintenance, 1 is no data, up to 199 is degraded, and the rest is healthy. */
const NO_DATA = 1;
export const HEALTHY = 200;

/** One server's word about itself, over all links to it. */
export class Fitness {
  /** When it was last unfit. Its history of that time is no better than its values were. */
  unfit: Span | undefined;
  #usesLevel: boolean;
  #fitAtMs: number | undefined;

  /** Simple servers never set their ServiceLevel, so 0 counts only among redundant ones, or after another level. */
  constructor(isRedundant: boolean) {
    this.#usesLevel = isRedundant;
  }

  /** Returns the ServiceLevel. Throws when the server says that it has no data to give. */
  async check(server: Server): Promise<number> {
    const askedMs = Date.now();
    const { state = 'Running', serviceLevel } = await server.condition();
    this.#usesLevel ||= Boolean(serviceLevel);
    const level = this.#usesLevel ? (serviceLevel ?? HEALTHY) : HEALTHY;
    if (state === 'Running' && level > NO_DATA) {
      if (this.unfit) this.unfit.endMs = Math.min(this.unfit.endMs, Date.now());
      this.#fitAtMs = askedMs;
      return level;
    }
    // A server that merely stops spoils no historian behind it.
    if (state !== 'Shutdown' && this.unfit?.endMs !== Number.POSITIVE_INFINITY)
      this.unfit = { startMs: this.#fitAtMs ?? 0, endMs: Number.POSITIVE_INFINITY };
    throw new Explained(
      `the server says that its State is ${state}${serviceLevel === undefined ? '' : ` and its ServiceLevel ${serviceLevel}`}, so its values are not used. Check the server and its link to the devices.`,
    );
  }
}
