// A year's trend of one line from the API, with five years of two lines stored in 10-minute windows.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createLog } from '../dist/base/log.js';
import { DAY_MS } from '../dist/base/time.js';
import { finish } from '../dist/base/work.js';
import { Daemon } from '../dist/daemon.js';
import { WINDOW_NUMBERS } from '../dist/monitor/windows/line-window.js';
import { parsePlant } from '../dist/plant/load.js';
import { Store } from '../dist/store/store.js';
import { result } from './result.js';

const WINDOW_MS = 600_000;
const YEAR_MS = 365 * DAY_MS;
const LINES = ['HP', 'MP'];
const endMs = Date.UTC(2026, 0, 1);

function fill(folder) {
  const store = new Store(folder);
  const sections = [{ id: 'S-1', lossW: 312_345.678, surfaceC: 21.5, basis: 'sensor' }];
  const window = { quality: 'good', reasons: [], fit: null, sections };
  store.transaction(() => {
    for (let startMs = endMs - 5 * YEAR_MS; startMs < endMs; startMs += WINDOW_MS) {
      for (const name of WINDOW_NUMBERS) window[name] = 1e6 + Math.sin(startMs) * 1e5;
      for (const line of LINES)
        store.windows.save(Object.assign(window, { line, startMs, endMs: startMs + WINDOW_MS, coverage: 1 }));
      if (startMs % DAY_MS === 0) finish(store.packing(startMs));
    }
  });
  store.close();
}

async function timed(url) {
  const [began, cpu] = [performance.now(), process.cpuUsage()];
  const { points } = await (await fetch(url)).json();
  const { user, system } = process.cpuUsage(cpu);
  if (!(points.length > 400)) throw new Error(`The trend has only ${points.length} points.`);
  return { wallMs: performance.now() - began, cpuMs: (user + system) / 1000 };
}

const dataFolder = mkdtempSync(join(tmpdir(), 'steamloss-bench-'));
try {
  fill(dataFolder);
  const lines = LINES.map((id) => ({
    id,
    sources: [{ id: 'in', heat: 'Q' }],
    consumers: [{ id: 'out', heat: '1 MW' }],
  }));
  const plant = parsePlant(
    JSON.stringify({ site: { name: 'Bench' }, http: { port: 0 }, tags: { Q: { unit: 'MW' } }, lines }),
  );
  const daemon = new Daemon({ plant, dataFolder, log: createLog('silent') });
  await daemon.start();
  await fetch(`${daemon.url}/api/v1/health`);
  // Each year once, so that none comes from SQLite's cache.
  const runs = [];
  for (let back = 0; back < 5; back++) {
    const [from, to] = [back + 1, back].map((years) => new Date(endMs - years * YEAR_MS).toISOString());
    runs.push(await timed(`${daemon.url}/api/v1/lines/MP/trend?from=${from}&to=${to}`));
  }
  await daemon.stop();
  const sorted = (key) => runs.map((run) => run[key]).sort((a, b) => a - b);
  result("A year's trend of five stored, median", sorted('wallMs')[2], 'ms', 200);
  result("A year's trend of five stored, slowest", sorted('wallMs')[4], 'ms');
  result("A year's trend of five stored, median CPU with the client's", sorted('cpuMs')[2], 'ms');
} finally {
  rmSync(dataFolder, { recursive: true, force: true });
}
