import { messageOf } from '../errors.js';
import { createLog } from '../log.js';
import type { Plant } from '../plant/plant.js';
import { INFLUX } from '../store/outbox.js';
import type { Store } from '../store/store.js';
import { note } from './print.js';

/** Sends what a command has queued for InfluxDB. If that fails the record is still whole, and the exit code is 1. */
export async function drainToInflux(plant: Plant, store: Store): Promise<void> {
  if (!plant.influx) return;
  const { InfluxWriter } = await import('../outputs/influx-writer.js');
  try {
    await new InfluxWriter(plant, plant.influx, store, createLog('warn')).drain();
  } catch (error) {
    note(
      `InfluxDB doesn't take writes: ${messageOf(error)}. ${store.outbox.count(INFLUX)} entries wait in the record, and go with the next run or replay.`,
    );
    process.exitCode = 1;
  }
}
