/** Wires the parts together. */

import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import { InputError, messageOf } from './base/errors.js';
import { Health } from './base/health.js';
import type { Log } from './base/log.js';
import type { Service } from './base/service.js';
import { buildApp } from './http/app.js';
import type { LiveView } from './http/common/context.js';
import type { LineWindow } from './monitor/windows/line-window.js';
import { type Link, linksFor } from './pipeline/live/connections.js';
import { LiveFeed } from './pipeline/live/live-feed.js';
import { LiveLoop } from './pipeline/live/live-loop.js';
import { OpenWindow } from './pipeline/live/open-window.js';
import { Recorder } from './pipeline/record/recorder.js';
import type { ServiceContext } from './pipeline/record/service-context.js';
import { adopt, editNote, holdFrom, introduce } from './pipeline/versions/adopt.js';
import type { Plant } from './plant/plant.js';
import { lockDataFolder } from './store/lock.js';
import { Space } from './store/space.js';
import { Store } from './store/store.js';

/** How long a part gets to say goodbye to a server that may be silent. */
const STOP_MS = 3000;
/** Between two reloads that commands cause. */
const FOLLOW_PAUSE_MS = 2000;

export interface DaemonOptions {
  plant: Plant;
  dataFolder: string;
  log: Log;
  /** Reads the plant file again, when a command has put another one in use. By default the daemon keeps its plant. */
  readPlant?: () => Plant;
  /** Told of the windows as they close. */
  onWindows?: (windows: LineWindow[]) => void;
}

/** What lasts from start to stop. */
interface Core {
  store: Store;
  feed: LiveFeed;
}

/** What is made from the plant file, and so is replaced by a reload. */
interface Setup {
  plant: Plant;
  open: OpenWindow;
  links: Link[];
  services: Service[];
  makeApp: () => Promise<FastifyInstance>;
}

/** The parts that run beside the live loop. Each is loaded only when the plant needs it. */
async function createServices(context: ServiceContext): Promise<Service[]> {
  const modules = [
    await import('./pipeline/live/system-alarms.js'),
    await import('./outputs/notifications/service.js'),
    await import('./report/service.js'),
    await import('./store/damage-watch.js'),
    ...(context.plant.influx ? [await import('./outputs/influx/writer.js')] : []),
  ];
  return modules.flatMap(({ services }) => services(context));
}

function recorderFor(plant: Plant, store: Store): Recorder {
  return new Recorder(plant, store, { live: true });
}

export class Daemon {
  /** Where the page and the API listen, once started. */
  url = '';
  readonly #options: DaemonOptions;
  readonly #health = new Health();
  /** What `stop` undoes, in reverse. */
  readonly #undo: (() => unknown)[] = [];
  #core: Core | undefined;
  #setup: Setup | undefined;
  #app: FastifyInstance | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #isFollowing = false;

  constructor(options: DaemonOptions) {
    this.#options = options;
  }

  async start(): Promise<void> {
    try {
      await this.#inTurn(() => this.#start());
    } catch (error) {
      await this.stop();
      throw error;
    }
  }

  /** Goes on with a changed plant. When it throws, the daemon goes on with the old one. */
  reload(plant: Plant): Promise<void> {
    return this.#inTurn(() => this.#reload(plant));
  }

  stop(): Promise<void> {
    return this.#inTurn(async () => {
      this.#core = undefined;
      for (const undo of this.#undo.splice(0).reverse()) await this.#attempt(undo);
    });
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => undefined);
    return done;
  }

  async #start(): Promise<void> {
    const { plant, dataFolder, log, onWindows } = this.#options;
    this.#undo.push(lockDataFolder(dataFolder));
    const store = new Store(dataFolder);
    this.#undo.push(() => store.close());
    for (const note of adopt(plant, store)) log.warn(note);
    const recorder = recorderFor(plant, store);
    const feed = new LiveFeed(plant, store, recorder, Date.now());
    this.#undo.push(() => feed.forceFlush());
    const loop = new LiveLoop({
      feed,
      space: new Space(dataFolder),
      health: this.#health,
      log,
      onWindows,
      onOutdated: () => void this.#followCommand(),
    });
    this.#core = { store, feed };

    const setup = await this.#prepare(this.#core, plant, recorder);
    await this.#listen(await setup.makeApp(), plant.http);
    this.#undo.push(() => Promise.all([this.#app?.close(), this.#retire([])]));
    this.#run(setup, []);
    loop.start();
    this.#undo.push(() => loop.stop());
    log.info({ url: this.url, site: plant.site.name, simulated: plant.site.simulated }, 'Started');
  }

  /** Live data is always taken with the daemon's own plant file: as it is now, or else as it was last read. */
  async #followCommand(): Promise<void> {
    if (this.#isFollowing) return;
    this.#isFollowing = true;
    const { log, readPlant } = this.#options;
    for (const read of [readPlant, () => this.#setup?.plant]) {
      await this.#inTurn(async () => {
        const plant = this.#core?.feed.isOutdated && read?.();
        if (plant) await this.#reload(plant);
      }).catch((error: unknown) =>
        log.error(`A command has changed the plant, and the plant file can't be reloaded. ${messageOf(error)}`),
      );
    }
    await sleep(FOLLOW_PAUSE_MS, undefined, { ref: false });
    this.#isFollowing = false;
  }

  /** All that can fail comes first. Samples keep flowing into the one feed throughout. */
  async #reload(plant: Plant): Promise<void> {
    const core = this.#core;
    const old = this.#setup;
    if (!core || !old) return;
    const recorder = recorderFor(plant, core.store);
    const setup = await this.#prepare(core, plant, recorder);
    // A renaming can't be taken back, so it is the last of them.
    const notes = await this.#moveApp(old, setup, () => introduce(plant, core.store));

    await this.#retire(setup.links);
    if (holdFrom(plant, core.store)) notes.push(editNote(plant, core.store));
    for (const note of notes) this.#options.log.warn(note);
    recorder.refresh();
    core.feed.replan(plant, recorder);
    this.#run(setup, old.links);
    this.#options.log.info({ url: this.url }, 'Reloaded the plant file');
  }

  async #prepare({ store, feed }: Core, plant: Plant, recorder: Recorder): Promise<Setup> {
    const { dataFolder, log } = this.#options;
    const health = this.#health;
    const services = await createServices({ plant, store, health, log });
    const links = await linksFor(plant, this.#setup?.links ?? [], { feed, health, log, dataFolder });
    const open = new OpenWindow(plant, feed, recorder);
    const live: LiveView = {
      open: () => open.read(Date.now()),
      lastSample: (tag) => feed.lastSample(tag),
      connections: () => links.map(({ intake }) => intake),
    };
    return { plant, open, links, services, makeApp: () => buildApp({ plant, store, health, live, log }) };
  }

  #run(setup: Setup, running: readonly Link[]): void {
    const { plant, links, services } = setup;
    this.#setup = setup;
    this.#health.retain(
      'source:',
      links.map(({ intake }) => intake.name),
    );
    this.#health.retain('notification:', Object.keys(plant.notifications));
    if (!plant.influx) this.#health.report('influx', null);
    const fresh = links.filter((link) => !running.includes(link));
    for (const { intake } of fresh) this.#health.report(`source:${intake.name}`, 'Not connected yet.');
    for (const part of [...services, ...fresh.map(({ source }) => source)]) part.start();
  }

  /** Stops the present setup, but for the links that live on. */
  async #retire(kept: readonly Link[]): Promise<void> {
    if (!this.#setup) return;
    const { open, links, services } = this.#setup;
    const parts = [open, ...services, ...links.filter((link) => !kept.includes(link)).map(({ source }) => source)];
    const stopped = Promise.all(parts.map((part) => this.#attempt(() => part.stop())));
    await Promise.race([stopped, sleep(STOP_MS, undefined, { ref: false })]);
  }

  /** It moves back if the port or the `last` step fails. */
  async #moveApp<Result>(old: Setup, { plant, makeApp }: Setup, last: () => Result): Promise<Result> {
    const app = await makeApp();
    const { port } = (this.#app?.server.address() as AddressInfo | null) ?? old.plant.http;
    await this.#app?.close();
    try {
      await this.#listen(app, { ...plant.http, port: plant.http.port || port });
      return last();
    } catch (error) {
      await app.close();
      await this.#listen(await old.makeApp(), { ...old.plant.http, port });
      throw error;
    }
  }

  async #listen(app: FastifyInstance, { host, port }: Plant['http']): Promise<void> {
    try {
      this.url = await app.listen({ host, port });
      this.#app = app;
    } catch (error) {
      await app.close();
      throw new InputError(`Can't listen on ${host}:${port}: ${messageOf(error)}. Change "http" in the plant file.`);
    }
  }

  async #attempt(stop: () => unknown): Promise<void> {
    try {
      await stop();
    } catch (error) {
      this.#options.log.error(`While stopping: ${messageOf(error)}`);
    }
  }
}
