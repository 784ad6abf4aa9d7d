// What the record takes on disk: for good, per line and year, and for a while, per raw sample.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { replay } from '../dist/pipeline/history/replay.js';
import { parsePlant } from '../dist/plant/load.js';
import { Store } from '../dist/store/store.js';
import { result } from './result.js';
import { devicesOf, plantFile, sample } from './site-plant.js';

/** A whole year, since the checkpoints and the days that aren't packed yet don't grow with the time. */
const LINES = 5;
const DAYS = 365;
const startMs = Date.UTC(2025, 0, 1);
const plant = parsePlant(plantFile(LINES));

/** The bytes of the tables that match, with their indexes, after a replay, and how many samples that had. */
async function bytesAfter(durationMs, stepMs, tables, round = (value) => value) {
  const folder = mkdtempSync(join(tmpdir(), 'steamloss-bench-'));
  const store = new Store(folder);
  let samples = 0;
  await replay(plant, store, (push) =>
    sample(devicesOf(LINES), { startMs, endMs: startMs + durationMs }, stepMs, (name, timeMs, value) => {
      samples++;
      push(name, timeMs, round(value));
    }),
  );
  while (store.samples.journalCount() > 0) for (const _pause of store.samples.sorting());
  const sizes = store.db.connection.prepare('SELECT name, pgsize FROM dbstat WHERE aggregate = TRUE').all();
  store.close();
  rmSync(folder, { recursive: true });
  return { samples, bytes: sizes.reduce((sum, { name, pgsize }) => sum + (tables.test(name) ? pgsize : 0), 0) };
}

const kept = await bytesAfter(DAYS * 86_400_000, 120_000, /^(?!sample_|history_)/);
result(
  'Disk: a line of 20 tags and 5 sections, at 10-minute windows',
  (kept.bytes / 1e6 / LINES / DAYS) * 365,
  'MB a year',
  35,
);
for (const [name, round] of [
  ['64-bit', undefined],
  ['32-bit', Math.fround],
]) {
  const { bytes, samples } = await bytesAfter(600_000, 1000, /^sample_/, round);
  result(`Disk: a raw sample with a ${name} value`, bytes / samples, 'bytes');
}
