/** The options that commands share. */
import { type Command, Option } from 'commander';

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

/** `--config`, `--data` and `--json` together. */
export function withCommonOptions(command: Command): Command {
  return command.addOption(configOption()).addOption(dataOption()).addOption(jsonOption());
}

export const logLevelOption = (level = 'info'): Option =>
  new Option('--log-level <level>', 'how much to log')
    .choices(['debug', 'info', 'warn', 'error', 'silent'])
    .env('STEAMLOSS_LOG_LEVEL')
    .default(level);
