/** The only place where the parts are wired together. */
import type { FastifyInstance } from 'fastify';
import { InputError, messageOf } from './errors.js';
import { Health } from './health.js';
import { buildApp } from './http/app.js';
import type { LiveView } from './http/context.js';
import type { Log } from './log.js';
import type { LineWindow } from './monitor/line-window.js';
import { InfluxWriter } from './outputs/influx-writer.js';
import { Intake } from './pipeline/intake.js';
import { LiveFeed } from './pipeline/live-feed.js';
import { Recorder } from './pipeline/recorder.js';
import type { Plant } from './plant/plant.js';
import type { Service } from './service.js';
import { createServices } from './services.js';
import { lockDataFolder } from './store/lock.js';
import { Store } from './store/store.js';
import { createSource } from './telemetry/sources.js';

const TICK_MS = 250;

export interface DaemonOptions {
  plant: Plant;
  dataFolder: string;
  log: Log;
  /** Told of the windows as they close. */
  onWindows?: (windows: LineWindow[]) => void;
}

export class Daemon {
  /** Where the page and the API listen, once started. */
  url = '';
  readonly #options: DaemonOptions;
  readonly #health = new Health();
  /** What `stop` undoes, in reverse. */
  readonly #undo: (() => unknown)[] = [];

  constructor(options: DaemonOptions) {
    this.#options = options;
  }

  async start(): Promise<void> {
    try {
      await this.#start();
    } catch (error) {
      await this.stop();
      throw error;
    }
  }

  async stop(): Promise<void> {
    for (const undo of this.#undo.splice(0).reverse()) {
      try {
        await undo();
      } catch (error) {
        this.#options.log.error(`While stopping: ${messageOf(error)}`);
      }
    }
  }

  async #start(): Promise<void> {
    const { plant, dataFolder, log } = this.#options;
    const health = this.#health;
    this.#undo.push(lockDataFolder(dataFolder));
    const store = new Store(dataFolder);
    this.#undo.push(() => store.close());
    const recorder = new Recorder(plant, store);
    const feed = new LiveFeed(plant, store, recorder, Date.now());
    this.#undo.push(() => feed.flush());

    const services: Service[] = await createServices({ plant, store, health, log });
    if (plant.influx) {
      const writer = new InfluxWriter(plant, plant.influx, store, log);
      services.push({ start: () => writer.start(health), stop: () => writer.stop() });
    }
    const intakes: Intake[] = [];
    for (const [name, connection] of Object.entries(plant.connections)) {
      const tags = [...plant.tags.values()].filter((tag) => tag.from === name);
      if (tags.length === 0) continue;
      const sink = new Intake(name, feed, health, log);
      health.report(`source:${name}`, 'Not connected yet.');
      intakes.push(sink);
      services.push(
        await createSource(connection, { name, tags, plant, dataFolder, sink, log: log.child({ connection: name }) }),
      );
    }

    const live: LiveView = {
      open: () => {
        const inputs = feed.openInputs(Date.now());
        return { inputs, windows: recorder.preview(inputs) };
      },
      lastSample: (tag) => feed.lastSample(tag),
      connections: () => intakes,
    };
    await this.#listen(await buildApp({ plant, store, health, live, log }));

    const timer = setInterval(() => this.#tick(feed), TICK_MS);
    this.#undo.push(() => clearInterval(timer));
    for (const service of services) {
      service.start();
      this.#undo.push(() => service.stop());
    }
    log.info({ url: this.url, site: plant.site.name, simulated: plant.site.simulated }, 'Started');
  }

  async #listen(app: FastifyInstance): Promise<void> {
    const { host, port } = this.#options.plant.http;
    this.#undo.push(() => app.close());
    try {
      this.url = await app.listen({ host, port });
    } catch (error) {
      throw new InputError(`Can't listen on ${host}:${port}: ${messageOf(error)}. Change "http" in the plant file.`);
    }
  }

  #tick(feed: LiveFeed): void {
    const { log, onWindows } = this.#options;
    try {
      const windows = feed.tick(Date.now());
      this.#health.report('disk', null);
      if (windows.length > 0) onWindows?.(windows);
    } catch (error) {
      const problem = `The record can't be written: ${messageOf(error)}. Check the space in the data folder.`;
      if (this.#health.report('disk', problem)) log.error({ err: error }, problem);
    }
  }
}
