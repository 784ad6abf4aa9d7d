import { expect, it } from 'vitest';
import { airAt, dewPointK } from '../../src/physics/air.js';
import { celsius } from '../../src/physics/constants.js';
import { saturationPressurePa, saturationTemperatureK } from '../../src/physics/if97.js';
import { hasIapws, mapInPython } from '../support/iapws.js';
import { expectNear } from '../support/near.js';

it('gives the standard atmosphere at sea level', () => {
  const air = airAt(288.15);
  expectNear(air.densityKgPerM3, 1.225, 1e-4);
  expectNear(air.kinematicViscosityM2PerS, 1.4607e-5, 1e-3);
  expectNear(air.conductivityWPerMK, 0.02534, 5e-3);
});

it('is thinner, and so kinematically more viscous, at a lower pressure', () => {
  expectNear(airAt(288.15, 101_325 / 2).kinematicViscosityM2PerS, 2 * 1.4607e-5, 1e-3);
});

it.skipIf(!hasIapws)('is within 3 % of the equations of Lemmon in python3-iapws from 250 to 600 K', () => {
  const grid = [250, 273.15, 300, 350, 400, 500, 600].map((temperatureK) => [temperatureK]);
  const source =
    'from iapws.humidAir import Air\ndef f(t):\n    a = Air(T=t, P=0.101325)\n    return [a.rho, a.nu, a.k, a.Prandt]';
  for (const [index, expected] of mapInPython(source, grid).entries()) {
    const air = airAt(grid[index][0]);
    const ours = [air.densityKgPerM3, air.kinematicViscosityM2PerS, air.conductivityWPerMK, air.prandtl];
    for (const [at, value] of ours.entries()) expectNear(value, expected[at], 0.03);
  }
});

it.each([
  [20, 0.5],
  [30, 0.8],
  [45, 0.2],
  [10, 1],
])('finds the dew point at %d °C and a humidity of %d', (airC, humidity) => {
  const expectedK = saturationTemperatureK(humidity * saturationPressurePa(celsius(airC)));
  expect(Math.abs(dewPointK(celsius(airC), humidity) - expectedK)).toBeLessThan(0.1);
});
