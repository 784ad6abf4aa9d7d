import type { Command } from 'commander';
import { readDate } from '../base/dates.js';
import { InputError } from '../base/errors.js';
import { iso } from '../base/time.js';
import { recompute } from '../pipeline/history/recompute.js';
import { loadPlant } from '../plant/load.js';
import { FolderInUse } from '../store/lock.js';
import { drainToInflux } from './drain.js';
import { type CommonOptions, configOption, dataOption, jsonOption } from './options.js';
import { print, printJson } from './print.js';
import { withRecord } from './record.js';

interface Options extends CommonOptions {
  from?: string;
  dropFuture?: boolean;
}

async function run({ from, dropFuture, config, data, json }: Options): Promise<void> {
  if (from === undefined && !dropFuture)
    throw new InputError('Say from when to recalculate, such as --from 2026-03-01.');
  const plant = loadPlant(config);
  const nowMs = Date.now();
  const fromMs = from === undefined ? nowMs : readDate('--from', from, plant.site.timezone);
  await withRecord(data, { lock: true }, async (store) => {
    const { windows, removed } = recompute(plant, store, fromMs, dropFuture ? nowMs : undefined);
    if (json) printJson({ from: iso(fromMs), windows, removed });
    else
      print(
        `Recalculated ${windows} line windows from ${iso(fromMs)}${removed > 0 ? `, and removed ${removed}` : ''}.`,
      );
    await drainToInflux(plant, store);
  });
}

export function define(command: Command): void {
  command
    .option('--from <date>', "the first day or moment to recalculate, in the site's time")
    .option('--drop-future', 'remove the windows and samples that a wrong clock dated after now')
    .addOption(configOption())
    .addOption(dataOption())
    .addOption(jsonOption())
    .action((options: Options) =>
      run(options).catch((error: unknown) => {
        if (!(error instanceof FolderInUse)) throw error;
        throw new InputError(
          `Another steamloss is already running on ${options.data}. Stop the daemon, recompute, and start it again. ` +
            'It then fetches what its sources have kept meanwhile.',
        );
      }),
    );
}
