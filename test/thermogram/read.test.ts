import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { measure } from '../../src/thermogram/measure.js';
import { readThermogram } from '../../src/thermogram/read.js';
import { fffFile, flirJpeg, jpegOf, SETTINGS } from '../support/flir-file.js';
import { hasReference, reference } from '../support/reference.js';

const read = (bytes, options = {}) => readThermogram({ name: 'image', bytes: Buffer.from(bytes) }, options);
const inCelsius = ({ temperaturesK }) => Array.from(temperaturesK, (kelvin) => Number((kelvin - 273.15).toFixed(6)));
const width = 16;
const raw = Array.from({ length: 12 * width }, (_, index) => 17_000 + 9 * index + ((index * 37) % 23));

describe.skipIf(!hasReference)('real cameras', () => {
  const path = (name) => reference('data', 'thermogram', name);

  it.each(['ax8_pipe.jpg', 'e40bx.jpg', 'xt2_plant.jpg'])('%s agrees with ExifTool and NumPy', async (name) => {
    const expected = JSON.parse(readFileSync(path('expected.json'), 'utf8')).images[name];
    const image = await readThermogram(path(name));
    const { minK, meanK, maxK, hottest } = measure(image);
    expect([image.width, image.height]).toEqual([expected.width, expected.height]);
    expect(image.camera.raw.reduce((sum, value) => sum + value, 0)).toBe(expected.rawSum);
    expect(minK - 273.15).toBeCloseTo(expected.minC, 3);
    expect(meanK - 273.15).toBeCloseTo(expected.meanC, 3);
    expect(maxK - 273.15).toBeCloseTo(expected.maxC, 3);
    expect(hottest).toMatchObject({ x: expected.pixels.hottest.x, y: expected.pixels.hottest.y });
  });

  it("agrees with FLIR Tools' export in every pixel", async () => {
    const [ours, theirs] = await Promise.all(
      ['e40bx.jpg', 'e40bx_flirtools.csv'].map((name) => readThermogram(path(name))),
    );
    expect([theirs.width, theirs.height]).toEqual([160, 120]);
    expect(
      Math.max(...ours.temperaturesK.map((kelvin, index) => Math.abs(kelvin - theirs.temperaturesK[index]))),
    ).toBeLessThan(0.001);
  });
});

describe('a radiometric JPEG', () => {
  it('gives back the raw values in every payload, byte order and split', () =>
    fc.assert(
      fc.asyncProperty(
        fc.record({
          payload: fc.constantFrom('bare', 'png', 'swapped-png'),
          littleHeader: fc.boolean(),
          littleRecords: fc.boolean(),
          segmentBytes: fc.integer({ min: 20, max: 3000 }),
          padding: fc.constantFrom(0, 2),
          arrange: fc.constantFrom(
            (segments) => segments,
            (segments) => segments.toReversed(),
            (segments) => segments.map((segment) => segment.fill(0, 6, 8)),
            (segments) => [Buffer.from('Exif\0\0'), ...segments],
          ),
        }),
        async (form) => {
          expect([...(await read(flirJpeg({ raw, width, ...form }))).camera.raw]).toEqual(raw);
        },
      ),
    ));

  it.each([
    ['even', () => 18_109],
    ['two-level', (index) => (index < 96 ? 17_000 : 17_256), 17_000],
    ['very hot', (index) => 52_000 + 13 * index],
  ])("tells a PNG's byte order in an %s image", async (_, at, median = 0) => {
    const values = raw.map((_, index) => at(index));
    for (const payload of ['png', 'swapped-png'])
      expect([...(await read(flirJpeg({ raw: values, width, payload, median }))).camera.raw]).toEqual(values);
  });

  it('reads a bare FFF file', async () => {
    expect([...(await read(fffFile({ raw, width, littleHeader: true }))).camera.raw]).toEqual(raw);
  });

  it('undoes what surface, air and window do to a known temperature', async () => {
    const camera = {
      r1: 14_000,
      r2: 0.011,
      b: 1400,
      f: 1.35,
      o: -4000,
      alpha1: 0.01,
      alpha2: 0.02,
      beta1: -0.001,
      beta2: -0.004,
      x: 1.7,
    };
    const scene = {
      emissivity: 0.6,
      reflected: 260,
      air: 303.15,
      distance: 25,
      humidity: 80,
      window: 320,
      transmission: 0.8,
    };
    const signal = (kelvin) => 14_000 / (0.011 * (Math.exp(1400 / kelvin) - 1.35)) + 4000;
    // Air at 30 °C holds 30.2 g/m³ of water.
    const water = Math.sqrt(0.8 * 30.2);
    const tau = 1.7 * Math.exp(-5 * (0.01 - 0.001 * water)) - 0.7 * Math.exp(-5 * (0.02 - 0.004 * water));
    const value =
      0.8 * (tau * (0.6 * signal(350) + 0.4 * signal(260)) + (1 - tau) * signal(303.15)) + 0.2 * signal(320);
    const image = await read(flirJpeg({ raw: Array(4).fill(Math.round(value)), width: 2, ...camera, ...scene }));
    expect(Math.abs(image.temperaturesK[0] - 350)).toBeLessThan(0.01);
  });

  it('takes an override as if the camera had been set so', async () => {
    const overridden = await read(flirJpeg({ raw, width }), { emissivity: 0.5, reflectedK: 250 });
    expect(inCelsius(overridden)).toEqual(
      inCelsius(await read(flirJpeg({ raw, width, emissivity: 0.5, reflected: 250 }))),
    );
    await expect(read(flirJpeg({ raw, width }), { emissivity: 95 })).rejects.toThrow('from 0.01 to 1');
  });

  it('says that it is truncated, wherever it is cut', async () => {
    const bytes = flirJpeg({ raw, width, segmentBytes: 700 });
    for (let length = 2; length < bytes.length; length += 7)
      await expect(read(bytes.subarray(0, length))).rejects.toThrow('is truncated');
  });

  it.each([
    ['a plain JPEG', jpegOf([]), 'without FLIR radiometric data'],
    ["another maker's", jpegOf([Buffer.from('Exif\0\0HIKMICRO')]), "HIKMICRO's software"],
    ['a lost segment', flirJpeg({ raw, width, segmentBytes: 500, arrange: (all) => all.toSpliced(1, 1) }), 'truncated'],
    ['JPEG-LS', flirJpeg({ raw, width, payload: Buffer.from('ffd8fff7000b', 'hex') }), 'JPEG-LS'],
    ['wider values', flirJpeg({ raw, width, payload: Buffer.alloc(4 * raw.length) }), 'larger than 16×12'],
    ['no calibration', flirJpeg({ raw, width, r1: 0 }), 'calibration'],
    ['a screenshot', Buffer.from('89504e470d0a1a0a', 'hex'), 'picture without'],
  ])('names the cause for %s', (_, bytes, message) => expect(read(bytes)).rejects.toThrow(message));

  const bitmap = Buffer.concat([Buffer.from('BM\x64\0\0\0', 'latin1'), Buffer.alloc(9000, 7)]);
  const exif = Buffer.from('Exif\0\0');
  it.each([
    ['Testo', 'IRSoft', 'IV_00001.BMT', bitmap.subarray(0, 100)],
    ['Testo', 'IRSoft', 'renamed', bitmap],
    ['Testo', 'IRSoft', 'a.jpg', jpegOf([exif, Buffer.from('Testo SE & Co. KGaA')])],
    ['Testo', 'IRSoft', 'a.jpg', Buffer.concat([jpegOf([exif]), Buffer.from('testo 872', 'utf16le')])],
    ['InfiRay', 'CSV', 'a.jpg', jpegOf([Buffer.from('\0\x02\0\0IJPEG\0')])],
    ['InfiRay', 'CSV', 'renamed', Buffer.concat([Buffer.from('caac800000c00000', 'hex'), Buffer.alloc(200, 3)])],
    ['Fluke', 'SmartView', 'IR000001.IS2', Buffer.alloc(300, 1)],
    ['Fluke', 'SmartView', 'renamed', zipSync({ 'Images/Main/IR.data': new Uint8Array(99) })],
    ['DJI', 'Thermal SDK', 'a.jpg', jpegOf([Buffer.from('Exif\0\0II*\0DJI\0ZH20T\0')])],
  ])("is told from %s's original, for which %s is advised (%s)", async (maker, advice, name, bytes) => {
    const { message } = await readThermogram({ name, bytes }).catch((error) => error);
    expect(message).toMatch(new RegExp(`camera by ${maker}.*${advice}`));
    expect(message).not.toContain('original');
  });

  it('is read or refused with a reason when bytes are damaged', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom('bare', 'png'),
        fc.array(fc.tuple(fc.oneof(fc.nat(220), fc.nat(2000)), fc.nat(255)), { minLength: 1, maxLength: 8 }),
        async (payload, changes) => {
          const bytes = flirJpeg({ raw, width, payload });
          for (const [at, value] of changes) bytes[at % bytes.length] = value;
          const outcome = await read(bytes).catch((error) => error);
          expect(['image', 'InputError']).toContain(outcome.name);
        },
      ),
      { numRuns: 400 },
    ));

  it("warns of pixels beyond the camera's range, and leaves out those with no temperature", async () => {
    const image = await read(flirJpeg({ raw: [-SETTINGS.o - 1, 18_000, 18_000, 60_000], width: 2 }));
    const { pixels, warnings } = measure(image);
    expect(pixels).toBe(3);
    expect(warnings.join()).toMatch(/1 pixels have no temperature.*2 pixels are outside .* -40 to 120 °C/);
  });
});

describe('a temperature matrix', () => {
  const values = [20.5, 21, 22.25, 23, 24, -1.5, 0, 30, 31, 32];

  it.each([
    ['plain', '20.5,21,22.25,23,24\n-1.5,0,30,31,32\n'],
    ['with decimal commas', '20,5;21;22,25;23;24;\r\n-1,5;0;30;31;32;\r\n'],
    [
      'with titles and a frame label',
      'File:,a.jpg\nEmissivity:,0.95\n\nFrame 1,20.5,21,22.25,23,24\n,-1.5,0,30,31,32\n',
    ],
    ['with numbered rows and columns', ',0,1,2,3,4\n0,20.5,21,22.25,23,24\n1,-1.5,0,30,31,32\n'],
    ['in Fahrenheit', 'Unit: °F\n68.9\t69.8\t72.05\t73.4\t75.2\n29.3\t32\t86\t87.8\t89.6\n'],
    ['in kelvin', 'Units = Temperature (K)\n293.65,294.15,295.4,296.15,297.15\n271.65,273.15,303.15,304.15,305.15\n'],
    ['from a folder called "Unit F"', 'File:,D:\\Survey\\Unit F\\IR_001.jpg\n20.5,21,22.25,23,24\n-1.5,0,30,31,32\n'],
    [
      'in Fahrenheit below a setting in Celsius',
      'Reflected temperature,20 °C\nUnits,°F\n68.9,69.8,72.05,73.4,75.2\n29.3,32,86,87.8,89.6\n',
    ],
    [
      "under its maker's name",
      'Fluke Ti400\nC:\\IR000001.IS2\n\t1\t2\t3\t4\t5\n1\t20.5\t21\t22.25\t23\t24\n2\t-1.5\t0\t30\t31\t32\n',
    ],
    ['separated by spaces', '20.5 21 22.25 23 24\n-1.5  0 30 31 32\n'],
  ])('is read %s', async (_, text) => {
    const image = await read(text);
    expect([image.width, image.height, ...inCelsius(image)]).toEqual([5, 2, ...values]);
  });

  it('keeps its shape and values', () =>
    fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 2, max: 9 }).chain((length) =>
          fc.array(fc.array(fc.integer({ min: 200, max: 20_000 }), { minLength: length, maxLength: length }), {
            minLength: 2,
          }),
        ),
        fc.boolean(),
        async (rows, european) => {
          const text = rows.map((row) => row.map((value) => (value / 100).toFixed(2)).join(',')).join('\n');
          const image = await read(european ? text.replaceAll(',', ';').replaceAll('.', ',') : text);
          expect(image.height).toBe(rows.length);
          expect(inCelsius(image)).toEqual(rows.flat().map((value) => value / 100));
        },
      ),
    ));

  it.each([
    ['20,21,22,23\n20,21,22,23\n20,21', {}, 'image:3  The row has 2 values'],
    ['18109,18110\n18111,18112', {}, '"18109" is not a temperature'],
    ['Frame 1,20,21,22\n,20,21,22\nFrame 2,20,21,22\n,20,21,22', {}, 'several frames'],
    ['time,a,b\n2026-01-01 00:00,20,21\n2026-01-01 00:10,20,21', {}, 'neither a radiometric JPEG nor'],
    ['20,21\n22,23', { emissivity: 0.5 }, "emissivity can't be changed"],
  ])('refuses %j', (text, options, message) => expect(read(text, options)).rejects.toThrow(message));
});
