import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { InputError } from '../base/errors.js';
import { warningText } from '../base/remarks.js';
import { loadPlant } from '../plant/load.js';
import { surveyPlan } from '../repairs/survey-plan.js';
import { plantWeather } from '../repairs/weather.js';
import { type Imported, type ImportOptions, readSurvey, refusalText, storeSurvey } from '../surveys/import.js';
import { surveyList, unknownSurvey } from '../surveys/listing.js';
import { surveyResults } from '../surveys/results.js';
import { withPlantInUse } from './computing.js';
import { type CommonOptions, withCommonOptions } from './options.js';
import { note, print, printJson, table } from './print.js';
import { withRecord } from './record.js';
import { current, OUTCOMES, withRecordOrEmpty, withSurveys, withTableOptions } from './survey-record.js';
import { planText, surveyText } from './survey-text.js';

function report(path: string, imported: Imported, json: boolean | undefined): void {
  const { id, outcome, sections, rows, refused, notes, warnings } = imported;
  if (!json) print(`${OUTCOMES[outcome]} survey ${id} (sections: ${sections}, rows: ${rows}).`);
  for (const line of [...notes, ...warnings.map((warning) => `Warning: ${warningText(warning)}`)]) note(line);
  if (refused.length === 0) return;
  note(`${refusalText(path, refused)}\nRefused rows: ${refused.length}. Correct them and import the file again.`);
  process.exitCode = 2;
}

async function importFiles(paths: string[], options: CommonOptions & ImportOptions, mustExist = false): Promise<void> {
  const { config, data, json, id } = options;
  if (id !== undefined && paths.length > 1) throw new InputError('--id names one survey. Import the files one by one.');
  const plant = loadPlant(config);
  // All are read before any is stored, so that an unreadable file leaves the data folder as it was.
  const read = await (mustExist ? withSurveys : withRecordOrEmpty)(data, async (store) => {
    const problem = mustExist && id !== undefined ? unknownSurvey(store, id) : undefined;
    if (problem) throw new InputError(problem);
    const surveys = [];
    for (const path of paths) surveys.push(await readSurvey(plant, store, path, options));
    return surveys;
  });
  await withRecord(data, { create: true }, (store) =>
    withPlantInUse(plant, store, () => {
      const results: Imported[] = [];
      for (const survey of read) {
        const imported = storeSurvey(
          plant,
          store,
          survey,
          id,
          results.map((each) => each.id),
        );
        report(survey.name, imported, json);
        results.push(imported);
      }
      if (json) printJson(results);
    }),
  );
}

async function list({ data, json }: CommonOptions): Promise<void> {
  const surveys = await withSurveys(data, surveyList);
  const rows = surveys.map(({ id, start, sections, file }) => [id, start, String(sections), file ?? '']);
  if (json) printJson(surveys);
  else print(rows.length > 0 ? table(['Survey', 'Start', 'Sections', 'File'], rows) : 'No survey has been imported.');
}

async function show(
  survey: string | undefined,
  { config, data, json, section, details }: CommonOptions & { section?: string; details?: boolean },
): Promise<void> {
  const plant = loadPlant(config);
  const results = await withSurveys(
    data,
    current(plant, (store) => surveyResults(plant, store, { survey, section })),
  );
  if (json) printJson(results);
  else print(surveyText(results, details === true || section !== undefined));
}

async function plan({ config, data, json }: CommonOptions): Promise<void> {
  const plant = loadPlant(config);
  const weather = await plantWeather(plant);
  const found = await withRecordOrEmpty(
    data,
    current(plant, (store) => surveyPlan(plant, store, weather, Date.now())),
  );
  if (json) printJson(found);
  else print(planText(found));
}

async function remove(ids: string[], { config, data, json }: CommonOptions): Promise<void> {
  await withSurveys(data, async (store) => {
    const problems = ids.flatMap((id) => unknownSurvey(store, id) ?? []);
    if (problems.length > 0) throw new InputError(problems.join('\n'));

    for (const id of ids) store.surveys.remove(id);
    if (json) printJson({ removed: ids });
    else print(`Removed ${ids.join(', ')}.`);
    if (existsSync(config)) await withPlantInUse(loadPlant(config), store, () => undefined);
  });
}

export function define(command: Command): void {
  withCommonOptions(command.command('plan')).description('Rank the sections to survey first').action(plan);
  withTableOptions(command.command('import'))
    .description('Import survey tables; one with the same name and date is replaced')
    .argument('<files...>', 'CSV or XLSX, a row for each piece of a section')
    .option('--id <id>', "the survey's id; by default its date and the file's name")
    .action((paths: string[], options: CommonOptions & ImportOptions) => importFiles(paths, options));
  withTableOptions(command.command('replace'))
    .description('Replace a survey with another table')
    .argument('<id>', 'the survey')
    .argument('<file>', 'the new table')
    .action((id: string, path: string, options: CommonOptions) => importFiles([path], { ...options, id }, true));
  withCommonOptions(command.command('list')).description('List the surveys').action(list);
  withCommonOptions(command.command('show'))
    .description("Show each section's loss, uncertainty and insulation state")
    .argument('[id]', "one survey; by default each section's newest")
    .option('--section <id>', 'one section, in detail')
    .option('--details', "add each section's uncertainty budget and history")
    .action(show);
  withCommonOptions(command.command('remove'))
    .description('Remove surveys')
    .argument('<ids...>', 'the surveys')
    .action(remove);
}
