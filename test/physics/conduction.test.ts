import fc from 'fast-check';
import { expect, it } from 'vitest';
import { conduct, meanConductivity, outerDiameterM } from '../../src/physics/conduction.js';
import { fitConductivity } from '../../src/physics/conductivity-fit.js';
import { celsius } from '../../src/physics/constants.js';
import { expectNear } from '../support/near.js';

const layer = (thicknessM, a0, a1 = 0, a2 = 0) => ({ thicknessM, conductivity: { a0, a1, a2 } });

it('takes the integral mean of λ, not λ at the mean temperature', () => {
  expect(meanConductivity({ a0: 0.03, a1: 1e-4, a2: 3e-7 }, celsius(0), celsius(300))).toBeCloseTo(
    0.03 + 0.015 + 0.009,
    12,
  );
  expect(meanConductivity({ a0: 0, a1: 0, a2: 0, a3: 1e-9 }, celsius(100), celsius(300))).toBeCloseTo(0.01, 12);
});

it('adds constant layers and an inner resistance in series', () => {
  const layers = [layer(0.05, 0.1), layer(0.1, 0.05)];
  const unit = Math.LN2 / (2 * Math.PI * 0.1);
  expect(outerDiameterM(0.1, layers)).toBeCloseTo(0.4, 12);
  const { resistanceMKPerW, temperaturesK } = conduct(0.1, layers, 700, 300, unit);
  expect(resistanceMKPerW).toBeCloseTo(4 * unit, 9);
  expect(temperaturesK).toEqual([600, 500, 300].map((each) => expect.closeTo(each, 6)));
});

it('has no resistance without layers, and the plain one without a temperature difference', () => {
  expect(conduct(0.1, [], 500, 500).resistanceMKPerW).toBe(0);
  expect(
    conduct(0.1, [layer(0.05, 0.04, 1e-4), layer(0.1, 0.05)], celsius(100), celsius(100)).resistanceMKPerW,
  ).toBeCloseTo(4.4127, 4);
});

it("agrees with Fourier's law stepped through up to ten layers, for hot and cold pipes", () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const layers = fc.array(
    fc.tuple(between(0.002, 0.1), between(0.03, 0.3), between(0, 2e-4), between(0, 1e-6)).map((each) => layer(...each)),
    { minLength: 1, maxLength: 10 },
  );
  fc.assert(
    fc.property(between(0.02, 1), layers, fc.oneof(between(180, 280), between(320, 900)), (pipeM, all, innerK) => {
      const { resistanceMKPerW, temperaturesK } = conduct(pipeM, all, innerK, 300);
      const flowWPerM = (innerK - 300) / resistanceMKPerW;
      let [t, diameterM] = [innerK - 273.15, pipeM];
      for (const [
        index,
        {
          thicknessM,
          conductivity: { a0, a1, a2 },
        },
      ] of all.entries()) {
        const step = Math.log(1 + (2 * thicknessM) / diameterM) / 2000;
        const fall = (at) => (step * flowWPerM) / (2 * Math.PI * (a0 + a1 * at + a2 * at * at));
        for (let count = 0; count < 2000; count++) t -= fall(t - fall(t) / 2);
        diameterM += 2 * thicknessM;
        expect(Math.abs(t + 273.15 - temperaturesK[index + 1])).toBeLessThan(0.01);
      }
    }),
  );
});

it("fits a data sheet's points with a constant, a line or a parabola", () => {
  expect(fitConductivity([[50, 0.04]])).toEqual({ a0: expect.closeTo(0.04, 12), a1: 0, a2: 0 });
  expectNear(
    fitConductivity([
      [0, 0.03],
      [100, 0.05],
    ]).a1,
    2e-4,
    1e-9,
  );
  const { a0, a1, a2 } = fitConductivity([0, 100, 250, 600].map((t) => [t, 0.034 + 1.1e-4 * t + 4e-7 * t * t]));
  for (const [value, expected] of [
    [a0, 0.034],
    [a1, 1.1e-4],
    [a2, 4e-7],
  ])
    expectNear(value, expected, 1e-9);
});
