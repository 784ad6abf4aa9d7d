import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bestSet } from '../../../src/studies/retrofit/best-set.js';

const sum = (items, key) => items.reduce((total, item) => total + item[key], 0);

it('beats going down the ranking', () => {
  const items = [
    [10, 60],
    [20, 100],
    [30, 120],
  ].map(([investment, saving]) => ({ investment, saving }));
  expect(bestSet(items, 50)).toEqual({ chosen: items.slice(1), proven: true });
});

it('saves as much as the best of all subsets', () => {
  const item = fc.record({ investment: fc.integer({ min: 0, max: 60 }), saving: fc.integer({ min: -5, max: 60 }) });
  fc.assert(
    fc.property(fc.array(item, { maxLength: 11, size: 'max' }), fc.integer({ min: 0, max: 200 }), (items, budget) => {
      const subsets = Array.from({ length: 2 ** items.length }, (_, bits) => items.filter((_, at) => bits & (1 << at)));
      const best = Math.max(
        ...subsets.filter((set) => sum(set, 'investment') <= budget).map((set) => sum(set, 'saving')),
      );
      const { chosen } = bestSet(items, budget);
      expect(sum(chosen, 'investment')).toBeLessThanOrEqual(budget);
      expect(sum(chosen, 'saving')).toBe(best);
    }),
  );
});

it('says so when alike sections leave too many combinations', () => {
  const { chosen, proven } = bestSet(
    Array.from({ length: 100 }, () => ({ investment: 2, saving: 1 })),
    101,
  );
  expect([chosen.length, proven]).toEqual([50, false]);
});
