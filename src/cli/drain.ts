import { setTimeout as sleep } from 'node:timers/promises';
import { createLog } from '../base/log.js';
import { MINUTE_MS } from '../base/time.js';
import type { Plant } from '../plant/plant.js';
import { isDiskError } from '../store/database.js';
import type { Store } from '../store/store.js';
import { note } from './print.js';

/** A command waits this long in all for a server that asks it to. */
const PATIENCE_MS = 2 * MINUTE_MS;

/** Sends what a command has queued for InfluxDB. If that fails the record is still whole, and the exit code is 1. */
export async function drainToInflux(plant: Plant, store: Store): Promise<void> {
  if (!plant.influx) return;
  const { InfluxWriter } = await import('../outputs/influx/writer.js');
  const { influxProblem } = await import('../outputs/influx/problem.js');
  const { Answer } = await import('../outputs/influx/server.js');
  const writer = new InfluxWriter(plant, plant.influx, store, createLog('warn'));
  for (let waitedMs = 0; ; ) {
    try {
      return await writer.drain();
    } catch (error) {
      if (isDiskError(error)) throw error;
      const askedMs = error instanceof Answer ? error.waitMs : 0;
      waitedMs += askedMs;
      if (askedMs === 0 || waitedMs > PATIENCE_MS) {
        note(
          `${influxProblem(error)} The points wait in the record, and go with the next run or "steamloss influx send".`,
        );
        process.exitCode = 1;
        return;
      }
      await sleep(askedMs);
    }
  }
}
