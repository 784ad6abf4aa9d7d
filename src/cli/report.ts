import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError, messageOf } from '../base/errors.js';
import { loadPlant } from '../plant/load.js';
import type { Plant } from '../plant/plant.js';
import { ENERGY_UNITS, type EnergyUnit } from '../plant/schema/reports.js';
import { addMonths, monthAt, readMonth } from '../report/common/month.js';
import { inTodaysShape } from '../report/common/older.js';
import { titleOf } from '../report/document/heading.js';
import { cautions } from '../report/document/notes.js';
import { lossCostText, shownOf } from '../report/document/shown.js';
import { lossSentence } from '../report/document/summary.js';
import { type ReportListing, reportListing } from '../report/listing.js';
import { filedReport, type MadeReport, makeReport, writeFiles } from '../report/make.js';
import { renderReport } from '../report/render.js';
import type { ReportFiles } from '../store/report.js';
import type { Store } from '../store/store.js';
import { makeCurrent } from './computing.js';
import { type CommonOptions, configOption, dataOption, jsonOption } from './options.js';
import { fixed, note, print, printJson, table } from './print.js';
import { withRecord } from './record.js';

interface Options extends CommonOptions {
  out?: string;
  unit?: EnergyUnit;
  revision?: number;
  list?: boolean;
  refile?: boolean;
}

function revisionNumber(written: string): number {
  if (!/^[1-9]\d{0,8}$/.test(written)) throw new InvalidArgumentError('Write a whole number from 1.');
  return Number(written);
}

function printList({ months }: ReportListing): void {
  const rows = months.flatMap(({ month, state, revisions }) =>
    revisions.length === 0
      ? [[month, '', '', '', state.replaceAll('-', ' ')]]
      : revisions.map((each) => [
          month,
          String(each.revision),
          fixed(each.reconciledGJ ?? each.lossGJ, 1),
          each.mail ?? '',
          `filed ${each.madeAt}`,
        ]),
  );
  print(
    rows.length > 0
      ? table(['Month', 'Revision', 'Loss, GJ', 'E-mail', 'State'], rows)
      : 'The record has no month yet.',
  );
}

/** The same figures and revision in another unit. */
async function inUnit(plant: Plant, made: MadeReport, energyUnit: EnergyUnit): Promise<MadeReport> {
  if (made.report.energyUnit === energyUnit) return made;
  const report = { ...made.report, energyUnit };
  return { ...made, report, files: await renderReport(report, plant.reports.paper) };
}

function writeOut(folder: string, files: ReportFiles): string[] {
  try {
    return writeFiles(folder, files);
  } catch (error) {
    throw new InputError(`Can't write the report in ${folder}: ${messageOf(error)}. Choose another folder with --out.`);
  }
}

function printOutcome({ report: filed, fresh }: MadeReport, paths: readonly string[]): void {
  const report = inTodaysShape(filed);
  const { site, revision, total } = report;
  const shown = shownOf(report);
  const filing = fresh ? `Filed as revision ${revision}` : `Revision ${revision}, as filed`;
  print(`${site.name}${site.simulated ? ' (simulated data)' : ''}: ${titleOf(report)}`);
  print(`${lossSentence(report, shown)}${total.costs.length > 0 ? ` Cost: ${lossCostText(total)}.` : ''}`);
  for (const caution of cautions(report, shown)) note(caution);
  print(`${revision === null ? 'Provisional, not filed' : filing}:`);
  for (const path of paths) print(`  ${path}`);
}

async function writeReport(plant: Plant, store: Store, month: string, options: Options): Promise<void> {
  const { out, unit, revision, json, refile } = options;
  const found =
    revision === undefined
      ? await makeReport(plant, store, month, Date.now(), { refile })
      : filedReport(store, month, revision);
  const usual = revision === undefined ? plant.reports.energyUnit : found.report.energyUnit;
  const made = await inUnit(plant, found, unit ?? usual);
  const paths = json && out === undefined ? [] : writeOut(out ?? `report-${month}`, made.files);
  if (json) printJson(made.report);
  else printOutcome(made, paths);
}

export function define(command: Command): void {
  command
    .argument('[month]', 'such as 2026-03; the present month gives the month to date (default: last month)')
    .option('-o, --out <dir>', 'where to write report.html, .pdf, .xlsx and .json (default: report-MONTH)')
    .addOption(new Option('--unit <unit>', "the energy unit to show (default: the plant file's)").choices(ENERGY_UNITS))
    .option('--revision <number>', 'write a filed revision instead of making the report again', revisionNumber)
    .addOption(new Option('--list', 'list the months and their filed revisions').conflicts(['out', 'revision', 'unit']))
    .addOption(
      new Option('--refile', 'file a new revision even if the figures are the same').conflicts(['list', 'revision']),
    )
    .addOption(configOption())
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(async (written: string | undefined, options: Options) => {
      const plant = loadPlant(options.config);
      const month =
        written === undefined ? addMonths(monthAt(Date.now(), plant.site.timezone), -1) : readMonth(written);
      await withRecord(options.data, {}, async (store) => {
        if (!options.list && options.revision === undefined) await makeCurrent(plant, store);
        if (options.list) (options.json ? printJson : printList)(reportListing(plant, store, Date.now()));
        else await writeReport(plant, store, month, options);
      });
    });
}
