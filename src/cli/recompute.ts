import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { readDate } from '../base/dates.js';
import { InputError } from '../base/errors.js';
import { iso } from '../base/time.js';
import type { Change, MonthFigures, Recomputed } from '../pipeline/history/recompute.js';
import { recompute } from '../pipeline/history/recompute.js';
import { loadPlant } from '../plant/load.js';
import { backUp } from '../store/backup.js';
import { RECORD_FILE } from '../store/database.js';
import { computing } from './computing.js';
import { type CommonOptions, configOption, dataOption, jsonOption } from './options.js';
import { fixed, note, print, printJson, table } from './print.js';
import { withProgress } from './progress.js';
import { withRecord } from './record.js';

interface Options extends CommonOptions {
  from?: string;
  dropFuture?: boolean;
  dryRun?: boolean;
}

function printChanges({ changes }: Recomputed): void {
  const shown = (change: Change, key: keyof MonthFigures, decimals: number): string =>
    [...new Set([change.before[key], change.after[key]].map((value) => fixed(value, decimals)))].join(' → ');
  const rows = changes.map((each) => [
    each.line,
    each.month,
    shown(each, 'reconciledGJ', 1),
    shown(each, 'measuredGJ', 1),
    shown(each, 'modelGJ', 1),
    shown(each, 'coveredHours', 1),
    shown(each, 'alarms', 0),
  ]);
  print(
    rows.length > 0
      ? table(['Line', 'Month', 'Loss, GJ', 'Measured, GJ', 'Model, GJ', 'Covered, h', 'Alarms'], rows)
      : 'No month changes.',
  );
}

/** A dry run is the same work on a copy, so it can't differ from the real one. */
async function onCopy<Result>(folder: string, work: (copy: string) => Promise<Result>): Promise<Result> {
  const copy = mkdtempSync(join(tmpdir(), 'steamloss-'));
  try {
    backUp(folder, join(copy, RECORD_FILE));
    return await work(copy);
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}

async function run({ from, dropFuture, dryRun, config, data, json }: Options): Promise<void> {
  if (from === undefined && !dropFuture)
    throw new InputError('Say from when to recalculate, such as --from 2026-03-01.');
  const plant = loadPlant(config);
  const nowMs = Date.now();
  const fromMs = from === undefined ? nowMs : readDate('--from', from, plant.site.timezone);
  const work = (folder: string): Promise<void> =>
    withRecord(folder, {}, (store) =>
      computing(plant, store, async ({ elsewhere, send }) => {
        const notes: string[] = [];
        const options = {
          elsewhere,
          dropFromMs: dropFuture ? nowMs : undefined,
          onNote: (each: string) => notes.push(each),
        };
        const result = await withProgress((show) =>
          recompute(plant, store, fromMs, { ...options, onProgress: (share) => show('Calculating', share) }),
        );
        const { windows, removed, blanked } = result;
        if (json) printJson({ from: iso(fromMs), ...result, dryRun: dryRun === true });
        else {
          print(
            `${dryRun ? 'Would recalculate' : 'Recalculated'} ${windows} line windows from ${iso(fromMs)}${removed > 0 ? `, and remove${dryRun ? '' : 'd'} ${removed}` : ''}.`,
          );
          printChanges(result);
          for (const each of [...blanked, ...(dryRun ? ['This was a dry run. Nothing was changed.'] : [])]) print(each);
        }
        for (const each of notes) note(each);
        if (!dryRun) await send();
      }),
    );
  await (dryRun ? onCopy(data, work) : work(data));
}

export function define(command: Command): void {
  command
    .option('--from <date>', "the first day or moment to recalculate, in the site's time")
    .option('--drop-future', 'remove the windows and samples that a wrong clock dated after now')
    .option('--dry-run', 'only print what would change')
    .addOption(configOption())
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(run);
}
