import { dirname, resolve } from 'node:path';
import { readTextFile } from '../tables/text-file.js';
import type { Description } from './description.js';
import { descriptionOf } from './description.js';
import { type Plant, resolvePlant } from './plant.js';
import { addressFindings } from './schema/addresses.js';
import { formulaFindings } from './schema/formula.js';
import { networkFindings } from './schema/network.js';
import { channelFindings } from './schema/notifications.js';
import { plantSchema } from './schema/plant.js';
import { outlineOf } from './yaml/outline.js';
import { YamlFile } from './yaml/yaml-file.js';

/** Reads the text of a plant file. Throws an InputError that lists every mistake. */
export function parsePlant(source: string, name = 'plant.yaml', environment: NodeJS.ProcessEnv = process.env): Plant {
  const file = new YamlFile(name, source, environment);
  const outline = outlineOf(file.data);
  const settings = file.parse(plantSchema(outline), [
    ...addressFindings(outline),
    ...networkFindings(outline),
    ...formulaFindings(outline),
    ...channelFindings(outline),
  ]);
  return resolvePlant(settings, resolve(dirname(name)), descriptionOf(outline.raw));
}

/** The plant that a stored description stands for. It has no connections and sends nothing anywhere. */
export function describedPlant(description: Description, folder: string): Plant {
  return resolvePlant(plantSchema(outlineOf(description)).parse(description, { jitless: true }), folder, description);
}

export function loadPlant(path: string, environment: NodeJS.ProcessEnv = process.env): Plant {
  return parsePlant(readTextFile(path), path, environment);
}
