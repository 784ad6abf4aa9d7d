import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Block, packBlock, readRow, storeRow } from '../../src/store/block.js';

const unpacked = (rows, mostParts) => {
  const block = new Block(packBlock(rows), mostParts);
  // Backwards, since any row can be read alone.
  return rows.map((_, index) => block.row(rows.length - 1 - index)).reverse();
};

const decimal = fc.tuple(fc.integer(), fc.nat(9)).map(([whole, places]) => whole / 10 ** places);
const KINDS = [
  fc.double(),
  fc.float(),
  decimal,
  decimal.map(Math.fround),
  fc.maxSafeInteger(),
  fc.constantFrom(0, -0, Number.NaN, 1, Number.POSITIVE_INFINITY, Number.MIN_VALUE, -Number.MAX_VALUE),
];

it('gives back every bit of every number, and every part in its place', () => {
  const rows = fc.array(fc.constantFrom(...KINDS), { maxLength: 5 }).chain((kinds) => {
    const numbers = fc.tuple(
      ...kinds.map((kind) =>
        fc.oneof({ arbitrary: kind, weight: 9 }, { arbitrary: fc.constant(Number.NaN), weight: 1 }),
      ),
    );
    const part = fc.record(
      { label: fc.constantFrom('', '7', '{"section":"Süd"}'), numbers: fc.oneof(numbers, fc.constant([2.5])) },
      { noNullPrototype: true },
    );
    return fc.array(fc.array(part, { maxLength: 4 }), { minLength: 1, maxLength: 12 });
  });
  fc.assert(
    fc.property(rows, (all) => {
      expect(unpacked(all)).toEqual(all);
      expect(unpacked(all, 1)).toEqual(all.map((parts) => parts.slice(0, 1)));
      expect(all.map((parts) => readRow(storeRow(parts)))).toEqual(all);
    }),
    { seed: 1, numRuns: 400 },
  );
});

it('spends bits only on what changes', () => {
  // A reading with two decimals and 128 levels takes 7 bits. A constant, a copy and an unknown take none.
  const rows = Array.from({ length: 800 }, (_, index) => {
    const reading = (31_500 + ((index * 37) % 128)) / 100;
    return [{ label: 'T', numbers: [Math.PI, reading, Math.fround(reading), Number.NaN] }];
  });
  expect(packBlock(rows).data.length).toBeLessThan(700 + 50);
  expect(unpacked(rows)).toEqual(rows);
});

it('refuses a block in which a bit has changed', () => {
  const stored = packBlock([1.5, 2.5, 7].map((value) => [{ label: 'T', numbers: [value] }]));
  stored.data[12] ^= 4;
  expect(() => new Block(stored)).toThrow(/checksum/);
});
