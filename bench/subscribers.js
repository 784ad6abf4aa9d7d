// What the two telemetry benchmarks share: a plant of any size, and the CPU time of processes that run side by side.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { Store } from '../dist/store/store.js';

/** A run is as long as a window, so that it includes computing one. 600 gives the default window. */
const WINDOW_S = Number(process.env.BENCH_SECONDS ?? 120);

/** Each line has eight tags: flow, pressure and temperature at both ends, and two jacket sensors. */
const KINDS = [
  ['t/h', 36],
  ['MPa', 1],
  ['°C', 300],
  ['t/h', 35.8],
  ['MPa', 0.8],
  ['°C', 280],
  ['°C', 30],
  ['°C', 31],
];
const REPORTER = 'data:text/javascript,process.on("message",()=>process.send(process.cpuUsage()))';

export const folder = mkdtempSync(join(tmpdir(), 'steamloss-bench-'));
const children = [];
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});
process.on('SIGINT', () => process.exit(1));

/** The process is ended when the benchmark is. */
export function own(child) {
  children.push(child);
  return child;
}

export function readingOf(tag) {
  return Number((KINDS[tag % KINDS.length][1] * (1 + Math.random() / 500)).toPrecision(15));
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

function lineOf(index) {
  const tag = (offset) => `T${index * KINDS.length + offset}`;
  const stream = (id, at) => [{ id, flow: tag(at), pressure: tag(at + 1), temperature: tag(at + 2) }];
  const section = (at) => ({
    id: `L${index}-${at}`,
    length: '500 m',
    pipeDiameter: 'DN 350',
    insulation: [{ material: 'glass-wool', thickness: '150 mm' }],
    emissivity: 0.3,
    surfaceTemperature: tag(at),
  });
  return { id: `L${index}`, sources: stream('in', 0), consumers: stream('out', 3), sections: [section(6), section(7)] };
}

/** Settles once the process says "Connected". */
function startMeasured(path, args, flags = []) {
  const stdio = ['ignore', 'inherit', 'pipe', 'ipc'];
  const child = own(fork(path, args, { execArgv: ['--import', REPORTER, ...flags], stdio }));
  child.on('exit', (code) => code && process.exit(code));
  return new Promise((resolve) => {
    createInterface(child.stderr).on('line', (line) => {
      if (line.includes('Connected')) resolve(child);
      else if (!line.startsWith('{"level":30')) console.error(line);
    });
  });
}

/** The built daemon, as a user runs it. BENCH_PROFILE names a folder for its CPU profile. */
export async function startDaemon(connection, tagCount, addressOf) {
  const tags = Array.from({ length: tagCount }, (_, tag) => [
    `T${tag}`,
    { unit: KINDS[tag % KINDS.length][0], from: 'plant', ...addressOf(tag) },
  ]);
  const plant = {
    site: { name: 'Benchmark', simulated: true, latitude: 42.5, longitude: 27.3 },
    window: `${WINDOW_S} s`,
    http: { port: await freePort() },
    connections: { plant: connection },
    tags: Object.fromEntries(tags),
    weather: { airTemperature: '10 °C', windSpeed: '3 m/s' },
    lines: Array.from({ length: tagCount / KINDS.length }, (_, index) => lineOf(index)),
  };
  writeFileSync(join(folder, 'plant.yaml'), JSON.stringify(plant));
  const args = ['run', '--config', join(folder, 'plant.yaml'), '--data', join(folder, 'data'), '--log-level', 'info'];
  const profile = process.env.BENCH_PROFILE ? ['--cpu-prof', `--cpu-prof-dir=${process.env.BENCH_PROFILE}`] : [];
  return startMeasured(join(import.meta.dirname, '..', 'dist', 'cli', 'main.js'), args, profile);
}

export function startBare(source) {
  const resolved = source.replace(/from '([^']+)'/g, (_, name) => `from '${import.meta.resolve(name)}'`);
  writeFileSync(join(folder, 'bare.mjs'), resolved);
  return startMeasured(join(folder, 'bare.mjs'), []);
}

/** Until the first window has closed, and the fit that follows it once a day has had its turn. */
export async function warmUp() {
  const store = new Store(join(folder, 'data'));
  while (!store.inputs.extent()) await sleep(1000);
  store.close();
  await sleep(60_000 - (Date.now() % 60_000) + 10_000);
}

async function cpuSeconds(child) {
  child.send('cpu');
  const [{ user, system }] = await once(child, 'message');
  return (user + system) / 1e6;
}

/** The CPU seconds of each process over the same span of time. */
export async function measure(processes) {
  const before = await Promise.all(processes.map(cpuSeconds));
  const startMs = Date.now();
  await sleep(1000 * WINDOW_S);
  const after = await Promise.all(processes.map(cpuSeconds));
  return { span: { startMs, endMs: Date.now() }, seconds: after.map((each, index) => each - before[index]) };
}

/** Waits until the daemon has caught up, stops it, and counts the sent samples that its record holds for each span. */
export async function storedIn(daemon, spans, sentAtMs) {
  const store = new Store(join(folder, 'data'));
  const sent = new Set(sentAtMs);
  const countIn = (span) => {
    let count = 0;
    store.samples.visit(span, (_tag, timeMs) => sent.has(timeMs) && count++);
    return count;
  };
  let counts = [];
  for (let before; String(counts) !== before; counts = spans.map(countIn)) {
    before = String(counts);
    await sleep(4000);
  }
  store.close();
  daemon.kill('SIGTERM');
  await once(daemon, 'exit');
  return counts;
}
