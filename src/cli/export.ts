import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { Argument, type Command, Option } from 'commander';
import { readDate } from '../base/dates.js';
import { InputError } from '../base/errors.js';
import { suggest } from '../base/suggest.js';
import { ALL_TIME, iso, type Span } from '../base/time.js';
import { alarmRecord } from '../monitor/alarms/alarm.js';
import { placeOfCondition } from '../monitor/alarms/symptom.js';
import { fitRecord, SITE_SCOPE } from '../monitor/fit/fit.js';
import { windowRecord } from '../monitor/windows/line-window.js';
import { csvLines } from '../outputs/common/csv.js';
import { meterList } from '../pipeline/record/line-status.js';
import { loadPlant } from '../plant/load.js';
import type { Plant } from '../plant/plant.js';
import type { Store } from '../store/store.js';
import { makeCurrent } from './computing.js';
import { type CommonOptions, configOption, dataOption } from './options.js';
import { note } from './print.js';
import { withRecord } from './record.js';

interface Options extends CommonOptions {
  format: 'jsonl' | 'csv';
  from?: string;
  to?: string;
  line?: string;
}

/** An action outlives its alarm, and a condition names its line by the first name that it had. */
function isOnLine(store: Store, condition: string, line: string): boolean {
  const alarms = store.alarms.ofCondition(condition, ALL_TIME.startMs);
  return alarms.length > 0 ? alarms.some((alarm) => alarm.line === line) : placeOfCondition(condition).line === line;
}

function* records(store: Store, what: string, span: Span, { line, config }: Options): Generator<object> {
  if (what === 'meters')
    yield* meterList(loadPlant(config), store, span.endMs - 1).filter(
      ({ lines }) => line === undefined || lines.includes(line),
    );
  else if (what === 'actions')
    for (const { alarmId, condition, action, by, atMs, dataMs, note } of store.alarms.actions()) {
      if (dataMs >= span.startMs && dataMs < span.endMs && (line === undefined || isOnLine(store, condition, line)))
        yield { alarm: alarmId, condition, action, by, at: iso(atMs), dataAt: iso(dataMs), note };
    }
  else if (what === 'windows') for (const window of store.windows.between(span, line)) yield windowRecord(window);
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
  const hasPlant = existsSync(config);
  if (!hasPlant)
    note(`There is no ${config}, so dates without a zone are read as UTC. Name the plant file with --config.`);
  const zone = hasPlant ? loadPlant(config).site.timezone : 'UTC';
  const startMs = from === undefined ? ALL_TIME.startMs : readDate('--from', from, zone);
  const endMs = to === undefined ? ALL_TIME.endMs : readDate('--to', to, zone);
  if (endMs <= startMs)
    throw new InputError(`--to ${to} is not after --from ${from}. It names the first moment left out.`);
  return { startMs, endMs };
}

/** Only --from and --to need the plant file, and with it the secrets that it names. */
function plantIfReadable(config: string): Plant | undefined {
  try {
    return loadPlant(config);
  } catch {
    return undefined;
  }
}

/** A line that has left the plant file is still in the record. */
function checkLine(store: Store, what: string, line: string, config: string): void {
  const known = new Set([
    ...(plantIfReadable(config)?.lines.map(({ id }) => id) ?? []),
    ...store.windows.linesAt(store.windows.firstFrom(ALL_TIME.startMs) ?? 0),
    ...(what === 'fits' ? [SITE_SCOPE] : []),
  ]);
  if (!known.has(line) && !store.windows.latest(line))
    throw new InputError(`--line: There is no line "${line}". ${suggest(line, known)}`.trim());
}

export function define(command: Command): void {
  command
    .addArgument(new Argument('<what>', 'what to print').choices(['windows', 'alarms', 'fits', 'meters', 'actions']))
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
      if (command.getOptionValueSource('config') !== 'default' && !existsSync(options.config))
        throw new InputError(`There is no plant file ${options.config}. Check --config or STEAMLOSS_CONFIG.`);
      const span = spanOf(options);
      await withRecord(options.data, {}, async (store) => {
        if (what === 'meters') await makeCurrent(loadPlant(options.config), store);
        else if (store.progress.get().untilMs < store.progress.get().publishedMs)
          note(
            `The results from ${iso(Math.max(store.progress.get().untilMs, store.inputs.extent()?.startMs ?? 0))} on are still being made again. If nothing runs on this data folder, "steamloss alarms" finishes that.`,
          );
        const found = records(store, what, span, options);
        let empty = true;
        for (const text of options.format === 'csv' ? csvLines(found) : jsonLines(found)) {
          if (!process.stdout.write(text)) await once(process.stdout, 'drain');
          empty = false;
        }
        if (empty && options.line !== undefined) checkLine(store, what, options.line, options.config);
        if (empty)
          note(`The record has no ${what}${span === ALL_TIME && !options.line ? '' : ' for this time and line'}.`);
        else if (plantIfReadable(options.config)?.site.simulated) note('These are simulated data.');
      });
    });
}
