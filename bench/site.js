// The daemon with 500 lines in linked groups of up to 50, and 10 000 tags at 1 Hz over MQTT, while it recomputes a day
// with its fit, makes a report and serves five page users.
// `node bench/site.js [SECONDS] [LINES]`; by default 640 s, so that a 10-minute window is sure to close.
import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Aedes } from 'aedes';
import { replay } from '../dist/pipeline/history/replay.js';
import { parsePlant } from '../dist/plant/load.js';
import { SampleBlock } from '../dist/store/sample-block.js';
import { Store } from '../dist/store/store.js';
import { result } from './result.js';
import { devicesOf, plantFile, readingOf, sample } from './site-plant.js';

const SECONDS = Number(process.argv[2] ?? 640);
const LINES = Number(process.argv[3] ?? 500);
const WINDOW_MS = SECONDS >= 640 ? 600_000 : 30_000;
const BIN = join(import.meta.dirname, '..', 'dist', 'cli', 'main.js');
const USERS = 5;
const HOUR_MS = 3_600_000;

// Loaded into the daemon. The delay is measured from the first message on, which leaves out the start.
const PROBE = `
  import { monitorEventLoopDelay } from 'node:perf_hooks';
  import { isMainThread } from 'node:worker_threads';
  const delay = monitorEventLoopDelay({ resolution: 10 });
  if (isMainThread) process.on('message', () => {
    delay.enable();
    const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
    process.send({ p99Ms: delay.percentile(99) / 1e6, longestMs: delay.max / 1e6, peakMB: maxRSS / 1024, cpuS: (userCPUTime + systemCPUTime) / 1e6 });
  });`;

const folder = mkdtempSync(join(tmpdir(), 'steamloss-bench-'));
const data = join(folder, 'data');
const devices = devicesOf(LINES, true);
const floor = (timeMs, stepMs) => Math.floor(timeMs / stepMs) * stepMs;
let daemon;
let command;
process.on('SIGINT', () => process.exit(1));
process.on('exit', () => {
  for (const child of [daemon, command]) child?.kill('SIGKILL');
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});

/** Enough nights for a fit, at hourly windows, under another emissivity, which the recompute corrects. */
async function recordHistory(store) {
  const plant = parsePlant(plantFile(LINES, { window: '1 h', staleAfter: '1 h', emissivity: 0.28, linked: true }));
  const endMs = floor(Date.now(), HOUR_MS) - 3 * HOUR_MS;
  await replay(plant, store, (push) => sample(devices, { startMs: endMs - 4 * 24 * HOUR_MS, endMs }, HOUR_MS, push));
}

/** The part of the open window that lies before the run, so that the first window to close is a whole one. */
function recordOpenWindow(store, endMs) {
  const block = new SampleBlock();
  for (let startMs = floor(Date.now() - 30_000, WINDOW_MS); startMs < endMs; startMs += 1000) {
    sample(devices, { startMs, endMs: startMs + 1 }, 1000, (name, timeMs, value) =>
      block.add(store.tagIds.idOf(name), timeMs, value),
    );
    store.samples.append(block);
    block.clear();
    if (store.samples.journalCount() >= 500_000) for (const _pause of store.samples.sorting());
  }
}

async function startDaemon(port) {
  const settings = {
    url: `mqtt://127.0.0.1:${port}`,
    window: `${WINDOW_MS / 1000} s`,
    linked: true,
    lateness: WINDOW_MS === 600_000 ? '30 s' : '10 s',
  };
  writeFileSync(join(folder, 'plant.yaml'), plantFile(LINES, settings));
  const profile = process.env.BENCH_PROFILE ? ['--cpu-prof', `--cpu-prof-dir=${process.env.BENCH_PROFILE}`] : [];
  daemon = fork(BIN, ['run', '--config', join(folder, 'plant.yaml'), '--data', data], {
    execArgv: ['--import', `data:text/javascript,${encodeURIComponent(PROBE)}`, ...profile],
    stdio: ['ignore', 'inherit', 'pipe', 'ipc'],
  });
  let log = '';
  daemon.on('exit', (code) => code && process.exit(code));
  daemon.stderr.on('data', (text) => {
    log += text;
    if (!/^(\{"level":30.*\n)+$/.test(text)) process.stderr.write(text);
  });
  while (!log.includes('Connected')) await sleep(100);
  return /"url":"([^"]+)"/.exec(log)[1];
}

async function probe() {
  daemon.send('?');
  return (await once(daemon, 'message'))[0];
}

/** Returns how many samples it sent. */
async function publish(broker, startMs) {
  const inOrder = devices.toSorted((a, b) => a.offsetMs - b.offsetMs);
  let sent = 0;
  for (let atMs = startMs; atMs < startMs + 1000 * SECONDS; atMs += 1000) {
    for (const { topic, offsetMs, tags } of inOrder) {
      const t = atMs + offsetMs;
      if (t > Date.now() + 10) await sleep(t - Date.now());
      const payload = JSON.stringify({ t, ...Object.fromEntries(tags.map((tag) => [tag.field, readingOf(tag, t)])) });
      await new Promise((resolve) => broker.publish({ topic, payload, qos: 1 }, resolve));
      sent += tags.length;
    }
    await sleep(0);
  }
  return sent;
}

async function get(url) {
  const reply = await fetch(url);
  if (!reply.ok) throw new Error(`${url}: ${reply.status} ${await reply.text()}`);
  return (await reply.arrayBuffer()).byteLength;
}

/** Looks at the overview and at a line every five seconds. */
async function browse(api, user, untilMs) {
  await sleep(1000 * user);
  for (; Date.now() < untilMs; await sleep(5000)) {
    const line = `L${Math.floor(Math.random() * LINES)}`;
    for (const path of ['overview', `lines/${line}`, `lines/${line}/trend`, 'alarms']) await get(`${api}/${path}`);
  }
}

/** The command stores the request, and the daemon does the work. Returns how many seconds that took. */
async function recompute(fromMs) {
  const beganMs = Date.now();
  const where = ['--config', join(folder, 'plant.yaml'), '--data', data];
  command = spawn(process.execPath, [BIN, 'recompute', '--from', new Date(fromMs).toISOString(), ...where], {
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  if ((await once(command, 'exit'))[0] !== 0) throw new Error('The recompute failed.');
  return (Date.now() - beganMs) / 1000;
}

function countSamples(store, span) {
  let count = 0;
  store.samples.visit(span, () => count++);
  return count;
}

const store = new Store(data);
await recordHistory(store);
const fitsBefore = JSON.stringify(store.fits.between());
const windowsBeforeMs = store.inputs.extent().endMs;
const filledMs = floor(Date.now(), 1000);
recordOpenWindow(store, filledMs);

// After a reconnection, the acknowledgements of the backlog count against this limit.
const broker = await Aedes.createBroker({ queueLimit: 1e6 });
const server = createServer(broker.handle).listen(0, '127.0.0.1');
await once(server, 'listening');
const api = `${await startDaemon(server.address().port)}/api/v1`;
const startMs = floor(Date.now(), 1000) + 1000;
const span = { startMs, endMs: startMs + 1000 * SECONDS };
const atStart = await probe();
const month = new Date(windowsBeforeMs - 2 * HOUR_MS).toISOString().slice(0, 7);
const [sent, recomputeS] = await Promise.all([
  publish(broker, startMs),
  sleep(100 * SECONDS).then(async () => {
    const seconds = await recompute(windowsBeforeMs - 24 * HOUR_MS);
    await get(`${api}/reports/${month}/report.pdf`);
    return seconds;
  }),
  ...Array.from({ length: USERS }, (_, user) => browse(api, user, span.endMs)),
]);
let stored = 0;
for (let before = -1; stored !== before && stored < sent; stored = countSamples(store, span)) {
  before = stored;
  await sleep(3000);
}
const { p99Ms, longestMs, peakMB, cpuS } = await probe();
const elapsedS = (Date.now() - startMs) / 1000;
daemon.kill('SIGTERM');
await once(daemon, 'exit');

if (store.inputs.extent().endMs <= filledMs - WINDOW_MS) throw new Error('No window closed. Run it for longer.');
if (JSON.stringify(store.fits.between()) === fitsBefore) throw new Error('The daemon made no fit. Run it for longer.');
console.log(`${LINES} lines, ${sent / SECONDS} tags at 1 Hz for ${SECONDS} s, windows of ${WINDOW_MS / 1000} s`);
result('Site: samples lost', sent - stored, `of ${sent}`, 0);
result('Site: peak memory', peakMB, 'MB', 500);
result('Site: event-loop delay at p99', p99Ms, 'ms', 100);
result('Site: longest event-loop delay', longestMs, 'ms');
result('Site: recomputing a day of hourly windows', recomputeS, 's');
result('Site: CPU', (100 * (cpuS - atStart.cpuS)) / elapsedS, '% of a core');
process.exit();
