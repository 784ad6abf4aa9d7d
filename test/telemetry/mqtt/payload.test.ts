import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parsePath, plainKeys, writePath } from '../../../src/plant/schema/field-path.js';
import { Unusable } from '../../../src/telemetry/mqtt/payload.js';
import { timeFrom } from '../../../src/telemetry/mqtt/timestamps.js';
import { hasReference, reference } from '../../support/reference.js';
import { NOON, read } from './readings.js';

describe('values', () => {
  it.each([
    ['250', 250],
    [' -4.5\r\n', -4.5],
    ['+1e3', 1000],
    ['"250.5"', 250.5],
    ['\ufeff007', 7],
    ['12,5', 12.5],
    ['0,125', 0.125],
    ['21.5\0', 21.5],
    ['true', 1],
    ['null', Number.NaN],
    ['NaN', Number.NaN],
    ['-inf', Number.NaN],
    ['unavailable', Number.NaN],
  ])('reads %j as %s', (payload, value) => {
    expect(read(payload).value).toBe(value);
    expect(read(payload).isMistake).toBeUndefined();
  });

  it.each(['', ' ', '{', '{"v":nonsense}'])('refuses %j', (payload) => expect(read(payload)).toBeInstanceOf(Unusable));

  it.each(['""', 'N/A', '1e999', '0x10', '1,250', '250 °C', '[250]', '{"v":250}', '1 2'])(
    'finds no number in %j',
    (payload) => expect(read(payload)).toMatchObject({ value: Number.NaN, isMistake: true }),
  );

  it.each([
    'NaN',
    '-nan',
    'nan(ind)',
    'Infinity',
    '-Infinity',
    'inf',
    'None',
    'ovf',
    '1.#QNAN',
    '',
    '"NaN"',
    'null',
    '1e999',
  ])('takes %j for a failed sensor, and reads the rest of the message', (word) => {
    const payload = `{"note":"a \\"NaN\\": ,","a":400,"b":${word}}`;
    expect(read(payload, { field: 'a' })).toEqual({ value: 400 });
    expect(read(payload, { field: 'b' })).toEqual({ value: Number.NaN, why: expect.stringContaining('the value is') });
  });

  it('unpacks GZIP, within the limit', () => {
    expect(read(gzipSync('{"v":250}'), { field: 'v' }).value).toBe(250);
    expect(read(gzipSync(Buffer.alloc(2 ** 21))).why).toContain('more than the limit of 1 MiB');
  });

  it.each([
    ['wind.speed', { wind: { speed: 3 } }],
    ['wind.speed', { 'wind.speed': 3 }],
    ['$.wind.speed', { wind: { speed: '3' } }],
    ['values[1].v', { values: [{ v: 0 }, { v: 3 }] }],
    ['values.0', { values: [3] }],
    ['a\\.b.c', { 'a.b': { c: 3 } }],
  ])('finds %s in %j', (field, payload) => expect(read(JSON.stringify(payload), { field }).value).toBe(3));

  it.each(['constructor.length', 'text.length', 'list.length', 'nothing'])('finds no field %s', (field) =>
    expect(read('{"text":"abc","list":[1]}', { field })).toBeUndefined(),
  );

  it('says when a payload with a field is no JSON at all', () =>
    expect(read(Buffer.from('\ufeff{"v":1}', 'utf16le'), { field: 'v' }).why).toContain('not a JSON object in UTF-8'));

  it('reads back any number, plain or as text', () => {
    fc.assert(
      fc.property(
        fc.double({ noNaN: true, noDefaultInfinity: true }).filter((v) => !Object.is(v, -0)),
        (v) => {
          for (const [payload, field] of [[`${v}`], [`{"v":${v}}`, 'v'], [`{"v":"${v}"}`, 'v']])
            expect(read(payload, { field }).value).toBe(v);
        },
      ),
    );
  });

  it('gives a number, bad quality or a reason for any payload', () => {
    const path = fc
      .array(fc.constantFrom('a', '.b', '[0]', '[-1]', '[*]', '..a', '[?@.a==1]', '[?@.b>0]'))
      .map((steps) => steps.join(''));
    const addresses = fc.record({ field: path, timeField: path, qualityField: path }, { requiredKeys: [] });
    fc.assert(
      fc.property(fc.oneof(fc.uint8Array(), fc.json(), fc.string()), addresses, (payload, address) => {
        const reading = read(payload, address) ?? { value: Number.NaN };
        return reading instanceof Unusable
          ? reading.why.length < 250
          : Number.isFinite(reading.value) || Number.isNaN(reading.value);
      }),
      { numRuns: 500 },
    );
  });

  it('splits any path as it was joined', () => {
    fc.assert(
      fc.property(fc.array(fc.string({ minLength: 1 })), (keys) => {
        const steps = keys.map((key) => ({ type: 'key', key }));
        expect(plainKeys(parsePath(writePath(steps)))).toEqual(keys);
        const filtered = [{ type: 'ids', ids: [{ keys: ['id', ...keys], id: keys.join() }] }, ...steps];
        expect(parsePath(writePath(filtered))).toEqual(filtered);
      }),
    );
  });

  it('refuses a payload beyond the limits, and is not fooled by brackets in text', () => {
    const nested = (depth) => `${'['.repeat(depth)}1${']'.repeat(depth)}`;
    expect(read(nested(64), { field: '0.'.repeat(64) }).value).toBe(1);
    expect(read(nested(65)).why).toContain('more than 64 levels');
    expect(read(nested(400_000)).why).toContain('more than 64 levels');
    expect(read(JSON.stringify({ text: `"${'['.repeat(200)}`, v: 1 }), { field: 'v' }).value).toBe(1);
    expect(read('1'.repeat(2 ** 20 + 1)).why).toContain('the limit is 1 MiB');
    expect(read(`${'1'.repeat(2 ** 20 - 1)}x`).why).toContain('is not a number');
  });
});

describe('quality', () => {
  const withQuality = (q, goodQuality) =>
    read(JSON.stringify({ v: 250, q }), { field: 'v', qualityField: 'q', goodQuality }).value;

  it.each([true, 'Good', 'GOOD', 'GoodLocalOverride', 'ok', 192, '192', 216, 128])('takes %j as good', (q) =>
    expect(withQuality(q)).toBe(250),
  );
  it.each([false, 'Bad', 'Uncertain', '', 0, 64, 500, null, undefined, {}])('takes %j as not good', (q) =>
    expect(withQuality(q)).toBeNaN(),
  );

  it('follows goodQuality', () =>
    expect([0, 'valid', 192].map((q) => withQuality(q, '0, Valid'))).toEqual([250, 250, Number.NaN]));

  it.each([
    [undefined, 250],
    [{}, 250],
    [0, 250],
    [{ Code: 0x960000, Symbol: 'GoodLocalOverride' }, 250],
    [{ Code: 2156658688 }, Number.NaN],
    [{ Symbol: 'BadSensorFailure' }, Number.NaN],
    [0x40900000, Number.NaN],
    [0x808c0000 | 0, Number.NaN],
    ['0x808C0000', Number.NaN],
  ])("reads a value with OPC UA's status %j as %s, however the plant file names it", (status, value) => {
    for (const key of ['StatusCode', 'Status'])
      for (const more of [
        {},
        { qualityField: 'StatusCode' },
        { qualityField: 'Status' },
        { qualityField: 'StatusCode.Code' },
      ])
        expect(
          read({ Value: 250, [key]: status }, { field: 'Value', ...more }).value,
          JSON.stringify([key, more]),
        ).toBe(value);
  });

  it.each([
    ['v', { v: 0, q: false }],
    ['val', { val: 0, qc: 1 }],
    ['Value', { StatusCode: { Code: 2156658688 } }],
    ['Value', { SourceTimestamp: '2026-03-31T12:00:00Z' }],
    ['Value.Body', { Status: 2156658688 }],
    ['Value.Value', { Value: { Value: 0 }, Status: 'BadNoCommunication' }],
    ['Payload.T', { Status: 2156658688, Payload: { T: 0 } }],
    [
      'fields.T',
      { fields: { T: 0, Quality: 'A failure has occurred in the sensor. StatusBadSensorFailure (0x808C0000)' } },
    ],
  ])('knows unasked that %s is unknown in %j', (field, payload) => expect(read(payload, { field }).value).toBeNaN());

  it.each([
    ['t', { t: 250, q: 0, status: 'fault' }],
    ['Payload.A.Value', { Status: 2156658688, Payload: { A: { Value: 250 }, B: { StatusCode: 2156658688 } } }],
  ])("doesn't blame %s for others in %j", (field, payload) => expect(read(payload, { field }).value).toBe(250));

  it('believes a payload that calls its own value bad, but takes no dryness for a quality', () => {
    expect(read('{"d":{"v":0,"quality":"BAD"}}', { field: 'd.v' }).value).toBeNaN();
    expect(read('{"v":250,"quality":0.97}', { field: 'v' }).value).toBe(250);
  });
});

describe('times', () => {
  it.each([
    1_774_958_400,
    1_774_958_400_000,
    '1774958400',
    1_774_958_400_000_000,
    '1774958400000000000',
    '2026-03-31T12:00:00Z',
    '2026-03-31T12:00:00.0000000Z',
    '2026-03-31T14:00:00+02:00',
    '2026-03-31 07:00:00 -0500',
    '2026-03-31 12:00 UTC',
    '2026-03-31 15:00:00',
    '2026/03/31 15:00:00',
    'Tue, 31 Mar 2026 12:00:00 GMT',
  ])('reads %j', (written) => expect(timeFrom(written, 'Europe/Sofia', NOON)).toBe(NOON));

  it.each([
    0,
    436_796,
    -1,
    true,
    null,
    '',
    'now',
    '03/04/2026 12:00',
    '2026-02-30T12:00:00Z',
    '2026-03-31',
    '1970-01-01T00:00:05Z',
  ])('refuses %j', (written) => expect(timeFrom(written, 'utc', NOON)).toBeUndefined());

  it.each([
    ['mgmt.time', '15:00'],
    ['time.mgmt', '15:00'],
    ['data.outcomeTime', '15:00'],
    ['data.time_utc', '12:00'],
    ['data.gmtTime', '12:00'],
  ])('finds noon UTC where %s says %s', (timeField, clock) => {
    const [outer, inner] = timeField.split('.');
    const payload = JSON.stringify({ v: 1, [outer]: { [inner]: `2026-03-31 ${clock}` } });
    expect(read(payload, { field: 'v', timeField }).timeMs).toBe(NOON);
  });

  it('tells the two halves of the doubled hour apart by when they arrive', () => {
    for (const hour of [0, 1]) {
      const trueMs = Date.UTC(2026, 9, 25, hour, 30);
      expect(timeFrom('2026-10-25 03:30:00', 'Europe/Sofia', trueMs + 2000)).toBe(trueMs);
    }
  });

  it('reads back any moment in any of its forms', () => {
    const local = new Intl.DateTimeFormat('sv', {
      timeZone: 'America/Chicago',
      dateStyle: 'short',
      timeStyle: 'medium',
    });
    fc.assert(
      fc.property(fc.integer({ min: 1.1e9, max: 2.1e9 }), (seconds) => {
        const date = new Date(seconds * 1000);
        for (const written of [
          seconds,
          `${seconds}000`,
          seconds * 1e6,
          date.toISOString(),
          date.toUTCString(),
          local.format(date),
        ])
          expect(timeFrom(written, 'America/Chicago', date.getTime())).toBe(date.getTime());
      }),
    );
  });
});

it.skipIf(!hasReference)('reads the payload of a real Ecowitt weather station', () => {
  const payload = readFileSync(reference('data', 'weather-station', 'ecowitt_gw2000a_2.json'));
  const timeMs = Date.UTC(2022, 3, 20, 19, 14, 47);
  for (const [field, value] of Object.entries({ tempf: 59.7, windspeedmph: 2.24, winddir: 327, rainratein: 0 }))
    expect(read(payload, { field, timeField: 'dateutc' })).toEqual({ value, timeMs });
});
