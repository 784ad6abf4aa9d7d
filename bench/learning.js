// A replay with its daily fits, and the daily job's cost early and late in a long record.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { replaySimulated } from '../dist/demo/history.js';
import { randomDesign } from '../dist/demo/simulator/design.js';
import { plantFileOf } from '../dist/demo/simulator/plant-file.js';
import { Simulator } from '../dist/demo/simulator/simulator.js';
import { robustFits } from '../dist/pipeline/record/fit-now.js';
import { parsePlant } from '../dist/plant/load.js';
import { Store } from '../dist/store/store.js';
import { result } from './result.js';

const DAY = 86_400_000;
const startMs = Date.UTC(2020, 0, 1);

async function withRecord(window, work) {
  const simulator = new Simulator(randomDesign(1, 0), startMs);
  const plant = parsePlant(JSON.stringify({ ...plantFileOf(simulator), window, staleAfter: window }));
  const folder = mkdtempSync(join(tmpdir(), 'steamloss-bench-'));
  const store = new Store(folder);
  const onSurvey = (readings) => store.surveys.addReadings(readings);
  await work(plant, store, (days, stepMs) =>
    replaySimulated(plant, store, simulator, { untilMs: startMs + days * DAY, stepMs, onSurvey }),
  );
  store.close();
  rmSync(folder, { recursive: true });
}

await withRecord('10 min', async (_plant, _store, until) => {
  const began = performance.now();
  await until(56, 300_000);
  result(
    'Simulating and replaying 56 days of three lines at 5 minutes, fits included',
    (performance.now() - began) / 1000,
    's',
    20,
  );
});

await withRecord('1 h', async (plant, store, until) => {
  const fitMs = () =>
    Math.min(
      ...Array.from({ length: 15 }, () => {
        const began = performance.now();
        robustFits(plant, store, store.inputs.extent().endMs);
        return performance.now() - began;
      }),
    );
  await until(90, 3_600_000);
  const earlyMs = fitMs();
  await until(90 + 5 * 365, 3_600_000);
  result('The daily job of three lines after three months', earlyMs, 'ms');
  result('The same five years later', fitMs() / earlyMs, 'times as long', 1.5);
});
