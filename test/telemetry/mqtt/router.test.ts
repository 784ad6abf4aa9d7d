import { describe, expect, it, vi } from 'vitest';
import { Router } from '../../../src/telemetry/mqtt/router.js';
import { messageOf, NOON, readingsOf } from './readings.js';

const valuesOf = (payload, field) => readingsOf(payload, { field }).readings.map(({ value }) => value);
const timedValues = (payload, field, timeField) =>
  readingsOf(payload, { field, timeField }).readings.map(({ timeMs, value }) => [timeMs - NOON, value]);

describe('a path by id', () => {
  const list = {
    gateway: 'G1',
    values: [
      { id: 'B', v: 900 },
      { id: 'A', v: 250 },
      { id: 7, v: 7 },
    ],
  };

  it.each([
    "values[?@.id=='A'].v",
    '$.values[?(@.id == "A")].v',
    "$['values'][?@['id']=='A']['v']",
    "$..[?@.id=='A'].v",
    "values[?'A'==@.id].v",
    "values[?@.id=='A' || @.id=='a'].v",
    "values[?@.id=='A' && $.gateway=='G1'].v",
    "$[?@.gateway=='G1'].values[?match(@.id, 'A')].v",
  ])('%s finds its entry, and no other', (field) => {
    expect(readingsOf(list, { field })).toEqual({ readings: [{ value: 250 }], warning: undefined });
    expect(valuesOf({ gateway: 'G1', values: [{ id: 'B', v: 910 }] }, field)).toEqual([]);
  });

  it('compares ids as text', () =>
    expect(["values[?@.id=='7'].v", 'values[?@.id==7].v'].map((field) => valuesOf(list, field))).toEqual([[7], [7]]));

  it.each([
    [{ id: 'A', v: 250 }, [250]],
    [{ id: 'B', v: 900 }, []],
    [
      [
        { id: 'B', v: 900 },
        { id: 'A', v: 250 },
      ],
      [250],
    ],
    [{ first: { id: 'B', v: 900 }, second: { id: 'A', v: 250 } }, [250]],
  ])('finds an id beside the value in %j', (payload, values) => {
    for (const field of ["$[?@.id=='A'].v", "[?@.id=='A' && @.v > 0].v", "..[?@.id=='A'].v"])
      expect(valuesOf(payload, field)).toEqual(values);
  });

  it('looks at each of 1000 ids once, for 1000 tags', () => {
    const ids = Array.from({ length: 1000 }, (_, index) => `T${index}`);
    const got = {};
    const tags = ids.map((name) => ({ name, topic: 't', field: `values[?@.id=='${name}'].v` }));
    const router = new Router(tags, 'UTC', ({ name }) => ({
      take: ([{ value }]) => Object.assign(got, { [name]: value }),
    }));
    let looks = 0;
    const counted = (id, v) => Object.defineProperty({ v }, 'id', { get: () => ++looks && id });
    const parse = vi.spyOn(JSON, 'parse').mockReturnValueOnce({ values: ids.map(counted).reverse() });
    router.route(messageOf('{}'));
    parse.mockRestore();
    expect(got).toEqual(Object.fromEntries(ids.map((id, index) => [id, index])));
    expect(looks).toBe(1000);
  });
});

describe('a batch', () => {
  const rows = [
    { ts: NOON, kw: 200 },
    { ts: NOON + 2000, kw: 300 },
  ];
  const mixed = {
    values: [
      { id: 'A', t: NOON, v: 200 },
      { id: 'B', t: NOON + 1000, v: 9 },
      { id: 'A', t: NOON + 2000, v: 300 },
    ],
  };

  it.each([
    [rows, '$[*].kw', '$[*].ts'],
    [rows, '*.kw', 'ts'],
    [rows, 'kw', 'ts'],
    [{ rows }, 'rows.kw', 'rows.ts'],
    [mixed, "values[?@.id=='A'].v", 'values[?(@.id=="A")].t'],
    [mixed, "values[?@.id=='A'].v", 'values[*].t'],
    [mixed, "values[?@.id=='A'].v", 't'],
    [{ kw: [200, 300], ts: [NOON, NOON + 2000] }, 'kw[*]', 'ts[*]'],
    [
      [
        [NOON, 200],
        [NOON + 2000, 300],
      ],
      '[*][1]',
      '[*][0]',
    ],
    [rows.map(({ ts, kw }) => ({ ts, vals: [{ id: 1, kw }] })), '[*].vals[?@.id==1].kw', '[*].ts'],
  ])('%j gives each reading its own time with %s and %s', (payload, field, timeField) =>
    expect(timedValues(payload, field, timeField)).toEqual([
      [0, 200],
      [2000, 300],
    ]),
  );

  it.each(['values[*].v', 'values.v', '$..v'])('is unknown where %s mixes instruments', (field) =>
    expect(readingsOf(mixed, { field, timeField: 't' }).readings).toEqual([
      { value: Number.NaN, isMistake: true, why: expect.stringContaining(`as in "$.values[?@.id=='A'].v"`) },
    ]),
  );

  it.each([
    [
      mixed,
      'values[0].v',
      `by position through a list that has ids, so it can read another instrument's value; write the path as in "$.values[?@.id=='A'].v"`,
    ],
    [mixed, 'values.0.v', 'by position through a list that has ids'],
    [rows, '0.kw', 'only one reading of a batch; write the path as in "$[*].kw"'],
  ])('still reads %j with %s, and warns', (payload, field, warning) =>
    expect(readingsOf(payload, { field })).toEqual({
      readings: [{ value: 200 }],
      warning: expect.stringContaining(warning),
    }),
  );

  it("doesn't warn of a position in a list without ids", () =>
    expect(readingsOf({ registers: [7, 250] }, { field: 'registers[1]' })).toEqual({
      readings: [{ value: 250 }],
      warning: undefined,
    }));
});
