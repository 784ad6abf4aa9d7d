import { expect, it } from 'vitest';
import {
  discountedPayback,
  internalRate,
  netPresentValue,
  paybackClass,
  simplePayback,
} from '../../../src/studies/retrofit/economics.js';

const TERMS = { discountRate: 0.1, priceGrowth: 0, lifeYears: 5 };

it('matches the annuity tables', () => {
  // Five years at 10 % are worth 3.7908 years' savings, and at 20 % 2.9906.
  expect(netPresentValue(1000, 400, TERMS)).toBeCloseTo(516.3, 1);
  expect(internalRate(2990.6, 1000, TERMS)).toBeCloseTo(0.2, 4);
  // Three years bring 994.74, and the fourth 273.21.
  expect(discountedPayback(1000, 400, TERMS)).toBeCloseTo(3 + 5.26 / 273.21, 3);
});

it('lets a rising price offset the discounting', () => {
  expect(netPresentValue(0, 110, { ...TERMS, priceGrowth: 0.1 })).toBeCloseTo(500, 9);
});

it.each([1e-3, 0.1, 5, 500])('finds the internal rate for a payback of %d years', (years) => {
  const discountRate = internalRate(years, 1, TERMS);
  expect(netPresentValue(years, 1, { ...TERMS, discountRate }) / years).toBeCloseTo(0, 6);
});

it('has no payback without a saving, and no discounted one beyond the life', () => {
  expect([simplePayback(100, 0), internalRate(100, -5, TERMS), discountedPayback(1000, 250, TERMS)]).toEqual([
    null,
    null,
    null,
  ]);
});

it("puts paybacks in Kruczek's classes", () => {
  expect([0.5, 1.99, 2, 3.99, 4, 6, 6.01, null].map(paybackClass).join('')).toBe('AABBCCDD');
});
