import { type Command, InvalidArgumentError } from 'commander';
import { InputError } from '../base/errors.js';
import { suggest } from '../base/suggest.js';
import { loadPlant } from '../plant/load.js';
import { offeredTags, tagLine } from '../telemetry/offered-tags.js';
import { PROTOCOLS } from '../telemetry/protocols.js';
import { type CommonOptions, configOption, dataOption, jsonOption } from './options.js';
import { note, print, printJson } from './print.js';
import { accessOf, exitSoon, waitOption } from './visit.js';

interface Options extends CommonOptions {
  under?: string;
  limit: number;
  wait: number;
}

function parseLimit(written: string): number {
  if (/^[1-9]\d*$/.test(written)) return Number(written);
  throw new InvalidArgumentError('Write a whole number above 0.');
}

async function browse(name: string, { config, data, json, under, limit, wait }: Options): Promise<void> {
  const plant = loadPlant(config);
  const connection = Object.hasOwn(plant.connections, name) ? plant.connections[name] : undefined;
  if (!connection) {
    const advice = suggest(name, Object.keys(plant.connections)) || 'Add it under "connections".';
    throw new InputError(`${config} has no connection called "${name}". ${advice}`);
  }
  const protocol = PROTOCOLS[connection.type];
  if (protocol.listens) note(`Listening for ${wait / 1000} s.`);
  const inspection = { ...accessOf(plant, data), waitMs: wait };
  const offers = await (await protocol.inspector()).browse(connection, inspection, { under, limit }).finally(exitSoon);
  const tags = offeredTags(offers.slice(0, limit), name, plant.tags);
  if (json) {
    printJson(
      tags.map((tag) => ({
        name: tag.name,
        from: name,
        ...tag.address,
        path: tag.path,
        value: tag.value,
        unit: tag.tagUnit ?? null,
        sourceUnit: tag.unit ?? null,
        totalizer: tag.totalizer,
        configured: tag.configured,
      })),
    );
  } else if (tags.length > 0) print(['tags:', ...tags.map((tag) => tagLine(tag, name))].join('\n'));
  if (tags.length === 0) note(`No numbers were found. ${protocol.ifNothingOffered}`);
  if (offers.length > limit)
    note(`There are more than these ${limit}. Narrow the search with --under, or raise --limit.`);
  if (!json && tags.some(({ tagUnit }) => tagUnit === undefined))
    note(
      'Replace each "?" with the unit in which the value arrives. A pressure says gauge or absolute: barg, bara, psig.',
    );
}

export function define(command: Command): void {
  command
    .argument('<connection>', "the connection's name in the plant file")
    .addOption(configOption())
    .addOption(dataOption())
    .option('--under <where>', 'only below this OPC UA node id or path, MQTT topic, or Sparkplug edge node')
    .option('--limit <count>', 'how many to list at most', parseLimit, 2000)
    .addOption(waitOption())
    .addOption(jsonOption())
    .action(browse);
}
