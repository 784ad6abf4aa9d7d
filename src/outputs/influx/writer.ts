import { setImmediate as pause, setTimeout as sleep } from 'node:timers/promises';
import type { Health } from '../../base/health.js';
import type { Log } from '../../base/log.js';
import type { Service } from '../../base/service.js';
import { iso } from '../../base/time.js';
import type { ServiceContext } from '../../pipeline/record/service-context.js';
import type { Plant } from '../../plant/plant.js';
import type { InfluxSettings } from '../../plant/schema/influx.js';
import { isDiskError } from '../../store/database.js';
import { influxKey } from '../../store/influx-keys.js';
import { queuePiece } from '../../store/influx-refill.js';
import { INFLUX, type OutboxEntry } from '../../store/outbox.js';
import type { Rewrite, RewritePart } from '../../store/rewrites.js';
import type { Store } from '../../store/store.js';
import { pointsFor } from './points.js';
import { influxProblem } from './problem.js';
import { InfluxSender, type Refusal } from './sender.js';
import { Answer, InfluxServer } from './server.js';

const ENTRIES_PER_BATCH = 200;
const ENTRIES_PER_PAUSE = 50;
const IDLE_MS = 250;
const LONGEST_WAIT_MS = 10_000;

const MEASUREMENTS: Record<RewritePart, string[]> = {
  lines: ['steam_line', 'steam_energy', 'steam_section', 'steam_account', 'steam_meter'],
  weather: ['weather'],
  events: ['steam_fit', 'steam_alarm'],
};

/** Sends the outbox to InfluxDB. An entry is removed only once the server has taken it. */
export class InfluxWriter {
  readonly #plant: Plant;
  readonly #store: Store;
  readonly #log: Log;
  readonly #server: InfluxServer;
  readonly #sender: InfluxSender;
  readonly #stopping = new AbortController();
  #running: Promise<void> | undefined;
  #onTaken: (() => void) | undefined;
  #toldOfErasing = false;

  constructor(plant: Plant, settings: InfluxSettings, store: Store, log: Log) {
    this.#plant = plant;
    this.#store = store;
    this.#log = log;
    this.#server = new InfluxServer(settings, this.#stopping.signal);
    this.#sender = new InfluxSender(this.#server, () => this.#latestPoints());
  }

  /** Sends until nothing waits. Throws when the server can't take it now. */
  async drain(): Promise<void> {
    const { outbox, rewrites } = this.#store;
    for (;;) {
      const entries = outbox.peek(INFLUX, ENTRIES_PER_BATCH);
      const rewrite = entries.length === 0 ? rewrites.next() : undefined;
      if (rewrite) await this.#rewrite(rewrite);
      else if (entries.length > 0) await this.#send(entries);
      else return;
    }
  }

  start(health: Health): void {
    this.#onTaken = (): void => {
      if (health.report('influx', null)) this.#log.info('InfluxDB takes writes again');
    };
    this.#running = this.#run(health);
  }

  /** Breaks off a write in flight: its entries stay in the outbox, and writing them twice changes nothing. */
  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#running;
  }

  async #run(health: Health): Promise<void> {
    const { signal } = this.#stopping;
    for (let waitMs = IDLE_MS; !signal.aborted; await sleep(waitMs, undefined, { signal }).catch(() => undefined)) {
      try {
        await this.drain();
        this.#onTaken?.();
        waitMs = IDLE_MS;
      } catch (error) {
        waitMs = Math.max(Math.min(2 * waitMs, LONGEST_WAIT_MS), error instanceof Answer ? error.waitMs : 0);
        if (signal.aborted || isDiskError(error)) continue;
        const problem = `${influxProblem(error)} Nothing is lost; the points wait in the record.`;
        if (health.report('influx', problem)) this.#log.warn(problem);
      }
    }
  }

  async #send(entries: readonly OutboxEntry[]): Promise<void> {
    const lines = new Set<string>();
    for (const [index, { key }] of entries.entries()) {
      if (index % ENTRIES_PER_PAUSE === 0) await pause();
      for (const line of pointsFor(this.#plant, this.#store, key)) lines.add(line);
    }
    const refusals = await this.#sender.send([...lines]);
    this.#store.transaction(() => {
      this.#setAside(refusals);
      this.#store.outbox.remove(entries);
    });
    if (lines.size > 0) this.#onTaken?.();
    if (refusals[0]) {
      const text = `InfluxDB refused ${refusals.length} of ${lines.size} points, which are set aside: ${refusals[0].reason}`;
      this.#log.warn(`${text}. See "steamloss influx status".`);
    }
  }

  async #rewrite(rewrite: Rewrite): Promise<void> {
    if (rewrite.erase) await this.#erase(rewrite);
    queuePiece(this.#store, rewrite);
    await pause();
  }

  async #erase({ part, line, startMs, endMs }: Rewrite): Promise<void> {
    const tags = { site: this.#plant.site.name, ...(line !== null && { line }) };
    try {
      for (const measurement of MEASUREMENTS[part]) await this.#server.erase(measurement, tags, { startMs, endMs });
    } catch (error) {
      if (!(error instanceof Answer) || [408, 429, 500, 502, 503, 504].includes(error.status)) throw error;
      // A server that takes no writes either is merely out of order.
      await this.#sender.send(this.#latestPoints().slice(0, 1));
      const what = `delete ${MEASUREMENTS[part].join(', ')}${line === null ? '' : ` of ${line}`} from ${iso(startMs)}`;
      this.#setAside([{ line: what, reason: error.message }]);
      if (!this.#toldOfErasing)
        this.#log.warn(`InfluxDB doesn't delete points: ${error.message}. A value that became unknown stays there.`);
      this.#toldOfErasing = true;
    }
  }

  #setAside(refusals: readonly Refusal[]): void {
    for (const { line, reason } of refusals) this.#store.outbox.setAside(INFLUX, Date.now(), line, reason);
  }

  #latestPoints(): string[] {
    return this.#plant.lines.slice(0, 20).flatMap(({ id }) => {
      const window = this.#store.windows.latest(id);
      return window ? pointsFor(this.#plant, this.#store, influxKey.window(window.startMs, id)) : [];
    });
  }
}

export function services({ plant, store, health, log }: ServiceContext): Service[] {
  if (!plant.influx) return [];
  const writer = new InfluxWriter(plant, plant.influx, store, log);
  return [{ start: () => writer.start(health), stop: () => writer.stop() }];
}
