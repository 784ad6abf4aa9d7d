/**
 * Damages sample files and gives them to the built readers: `node test/support/fuzz.js [RUNS] [SEED]`.
 * It prints each input that met anything but a result or an InputError, and the slowest one.
 */
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import writeXlsxFile from 'write-excel-file/node';
import { parsePlant } from '../../dist/plant/load.js';
import { readWeatherYear } from '../../dist/studies/weather-year/read.js';
import { readHistory } from '../../dist/telemetry/history/read.js';
import { measure } from '../../dist/thermogram/measure.js';
import { readThermogram } from '../../dist/thermogram/read.js';
import { fffFile, flirJpeg } from './flir-file.js';
import { ALIGNED_FILES, FLOW_FILES, TAGS, WEATHER_FILES, WEATHER_TAGS } from './makers-files.js';

const [numRuns = 1000, seed = 1] = process.argv.slice(2).map(Number);
const lines = [{ id: 'L', sources: [{ id: 'a', heat: '2 MW' }], consumers: [{ id: 'b', heat: '1 MW' }] }];
const plant = parsePlant(
  JSON.stringify({ site: { name: 'Works', timezone: 'Europe/Berlin' }, tags: TAGS, weather: WEATHER_TAGS, lines }),
);

const sink = {
  push(tag, timeMs, value) {
    if (!plant.tags.has(tag) || !Number.isInteger(timeMs) || typeof value !== 'number')
      throw new Error(`A sample of ${tag} at ${timeMs} is ${value}`);
  },
  discard() {},
};
const READERS = {
  history: (source) => readHistory([source], plant, sink, { nowMs: Date.UTC(2026, 11) }),
  weather: readWeatherYear,
  thermogram: async (source) => measure(await readThermogram(source)),
};

const texts = [
  ...Object.values({ ...FLOW_FILES, ...WEATHER_FILES }),
  ...Object.values(ALIGNED_FILES).map(([, text]) => text),
];
const workbook = await writeXlsxFile(FLOW_FILES['PI DataLink'].split('\n').map((line) => line.split(','))).toBuffer();
const parts = unzipSync(workbook);
const image = { raw: Array.from({ length: 48 }, (_, index) => 17_000 + 9 * index), width: 8 };
const sample = (readers, bytes, pack = (each) => each) => ({ readers, bytes: Buffer.from(bytes), pack });
const SAMPLES = [
  ...texts.map((text) => sample(['history', 'weather'], text)),
  ...[workbook, gzipSync(texts[0])].map((bytes) => sample(Object.keys(READERS), bytes)),
  ...Object.keys(parts).map((path) =>
    sample(['history'], parts[path], (bytes) => zipSync({ ...parts, [path]: bytes })),
  ),
  ...['bare', 'png', 'swapped-png'].flatMap((payload) =>
    [flirJpeg, fffFile].map((write) => sample(['thermogram'], write({ ...image, payload }))),
  ),
  ...['Unit: °F\n68.9\t69.8\n29.3\t32\n', 'Frame 1;20,5;21\n;22;23\n', '20.5 21 22\n23 24 25\n'].map((text) =>
    sample(['thermogram'], text),
  ),
];

const PIECES = [
  ...',;\t"\n\r :.-/([\\°0',
  '  ',
  '999999999999',
  '1e999',
  '\xff\xff\xff\xff',
  'time',
  'Value',
  'FI-101',
  '__proto__',
  'constructor',
  '1 ',
  '1,',
];
const place = fc.nat(100_000);
const edits = fc.array(
  fc.record({
    kind: fc.constantFrom('set', 'insert', 'remove', 'cut', 'copy', 'flood'),
    at: place,
    length: fc.integer({ min: 1, max: 60 }),
    byte: fc.nat(255),
    piece: fc.constantFrom(...PIECES),
  }),
  { minLength: 1, maxLength: 4 },
);

function edited(bytes, { kind, at: anywhere, length, byte, piece }) {
  const at = anywhere % (bytes.length + 1);
  const [added, removed] = {
    set: [Buffer.of(byte), 1],
    insert: [Buffer.from(piece, 'latin1'), 0],
    remove: [Buffer.of(), length],
    cut: [Buffer.of(), bytes.length],
    copy: [bytes.subarray(at, at + length), 0],
    flood: [Buffer.from(piece.repeat(length ** 3), 'latin1'), 0],
  }[kind];
  return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
}

const outcome = { read: 0, refused: 0, crashes: [], slowest: { ms: 0 } };
for (const [index, changes] of fc.sample(fc.tuple(fc.noBias(fc.nat(SAMPLES.length - 1)), edits), { numRuns, seed })) {
  const { readers, bytes, pack } = SAMPLES[index];
  const source = { name: 'file', bytes: pack(changes.reduce(edited, bytes)) };
  for (const reader of readers) {
    const startMs = performance.now();
    try {
      await READERS[reader](source);
      outcome.read++;
    } catch (error) {
      if (error.name === 'InputError' && !/undefined|\[object/.test(error.message)) outcome.refused++;
      else outcome.crashes.push({ reader, index, changes, error: error.stack });
    }
    const ms = performance.now() - startMs;
    if (ms > outcome.slowest.ms) outcome.slowest = { ms, reader, index, changes };
  }
}
console.log(JSON.stringify(outcome));
