/** Queues parts of the record for InfluxDB again. */
import { ALL_TIME } from '../base/time.js';
import { influxKey } from './influx-keys.js';
import { INFLUX } from './outbox.js';
import type { Rewrite } from './rewrites.js';
import type { Store } from './store.js';

const WINDOWS_PER_PIECE = 500;

/** Everything from a moment on. Erasing stops where the record begins: older points may be all that is left of their time. */
export function requestRefill(store: Store, fromMs: number, erase: boolean): void {
  const span = { startMs: fromMs, endMs: ALL_TIME.endMs };
  const recordedMs = store.inputs.extent()?.startMs;
  store.transaction(() => {
    store.outbox.clearSetAside(INFLUX);
    if (erase && recordedMs !== undefined) {
      const erased = { ...span, startMs: Math.max(fromMs, recordedMs) };
      for (const part of ['weather', 'lines', 'events'] as const) store.rewrites.add(part, null, erased, true);
    } else {
      for (const part of ['lines', 'events'] as const) store.rewrites.add(part, null, span, false);
    }
  });
}

/** Moves the next piece of a rewrite into the outbox. */
export function queuePiece(store: Store, rewrite: Rewrite): void {
  store.transaction(() => {
    const doneMs = rewrite.part === 'events' ? queueEvents(store, rewrite) : queueWindows(store, rewrite);
    store.rewrites.advance(rewrite, doneMs);
  });
}

function queueEvents(store: Store, rewrite: Rewrite): number {
  for (const { id } of store.fits.between(rewrite)) store.outbox.add(INFLUX, influxKey.fit(id));
  for (const { id } of store.alarms.between(rewrite)) store.outbox.add(INFLUX, influxKey.alarm(id));
  return rewrite.endMs;
}

function queueWindows(store: Store, { startMs, endMs, line }: Rewrite): number {
  let timeMs = store.windows.firstFrom(startMs) ?? endMs;
  for (
    let count = 0;
    timeMs < endMs && count < WINDOWS_PER_PIECE;
    timeMs = store.windows.firstFrom(timeMs + 1) ?? endMs
  ) {
    const lines = line === null ? store.windows.linesAt(timeMs) : [line];
    for (const id of lines) store.outbox.add(INFLUX, influxKey.window(timeMs, id));
    count += lines.length;
  }
  return timeMs;
}
