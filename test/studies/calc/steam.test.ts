import { expect, it } from 'vitest';
import { calculate } from '../../../src/index.js';

const steam = (conditions) => calculate({ calculate: 'steam', conditions });

it.each([
  [{ pressure: '3 MPa', temperature: '500 K' }, 'liquid', 975.54],
  [{ pressure: '1 MPa' }, 'saturated', 2777.12],
  [{ temperature: '453.035632 K', dryness: 0 }, 'liquid', 762.68],
  [{ pressure: '9 barg', atmosphere: '100 kPa', dryness: '50 %' }, 'wet', 1769.9],
  [{ pressure: '1 MPa', temperature: '179.5 °C', fluid: 'steam' }, 'saturated', 2777.12],
])('finds the state of %j', (conditions, phase, enthalpy) => {
  expect(steam(conditions)).toMatchObject({ phase, enthalpyJPerKg: expect.closeTo(enthalpy * 1000, -1.5) });
});

it('finds the temperature from the enthalpy', () => {
  expect(steam({ pressure: '3.5 kPa', enthalpy: '3335.68375 kJ/kg' }).temperatureC).toBeCloseTo(426.85, 4);
});

it('warns of water that may be a low reading of steam, and refuses region 3', () => {
  expect(steam({ pressure: '1 MPa', temperature: '179.5 °C' }).warnings.join()).toContain('fluid: steam');
  expect(() => steam({ pressure: '25 MPa', temperature: '650 K' })).toThrow(
    'conditions.pressure: This state is outside',
  );
});

it.each(['-150 °C', '360 °C', '700 °C'])('has no saturated state at %s', (temperature) => {
  expect(() => steam({ temperature })).toThrow('conditions.temperature: We have saturated steam only from 0 to 350 °C');
});

it.each(['0 °C', '32 °F'])('has the first row of the steam tables, at %s', (temperature) => {
  expect(steam({ temperature })).toMatchObject({
    pressurePa: expect.closeTo(611.2, 1),
    enthalpyJPerKg: expect.closeTo(2500.9e3, -2),
  });
});
