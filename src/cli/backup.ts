import type { Command } from 'commander';
import { backUp } from '../store/backup.js';
import { RECORD_FILE } from '../store/database.js';
import { type CommonOptions, configOption, dataOption, jsonOption } from './options.js';
import { print, printJson } from './print.js';

export function define(command: Command): void {
  command
    .argument('<file>', 'the file to write; an earlier backup there is replaced')
    .addOption(configOption().hideHelp())
    .addOption(dataOption())
    .addOption(jsonOption())
    .action((file: string, { data, json }: CommonOptions) => {
      const backup = backUp(data, file);
      if (json) return printJson(backup);
      print(
        `Wrote ${file} (${(backup.bytes / 1e6).toFixed(1)} MB). To restore it, copy it into an empty data folder as ${RECORD_FILE}.`,
      );
      const others = backup.leftOut.length > 0 ? `, and from ${data}: ${backup.leftOut.join(', ')}` : '';
      print(`Not in it: the plant file${others}.`);
    });
}
