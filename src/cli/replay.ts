import { SingleBar } from 'cli-progress';
import type { Command } from 'commander';
import { replay } from '../pipeline/history/replay.js';
import { loadPlant } from '../plant/load.js';
import { type HistoryOptions, readHistory } from '../telemetry/history/read.js';
import { HistorySummary } from '../telemetry/history/summary.js';
import { drainToInflux } from './drain.js';
import { type CommonOptions, configOption, dataOption, jsonOption } from './options.js';
import { print, printJson } from './print.js';
import { withRecord } from './record.js';
import { dryRun } from './replay-dry-run.js';
import { addReadingOptions } from './replay-options.js';
import { replayReport, replayText } from './replay-summary.js';

type Options = CommonOptions & Omit<HistoryOptions, 'nowMs' | 'onProgress'>;

const STEPS = 1000;

/** Reading takes the first half of the bar and calculating the second. It shows only on a terminal. */
async function withProgress<Result>(
  work: (show: (stage: string, share: number) => void) => Promise<Result>,
): Promise<Result> {
  if (!process.stderr.isTTY) return work(() => {});
  const bar = new SingleBar({ format: '{stage} [{bar}] {percentage} %', clearOnComplete: true, linewrap: true });
  bar.start(STEPS, 0, { stage: 'Reading' });
  try {
    return await work((stage, share) => bar.update(Math.floor(share * STEPS), { stage }));
  } finally {
    bar.stop();
  }
}

async function run(files: string[], options: Options): Promise<void> {
  const plant = loadPlant(options.config);
  const nowMs = Date.now();
  await withRecord(options.data, { create: true, lock: true }, async (store) => {
    let summary = new HistorySummary();
    const result = await withProgress((show) =>
      replay(
        plant,
        store,
        async (push, discard) => {
          const onProgress = (share: number): void => show('Reading', share / 2);
          summary = await readHistory(files, plant, { push, discard }, { ...options, nowMs, onProgress });
        },
        { nowMs, onProgress: (share) => show('Calculating', (1 + share) / 2) },
      ),
    );
    const report = replayReport(plant, summary, result, nowMs);
    if (options.json) printJson(report);
    else print(replayText(report));
    await drainToInflux(plant, store);
  });
}

export function define(command: Command): void {
  command
    .argument('<files...>', 'history files: CSV, TSV, fixed-width text or XLSX, also packed with gzip')
    .addOption(configOption())
    .addOption(dataOption());
  addReadingOptions(command)
    .addOption(jsonOption())
    .action((files: string[], options: Options & { dryRun?: boolean }) =>
      options.dryRun ? dryRun(files, loadPlant(options.config), options) : run(files, options),
    );
}
