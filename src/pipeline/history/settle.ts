/** Has the results brought up to the facts: by this process if it holds the data folder's lock, else by the one that does. */

import { setImmediate as pause, setTimeout as sleep } from 'node:timers/promises';
import { clamp } from '../../base/statistics.js';
import { MINUTE_MS } from '../../base/time.js';
import type { Work } from '../../base/work.js';
import type { Plant } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';
import { isSettled, Recorder } from '../record/recorder.js';

export type OnProgress = (share: number) => void;

export type Settle = (onProgress?: OnProgress) => Promise<void>;

/** Long enough to add whole days in a transaction, and short enough that nobody waits long for the record. */
const SLICE_MS = { alone: 2000, beside: 40 };
const POLL_MS = 100;
const PATIENCE_MS = 2 * MINUTE_MS;

/** Does work in transactions of a short while each. Beside a daemon, it leaves the record free in between. */
export async function inSlices(store: Store, work: Work, beside: boolean, beforeCommit: () => void): Promise<void> {
  for (let done = false; !done; await (beside ? sleep(10) : pause())) {
    const endMs = performance.now() + SLICE_MS[beside ? 'beside' : 'alone'];
    store.transaction(() => {
      do done = work.next().done === true;
      while (!done && performance.now() < endMs);
      beforeCommit();
    });
  }
}

function reporter(store: Store, onProgress: OnProgress | undefined): () => void {
  const { startMs = 0, endMs = 0 } = store.inputs.extent() ?? {};
  let fromMs = Math.max(store.progress.get().untilMs, startMs);
  return () => {
    const { cursorMs } = store.progress.get();
    fromMs = Math.min(fromMs, Math.max(cursorMs, startMs));
    onProgress?.(clamp((cursorMs - fromMs) / (endMs - fromMs) || 0, 0, 1));
  };
}

/** For the holder of the lock. */
export function settlingHere(plant: Plant, store: Store): Settle {
  return async (onProgress) => {
    if (isSettled(store)) return;
    const [recorder, report] = [new Recorder(plant, store), reporter(store, onProgress)];
    for (let done = false; !done; await pause()) {
      const endMs = performance.now() + SLICE_MS.alone;
      done = recorder.catchUp(() => performance.now() < endMs);
      report();
    }
  };
}

/** Waits for the holder of the lock. `takeOver` tries for the lock, in case that has ended. */
export function settlingElsewhere(plant: Plant, store: Store, takeOver: () => boolean): Settle {
  return async (onProgress) => {
    const { revision } = store.progress.get();
    const report = reporter(store, onProgress);
    let last = { text: '', atMs: performance.now() };
    for (let now = store.progress.get(); now.doneRevision < revision; now = store.progress.get()) {
      if (takeOver()) return settlingHere(plant, store)(onProgress);
      if (JSON.stringify(now) !== last.text) last = { text: JSON.stringify(now), atMs: performance.now() };
      else if (performance.now() > last.atMs + PATIENCE_MS)
        throw new Error(
          `The change is stored, but the steamloss that runs on ${store.folder} isn't working it through. See its log; it does so at its next start.`,
        );
      if (now.untilMs < now.publishedMs || now.cursorMs > now.publishedMs) report();
      await sleep(POLL_MS);
    }
  };
}
