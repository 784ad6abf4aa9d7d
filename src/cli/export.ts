import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { Argument, type Command, Option } from 'commander';
import { InputError } from '../errors.js';
import { alarmRecord } from '../monitor/alarms/alarm.js';
import { fitRecord } from '../monitor/fit/fit.js';
import { windowRecord } from '../monitor/line-window.js';
import { csvLines } from '../outputs/csv.js';
import { loadPlant } from '../plant/load.js';
import type { Store } from '../store/store.js';
import { ALL_TIME, type Span } from '../time.js';
import { readDate } from './dates.js';
import { type CommonOptions, configOption, dataOption } from './options.js';
import { note } from './print.js';
import { withRecord } from './record.js';

interface Options extends CommonOptions {
  format: 'jsonl' | 'csv';
  from?: string;
  to?: string;
  line?: string;
}

function* records(store: Store, what: string, span: Span, line: string | undefined): Generator<object> {
  if (what === 'windows') for (const window of store.windows.between(span, line)) yield windowRecord(window);
  else if (what === 'fits') yield* store.fits.between(span, line).map(fitRecord);
  else
    yield* store.alarms
      .between(span)
      .filter((alarm) => line === undefined || alarm.line === line)
      .map(alarmRecord);
}

function* jsonLines(of: Iterable<object>): Generator<string> {
  for (const record of of) yield `${JSON.stringify(record)}\n`;
}

function spanOf({ from, to, config }: Options): Span {
  if (from === undefined && to === undefined) return ALL_TIME;
  const zone = existsSync(config) ? loadPlant(config).site.timezone : 'UTC';
  const startMs = from === undefined ? ALL_TIME.startMs : readDate('--from', from, zone);
  const endMs = to === undefined ? ALL_TIME.endMs : readDate('--to', to, zone);
  if (endMs <= startMs)
    throw new InputError(`--to ${to} is not after --from ${from}. It names the first moment left out.`);
  return { startMs, endMs };
}

/** The record can be read without a plant file, or without the secrets that one names. */
function isSimulated(config: string): boolean {
  try {
    return loadPlant(config).site.simulated;
  } catch {
    return false;
  }
}

export function define(command: Command): void {
  command
    .addArgument(new Argument('<what>', 'what to print').choices(['windows', 'alarms', 'fits']))
    .addOption(
      new Option('--format <format>', 'one JSON object a line, or CSV').choices(['jsonl', 'csv']).default('jsonl'),
    )
    .addOption(new Option('--json', 'the same as --format jsonl').implies({ format: 'jsonl' }))
    .option('--from <date>', "from this moment, in the site's time (UTC without a plant file)")
    .option('--to <date>', 'up to, but not including, this moment')
    .option('--line <id>', 'one line only')
    .addOption(configOption())
    .addOption(dataOption())
    .action(async (what: string, options: Options) => {
      const span = spanOf(options);
      await withRecord(options.data, {}, async (store) => {
        const found = records(store, what, span, options.line);
        let empty = true;
        for (const text of options.format === 'csv' ? csvLines(found) : jsonLines(found)) {
          if (!process.stdout.write(text)) await once(process.stdout, 'drain');
          empty = false;
        }
        if (empty)
          note(`The record has no ${what}${span === ALL_TIME && !options.line ? '' : ' for this time and line'}.`);
        else if (isSimulated(options.config)) note('These are simulated data.');
      });
    });
}
