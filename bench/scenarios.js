// Alarms and fits on seeded simulated plants. `--plants 50` takes about 20 minutes on two cores.
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { decaying, faulty, fitOnly, fitWithSky, healthy } from './scenarios/runs.js';
import { printAccuracy, printDecay, printDetections, printFalseAlarms } from './scenarios/summary.js';

const runs = { decaying, faulty, fitOnly, fitWithSky, healthy };

async function inParallel(kind, richness, seeds, verbose) {
  const waiting = [...seeds];
  const results = [];
  const work = async () => {
    const worker = new Worker(new URL(import.meta.url));
    for (let seed = waiting.shift(); seed !== undefined; seed = waiting.shift()) {
      worker.postMessage({ kind, seed, richness });
      const result = await new Promise((resolve, reject) =>
        worker.removeAllListeners().once('message', resolve).once('error', reject),
      );
      if (verbose) console.error(JSON.stringify({ kind, seed, richness, ...result }));
      results.push(result);
    }
    await worker.terminate();
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return results;
}

async function main() {
  const options = {
    plants: { type: 'string', default: '50' },
    seed: { type: 'string', default: '1000' },
    only: { type: 'string' },
    verbose: { type: 'boolean' },
  };
  const { plants, seed, only, verbose } = parseArgs({ options }).values;
  const seeds = Array.from({ length: Number(plants) }, (_, index) => Number(seed) + index);
  const parts = {
    plain: async () => printAccuracy('Plain plants', await inParallel('fitOnly', 0, seeds, verbose)),
    healthy: async () => {
      const results = await inParallel('healthy', 1, seeds, verbose);
      printAccuracy('Rich plants', results);
      printFalseAlarms(results);
    },
    sky: async () => printAccuracy('Rich plants with a sky sensor', await inParallel('fitWithSky', 1, seeds, verbose)),
    faults: async () => printDetections(await inParallel('faulty', 1, seeds, verbose)),
    decay: async () =>
      printDecay(await inParallel('decaying', 1, seeds.slice(0, Math.ceil(seeds.length / 5)), verbose)),
  };
  for (const [name, part] of Object.entries(parts)) if (only?.split(',').includes(name) ?? true) await part();
}

if (isMainThread) await main();
else
  parentPort.on('message', async ({ kind, seed, richness }) =>
    parentPort.postMessage(await runs[kind](seed, richness)),
  );
