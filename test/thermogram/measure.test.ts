import fc from 'fast-check';
import { PNG } from 'pngjs';
import { describe, expect, it } from 'vitest';
import { readAngleTable } from '../../src/thermogram/angle-table.js';
import { emissivityAtAngle, emissivityFromContact } from '../../src/thermogram/emissivity.js';
import { hotSpots, measure } from '../../src/thermogram/measure.js';
import { plainPicture } from '../../src/thermogram/picture.js';
import { readThermogram } from '../../src/thermogram/read.js';
import { parseRegion } from '../../src/thermogram/region.js';
import { withConditions } from '../../src/thermogram/thermogram.js';
import { flirJpeg, SETTINGS } from '../support/flir-file.js';

function imageOf(width, height, at) {
  const temperaturesK = Float64Array.from({ length: width * height }, (_, index) =>
    at(index % width, Math.floor(index / width)),
  );
  return { name: 'image', width, height, temperaturesK, camera: null };
}

describe('a region', () => {
  const image = imageOf(4, 3, (x, y) => 300 + x + 10 * y);

  it('is measured from the top left', () => {
    const found = measure(image, '1,1,2,2');
    expect(found).toMatchObject({ pixels: 4, minK: 311, meanK: 316.5, maxK: 322, hottest: { x: 2, y: 2 } });
    expect(found.standardDeviationK).toBeCloseTo(Math.sqrt(101 / 3), 9);
    expect(measure(image, '3 2').meanK).toBe(323);
  });

  it.each(['3,0,2,1', '0,0,0,1', '-1,0,1,1', '1,2,3', 'top', '0.5,0,1,1'])('is refused as %s', (text) => {
    expect(() => measure(image, text)).toThrow('x,y,width,height');
  });

  it('is read back from its text', () => {
    const size = fc.integer({ min: 1, max: 4096 });
    fc.assert(
      fc.property(
        fc.nat(4096),
        fc.nat(4096),
        size,
        size,
        fc.constantFrom(',', ', ', ';', ' '),
        (x, y, width, height, mark) => {
          expect(parseRegion([x, y, width, height].join(mark))).toEqual({ x, y, width, height });
        },
      ),
    );
  });
});

it('finds each hot spot once, hottest first', () => {
  const bump = (x, y, atX, atY, heightK) => heightK * Math.exp(-((x - atX) ** 2 + (y - atY) ** 2) / 30);
  const image = imageOf(120, 90, (x, y) => 290 + bump(x, y, 20, 30, 25) + bump(x, y, 90, 60, 40));
  expect(hotSpots(image, measure(image)).map(({ x, y }) => [x, y])).toEqual([
    [90, 60],
    [20, 30],
  ]);
});

it('draws hotter pixels lighter, and unknown ones grey', () => {
  const { data } = PNG.sync.read(plainPicture(imageOf(21, 1, (x) => (x < 20 ? 290 + x : Number.NaN))));
  const light = Array.from(
    { length: 20 },
    (_, x) => 0.3 * data[4 * x] + 0.59 * data[4 * x + 1] + 0.11 * data[4 * x + 2],
  );
  expect(light).toEqual(light.toSorted((a, b) => a - b));
  expect(light[19] - light[0]).toBeGreaterThan(200);
  expect([...data.subarray(80, 83)]).toEqual([128, 128, 128]);
});

describe('emissivity from a contact reading', () => {
  const { r1, r2, b, o } = SETTINGS;
  const signal = (kelvin) => r1 / (r2 * (Math.exp(b / kelvin) - 1)) - o;
  const jacket = (...kelvins) => {
    const raw = kelvins.map((kelvin) => Math.round(0.3 * signal(kelvin) + 0.7 * signal(293.15)));
    return readThermogram({ name: 'image', bytes: flirJpeg({ raw, width: raw.length, emissivity: 0.95 }) });
  };

  it('is the one with which the surface was made, also where it is uneven', async () => {
    const image = await jacket(320, 360);
    const { emissivity, warnings } = emissivityFromContact(image, 340);
    expect(emissivity).toBeCloseTo(0.3, 3);
    expect(warnings).toEqual([]);
    expect(measure(withConditions(image, { emissivity })).meanK).toBeCloseTo(340, 3);
  });

  it('is refused when none fits, or any would', async () => {
    const image = await jacket(340, 340);
    expect(() => emissivityFromContact(image, 300)).toThrow('No emissivity');
    expect(() => emissivityFromContact(image, 280)).toThrow('No emissivity');
    expect(() => emissivityFromContact(image, 294)).toThrow('any emissivity fits');
  });
});

describe('a table of angles', () => {
  const tableOf = (text) => readAngleTable({ name: 'angles', bytes: Buffer.from(text) });
  const degrees = (angle) => (angle * Math.PI) / 180;

  it('is interpolated, and scaled to a known emissivity', async () => {
    const table = await tableOf('Angle;Emissivity\n80;0,5\n0;0,9\n60;0,8\n');
    expect(emissivityAtAngle(table, degrees(70), 0.95, false)).toBeCloseTo(0.65, 9);
    expect(emissivityAtAngle(table, degrees(60), 0.45, true)).toBeCloseTo(0.4, 9);
    expect(emissivityAtAngle(await tableOf('angle,factor\n0,1\n60,0.8'), degrees(30), 0.5, false)).toBeCloseTo(0.45, 9);
    expect(() => emissivityAtAngle(table, degrees(85), 0.95, false)).toThrow('from 0° to 80°');
  });

  it('is refused by row', () => expect(tableOf('angle,emissivity\n0,0.9\n60,80')).rejects.toThrow('angles:3'));
});
