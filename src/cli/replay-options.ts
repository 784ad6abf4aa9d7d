/** The options that say how history files are to be read. */
import type { Command } from 'commander';
import { WallClock } from '../tables/wall-clock.js';
import { dateOrderOption, decimalOption, encodingOption, sheetOption } from './table-options.js';

export function addReadingOptions(command: Command): Command {
  return command
    .option('--dry-run', 'print how the files are understood, with their first rows, and store nothing')
    .option('--time-column <headings>', 'the column of times, by heading or number; or several, as in Date,Hour')
    .option('--tag-column <heading>', "the column of tags' names, in a table with a row for each value")
    .option('--value-column <heading>', 'the column of values, in such a table')
    .option('--quality-column <heading>', 'the column of qualities, or "none"')
    .option('--good-quality <list>', 'the words or codes of the quality column that are good', (list) =>
      list.split(','),
    )
    .option(
      '--where <heading=value>',
      'read only these rows, as in Station=44; may be repeated',
      (each, before: string[] = []) => [...before, each],
    )
    .addOption(dateOrderOption())
    .option('--timezone <zone>', "of times that name none (default: the site's)", (zone) => new WallClock(zone).name)
    .addOption(decimalOption())
    .addOption(encodingOption())
    .addOption(sheetOption())
    .option('--ignore-units', "take the values to be in the plant file's units, whatever the file says");
}
