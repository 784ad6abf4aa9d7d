#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../base/errors.js';
import { COMMANDS } from './commands.js';
import { guardOutput, note } from './print.js';

/** The data folder of the command that runs. */
let data: string | undefined;

async function main(args: string[]): Promise<void> {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
    version: string;
  };
  const program = new Command('steamloss')
    .description('Live heat loss of steam lines.')
    .version(version)
    .exitOverride()
    .hook('preAction', (_, command) => {
      data = command.optsWithGlobals().data;
    });
  const wanted = args[0] === 'help' ? args[1] : args[0];
  for (const [name, { summary, load }] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary);
    if (name === wanted) (await load()).define(command);
  }
  await program.parseAsync(args, { from: 'user' });
}

async function fail(thrown: unknown): Promise<void> {
  const error = (await import('./failure.js')).explained(thrown, data);
  note(process.env.STEAMLOSS_DEBUG && thrown instanceof Error ? String(thrown.stack) : messageOf(error));
  process.exitCode = error instanceof InputError ? 2 : 1;
}

guardOutput();
try {
  await main(process.argv.slice(2));
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else await fail(error);
}
