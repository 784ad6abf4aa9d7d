import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { loadPlant } from '../../src/plant/load.js';
import { scratch } from '../support/folders.js';

/** A data folder as a released version wrote it, with what that version exported from it. They are never written again. */
export function copyOfRecord(name) {
  const file = (part) => join(import.meta.dirname, name, part);
  const unpacked = (part) => gunzipSync(readFileSync(file(`${part}.gz`)));
  const data = scratch();
  writeFileSync(join(data, 'steamloss.db'), unpacked('steamloss.db'));
  return {
    data,
    file,
    config: file('plant.yaml'),
    plant: loadPlant(file('plant.yaml')),
    exports: JSON.parse(unpacked('exports.json')),
  };
}
