// A year of 100 simulated tags at 1 minute, and a quarter of a simulated refinery, through `steamloss replay`, against
// csv-parse reading the same file. Times are those of whole processes.
// `node bench/replay.js 30` takes 30 days instead of a year.
import { execFileSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeFileSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { randomDesign } from '../dist/demo/simulator/design.js';
import { plantFileOf } from '../dist/demo/simulator/plant-file.js';
import { Simulator } from '../dist/demo/simulator/simulator.js';
import { result } from './result.js';

const ROOT = join(import.meta.dirname, '..');
const DAYS = Number(process.argv[2] ?? 365);
const START_MS = Date.UTC(2023, 0, 1);
const MB = 1024 * 1024;

/** Each tag's unit, usual value, daily swing and noise. */
const tags = { AIR: ['°C', 10, 6, 0.3], WIND: ['m/s', 4, 2, 1], DIR: ['deg', 180, 90, 20], SKY: ['°C', 5, 6, 0.3] };

function stream(line, id, flow, pressure, temperature, after) {
  const name = `${line}_${id}`;
  tags[`${name}_F`] = ['t/h', flow, 0.1 * flow, 0.005 * flow];
  tags[`${name}_P`] = ['barg', pressure, 0.2, 0.02];
  tags[`${name}_T`] = ['°C', temperature, 3, 0.3];
  return { id, flow: `${name}_F`, pressure: `${name}_P`, temperature: `${name}_T`, after };
}

function section(line, number) {
  const id = `${line}-${number}`;
  tags[`${id}_TS`] = ['°C', 22, 6, 0.5];
  const insulation = [{ material: 'glass-wool', thickness: '150 mm' }];
  const pipe = { length: '700 m', pipeDiameter: '323.9 mm', wallThickness: '8 mm', bearing: `${40 * number} deg` };
  return { id, ...pipe, insulation, emissivity: 0.28, surfaceTemperature: `${id}_TS` };
}

const lines = ['A', 'B', 'C', 'D', 'E', 'F'].map((id) => ({
  id,
  sources: [stream(id, 'station', 60, 18, 350)],
  consumers: [
    stream(id, 'first', 15, 17.6, 342, `${id}-1`),
    stream(id, 'second', 15, 17.2, 334, `${id}-2`),
    stream(id, 'end', 30, 16.5, 312),
  ],
  sections: [1, 2, 3, 4].map((number) => section(id, number)),
}));

const plant = {
  site: { name: 'Benchmark', timezone: 'Europe/Sofia', latitude: 42.5, longitude: 27.3, simulated: true },
  tags: Object.fromEntries(Object.entries(tags).map(([name, [unit]]) => [name, { unit }])),
  weather: { airTemperature: 'AIR', windSpeed: 'WIND', windDirection: 'DIR', radiantTemperature: 'SKY' },
  lines,
};

function writeHistory(path, days) {
  const file = openSync(path, 'w');
  const signals = Object.values(tags);
  let seed = 1;
  const noise = () => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed / 1_073_741_823.5 - 1;
  };
  writeSync(file, `time,${Object.keys(tags).join(',')}\n`);
  for (let hour = 0; hour < 24 * days; hour++) {
    const rows = Array.from({ length: 60 }, (_, minute) => {
      const time = new Date(START_MS + (60 * hour + minute) * 60_000).toISOString().replace('.000', '');
      const wave = Math.sin((Math.PI * (hour + minute / 60)) / 12);
      const values = signals.map(
        ([, usual, swing, size]) => Math.round(100 * (usual + swing * wave + size * noise())) / 100,
      );
      return `${time},${values.join(',')}\n`;
    });
    writeSync(file, rows.join(''));
  }
  closeSync(file);
}

/** Three lines with realistic loads and instruments. Returns the plant file. */
function writeRefinery(path, days) {
  const simulator = new Simulator(randomDesign(1, 0), START_MS);
  const settings = plantFileOf(simulator);
  const names = Object.keys(settings.tags);
  const file = openSync(path, 'w');
  writeSync(file, `time,${names.join(',')}\n`);
  for (; simulator.timeMs < START_MS + days * 86_400_000; simulator.stepTo(simulator.timeMs + 60_000)) {
    const values = names.map((name) => Math.round(100 * simulator.readings.get(name)) / 100);
    writeSync(file, `${new Date(simulator.timeMs).toISOString().replace('.000', '')},${values.join(',')}\n`);
  }
  closeSync(file);
  return settings;
}

const REPORT_USAGE =
  "data:text/javascript,process.on('exit', () => console.log(JSON.stringify(process.resourceUsage())))";

function usageOf(args) {
  const beganMs = performance.now();
  const output = execFileSync(process.execPath, ['--import', REPORT_USAGE, ...args], { cwd: ROOT, encoding: 'utf8' });
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(output.trim().split('\n').at(-1));
  return {
    seconds: (userCPUTime + systemCPUTime) / 1e6,
    wallS: (performance.now() - beganMs) / 1000,
    megabytes: maxRSS / 1024,
  };
}

const READ_ONLY = `
  const { parse } = require('csv-parse');
  require('node:fs').createReadStream(process.argv[1]).pipe(parse()).on('data', () => {});`;

const folder = mkdtempSync(join(tmpdir(), 'steamloss-bench-'));
try {
  const config = join(folder, 'plant.yaml');
  writeFileSync(config, JSON.stringify(plant));
  const [tenth, whole] = [DAYS / 10, DAYS].map((days) => {
    const [history, data] = [join(folder, `${days}.csv`), join(folder, `data-${days}`)];
    writeHistory(history, days);
    const usage = usageOf(['dist/cli/main.js', 'replay', history, '--config', config, '--data', data]);
    return { ...usage, history, recordBytes: statSync(join(data, 'steamloss.db')).size };
  });
  const reading = usageOf(['--input-type=commonjs', '--eval', READ_ONLY, whole.history]);
  console.log(`${DAYS} days of ${Object.keys(tags).length} tags, ${Math.round(statSync(whole.history).size / MB)} MB`);
  result('csv-parse, reading alone', reading.seconds, 's');
  result('Replay', whole.seconds, 's');
  result('Replay against csv-parse', whole.seconds / reading.seconds, 'times the CPU', 3.5);
  result('Replay against csv-parse', whole.wallS / reading.wallS, 'times the wall time', 2.5);
  result('Replay, peak memory', whole.megabytes, 'MB', 400);
  result('Replay of a tenth, peak memory', tenth.megabytes, 'MB');
  result('Ten times the rows', whole.seconds / tenth.seconds, 'times as long', 11);
  result('Record', whole.recordBytes / MB, 'MB');

  const [history, data] = [join(folder, 'refinery.csv'), join(folder, 'data-refinery')];
  writeFileSync(config, JSON.stringify(writeRefinery(history, DAYS / 4)));
  const refinery = usageOf(['dist/cli/main.js', 'replay', history, '--config', config, '--data', data]);
  const parsing = usageOf(['--input-type=commonjs', '--eval', READ_ONLY, history]);
  result(`A refinery of three lines, ${Math.round(DAYS / 4)} days`, refinery.seconds, 's');
  result('The refinery against csv-parse', refinery.seconds / parsing.seconds, 'times the CPU', 5);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
