// From the bytes of a simulated 640×480 thermogram to its minimum, mean and maximum.
// Times are CPU times, and the first run counts, since a command makes only one.
import { measure } from '../dist/thermogram/measure.js';
import { picture } from '../dist/thermogram/picture.js';
import { readThermogram } from '../dist/thermogram/read.js';
import { flirJpeg } from '../test/support/flir-file.js';
import { result } from './result.js';

const [WIDTH, HEIGHT] = [640, 480];
const raw = Uint16Array.from({ length: WIDTH * HEIGHT }, (_, index) => {
  const across = Math.abs(Math.floor(index / WIDTH) - HEIGHT / 2) / 60;
  return 17_000 + 6000 * Math.exp(-(across ** 4)) + ((index * 7919) % 41);
});
const scene = { raw, width: WIDTH, emissivity: 0.9, distance: 8 };
const files = {
  'raw values': flirJpeg(scene),
  PNG: flirJpeg({ ...scene, payload: 'swapped-png' }),
};

async function timed(name, work, atMost) {
  const start = process.cpuUsage();
  const value = await work();
  const { user, system } = process.cpuUsage(start);
  result(name, (user + system) / 1e6, 's', atMost);
  return value;
}

async function read(name, bytes) {
  const thermogram = await readThermogram({ name, bytes });
  measure(thermogram);
  return thermogram;
}

let thermogram;
for (const [name, bytes] of Object.entries(files))
  thermogram = await timed(`640×480 thermogram, ${name}`, () => read(name, bytes), 0.2);
const cells = Array.from(thermogram.temperaturesK, (kelvin) => (kelvin - 273.15).toFixed(3));
const rows = Array.from({ length: HEIGHT }, (_, y) => cells.slice(y * WIDTH, (y + 1) * WIDTH).join(','));
const matrix = Buffer.from(rows.join('\n'));
await timed('640×480 thermogram, CSV', () => read('CSV', matrix), 0.2);
await timed('Its picture', () => picture(thermogram));
