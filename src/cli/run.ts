import type { Command } from 'commander';
import { messageOf } from '../base/errors.js';
import { createLog, type Log } from '../base/log.js';
import { Daemon } from '../daemon.js';
import { loadPlant } from '../plant/load.js';
import { limitHeapGrowth } from './heap.js';
import { type CommonOptions, configOption, dataOption, logLevelOption } from './options.js';
import { untilStopped } from './signals.js';

async function reload(daemon: Daemon, config: string, log: Log): Promise<void> {
  try {
    await daemon.reload(loadPlant(config));
  } catch (error) {
    log.error(`The plant file was not reloaded, and the old one stays in use. ${messageOf(error)}`);
  }
}

export function define(command: Command): void {
  command
    .addOption(configOption())
    .addOption(dataOption())
    .addOption(logLevelOption())
    .action(async ({ config, data, logLevel }: CommonOptions & { logLevel: string }) => {
      limitHeapGrowth(50);
      const log = createLog(logLevel);
      const stopped = untilStopped();
      process.on('SIGHUP', () => void reload(daemon, config, log));
      const daemon = new Daemon({
        plant: loadPlant(config),
        readPlant: () => loadPlant(config),
        dataFolder: data,
        log,
      });
      await daemon.start();
      await stopped;
      await daemon.stop();
      log.info('Stopped');
      // A connection to a silent server may still hold a socket open.
      process.exit();
    });
}
