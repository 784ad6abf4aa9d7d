// The loss, the alarms and the fit on seeded simulated plants, each over half a year.
// node bench/scenarios.js [--seeds 6000..6029] [--workers 2] [--verbose] [--days 182] [--traits '{"tie":true}']
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { DAYS } from './scenarios/schedule.js';
import { scoreSeed } from './scenarios/score.js';
import { printTable, printTroubles } from './scenarios/summary.js';

function seedsOf(range) {
  const [, first, last = first] = /^(\d+)(?:\.\.(\d+))?$/.exec(range) ?? [];
  if (!(Number(first) <= Number(last))) throw new Error(`--seeds takes a range such as 1000..1029, not "${range}".`);
  return Array.from({ length: last - first + 1 }, (_, index) => Number(first) + index);
}

async function main() {
  const options = {
    seeds: { type: 'string', default: '6000..6029' },
    workers: { type: 'string', default: String(availableParallelism()) },
    days: { type: 'string', default: String(DAYS) },
    traits: { type: 'string', default: '{}' },
    verbose: { type: 'boolean' },
  };
  const { seeds, workers, days, traits, verbose } = parseArgs({ options }).values;
  const waiting = seedsOf(seeds);
  const scores = [];
  const work = async () => {
    const worker = new Worker(new URL(import.meta.url), {
      workerData: { days: Number(days), traits: JSON.parse(traits) },
    });
    while (waiting.length > 0) {
      worker.postMessage(waiting.shift());
      const [score] = await once(worker, 'message');
      if (verbose) printTroubles(score);
      scores.push(score);
    }
    await worker.terminate();
  };
  await Promise.all(Array.from({ length: Math.min(Number(workers), waiting.length) }, work));
  printTable(scores);
}

if (isMainThread) await main();
else
  parentPort.on('message', async (seed) => {
    const score = await scoreSeed(seed, workerData).catch((cause) => {
      throw new Error(`Seed ${seed} failed.`, { cause });
    });
    parentPort.postMessage(score);
  });
