/** The options that commands share. */
import { Option } from 'commander';

export interface CommonOptions {
  config: string;
  data: string;
  json?: boolean;
}

export const configOption = (): Option =>
  new Option('-c, --config <file>', 'the plant file').env('STEAMLOSS_CONFIG').default('plant.yaml');

export const dataOption = (): Option =>
  new Option('-d, --data <dir>', 'the data folder').env('STEAMLOSS_DATA').default('data');

export const jsonOption = (): Option => new Option('--json', 'print JSON');

export const logLevelOption = (level = 'info'): Option =>
  new Option('--log-level <level>', 'how much to log')
    .choices(['debug', 'info', 'warn', 'error', 'silent'])
    .env('STEAMLOSS_LOG_LEVEL')
    .default(level);
