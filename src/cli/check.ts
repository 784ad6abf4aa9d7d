import type { Command } from 'commander';
import { loadPlant } from '../plant/load.js';
import { type CommonOptions, configOption, dataOption, jsonOption } from './options.js';
import { print, printJson } from './print.js';

export function define(command: Command): void {
  command
    .addOption(configOption())
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(({ config, json }: CommonOptions) => {
      const plant = loadPlant(config);
      const counts = {
        lines: plant.lines.length,
        sections: plant.lines.flatMap((line) => line.sections).length,
        tags: plant.tags.size,
      };
      if (json) printJson({ valid: true, site: plant.site.name, ...counts });
      else print(`${config} is valid. Lines: ${counts.lines}, sections: ${counts.sections}, tags: ${counts.tags}.`);
    });
}
