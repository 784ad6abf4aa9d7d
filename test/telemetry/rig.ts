/** Runs one source against a sink that keeps everything, and reads the result as the windows would. */
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pino } from 'pino';
import { expect, onTestFinished } from 'vitest';
import { Series } from '../../src/monitor/windows/series.js';
import { stepsOf } from '../../src/monitor/windows/steps.js';
import { statsOf } from '../../src/monitor/windows/tag-stats.js';
import { parsePlant } from '../../src/plant/load.js';
import { createSource } from '../../src/telemetry/protocols.js';
import { scratch } from '../support/folders.js';
import { freePort } from '../support/servers.js';

/** A plant file with one connection, "plc". Tags are in °C unless they say otherwise. */
export function plantText(connection, tags, settings = {}) {
  return JSON.stringify(
    {
      site: { name: 'Test', timezone: 'Europe/Sofia' },
      window: '1 s',
      lateness: '1 s',
      staleAfter: '2 s',
      connections: { plc: connection },
      tags: Object.fromEntries(Object.entries(tags).map(([name, tag]) => [name, { unit: '°C', from: 'plc', ...tag }])),
      lines: [{ id: 'MP', sources: [{ id: 'in', heat: '2 MW' }], consumers: [{ id: 'out', heat: '1 MW' }] }],
      ...settings,
    },
    null,
    1,
  );
}

export function makeRig(connection, tags, { folder = scratch(), ...settings } = {}) {
  const plant = parsePlant(plantText(connection, tags, settings), join(folder, 'plant.yaml'));
  const series = new Map([...plant.tags.keys()].map((name) => [name, new Series()]));
  let source;
  const rig = {
    plant,
    folder,
    /** Undefined until the source has said anything. */
    problem: undefined,
    problems: [],
    rejects: [],
    warnings: [],
    pushed: [],
    samples: (tag) => series.get(tag).times.map((timeMs, index) => [timeMs, series.get(tag).values[index]]),
    values: (tag) => series.get(tag).values,
    last: (tag) => series.get(tag).values.at(-1),
    lastMs: (tag) => series.get(tag).times.at(-1),
    stats(name, startMs, endMs) {
      const steps = stepsOf(plant.tags.get(name), series.get(name), { startMs, endMs });
      return steps ? statsOf(plant.tags.get(name), steps, { startMs, endMs }) : { coverage: 0 };
    },
    sees: (tag, value) => expect.poll(() => rig.last(tag), { interval: 20 }).toBe(value),
    reaches: (tag, timeMs) => expect.poll(() => rig.lastMs(tag) ?? 0, { interval: 20 }).toBeGreaterThanOrEqual(timeMs),
    connected: () => expect.poll(() => rig.problem, { interval: 20 }).toBeNull(),
    async start() {
      rig.problem = undefined;
      source = await createSource(plant.connections.plc, rig.context);
      source.start();
      onTestFinished(rig.stop);
      return rig;
    },
    stop: () => source.stop(),
  };
  rig.sink = {
    push(tag, timeMs, value) {
      rig.pushed.push({ tag, timeMs, value });
      series.get(tag).add(timeMs, value);
    },
    flush: () => undefined,
    reject: (subject, why) => rig.rejects.push(`${subject}: ${why}`),
    status(problem) {
      rig.problem = problem;
      if (problem) rig.problems.push(problem);
    },
    lastTimeOf: rig.lastMs,
    lastValueOf: rig.last,
  };
  const log = pino({ level: 'warn' }, { write: (line) => rig.warnings.push(JSON.parse(line).msg) });
  rig.context = {
    name: 'plc',
    tags: [...plant.tags.values()],
    plant,
    dataFolder: join(folder, 'data'),
    sink: rig.sink,
    log,
  };
  return rig;
}

export const startRig = (connection, tags, settings) => makeRig(connection, tags, settings).start();

/** A TCP proxy. While `swallowing`, links stay open and carry nothing, as after a pulled cable. */
export async function startProxy(target) {
  const sockets = new Set();
  const proxy = {
    port: await freePort(),
    swallowing: false,
    refusing: false,
    cut() {
      for (const socket of sockets) socket.destroy();
    },
  };
  const server = createServer((near) => {
    if (proxy.refusing) return near.destroy();
    const far = connect(target, '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from.setNoDelay());
      from.on('data', (bytes) => proxy.swallowing || to.write(bytes));
      from.on('error', () => undefined).on('close', () => proxy.swallowing || to.destroy());
    }
  });
  await once(server.listen(proxy.port, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    proxy.cut();
  });
  return proxy;
}
