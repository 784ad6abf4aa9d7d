import type { Command } from 'commander';
import { Recorder } from '../pipeline/recorder.js';
import { loadPlant } from '../plant/load.js';
import { iso } from '../time.js';
import { readDate } from './dates.js';
import { drainToInflux } from './drain.js';
import { type CommonOptions, configOption, dataOption, jsonOption } from './options.js';
import { print, printJson } from './print.js';
import { withRecord } from './record.js';

export function define(command: Command): void {
  command
    .requiredOption('--from <date>', "the first day or moment to recalculate, in the site's time")
    .addOption(configOption())
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(async ({ from, config, data, json }: CommonOptions & { from: string }) => {
      const plant = loadPlant(config);
      const fromMs = readDate('--from', from, plant.site.timezone);
      await withRecord(data, { lock: true }, async (store) => {
        store.tagIds.register(plant.tags.keys());
        const recorder = new Recorder(plant, store);
        const windows = store.transaction(() => {
          const count = recorder.recompute(fromMs);
          recorder.commit();
          return count;
        });
        if (json) printJson({ from: iso(fromMs), windows });
        else print(`Recalculated ${windows} line windows from ${iso(fromMs)}.`);
        await drainToInflux(plant, store);
      });
    });
}
