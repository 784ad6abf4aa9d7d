// A year of 100 simulated tags at 1 minute through `steamloss replay`, against csv-parse reading the same file.
// Times are CPU times of whole processes. `node bench/replay.js 30` takes 30 days instead of a year.
import { execFileSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeFileSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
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

const REPORT_USAGE =
  "data:text/javascript,process.on('exit', () => console.log(JSON.stringify(process.resourceUsage())))";

function usageOf(args) {
  const output = execFileSync(process.execPath, ['--import', REPORT_USAGE, ...args], { cwd: ROOT, encoding: 'utf8' });
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(output.trim().split('\n').at(-1));
  return { seconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024 };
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
  result('Replay against csv-parse', whole.seconds / reading.seconds, 'times', 2);
  result('Replay, peak memory', whole.megabytes, 'MB', 300);
  result('Replay of a tenth, peak memory', tenth.megabytes, 'MB');
  result('Ten times the rows', whole.seconds / tenth.seconds, 'times as long', 11);
  result('Record', whole.recordBytes / MB, 'MB');
} finally {
  rmSync(folder, { recursive: true, force: true });
}
