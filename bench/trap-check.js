// The check of a trap repair on simulated refineries: whether its interval holds the true fall, and what it can see.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { median } from 'simple-statistics';
import { mean } from '../dist/base/statistics.js';
import { ALL_TIME, DAY_MS, HOUR_MS } from '../dist/base/time.js';
import { replaySimulated } from '../dist/demo/history.js';
import { designOf } from '../dist/demo/simulator/design.js';
import { plantFileOf } from '../dist/demo/simulator/plant-file.js';
import { Simulator } from '../dist/demo/simulator/simulator.js';
import { randomTraits } from '../dist/demo/simulator/traits.js';
import { parsePlant } from '../dist/plant/load.js';
import { Store } from '../dist/store/store.js';
import { stepAcross } from '../dist/surveys/traps/check.js';

const [first = 1, plants = 16] = process.argv.slice(2).map(Number);
/** Of a line's flow: the leak that the repair ends. */
const SHARES = [0, 0.005, 0.015];
const STEP_MS = HOUR_MS / 2;

async function checksOf(seed) {
  const design = designOf(seed, randomTraits(seed));
  const startMs = Date.UTC(2025, seed % 12, 1);
  const repair = { startMs: startMs + 14 * DAY_MS, endMs: startMs + 15 * DAY_MS };
  const shares = design.lines.map((_, at) => SHARES[(seed + at) % SHARES.length]);
  const faults = design.lines.map(({ id }, at) => ({
    kind: 'leak',
    line: id,
    share: shares[at],
    startMs: 0,
    endMs: repair.startMs + DAY_MS / 2,
  }));
  const simulator = new Simulator(design, startMs, faults);
  const plant = parsePlant(JSON.stringify({ ...plantFileOf(simulator), window: '30 min', staleAfter: '30 min' }));
  const truths = design.lines.map(() => ({ before: [], after: [] }));
  const onStep = () => {
    const side = simulator.timeMs < repair.startMs ? 'before' : simulator.timeMs >= repair.endMs ? 'after' : undefined;
    for (const [at, line] of simulator.lines.entries()) truths[at][side]?.push(line.total('leakKgPerS'));
  };
  const folder = mkdtempSync(join(tmpdir(), 'steamloss-bench-'));
  const store = new Store(folder);
  try {
    await replaySimulated(plant, store, simulator, { untilMs: repair.endMs + 7 * DAY_MS, stepMs: STEP_MS, onStep });
    return plant.lines.map((line, at) => ({
      ...stepAcross(plant, store, line, repair, ALL_TIME),
      share: shares[at],
      trueKgPerS: mean(truths[at].before) - mean(truths[at].after),
      flowKgPerS: design.lines[at].flowTPerH / 3.6,
    }));
  } finally {
    store.close();
    rmSync(folder, { recursive: true });
  }
}

const all = [];
for (let seed = first; seed < first + plants; seed++) all.push(...(await checksOf(seed)));
const checks = all.filter((check) => 'fallKgPerS' in check);
const count = (some, holds) => `${some.filter(holds).length} of ${some.length}`;
const width = median(checks.map((check) => check.uncertaintyKgPerS / check.flowKgPerS));
console.log(
  `Checked: ${checks.length} of ${all.length} simulated lines, to ±${(100 * width).toFixed(2)} % of the flow in the median.`,
);
console.log(
  `The interval held the true fall in ${count(checks, (check) => Math.abs(check.fallKgPerS - check.trueKgPerS) <= check.uncertaintyKgPerS)}.`,
);
for (const share of SHARES) {
  const some = checks.filter((check) => check.share === share);
  console.log(
    `A fall was seen in ${count(some, (check) => check.fallKgPerS > check.uncertaintyKgPerS)} repairs of ${100 * share} % of the flow.`,
  );
}
