import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { InputError, messageOf } from '../base/errors.js';
import { suggest } from '../base/suggest.js';
import { deliver } from '../outputs/notifications/deliver.js';
import { hostnameOf, serverOf } from '../outputs/notifications/endpoint.js';
import { testNotice } from '../pipeline/notices/notice.js';
import { channelKey } from '../pipeline/notices/queue.js';
import { loadPlant } from '../plant/load.js';
import type { Plant } from '../plant/plant.js';
import type { Channel } from '../plant/schema/notifications.js';
import { RECORD_FILE } from '../store/database.js';
import { Store } from '../store/store.js';
import { type CommonOptions, configOption, dataOption, jsonOption } from './options.js';
import { fixed, note, print, printJson, table } from './print.js';

const WORKFLOWS = /\.(logic\.azure|powerplatform|webhook\.office)\.com$/;

type Chosen = [name: string, channel: Channel][];

function choose({ notifications }: Plant, names: string[], config: string): Chosen {
  const known = Object.keys(notifications);
  if (known.length === 0) {
    throw new InputError(`${config} has no channel. Add one under "notifications"; see docs/notifications.md.`);
  }
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new InputError(`${config} has no channel "${unknown}". ${suggest(unknown, known)}`);
  return Object.entries(notifications).filter(([name]) => names.length === 0 || names.includes(name));
}

async function sendTests(plant: Plant, chosen: Chosen, { json }: CommonOptions): Promise<void> {
  const notice = testNotice(plant.site, Date.now());
  const results = await Promise.all(
    chosen.map(async ([name, channel]) => {
      const error = await deliver(plant, channel, notice).then(() => null, messageOf);
      return { channel: name, type: channel.type, server: serverOf(channel), sent: error === null, error };
    }),
  );
  for (const [name, channel] of chosen)
    if (channel.type === 'webhook' && channel.format === 'json' && WORKFLOWS.test(hostnameOf(channel)))
      note(`${name}: Teams takes any message, but shows only a card. If none appears, add "format: teams".`);
  if (results.some(({ sent }) => !sent)) process.exitCode = 1;
  const rows = results.map(({ channel, type, server, error }) => [
    channel,
    type,
    error === null ? `sent to ${server}` : `FAILED at ${error}`,
  ]);
  if (json) printJson(results);
  else print(table(['Channel', 'Type', 'Result'], rows));
}

function list(chosen: Chosen, { data, json }: CommonOptions): void {
  const store = existsSync(join(data, RECORD_FILE)) ? new Store(data, { create: false }) : undefined;
  const channels = chosen.map(([name, channel]) => ({
    channel: name,
    type: channel.type,
    server: serverOf(channel),
    waiting: store?.outbox.count(channelKey(name)) ?? null,
  }));
  store?.close();
  const rows = channels.map(({ channel, type, server, waiting }) => [channel, type, server, fixed(waiting)]);
  if (json) printJson(channels);
  else print(table(['Channel', 'Type', 'Server', 'Waiting'], rows));
}

export function define(command: Command): void {
  command
    .argument('[channel...]', 'names under "notifications" (default: all)')
    .option('--test', 'send a test message now; without it, list the channels and what waits for them')
    .addOption(configOption())
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(async (names: string[], options: CommonOptions & { test?: boolean }) => {
      const plant = loadPlant(options.config);
      const chosen = choose(plant, names, options.config);
      if (options.test) await sendTests(plant, chosen, options);
      else list(chosen, options);
    });
}
