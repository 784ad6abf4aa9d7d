// The CPU of replaying a line of 300 sections against one of 30. Every fifth section has a jacket sensor.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { replay } from '../dist/pipeline/history/replay.js';
import { parsePlant } from '../dist/plant/load.js';
import { Store } from '../dist/store/store.js';
import { result } from './result.js';
import { devicesOf, plantFile, sample } from './site-plant.js';

const DAYS = Number(process.argv[2] ?? 45);
const startMs = Date.UTC(2025, 0, 1);

async function secondsFor(count, days) {
  const settings = JSON.parse(plantFile(1));
  const [line] = settings.lines;
  const sensors = Array.from({ length: count / 5 }, (_, index) => ({ name: `J${index}`, field: 'J', typical: 24 }));
  for (const { name } of sensors) settings.tags[name] = { unit: '°C' };
  line.sections = Array.from({ length: count }, (_, index) => ({
    ...line.sections[0],
    id: `S${index}`,
    length: `${1500 / count} m`,
    surfaceTemperature: sensors[index / 5]?.name,
  }));
  const plant = parsePlant(JSON.stringify(settings));
  const devices = [...devicesOf(1), { offsetMs: 0, tags: sensors }];
  const folder = mkdtempSync(join(tmpdir(), 'steamloss-bench-'));
  const store = new Store(folder);
  const before = process.cpuUsage();
  await replay(plant, store, (push) => sample(devices, { startMs, endMs: startMs + days * 86_400_000 }, 300_000, push));
  const { user, system } = process.cpuUsage(before);
  store.close();
  rmSync(folder, { recursive: true });
  return (user + system) / 1e6;
}

// Compiling the code would otherwise flatter the ratio.
await secondsFor(30, DAYS);
const [few, many] = [await secondsFor(30, DAYS), await secondsFor(300, DAYS)];
result(`Replaying ${DAYS} days of a line of 30 sections`, few, 's');
result('The same with 300 sections', many / few, 'times the CPU', 10);
