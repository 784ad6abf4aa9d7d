import type { Command } from 'commander';
import { replay } from '../pipeline/history/replay.js';
import { loadPlant } from '../plant/load.js';
import { type HistoryOptions, readHistory } from '../telemetry/history/read.js';
import { HistorySummary } from '../telemetry/history/summary.js';
import { computing } from './computing.js';
import { limitHeapGrowth } from './heap.js';
import { type CommonOptions, configOption, dataOption, jsonOption } from './options.js';
import { note, print, printJson } from './print.js';
import { withProgress } from './progress.js';
import { withRecord } from './record.js';
import { dryRun } from './replay-dry-run.js';
import { addReadingOptions } from './replay-options.js';
import { replayReport, replayText } from './replay-summary.js';

type Options = CommonOptions & Omit<HistoryOptions, 'nowMs' | 'onProgress'>;

/** The share of the bar that reading takes. */
const READING_SHARE = 0.25;

async function run(files: string[], options: Options): Promise<void> {
  limitHeapGrowth(130);
  const plant = loadPlant(options.config);
  const nowMs = Date.now();
  await withRecord(options.data, { create: true }, (store) =>
    computing(plant, store, async ({ elsewhere, send }) => {
      let summary = new HistorySummary();
      const notes: string[] = [];
      const result = await withProgress((show) =>
        replay(
          plant,
          store,
          async (push, discard, known) => {
            const onProgress = (share: number): void => show('Reading', READING_SHARE * share);
            summary = await readHistory(files, known, { push, discard }, { ...options, nowMs, onProgress });
          },
          {
            nowMs,
            elsewhere,
            onNote: (each) => notes.push(each),
            onProgress: (share) => show('Calculating', READING_SHARE + (1 - READING_SHARE) * share),
          },
        ),
      ).finally(() => notes.map(note));
      const report = replayReport(plant, summary, result, nowMs);
      if (options.json) printJson(report);
      else print(replayText(report));
      await send();
    }),
  );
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
