import { describe, expect, it } from 'vitest';
import {
  boundary23PressurePa,
  region1,
  region2,
  saturationPressurePa,
  saturationTemperatureK,
} from '../../src/physics/if97.js';
import { fluidAt, saturatedAt } from '../../src/physics/steam.js';
import { hasIapws, mapInPython } from '../support/iapws.js';
import { expectNear } from '../support/near.js';

const nine = (value) => Number(value.toPrecision(9));
const properties = (of) => [
  of.volumeM3PerKg,
  of.enthalpyJPerKg / 1e3,
  of.entropyJPerKgK / 1e3,
  of.heatCapacityJPerKgK / 1e3,
];

describe("the standard's verification values, to nine digits", () => {
  it.each([
    [300, 3, [0.100215168e-2, 0.115331273e3, 0.392294792, 0.417301218e1]],
    [300, 80, [0.971180894e-3, 0.184142828e3, 0.368563852, 0.401008987e1]],
    [500, 3, [0.1202418e-2, 0.975542239e3, 0.258041912e1, 0.465580682e1]],
  ])('Table 5: water at %d K and %d MPa', (temperatureK, mpa, expected) => {
    expect(properties(region1(mpa * 1e6, temperatureK)).map(nine)).toEqual(expected);
  });

  it.each([
    [300, 0.0035, [0.394913866e2, 0.254991145e4, 0.852238967e1, 0.191300162e1]],
    [700, 0.0035, [0.923015898e2, 0.333568375e4, 0.101749996e2, 0.208141274e1]],
    [700, 30, [0.542946619e-2, 0.263149474e4, 0.517540298e1, 0.103505092e2]],
  ])('Table 15: steam at %d K and %d MPa', (temperatureK, mpa, expected) => {
    expect(properties(region2(mpa * 1e6, temperatureK)).map(nine)).toEqual(expected);
  });

  it('Tables 35 and 36: saturation', () => {
    expect([300, 500, 600].map((k) => nine(saturationPressurePa(k) / 1e6))).toEqual([
      0.353658941e-2, 0.263889776e1, 0.123443146e2,
    ]);
    expect([0.1, 1, 10].map((mpa) => nine(saturationTemperatureK(mpa * 1e6)))).toEqual([
      372.755919, 453.035632, 584.149488,
    ]);
  });

  it('the boundary between regions 2 and 3', () => {
    expect(nine(boundary23PressurePa(623.15) / 1e6)).toBe(16.5291643);
  });
});

describe.skipIf(!hasIapws)('against python3-iapws', () => {
  const pressuresMpa = Array.from({ length: 26 }, (_, step) => 0.001 * 10 ** (step / 5) * 0.999);

  it('agrees on the region and the properties from 1 kPa to 100 MPa and 1 to 796 °C', () => {
    const grid = pressuresMpa.flatMap((mpa) => Array.from({ length: 54 }, (_, step) => [mpa, 274.15 + 15 * step]));
    const source = `from iapws import iapws97 as w
def f(p, t):
    region = w._Bound_TP(t, p)
    if region not in (1, 2): return None
    s = (w._Region1 if region == 1 else w._Region2)(t, p)
    return [region, s["v"], s["h"], s["s"], s["cp"]]`;
    const theirs = mapInPython(source, grid);
    expect(theirs.filter(Boolean).length).toBeGreaterThan(1300);
    for (const [index, [mpa, temperatureK]] of grid.entries()) {
      const ours = fluidAt({ pressurePa: mpa * 1e6, temperatureK });
      expect(ours.ok).toBe(theirs[index] !== null);
      if (!ours.ok) continue;
      const [region, ...expected] = theirs[index];
      expect(ours.phase).toBe(region === 1 ? 'liquid' : 'superheated');
      for (const [at, value] of properties(ours).entries()) expectNear(value, expected[at], 1e-9);
    }
  });

  it('agrees on wet steam', () => {
    const grid = pressuresMpa.filter((mpa) => mpa < 16.5).flatMap((mpa) => [0, 0.3, 0.97, 1].map((x) => [mpa, x]));
    const theirs = mapInPython(
      'from iapws import IAPWS97\ndef f(p, x):\n    s = IAPWS97(P=p, x=x)\n    return [s.T, s.v, s.h, s.s]',
      grid,
    );
    for (const [index, [mpa, dryness]] of grid.entries()) {
      const ours = saturatedAt(mpa * 1e6, dryness);
      for (const [at, value] of [ours.temperatureK, ...properties(ours).slice(0, 3)].entries())
        expectNear(value, theirs[index][at], 1e-9);
    }
  });
});
