import type { Command } from 'commander';
import { InputError } from '../base/errors.js';
import { loadPlant } from '../plant/load.js';
import { type Marking, markRepaired, unmarkRepaired } from '../surveys/traps/history.js';
import {
  readTraps,
  storeTraps,
  type TrapImportOptions,
  trapRefusals,
  trapSurveyList,
  unknownTrapSurvey,
} from '../surveys/traps/import.js';
import { trapResults } from '../surveys/traps/results.js';
import { type CommonOptions, withCommonOptions } from './options.js';
import { note, print, printJson, table } from './print.js';
import { withRecord } from './record.js';
import { current, OUTCOMES, withRecordOrEmpty, withSurveys, withTableOptions } from './survey-record.js';
import { trapsText } from './traps-text.js';

async function importFile(path: string, options: CommonOptions & TrapImportOptions): Promise<void> {
  const plant = loadPlant(options.config);
  const read = await withRecordOrEmpty(
    options.data,
    current(plant, (store) => readTraps(plant, store, path, options)),
  );
  const imported = await withRecord(options.data, { create: true }, (store) =>
    storeTraps(plant, store, read, options.id),
  );
  const { id, outcome, items, failed, notes, refused } = imported;
  if (options.json) printJson(imported);
  else print(`${OUTCOMES[outcome]} trap survey ${id} (items: ${items}, failed: ${failed}).`);
  for (const line of notes) note(line);
  if (refused.length === 0) return;
  note(`${trapRefusals(read)}\nRefused rows: ${refused.length}. Correct them and import the file again.`);
  process.exitCode = 2;
}

async function list({ data, json }: CommonOptions): Promise<void> {
  const surveys = await withSurveys(data, trapSurveyList);
  const rows = surveys.map(({ id, start, items, file }) => [id, start, String(items), file]);
  if (json) printJson(surveys);
  else print(rows.length > 0 ? table(['Survey', 'Start', 'Items', 'File'], rows) : 'No trap survey has been imported.');
}

async function show({ config, data, json, all = false }: CommonOptions & { all?: boolean }): Promise<void> {
  const plant = loadPlant(config);
  const results = await withSurveys(
    data,
    current(plant, (store) => trapResults(plant, store, { nowMs: Date.now() })),
  );
  if (json) printJson(results);
  else print(trapsText(results, plant.site.timezone, all));
}

async function repaired(
  items: string[],
  options: CommonOptions & Omit<Marking, 'items'> & { undo?: boolean },
): Promise<void> {
  const { config, data, json, undo, line, on } = options;
  const plant = loadPlant(config);
  const marks = await withSurveys(
    data,
    current(plant, (store) =>
      undo ? unmarkRepaired(store, { items, line }) : markRepaired(plant, store, { items, line, on }, Date.now()),
    ),
  );
  const ids = marks.map(({ item }) => item);
  if (json) printJson({ items: ids });
  else print(`${undo ? 'No longer marked' : 'Marked'} as repaired: ${ids.join(', ')}.`);
  if (!undo) note('"steamloss traps show" checks the saving against the balance.');
}

async function remove(ids: string[], { data, json }: CommonOptions): Promise<void> {
  await withSurveys(data, (store) => {
    const problems = ids.flatMap((id) => unknownTrapSurvey(store, id) ?? []);
    if (problems.length > 0) throw new InputError(problems.join('\n'));
    for (const id of ids) store.traps.remove(id);
  });
  if (json) printJson({ removed: ids });
  else print(`Removed ${ids.join(', ')}.`);
}

export function define(command: Command): void {
  withTableOptions(command.command('import'))
    .description('Import a survey of traps and leaks; one with the same name and date is replaced')
    .argument('<file>', 'CSV or XLSX, a row for each trap or leak')
    .option('--date <date>', "the survey's date, for a table that gives none")
    .option('--id <id>', "the survey's id; by default its date and the file's name")
    .action(importFile);
  withCommonOptions(command.command('show'))
    .description("Show each loss, each line's missing steam beside it, and the check of each repair")
    .option('--all', 'also the sound and the repaired ones')
    .action(show);
  withCommonOptions(command.command('repaired'))
    .description('Mark traps or leaks as repaired')
    .argument('<ids...>', 'the traps or leaks')
    .option('--on <date>', 'the day or the time of the repair; by default now')
    .option('--line <id>', 'their line, where two lines use an id')
    .option('--undo', 'take the mark back')
    .action(repaired);
  withCommonOptions(command.command('list')).description('List the surveys of traps and leaks').action(list);
  withCommonOptions(command.command('remove'))
    .description('Remove surveys')
    .argument('<ids...>', 'the surveys')
    .action(remove);
}
