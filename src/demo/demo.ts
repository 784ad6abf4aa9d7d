/** A simulated refinery behind real servers, and the ordinary daemon subscribed to them. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { Daemon, type DaemonOptions } from '../daemon.js';
import { InputError } from '../errors.js';
import { loadPlant, parsePlant } from '../plant/load.js';
import { lockDataFolder } from '../store/lock.js';
import { Store } from '../store/store.js';
import { MINUTE_MS, SECOND_MS } from '../time.js';
import { addressOf, startField, startScada } from './field.js';
import { replaySimulated } from './history.js';
import { plantFileOf } from './simulator/plant-file.js';
import type { Simulator } from './simulator/simulator.js';
import { DEMO_REPAIRS, demoSimulator } from './story.js';

const FIRST_RUN = 'demoFirstRunMs';
/** The past is sampled coarsely, so that the demo starts in seconds. */
const HISTORY_STEP_MS = 15 * MINUTE_MS;
const LIVE = { window: '10 s', lateness: '2 s' };

export interface DemoOptions extends Omit<DaemonOptions, 'plant'> {
  /** Top-level keys of a plant file, laid over the demo's. */
  overlay: Record<string, unknown>;
  brokerUrl?: string;
}

export interface Demo {
  url: string;
  /** The plant file, for other commands on the same data. */
  plantPath: string;
  stop(): Promise<void>;
}

async function fillHistory({ dataFolder, overlay }: DemoOptions): Promise<Simulator> {
  const unlock = lockDataFolder(dataFolder);
  const store = new Store(dataFolder);
  try {
    const known = store.state.get<number>(FIRST_RUN);
    if (known === undefined && (store.inputs.extent() || store.surveys.readings().length > 0)) {
      throw new InputError(
        `${dataFolder} holds a plant's record, and the demo's simulated data must not mix with it. Choose another folder with --data.`,
      );
    }
    const firstRunMs = known ?? Date.now();
    const simulator = demoSimulator(firstRunMs);
    const plant = parsePlant(
      stringify({ ...plantFileOf(simulator), ...DEMO_REPAIRS, ...overlay, window: '15 min', staleAfter: '15 min' }),
    );
    store.state.set(FIRST_RUN, firstRunMs);
    await replaySimulated(plant, store, simulator, {
      untilMs: Date.now(),
      stepMs: HISTORY_STEP_MS,
      onSurvey: (readings) => store.surveys.addReadings(readings),
    });
    return simulator;
  } finally {
    store.close();
    unlock();
  }
}

export async function startDemo(options: DemoOptions): Promise<Demo> {
  const { dataFolder, overlay, brokerUrl, ...rest } = options;
  const simulator = await fillHistory(options);
  const outlets = await Promise.all([
    startScada(simulator, join(dataFolder, 'simulator')),
    startField(simulator, brokerUrl),
  ]);
  const timer = setInterval(() => {
    simulator.stepTo(Math.max(Date.now(), simulator.timeMs + 1));
    for (const outlet of outlets) outlet.publish();
  }, SECOND_MS);
  let daemon: Daemon | undefined;
  const stop = async (): Promise<void> => {
    await daemon?.stop();
    clearInterval(timer);
    await Promise.all(outlets.map((outlet) => outlet.stop()));
  };
  try {
    const connections = {
      scada: { type: 'opcua', endpoint: outlets[0].url, security: 'none' },
      field: { type: 'mqtt', url: outlets[1].url },
    };
    const plantPath = join(dataFolder, 'simulated-plant.yaml');
    const text = stringify({ ...LIVE, connections, ...plantFileOf(simulator, addressOf), ...DEMO_REPAIRS, ...overlay });
    writeFileSync(plantPath, `# A simulated plant. "steamloss demo" writes this file anew at each start.\n${text}`, {
      mode: 0o600,
    });
    daemon = new Daemon({ ...rest, dataFolder, plant: loadPlant(plantPath) });
    await daemon.start();
    return { url: daemon.url, plantPath, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
