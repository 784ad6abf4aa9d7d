import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ANY_DIRECTION_FACTOR, meanWindAngleFactor, windAngleFactor, windAtHeight } from '../../src/physics/wind.js';

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

it.each([
  [90, 1],
  [45, 0.73],
  [30, 0.595],
  [0, 0.46],
  [180, 0.46],
  [-90, 1],
])('leaves, at %d° to the pipe, %d of the transfer', (deg, factor) => {
  expect(windAngleFactor((deg * Math.PI) / 180)).toBeCloseTo(factor, 12);
});

it('averages 0.73 over all directions', () => {
  expect(ANY_DIRECTION_FACTOR).toBeCloseTo(
    mean(Array.from({ length: 360 }, (_, deg) => windAngleFactor((deg * Math.PI) / 180))),
    12,
  );
});

it("gets the mean of εψ from a period's two direction means, for any bearing", () => {
  const angle = fc.double({ min: 0, max: 2 * Math.PI, noNaN: true });
  fc.assert(
    fc.property(fc.array(angle, { minLength: 1 }), angle, (directions, bearing) => {
      const [cos2, sin2] = [Math.cos, Math.sin].map((f) => mean(directions.map((each) => f(2 * each))));
      expect(meanWindAngleFactor(cos2, sin2, bearing)).toBeCloseTo(
        mean(directions.map((each) => windAngleFactor(each - bearing))),
        10,
      );
    }),
  );
});

it('halves the wind at a sixteenth of the height', () => {
  expect(windAtHeight(8, 32, 2)).toBeCloseTo(4, 12);
});
