import { writeFileSync } from 'node:fs';
import type { Command } from 'commander';
import { InputError, messageOf } from '../base/errors.js';
import { loadPlant } from '../plant/load.js';
import { type RepairList, repairList } from '../repairs/repair-list.js';
import { readTerms } from '../repairs/terms.js';
import { plantWeather } from '../repairs/weather.js';
import { readWeatherYear, type WeatherFileOptions } from '../studies/weather-year/read.js';
import { type CommonOptions, configOption, dataOption, jsonOption } from './options.js';
import { note, print, printJson } from './print.js';
import { retrofitText, workListText } from './retrofit-text.js';
import { current, withSurveys } from './survey-record.js';
import { dateOrderOption, decimalOption, encodingOption, sheetOption } from './table-options.js';

interface Options extends CommonOptions, WeatherFileOptions {
  weather?: string;
  cost?: string;
  budget?: string;
  xlsx?: string;
  workList?: boolean;
}

async function writeWorkbook(path: string, list: RepairList): Promise<void> {
  const { workbookOf } = await import('../report/repairs-workbook.js');
  const bytes = await workbookOf(list);
  try {
    writeFileSync(path, bytes);
  } catch (error) {
    throw new InputError(`Can't write ${path}: ${messageOf(error)}. Choose another file with --xlsx.`);
  }
  note(`Wrote ${path}.`);
}

export function define(command: Command): void {
  command
    .option(
      '--weather <file>',
      "a year of weather: EPW, TMY3, PVGIS or a table; by default the plant file's or the record's",
    )
    .option('--cost <price>', `of a repair, such as "120 EUR/m", instead of the plant file's`)
    .option('--budget <amount>', 'mark the set of repairs that saves most with this much, such as "250000 EUR"')
    .option('--work-list', 'print the repairs that are worth doing, in walking order')
    .option('--xlsx <file>', 'also write a workbook')
    .addOption(sheetOption())
    .addOption(encodingOption())
    .addOption(decimalOption())
    .addOption(dateOrderOption())
    .addOption(configOption())
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(async (options: Options) => {
      const terms = readTerms(options, '--');
      const plant = loadPlant(options.config);
      const weather = await (options.weather === undefined
        ? plantWeather(plant)
        : readWeatherYear(options.weather, options));
      const list = await withSurveys(
        options.data,
        current(plant, (store) => repairList(plant, store, { ...terms, weather, curves: options.json })),
      );
      if (options.xlsx !== undefined) await writeWorkbook(options.xlsx, list);
      if (options.json) printJson(list);
      else print(options.workList ? workListText(list) : retrofitText(list));
    });
}
