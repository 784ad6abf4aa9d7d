/** What the commands that look at a connection share. */
import { InvalidArgumentError, Option } from 'commander';
import { pino } from 'pino';
import type { Plant } from '../plant/plant.js';
import { readQuantity } from '../plant/yaml/fields.js';
import type { Access } from '../telemetry/common/source.js';
import { note } from './print.js';

function parseWait(written: string): number {
  const seconds = readQuantity(/^[\d.]+$/.test(written) ? `${written} s` : written, 'duration', {
    above: 0,
    max: 86_400,
  });
  if (typeof seconds === 'string') throw new InvalidArgumentError(seconds);
  return seconds * 1000;
}

/** Its value is in ms. */
export const waitOption = (): Option =>
  new Option('--wait <duration>', 'how long to listen to a broker, such as 30 or "2 min"')
    .argParser(parseWait)
    .default(10_000, '10 s');

/** Warnings come as plain notes. */
export function accessOf(plant: Plant, dataFolder: string): Access {
  const log = pino({ level: 'warn' }, { write: (line) => note((JSON.parse(line) as { msg: string }).msg) });
  return { plant, dataFolder, log };
}

/** A server that has stopped answering can hold a socket open long after the results are out. */
export function exitSoon(): void {
  setTimeout(() => process.stdout.write('', () => process.exit()), 1000).unref();
}
