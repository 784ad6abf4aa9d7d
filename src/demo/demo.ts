/** A simulated refinery behind real servers, and the ordinary daemon subscribed to them. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { InputError } from '../base/errors.js';
import { MINUTE_MS, SECOND_MS } from '../base/time.js';
import { Daemon, type DaemonOptions } from '../daemon.js';
import type { LineWindow } from '../monitor/windows/line-window.js';
import type { OnProgress } from '../pipeline/history/settle.js';
import { loadPlant, parsePlant } from '../plant/load.js';
import { lockDataFolder } from '../store/lock.js';
import { Store } from '../store/store.js';
import { addressOf, startField, startScada } from './field.js';
import { replaySimulated } from './history.js';
import { plantFileOf } from './simulator/plant-file.js';
import type { Simulator } from './simulator/simulator.js';
import { DEMO_REPAIRS, demoSimulator } from './story.js';
import { addTrapSurvey, inPieces } from './surveys.js';

const FIRST_RUN = 'demoFirstRunMs';
/** The past is sampled coarsely, so that the demo starts in seconds. */
const HISTORY_STEP_MS = 15 * MINUTE_MS;
/** From the last quarter hour on, the windows are as short as the live ones. */
const RECENT_STEP_MS = 5 * SECOND_MS;
const LIVE = { window: '10 s', lateness: '2 s' };

export interface DemoOptions extends Omit<DaemonOptions, 'plant'> {
  /** Top-level keys of a plant file, laid over the demo's. */
  overlay: Record<string, unknown>;
  brokerUrl?: string;
  /** Of the history. */
  onProgress?: OnProgress;
}

export interface Demo {
  url: string;
  /** The plant file, for other commands on the same data. */
  plantPath: string;
  stop(): Promise<void>;
}

async function withStore<Result>(dataFolder: string, work: (store: Store) => Promise<Result>): Promise<Result> {
  const unlock = lockDataFolder(dataFolder);
  const store = new Store(dataFolder);
  try {
    return await work(store);
  } finally {
    store.close();
    unlock();
  }
}

/** Up to the last quarter hour. */
async function fillHistory(store: Store, { dataFolder, overlay, onProgress }: DemoOptions): Promise<Simulator> {
  const known = store.state.get<number>(FIRST_RUN);
  if (
    known === undefined &&
    (store.inputs.extent() || store.surveys.readings().length > 0 || store.traps.list().length > 0)
  ) {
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
    untilMs: Math.floor(Date.now() / HISTORY_STEP_MS) * HISTORY_STEP_MS,
    stepMs: HISTORY_STEP_MS,
    onProgress,
    onSurvey: (readings) => store.surveys.addReadings(inPieces(plant, readings)),
  });
  await addTrapSurvey(plant, store, simulator.design, firstRunMs);
  return simulator;
}

export async function startDemo(options: DemoOptions): Promise<Demo> {
  const { dataFolder, overlay, brokerUrl, onWindows, onProgress: _, ...rest } = options;
  const simulator = await withStore(dataFolder, (store) => fillHistory(store, options));
  const outlets = await Promise.all([
    startScada(simulator, join(dataFolder, 'simulator')),
    startField(simulator, brokerUrl),
  ]);
  const step = (): void => {
    simulator.stepTo(Math.max(Date.now(), simulator.timeMs + 1));
    for (const outlet of outlets) outlet.publish();
  };
  let timer: NodeJS.Timeout | undefined;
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
    const plant = loadPlant(plantPath);
    // The seconds from here until the daemon has connected come from the OPC UA server's history.
    await withStore(dataFolder, (store) =>
      replaySimulated(plant, store, simulator, {
        untilMs: Date.now(),
        stepMs: RECENT_STEP_MS,
        onStep: outlets[0].publish,
      }),
    );
    step();
    timer = setInterval(step, SECOND_MS);
    let startedMs = Number.POSITIVE_INFINITY;
    const announce = (windows: LineWindow[]): void => {
      // The window of the start can close before that history is in. The record is corrected, but a printout is not.
      const isWhole = windows.every(({ quality }) => quality === 'good');
      const live = windows.filter(({ startMs, endMs }) => (isWhole ? endMs : startMs) > startedMs);
      if (live.length > 0) onWindows?.(live);
    };
    daemon = new Daemon({ ...rest, dataFolder, plant, onWindows: announce });
    await daemon.start();
    startedMs = Date.now();
    return { url: daemon.url, plantPath, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
