import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { airAt } from '../../src/physics/air.js';
import { celsius } from '../../src/physics/constants.js';
import { convection, freeConvection, KOSTOV } from '../../src/physics/convection.js';
import { radiationCoefficient } from '../../src/physics/radiation.js';
import { findRoot } from '../../src/physics/roots.js';
import { expectNear } from '../support/near.js';

const JACKET = { diameterM: 0.5, surfaceK: celsius(25), airK: celsius(15), windMPerS: 3, windAngleFactor: 1 };
const at = (correlation, changes = {}) => convection(correlation, { ...JACKET, ...changes });
const alpha = (correlation, changes) => at(correlation, changes).coefficientWPerM2K;

describe('kostov and other power laws', () => {
  // Air at 15 °C has ν = 1.4607e-5 m²/s and λ = 0.02534 W/(m·K), so Re = 102 690.
  it('follows Nu = C·Re^m·εψ with the properties of the air itself', () => {
    expectNear(alpha(KOSTOV), 7.466, 0.005);
    expectNear(alpha(KOSTOV, { surfaceK: celsius(60), windAngleFactor: 0.73 }), 7.466 * 0.73, 0.005);
    expectNear(alpha({ name: 'power-law', c: 0.3, m: 0.6 }), 15.45, 0.005);
  });

  it('falls back on free convection in calm air', () => {
    expect(freeConvection(8, 0.5)).toBeCloseTo(2.32, 12);
    expect(at(KOSTOV, { windMPerS: 0, surfaceK: celsius(7) })).toEqual({
      coefficientWPerM2K: expect.closeTo(2.32, 9),
      regime: 'free',
      outOfRange: false,
    });
  });

  it('reports a Reynolds number outside 17 000 to 460 000', () => {
    expect([0.45, 0.55, 13, 14].map((windMPerS) => at(KOSTOV, { windMPerS }).outOfRange)).toEqual([
      true,
      false,
      false,
      true,
    ]);
  });
});

describe('iso-12241', () => {
  const iso = { name: 'iso-12241' };

  it("gives the 17.6 W/(m²·K) behind Kruczek's Table 1", () => {
    expectNear(alpha(iso, { diameterM: 0.49, windMPerS: 2.5, windAngleFactor: 0.807 }), 17.6, 0.001);
  });

  it('takes the laminar formula below v·D = 0.00855 m²/s', () => {
    expect(alpha(iso, { diameterM: 0.02, windMPerS: 0.32 })).toBeCloseTo(0.405 + 3.14 * 4, 9);
  });

  it('reports a difference of over 100 K', () => {
    expect([110, 120].map((surfaceC) => at(iso, { surfaceK: celsius(surfaceC) }).outOfRange)).toEqual([false, true]);
  });
});

describe('astm-c680', () => {
  /** As the standard has it: inches, °F, °R and mph, in Btu/(h·ft²·°F). */
  const inchPound = (c, inches, surfaceF, airF, mph) =>
    5.678263 *
    c *
    Math.min(inches, 24) ** -0.2 *
    ((surfaceF + airF) / 2 + 459.67) ** -0.181 *
    (surfaceF - airF) ** 0.266 *
    Math.sqrt(1 + 1.277 * mph);

  it.each([
    [1.016, 10, 0],
    [1.235, 10, 5],
    [1.016, 40, 20],
  ])('agrees with the inch-pound form for C = %d, %d in and %d mph', (shapeFactor, inches, mph) => {
    const ours = alpha(
      { name: 'astm-c680', shapeFactor },
      { diameterM: inches * 0.0254, surfaceK: celsius(60), airK: celsius(20), windMPerS: mph * 0.44704 },
    );
    expectNear(ours, inchPound(shapeFactor, inches, 140, 68, mph), 1e-4);
  });
});

describe('churchill', () => {
  const churchill = { name: 'churchill' };
  /** A surface 100 K above the air, at the film temperature that has this Prandtl number. */
  function withPrandtl(prandtl) {
    const filmK = findRoot((atK) => airAt(atK).prandtl - prandtl, 280, 450);
    return { filmK, air: airAt(filmK), film: { surfaceK: filmK + 50, airK: filmK - 50 } };
  }

  it('gives Nu = 40.637 at Re = 6071 and Pr = 0.7, as the ht library does', () => {
    const { air, film } = withPrandtl(0.7);
    const windMPerS = (6071 * air.kinematicViscosityM2PerS) / 0.0127;
    expectNear(
      (alpha(churchill, { ...film, diameterM: 0.0127, windMPerS }) * 0.0127) / air.conductivityWPerMK,
      40.63708594,
      1e-8,
    );
  });

  it('gives Nu = 139.135 at Gr = 2.63e9 and Pr = 0.69, as the ht library does', () => {
    const { filmK, air, film } = withPrandtl(0.69);
    const diameterM = Math.cbrt((2.63e9 * filmK * air.kinematicViscosityM2PerS ** 2) / (9.80665 * 100));
    expectNear(
      (alpha(churchill, { ...film, diameterM, windMPerS: 0 }) * diameterM) / air.conductivityWPerMK,
      139.1349397,
      1e-8,
    );
  });

  it('reports a Rayleigh number above 10¹²', () => {
    expect([1, 10].map((diameterM) => at(churchill, { surfaceK: 400, diameterM, windMPerS: 0 }).outOfRange)).toEqual([
      false,
      true,
    ]);
  });
});

describe('ciobanca', () => {
  const ciobanca = { name: 'ciobanca' };

  it('makes up eq. 14 together with radiation', () => {
    const total =
      alpha(ciobanca, { windMPerS: 4, emissivity: 0.84 }) + radiationCoefficient(0.84, JACKET.surfaceK, JACKET.airK);
    expect(total).toBeCloseTo(9.28 + 1.15 + 13.92, 9);
  });

  it('takes eqs. 8 and 9 for bare pipe', () => {
    const bare = { bare: true, diameterM: 0.8, surfaceK: celsius(104), airK: celsius(0) };
    expect(alpha(ciobanca, { ...bare, windMPerS: 0 })).toBeCloseTo(5.67, 2);
    // With 1.293 kg/m³, 1005 J/(kg·K) and 0.0241 W/(m·K), Pe = 215 680.
    expectNear(alpha(ciobanca, { ...bare, windMPerS: 5 }), 32.26, 0.003);
  });

  it('reports a surface above 125 °C', () => {
    expect([125, 126].map((surfaceC) => at(ciobanca, { surfaceK: celsius(surfaceC) }).outOfRange)).toEqual([
      false,
      true,
    ]);
  });
});

it('has no jump as the wind dies, and never falls as it rises', () => {
  const correlations = [
    KOSTOV,
    { name: 'iso-12241' },
    { name: 'astm-c680', shapeFactor: 1.016 },
    { name: 'churchill' },
    { name: 'ciobanca' },
  ];
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(
      fc.constantFrom(...correlations),
      between(0.05, 2),
      between(290, 390),
      between(0.2, 30),
      (correlation, diameterM, surfaceK, wind) => {
        const inWind = (windMPerS) => alpha(correlation, { diameterM, surfaceK, windMPerS, emissivity: 0.3 });
        expectNear(inWind(1e-9), inWind(0), 1e-3);
        expect(inWind(wind * 1.1)).toBeGreaterThanOrEqual(inWind(wind));
      },
    ),
  );
});
