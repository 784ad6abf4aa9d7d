import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { outerDiameterM } from '../../src/physics/conduction.js';
import { KOSTOV } from '../../src/physics/convection.js';
import {
  designResistance,
  impliedResistance,
  lossPerMetreW,
  sectionLoss,
  solveSurface,
  surfaceLoss,
} from '../../src/physics/section.js';
import { expectNear } from '../support/near.js';

describe('local losses', () => {
  const section = { lengthM: 100, jacketDiameterM: 0.5, emissivity: 0.3, localLossFactor: 1 };
  const around = { airK: 300, radiantK: 300, windMPerS: 0, windAngleFactor: 1 };
  const surface = { surfaceK: 320, convectiveWPerM: 150, radiativeWPerM: 50, convectionWPerM2K: 20 };
  const loss = (changes, fluidK = 450, where = around) =>
    sectionLoss({ ...section, ...changes }, surface, fluidK, where);
  const design = { thicknessM: 0.01, areaM2: 0.09, conductivityWPerMK: 50, exponents: { b: 0.5, d: 0.5, e: 1 } };

  it('adds a loss for each support', () => {
    expect(loss({ supports: { count: 10, lossW: 210 } })).toEqual({
      lossW: 22_100,
      convectiveW: 15_000,
      radiativeW: 5000,
      supportsW: 2100,
    });
  });

  it("counts γ's share as a local loss, and doesn't apply it to the supports", () => {
    expect(loss({ localLossFactor: 1.38, supports: { count: 10, lossW: 210 } }).supportsW).toBeCloseTo(7600 + 2100, 6);
  });

  it("follows Kostov's eq. 10, with the jacket's coefficient unless one is given", () => {
    // 12.5·0.01²·150 × √(50/(0.01·12.5)) × √900 × 300/150
    expect(
      loss({ supports: { count: 2, design: { ...design, surfaceCoefficientWPerM2K: 12.5 } } }).supportsW,
    ).toBeCloseTo(2 * 225, 6);
    expect(loss({ supports: { count: 1, design } }).supportsW).toBeCloseTo(0.3 * Math.sqrt(250) * 60, 6);
  });

  it('has no loss by eq. 10 at the air temperature, and none known without the fluid temperature', () => {
    expect(loss({ supports: { count: 1, design } }, 300).supportsW).toBe(0);
    expect(loss({ supports: { count: 1, design } }, null)).toBeNull();
  });

  it('adds fittings as lengths of insulated and of bare pipe', () => {
    const fitted = { pipeDiameterM: 0.3, fittings: { insulatedM: 5, bareM: 2 } };
    expect(loss(fitted, 450, { ...around, surfaceWPerM2K: 10 }).supportsW).toBeCloseTo(
      5 * 200 + 2 * 10 * Math.PI * 0.3 * 150,
      6,
    );
    expect(loss(fitted, null)).toBeNull();
  });
});

describe('the solver', () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const logarithmic = (min, max) => fc.integer({ min: 0, max: 1000 }).map((step) => min * (max / min) ** (step / 1000));
  const layer = fc.record({
    thicknessM: logarithmic(1e-4, 0.3),
    conductivity: fc.record({ a0: logarithmic(0.01, 50), a1: between(0, 4e-5), a2: between(0, 2e-6) }),
  });
  const pipe = fc
    .record({
      pipeDiameterM: logarithmic(0.003, 5),
      layers: fc.array(layer, { maxLength: 10 }),
      innerWPerM2K: fc.option(logarithmic(5, 1e4), { nil: undefined }),
    })
    .map((each) => ({ ...each, jacketDiameterM: outerDiameterM(each.pipeDiameterM, each.layers) }));
  const correlation = fc.constantFrom(
    KOSTOV,
    { name: 'iso-12241' },
    { name: 'astm-c680', shapeFactor: 1.016 },
    { name: 'churchill' },
    { name: 'ciobanca' },
  );
  const weather = fc
    .record({
      airK: between(210, 330),
      skyK: fc.oneof(fc.constant(0), between(-40, 20)),
      windMPerS: fc.oneof(fc.constant(0), logarithmic(1e-3, 60)),
      windAngleFactor: between(0.46, 1),
    })
    .map((each) => ({ ...each, radiantK: each.airK + each.skyK }));
  const aboveAirK = fc.oneof(fc.constant(0), between(-1e-3, 1e-3), between(-120, 800));
  const sectionOf = (build, emissivity, more) => ({ ...build, emissivity, lengthM: 1, localLossFactor: 1, ...more });

  /** What passes the insulation leaves the surface, which lies between the temperatures around it. */
  function expectBalanced(section, fluidK, around, law, surface) {
    const known = [fluidK, around.airK, around.radiantK, around.returnK ?? fluidK];
    expect(surface.surfaceK).toBeGreaterThanOrEqual(Math.min(...known) - 1e-9);
    expect(surface.surfaceK).toBeLessThanOrEqual(Math.max(...known) + 1e-9);
    const givenOff = lossPerMetreW(surfaceLoss(section, surface.surfaceK, around, law));
    expect(
      Math.abs(fluidK - surface.surfaceK - givenOff * designResistance(section, fluidK, surface.surfaceK)),
    ).toBeLessThan(1e-4);
  }

  it('converges in the air, in calm and at no temperature difference too', () => {
    fc.assert(
      fc.property(pipe, between(0, 1), aboveAirK, weather, correlation, (build, emissivity, riseK, around, law) => {
        const section = sectionOf(build, emissivity);
        expectBalanced(
          section,
          around.airK + riseK,
          around,
          law,
          solveSurface(section, around.airK + riseK, 'design', around, law),
        );
      }),
      { numRuns: 1500 },
    );
  });

  it('converges underground, alone and in a pair', () => {
    fc.assert(
      fc.property(
        pipe,
        fc.option(pipe),
        fc.boolean(),
        logarithmic(0.2, 4),
        logarithmic(1, 30),
        aboveAirK,
        aboveAirK,
        (build, other, inDuct, soilWPerMK, room, riseK, otherRiseK) => {
          const sizeM = Math.max(build.jacketDiameterM, other?.jacketDiameterM ?? 0);
          const box = {
            widthM: 2 * sizeM * room,
            heightM: sizeM,
            wallThicknessM: 0.1 * sizeM,
            wallWPerMK: 1.7,
            surfaceWPerM2K: 8,
          };
          const laying = {
            kind: inDuct ? 'duct' : 'buried',
            depthM: 0.75 * sizeM * room,
            soilWPerMK,
            ...(inDuct && box),
          };
          const section = sectionOf(build, 0.9, {
            laying,
            returnPipe: other ? { ...other, spacingM: sizeM, counted: true } : undefined,
          });
          const around = { airK: 281, radiantK: 281, windMPerS: 0, windAngleFactor: 1, returnK: 281 + otherRiseK };
          expectBalanced(
            section,
            281 + riseK,
            around,
            KOSTOV,
            solveSurface(section, 281 + riseK, 'design', around, KOSTOV),
          );
        },
      ),
      { numRuns: 400 },
    );
  });

  it('gives back the resistance that it was given', () => {
    fc.assert(
      fc.property(logarithmic(0.001, 50), between(20, 500), weather, correlation, (resistance, riseK, around, law) => {
        const fluidK = Math.max(around.airK, around.radiantK) + riseK;
        const surface = solveSurface(sectionOf({ jacketDiameterM: 0.5 }, 0.5), fluidK, resistance, around, law);
        expectNear(impliedResistance(fluidK, surface), resistance, 1e-5);
      }),
    );
  });

  it('has no design solution for an unknown build', () => {
    const around = { airK: 280, radiantK: 280, windMPerS: 1, windAngleFactor: 1 };
    expect(solveSurface(sectionOf({ jacketDiameterM: 0.5 }, 0.5), 500, 'design', around, KOSTOV)).toBeNull();
  });
});
