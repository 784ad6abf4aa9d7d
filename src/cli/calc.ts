import { type Command, Option } from 'commander';
import type { UnitSystem } from '../base/sheet.js';
import { printCase } from './calc-case.js';
import { jsonOption } from './options.js';

interface Options {
  units: UnitSystem;
  weather?: string;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .argument('<case>', 'a case file in YAML')
    .addOption(new Option('--units <system>', 'the units of the table').choices(['metric', 'us']).default('metric'))
    .option('--weather <file>', 'a weather year (EPW, TMY3 or PVGIS) for a modernisation')
    .addOption(jsonOption())
    .action(async (path: string, { units, weather, json }: Options) => {
      const year = weather
        ? await (await import('../studies/weather-year/read.js')).readWeatherYear(weather)
        : undefined;
      printCase(path, json ? 'json' : units, year);
    });
}
