import type { Command } from 'commander';
import { replay } from '../pipeline/replay.js';
import { loadPlant } from '../plant/load.js';
import { readHistory } from '../telemetry/history.js';
import { drainToInflux } from './drain.js';
import { type CommonOptions, configOption, dataOption, jsonOption } from './options.js';
import { print, printJson } from './print.js';
import { withRecord } from './record.js';

export function define(command: Command): void {
  command
    .argument('<files...>', 'history files')
    .addOption(configOption())
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(async (files: string[], { config, data, json }: CommonOptions) => {
      const plant = loadPlant(config);
      await withRecord(data, { create: true, lock: true }, async (store) => {
        const { windows } = await replay(plant, store, async (push) => {
          for (const file of files) await readHistory(file, plant, push);
        });
        if (json) printJson({ windows });
        else print(`${windows} windows added or changed.`);
        await drainToInflux(plant, store);
      });
    });
}
