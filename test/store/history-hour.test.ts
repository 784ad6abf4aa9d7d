import fc from 'fast-check';
import { expect, it } from 'vitest';
import { packHour, visitHour } from '../../src/store/history-hour.js';

const START_MS = Date.UTC(2026, 0, 1);
const MINUTES = Array.from({ length: 60 }, (_, minute) => START_MS + 60_000 * minute);

it('gives back exactly the samples that were packed', () => {
  const decimal = fc.tuple(fc.integer(), fc.nat(8)).map(([digits, places]) => digits / 10 ** places);
  const values = fc.oneof(
    fc.array(fc.oneof(decimal, fc.constant(Number.NaN)), { minLength: 1 }),
    fc.array(
      fc.double().map((value) => value + 0),
      { minLength: 1 },
    ),
  );
  const uneven = fc
    .uniqueArray(fc.nat(3_599_999), { minLength: 12 })
    .map((times) => times.sort((a, b) => a - b).map((ms) => START_MS + ms));
  const run = fc.record({ tagId: fc.nat(100_000), values, times: fc.oneof(uneven, fc.constant(MINUTES)) });
  fc.assert(
    fc.property(fc.array(run.map((each) => ({ ...each, times: each.times.slice(0, each.values.length) }))), (runs) => {
      const found = [];
      visitHour(START_MS, packHour(START_MS, runs), (...sample) => found.push(sample));
      expect(found).toEqual(
        runs.flatMap(({ tagId, times, values }) => times.map((timeMs, index) => [tagId, timeMs, values[index]])),
      );
    }),
  );
});

it('takes under two bytes for a sample of a steady reading', () => {
  const values = MINUTES.map((_, minute) => (36_100 + ((minute * 17) % 50)) / 100);
  expect(packHour(START_MS, [{ tagId: 1, times: MINUTES, values }]).length).toBeLessThan(120);
});
