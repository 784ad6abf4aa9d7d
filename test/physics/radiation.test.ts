import { expect, it } from 'vitest';
import { celsius } from '../../src/physics/constants.js';
import { KOSTOV } from '../../src/physics/convection.js';
import { radiantFluxWPerM2, radiationCoefficient } from '../../src/physics/radiation.js';
import { sectionLoss, surfaceLoss } from '../../src/physics/section.js';

it('gives a black body at 1000 K its 56.7 kW/m²', () => {
  expect(radiantFluxWPerM2(1, 1000, 0)).toBeCloseTo(56_703.7, 1);
});

it('has the coefficient 4εσT³ at no temperature difference, and a gain under warmer surroundings', () => {
  expect(radiationCoefficient(0.5, 300, 300)).toBeCloseTo(3.062, 3);
  expect(radiantFluxWPerM2(0.5, 280, 300)).toBeCloseTo(-55.38, 2);
});

it.each([150, 450])('radiates 71.5 W/m from a jacket at 40 °C, with steam at %d °C', (steamC) => {
  const section = { lengthM: 1, jacketDiameterM: 0.2, emissivity: 0.9, localLossFactor: 1 };
  const around = { airK: celsius(20), radiantK: celsius(20), windMPerS: 2, windAngleFactor: 1 };
  const surface = surfaceLoss(section, celsius(40), around, KOSTOV);
  expect(sectionLoss(section, surface, celsius(steamC), around).radiativeW).toBeCloseTo(71.5, 1);
});
