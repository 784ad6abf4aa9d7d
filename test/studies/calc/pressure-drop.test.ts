import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { waterViscosityPaS } from '../../../src/physics/viscosity.js';
import { calculate } from '../../../src/studies/calc/calculate.js';

const drop = (section, conditions) => calculate({ calculate: 'pressure-drop', section, conditions });
const CRANE = { flow: '40 t/h', pressure: '40 bara', fluidTemperature: '450 °C' };
const WATER = { fluid: 'water', fluidTemperature: '20 °C', pressure: '5 bara' };

it.each([
  [298.15, 998, 889.7351],
  [373.15, 1000, 307.883622],
  [433.15, 1, 14.538324],
  [873.15, 100, 35.802262],
  [1173.15, 400, 64.154608],
])("gives IAPWS's check value of the viscosity at %d K and %d kg/m³", (kelvin, density, micro) => {
  expect(1e6 * waterViscosityPaS(kelvin, density)).toBeCloseTo(micro, 5);
});

it("reproduces Crane's example 7.10, and marks a pipe that is too small", () => {
  const result = calculate(readFileSync('config/cases/pressure-drop-crane.yaml', 'utf8'));
  expect(result.frictionFactor).toBeCloseTo(0.015273, 5);
  expect(result.velocityMPerS).toBeCloseTo(52.86, 2);
  expect(Math.abs(result.dropAtInletDensityPa / 274_800 - 1)).toBeLessThan(0.01);
  expect(result.sweep.map(({ dropPa }) => dropPa === null)).toEqual([true, false, false, false, false]);
});

it('follows the steam as it expands', () => {
  // With Crane's K of 15.59, a march with iapws and SciPy loses 281 595 Pa by friction.
  const result = drop({ length: '120 m', bore: '146.36 mm', frictionFactor: 0.015, lossCoefficient: 3.29 }, CRANE);
  expect(result.frictionPa / 281_595).toBeCloseTo(1, 2);
  const flux = 40 / 3.6 / ((Math.PI / 4) * 0.14636 ** 2);
  expect(result.accelerationPa / (flux * (result.outletVelocityMPerS - result.velocityMPerS))).toBeCloseTo(1, 3);
});

it('agrees with the closed form for an isothermal gas when most of the pressure is lost', () => {
  // p₁² − p₂² = G²·p₁v₁·(K + 2·ln(p₁/p₂)). Hot, thin steam is nearly ideal.
  const conditions = { flow: '1.3 t/h', pressure: '3 bara', fluidTemperature: '500 °C' };
  const found = drop({ length: '200 m', bore: '70 mm', frictionFactor: 0.005 }, conditions);
  const [inlet, outlet] = [3e5, found.outletPressurePa];
  const head = found.densityKgPerM3 * found.velocityMPerS ** 2 * inlet;
  expect((inlet ** 2 - outlet ** 2) / (head * (found.resistance + 2 * Math.log(inlet / outlet)))).toBeCloseTo(1, 2);
});

it('gives Hagen–Poiseuille and the head of a rise for water', () => {
  // At 20 °C: 1.0015 mPa·s and 998.4 kg/m³.
  const found = drop({ length: '10 m', bore: '10 mm', rise: '5 m' }, { ...WATER, flow: '0.01 kg/s' });
  expect(found.frictionPa).toBeCloseTo((128 * 1.0015e-3 * 10 * 0.01) / (998.4 * Math.PI * 1e-8), 0);
  expect(found.elevationPa / (998.4 * 9.80665 * 5)).toBeCloseTo(1, 4);
});

it.each([
  [{ bore: '60 mm' }, CRANE, /speed of sound/],
  [{ bore: '50 mm' }, { ...WATER, fluidTemperature: '150 °C', flow: '20 t/h' }, /would boil/],
  [{ bore: '50 mm' }, { ...CRANE, fluidTemperature: '90 °C' }, /not steam/],
  [{ pipeDiameter: 'DN 50' }, CRANE, /go together/],
])('refuses %j', (section, conditions, message) => {
  expect(() => drop({ length: '120 m', ...section }, conditions)).toThrow(message);
});
