import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, it } from 'vitest';
import { output, steamloss } from '../support/cli.js';
import { flirJpeg, jpegOf } from '../support/flir-file.js';
import { scratch } from '../support/folders.js';

const cwd = scratch({
  'pipe.jpg': flirJpeg({ raw: [18_109, 18_109, 24_000, 24_000], width: 2 }),
  'plain.jpg': jpegOf([]),
  'angles.csv': 'angle,emissivity\n0,0.9\n60,0.7\n',
});
const run = async (...args) => JSON.parse(await output(['thermogram', 'pipe.jpg', '--json', ...args], { cwd }));

it("prints a region's temperatures and draws the picture", async () => {
  const found = await run('--region', '0,0,2,1', '--picture', 'pipe.png');
  // 1501 / ln(21106.77 / (0.012545258 × (18109 − 7340)) + 1) − 273.15
  expect(found.meanC).toBeCloseTo(23.624, 2);
  expect(found).toMatchObject({ width: 2, height: 1, minC: found.meanC, maxC: found.meanC, imageHeight: 2 });
  expect(PNG.sync.read(readFileSync(join(cwd, 'pipe.png'))).width).toBeGreaterThan(640);
});

it('applies overrides with their units, a viewing angle and a contact reading', async () => {
  const angled = await run(
    '--reflected',
    '14 °F',
    '--distance',
    '10ft',
    '--angle',
    '30',
    '--angle-table',
    'angles.csv',
  );
  expect(angled).toMatchObject({ reflectedC: -10, distanceM: 3.048, emissivity: 0.8 });
  expect((await run('--contact', '80', '--region', '0,1,2,1')).meanC).toBeCloseTo(80, 3);
});

it('exits with 2 for a JPEG that is only a picture', async () => {
  const { code, stderr } = await steamloss(['thermogram', 'plain.jpg'], { cwd });
  expect([code, stderr]).toEqual([2, expect.stringContaining('plain.jpg is a JPEG without FLIR radiometric data')]);
});
