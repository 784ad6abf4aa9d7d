/** The built daemon with one line of two heat meters, fed over MQTT with timestamps. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connectAsync } from 'mqtt';
import { expect, onTestFinished } from 'vitest';
import { exported, startDaemon } from './cli.js';
import { scratch } from './folders.js';
import { HEAT_LINE } from './record.js';

/** `prefix` keeps the topics of several sites apart. */
export function liveSite(broker, changes = {}, prefix = `site${Math.random().toString(36).slice(2)}`) {
  const folder = scratch();
  const config = join(folder, 'plant.yaml');
  const data = join(folder, 'data');
  const tag = (name, unit = 'kW') => ({ unit, from: 'bus', topic: `${prefix}/${name}`, field: 'v', timeField: 't' });
  const write = (more = {}) => {
    const settings = {
      site: { name: prefix },
      window: '1 s',
      lateness: '0 s',
      staleAfter: '1 s',
      http: { port: 0 },
      connections: { bus: { type: 'mqtt', url: broker.url } },
      tags: { IN: tag('IN'), OUT: tag('OUT') },
      lines: [HEAT_LINE],
    };
    writeFileSync(config, JSON.stringify({ ...settings, ...changes, ...more }));
  };
  write();
  /** Second 0 lies ten minutes back, so that no test waits for its windows to end. */
  const zeroMs = 1000 * Math.floor(Date.now() / 1000) - 600_000;
  const where = ['--config', config, '--data', data];
  return {
    name: prefix,
    folder,
    config,
    data,
    where,
    zeroMs,
    tag,
    write,
    async start(dataFolder = data) {
      const daemon = await startDaemon(['run', '--config', config, '--data', dataFolder]);
      onTestFinished(() => daemon.stop('SIGKILL'));
      await expect.poll(() => troubleOf(daemon, 'source:bus')).toBeUndefined();
      return daemon;
    },
    /** In each second n, the line loses 100 + n kW. */
    async publish(from, to) {
      const client = await connectAsync(broker.url);
      const send = (name, second, v) =>
        client.publishAsync(`${prefix}/${name}`, JSON.stringify({ v, t: zeroMs + 1000 * second }), { qos: 1 });
      for (let second = from; second < to; second++)
        await Promise.all([send('IN', second, 500 + second), send('OUT', second, 400)]);
      await client.endAsync();
    },
    lossesKW: async (folder = data) => (await exported('windows', folder)).map(({ measuredW }) => measuredW / 1000),
  };
}

export const expectedKW = (from, to) => Array.from({ length: to - from }, (_, index) => 100 + from + index);

export async function troubleOf(daemon, part) {
  const { troubles } = await (await fetch(`${daemon.url}/api/v1/ready`)).json();
  return troubles.find((trouble) => trouble.part === part)?.problem;
}
