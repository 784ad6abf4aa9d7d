import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { offersIn } from '../../../src/telemetry/mqtt/inspector.js';
import { joinPath, parsePayload, payloadReader, splitPath, Unusable } from '../../../src/telemetry/mqtt/payload.js';
import { timeFrom } from '../../../src/telemetry/mqtt/timestamps.js';
import { hasReference, reference } from '../../support/reference.js';

const NOON = Date.UTC(2026, 2, 31, 12);
const read = (payload, address = {}) =>
  payloadReader(address, 'Europe/Sofia')(parsePayload(Buffer.from(payload)), NOON);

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
  ])('reads %j as %s', (payload, value) => expect(read(payload).value).toBe(value));

  it.each([
    '',
    ' ',
    '""',
    '{',
    'N/A',
    'NaN',
    'Infinity',
    '1e999',
    '0x10',
    '1,250',
    '250 °C',
    '[250]',
    '{"v":250}',
    '1 2',
  ])('finds no number in %j', (payload) => expect(read(payload)).toBeInstanceOf(Unusable));

  it.each([
    ['wind.speed', { wind: { speed: 3 } }],
    ['wind.speed', { 'wind.speed': 3 }],
    ['$.wind.speed', { wind: { speed: '3' } }],
    ['values[1].v', { values: [{ v: 0 }, { v: 3 }] }],
    ['values.0', { values: [3] }],
    ['a\\.b.c', { 'a.b': { c: 3 } }],
  ])('finds %s in %j', (field, payload) => expect(read(JSON.stringify(payload), { field }).value).toBe(3));

  it.each(['constructor.length', 'text.length', 'list.length', 'nothing'])('finds no field %s', (field) =>
    expect(read('{"text":"abc","list":[1]}', { field }).why).toContain('has no field'),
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
    const addresses = fc.record(
      { field: fc.string(), timeField: fc.string(), qualityField: fc.string() },
      { requiredKeys: [] },
    );
    fc.assert(
      fc.property(fc.oneof(fc.uint8Array(), fc.json(), fc.string()), addresses, (payload, address) => {
        const reading = read(payload, address);
        return reading instanceof Unusable
          ? reading.why.length < 250
          : Number.isFinite(reading.value) || Number.isNaN(reading.value);
      }),
      { numRuns: 500 },
    );
  });

  it('splits any path as it was joined', () => {
    fc.assert(
      fc.property(
        fc.array(fc.string({ minLength: 1 })),
        (steps) => void expect(splitPath(joinPath(steps))).toEqual(steps),
      ),
    );
  });

  it('reads each field that browsing offers', () => {
    fc.assert(
      fc.property(fc.json(), (payload) => {
        for (const { address, value } of offersIn('t', parsePayload(Buffer.from(payload))))
          expect(read(payload, { field: address.field }).value).toBe(value);
      }),
      { numRuns: 300 },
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
