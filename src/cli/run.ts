import type { Command } from 'commander';
import { Daemon } from '../daemon.js';
import { createLog } from '../log.js';
import { loadPlant } from '../plant/load.js';
import { type CommonOptions, configOption, dataOption, logLevelOption } from './options.js';
import { untilStopped } from './signals.js';

export function define(command: Command): void {
  command
    .addOption(configOption())
    .addOption(dataOption())
    .addOption(logLevelOption())
    .action(async ({ config, data, logLevel }: CommonOptions & { logLevel: string }) => {
      const log = createLog(logLevel);
      const stopped = untilStopped();
      const daemon = new Daemon({ plant: loadPlant(config), dataFolder: data, log });
      await daemon.start();
      await stopped;
      await daemon.stop();
      log.info('Stopped');
      // A write to a silent server may still hold a socket open.
      process.exit();
    });
}
