import { setTimeout as sleep } from 'node:timers/promises';
import { HttpError, InfluxDB, setLogger, type WriteApi } from '@influxdata/influxdb-client';
import { messageOf } from '../errors.js';
import type { Health } from '../health.js';
import type { Log } from '../log.js';
import type { Plant } from '../plant/plant.js';
import type { InfluxSettings } from '../plant/schema/influx.js';
import { INFLUX } from '../store/outbox.js';
import type { Store } from '../store/store.js';
import { pointsFor } from './influx-points.js';

const ENTRIES_PER_BATCH = 200;
const IDLE_MS = 250;
const LONGEST_WAIT_MS = 10_000;
/** The server will never take these bytes, as opposed to not now. */
const REFUSED = [400, 413, 422];

/** The client's own buffering and retries drop data, so they are all off: the outbox does that work. */
function writeApiFor({
  url,
  org,
  bucket,
  token,
  database,
  retentionPolicy,
  username,
  password,
}: InfluxSettings): WriteApi {
  setLogger({ error: () => undefined, warn: () => undefined });
  const headers: Record<string, string> = username
    ? { authorization: `Basic ${Buffer.from(`${username}:${password ?? ''}`).toString('base64')}` }
    : {};
  const options = { maxRetries: 0, flushInterval: 0, batchSize: 1e9, maxBatchBytes: 1e9, headers };
  const api = new InfluxDB({ url, token }).getWriteApi(org ?? '', bucket ?? '', 'ms', options);
  if (database)
    api.path = `/write?${new URLSearchParams({ db: database, ...(retentionPolicy && { rp: retentionPolicy }), precision: 'ms' })}`;
  return api;
}

/** Sends the outbox to InfluxDB. An entry is removed only once the server has taken it. */
export class InfluxWriter {
  readonly #plant: Plant;
  readonly #store: Store;
  readonly #api: WriteApi;
  readonly #log: Log;
  readonly #stopping = new AbortController();

  constructor(plant: Plant, settings: InfluxSettings, store: Store, log: Log) {
    this.#plant = plant;
    this.#store = store;
    this.#api = writeApiFor(settings);
    this.#log = log;
  }

  /** Sends until the outbox is empty. Throws when the server can't take it now. */
  async drain(): Promise<void> {
    while (!this.#stopping.signal.aborted) {
      const entries = this.#store.outbox.peek(INFLUX, ENTRIES_PER_BATCH);
      if (entries.length === 0) return;
      await this.#send([...new Set(entries.flatMap(({ key }) => pointsFor(this.#plant, this.#store, key)))]);
      if (!this.#stopping.signal.aborted) this.#store.outbox.remove(entries);
    }
  }

  start(health: Health): void {
    void this.#run(health);
  }

  /** Doesn't wait for a write in flight: its entries stay in the outbox, and writing them twice changes nothing. */
  stop(): void {
    this.#stopping.abort();
  }

  async #run(health: Health): Promise<void> {
    const { signal } = this.#stopping;
    for (let waitMs = IDLE_MS; !signal.aborted; await sleep(waitMs, undefined, { signal }).catch(() => undefined)) {
      try {
        await this.drain();
        if (health.report('influx', null)) this.#log.info('InfluxDB takes writes again');
        waitMs = IDLE_MS;
      } catch (error) {
        const problem = `InfluxDB doesn't take writes: ${messageOf(error)}. Nothing is lost; the points wait in the record.`;
        if (!signal.aborted && health.report('influx', problem)) this.#log.warn(problem);
        waitMs = Math.min(2 * waitMs, LONGEST_WAIT_MS);
      }
    }
  }

  async #send(lines: string[]): Promise<void> {
    if (lines.length === 0) return;
    try {
      this.#api.writeRecords(lines);
      await this.#api.flush();
    } catch (error) {
      if (!(error instanceof HttpError && REFUSED.includes(error.statusCode))) throw error;
      if (lines.length === 1) {
        this.#store.outbox.setAside(INFLUX, Date.now(), lines[0] as string, error.message);
        this.#log.warn(`InfluxDB refused a point, which is set aside: ${error.message}`);
        return;
      }
      await this.#send(lines.slice(0, lines.length >> 1));
      await this.#send(lines.slice(lines.length >> 1));
    }
  }
}
