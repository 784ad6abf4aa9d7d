import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { parse } from 'csv-parse';
import { DateTime } from 'luxon';
import { InputError } from '../errors.js';
import type { Plant } from '../plant/plant.js';
import { unreadable } from '../tables/text-file.js';

function timeOf(text: string, zone: string): number {
  const time = text.includes('/')
    ? DateTime.fromFormat(text, 'M/d/yyyy H:mm', { zone })
    : DateTime.fromISO(text.replace(' ', 'T'), { zone });
  return time.toMillis();
}

/** Reads a table with the time in its first column and a tag in each other one. */
export async function readHistory(
  path: string,
  plant: Plant,
  push: (tag: string, timeMs: number, value: number) => void,
): Promise<void> {
  const take = async (rows: AsyncIterable<string[]>): Promise<void> => {
    let header: string[] | undefined;
    for await (const row of rows) {
      if (!header) {
        header = row;
        continue;
      }
      const timeMs = timeOf(row[0] ?? '', plant.site.timezone);
      if (Number.isNaN(timeMs)) throw new InputError(`${path}: "${row[0]}" is not a time.`);
      for (const [index, name] of header.entries())
        if (plant.tags.has(name) && row[index]) push(name, timeMs, Number(row[index]));
    }
  };
  try {
    const file = createReadStream(path);
    await (path.endsWith('.gz')
      ? pipeline(file, createGunzip(), parse({ bom: true }), take)
      : pipeline(file, parse({ bom: true }), take));
  } catch (error) {
    throw error instanceof InputError ? error : unreadable(path, error);
  }
}
