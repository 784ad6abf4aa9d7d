/** For commands that change the facts, and so the results. They work beside a running daemon, which then does the calculating. */

import { join } from 'node:path';
import type { Settle } from '../pipeline/history/settle.js';
import { settlingElsewhere, settlingHere } from '../pipeline/history/settle.js';
import { isSettled } from '../pipeline/record/recorder.js';
import { adopt, introduce } from '../pipeline/versions/adopt.js';
import type { Plant } from '../plant/plant.js';
import { RECORD_FILE } from '../store/database.js';
import { FolderInUse, lockDataFolder } from '../store/lock.js';
import { isWritable } from '../store/reading.js';
import type { Store } from '../store/store.js';
import { drainToInflux } from './drain.js';
import { note } from './print.js';
import { withProgress } from './progress.js';

export interface Computing {
  /** Set while another process holds the data folder's lock. */
  elsewhere: Settle | undefined;
  /** Brings the results up to the facts, with a progress bar. */
  settle(): Promise<void>;
  /** Sends what waits to InfluxDB, unless a daemon does. */
  send(): Promise<void>;
}

export async function computing<Result>(
  plant: Plant,
  store: Store,
  work: (how: Computing) => Promise<Result>,
): Promise<Result> {
  let unlock: (() => void) | undefined;
  const takeOver = (): boolean => {
    try {
      unlock ??= lockDataFolder(store.folder);
    } catch (error) {
      if (!(error instanceof FolderInUse)) throw error;
    }
    return unlock !== undefined;
  };
  const elsewhere = takeOver() ? undefined : settlingElsewhere(plant, store, takeOver);
  try {
    return await work({
      elsewhere,
      settle: () =>
        withProgress((show) => (elsewhere ?? settlingHere(plant, store))((share) => show('Calculating', share))),
      // Two senders could overtake each other, and leave the older version of a point.
      send: async () => (unlock ? drainToInflux(plant, store) : undefined),
    });
  } finally {
    unlock?.();
  }
}

/** Takes the plant file into use, does some work on the facts, and brings the results up to them. */
export function withPlantInUse<Result>(plant: Plant, store: Store, work: () => Result): Promise<Result> {
  return computing(plant, store, async ({ settle, send }) => {
    for (const each of adopt(plant, store)) note(each);
    const result = work();
    await settle();
    await send();
    return result;
  });
}

/** For a command that only reads. It finishes an upgrade, a renaming or work that was cut short, and takes no edit into use. */
export async function makeCurrent(plant: Plant, store: Store): Promise<void> {
  if (!isWritable(join(store.folder, RECORD_FILE)) || !store.inputs.extent()) return;
  const isFirst = store.plants.versions().length === 0;
  const renames = [...plant.tags.values(), ...plant.lines, ...plant.lines.flatMap(({ sections }) => sections)].some(
    ({ formerly }) => formerly.length > 0,
  );
  const notes = isFirst || renames ? introduce(plant, store) : [];
  for (const each of isFirst ? notes : []) note(each);
  if (!isSettled(store)) await computing(plant, store, ({ settle }) => settle());
}
