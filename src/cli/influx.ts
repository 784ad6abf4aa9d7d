import type { Command } from 'commander';
import { readDate } from '../base/dates.js';
import { InputError } from '../base/errors.js';
import { ALL_TIME, iso } from '../base/time.js';
import { adopt } from '../pipeline/versions/adopt.js';
import { loadPlant } from '../plant/load.js';
import type { Plant } from '../plant/plant.js';
import { requestRefill } from '../store/influx-refill.js';
import { INFLUX } from '../store/outbox.js';
import type { Store } from '../store/store.js';
import { computing } from './computing.js';
import { type CommonOptions, withCommonOptions } from './options.js';
import { note, print, printJson, table } from './print.js';
import { withRecord } from './record.js';

const SHOWN = 10;

function printStatus(store: Store, json: boolean | undefined): void {
  const waiting = store.outbox.count(INFLUX);
  const rewrites = store.rewrites.count();
  const setAside = store.outbox
    .setAsideOf(INFLUX)
    .map(({ atMs, payload, reason }) => ({ at: iso(atMs), point: payload, reason }));
  if (json) {
    printJson({ waiting, rewrites, setAside });
    return;
  }
  print(`Waiting for InfluxDB: ${waiting} windows, fits and alarms; ${rewrites} stretches to write again.`);
  print(`Refused and set aside: ${setAside.length}.`);
  if (setAside.length === 0) return;
  const rows = setAside.slice(-SHOWN).map(({ at, point, reason }) => [at, point.slice(0, 60), reason]);
  print(`\n${table(['At', 'Point', 'Reason'], rows)}\n\nOnce the cause is removed, run "steamloss influx refill".`);
}

function plantWithInflux(config: string): Plant {
  const plant = loadPlant(config);
  if (!plant.influx) throw new InputError(`${config} has no "influx". Add it, so that there is a server to write to.`);
  return plant;
}

function sendUnlessRunning(plant: Plant, store: Store): Promise<void> {
  return computing(plant, store, async ({ elsewhere, settle, send }) => {
    if (elsewhere)
      return note(
        'The steamloss that runs on this data folder does the sending. Follow it with "steamloss influx status".',
      );
    for (const each of adopt(plant, store)) note(each);
    await settle();
    await send();
  });
}

export function define(command: Command): void {
  const subcommand = (name: string, summary: string, isDefault = false): Command =>
    withCommonOptions(command.command(name, { isDefault }).description(summary));

  subcommand('status', 'Show what waits for InfluxDB, and what it refused', true).action(
    ({ data, json }: CommonOptions) => withRecord(data, {}, (store) => printStatus(store, json)),
  );

  subcommand('send', 'Send what waits').action(({ config, data, json }: CommonOptions) => {
    const plant = plantWithInflux(config);
    return withRecord(data, {}, async (store) => {
      await sendUnlessRunning(plant, store);
      printStatus(store, json);
    });
  });

  subcommand('refill', 'Write the record to InfluxDB again')
    .option('--from <date>', "only from this moment, in the site's time")
    .option('--erase', "first delete this site's points of that time")
    .action(({ config, data, json, from, erase }: CommonOptions & { from?: string; erase?: boolean }) => {
      const plant = plantWithInflux(config);
      const fromMs = from === undefined ? ALL_TIME.startMs : readDate('--from', from, plant.site.timezone);
      return withRecord(data, {}, async (store) => {
        requestRefill(store, fromMs, erase === true);
        await sendUnlessRunning(plant, store);
        printStatus(store, json);
      });
    });
}
