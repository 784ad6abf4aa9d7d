import { constants, copyFileSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import { InputError, messageOf } from '../base/errors.js';
import { type CommonOptions, configOption } from './options.js';
import { print } from './print.js';

export function define(command: Command): void {
  command
    .argument('[file]', 'where to write it, instead of --config')
    .addOption(configOption())
    .action((file: string | undefined, { config }: CommonOptions) => {
      const path = file ?? config;
      try {
        mkdirSync(dirname(path), { recursive: true });
        copyFileSync(new URL('../../config/starter.yaml', import.meta.url), path, constants.COPYFILE_EXCL);
      } catch (error) {
        const exists = (error as NodeJS.ErrnoException).code === 'EEXIST';
        throw new InputError(
          exists
            ? `${path} already exists, and is left as it is. Name another file.`
            : `Can't write ${path}: ${messageOf(error)}.`,
        );
      }
      print(`Wrote ${path}. Edit it, then run "steamloss check --config ${path}".`);
    });
}
