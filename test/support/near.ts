import { expect } from 'vitest';

/** Within a share of the expected value. */
export function expectNear(value, expected, share) {
  expect(Math.abs(value / expected - 1), `${value} against ${expected}`).toBeLessThanOrEqual(share);
}
