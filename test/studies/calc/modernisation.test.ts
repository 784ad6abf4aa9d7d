import { expect, it } from 'vitest';
import { calculate } from '../../../src/index.js';
import { calculateCase } from '../../../src/studies/calc/calculate.js';
import { caseText } from '../../support/cases.js';
import { expectNear } from '../../support/near.js';

it("gives Kujawa and Stachel's Table 5, and a payback", () => {
  const result = calculate(`${caseText('modernisation-nfosigw')}investment: 722060 EUR\nheatPrice: 10 EUR/GJ\n`);
  expectNear(result.beforeGJ, 11_392.8, 3e-4);
  expectNear(result.afterGJ, 4174.4, 1e-4);
  expect(result.relativeSaving).toBeCloseTo(0.634, 3);
  expect(result.paybackYears).toBeCloseTo(10, 3);
  expect(result.methods).toMatchObject({ exact: null, simplified: null });
});

const twelve = (value) => Array.from({ length: 12 }, () => value);
const pipe = (mm) => ({
  sections: [
    {
      length: '1 km',
      pipeDiameter: '100 mm',
      insulation: [{ conductivity: '0.05 W/mK', thickness: `${mm} mm` }],
      buried: { depth: '1 m', soil: '1 W/mK' },
    },
  ],
});
const JANUARY = {
  calculate: 'modernisation',
  heatingCurve: [
    { air: '-10 °C', fluid: '110 °C' },
    { air: '0 °C', fluid: '70 °C' },
  ],
  climate: { heatingDays: [31, ...twelve(0).slice(1)], airTemperature: twelve('0 °C'), groundTemperature: '10 °C' },
  before: pipe(50),
  after: pipe(150),
};
/** For each kelvin between the water and the ground. */
const GJ_PER_K = (8.64e-5 * 1000 * 31) / (Math.LN2 / (0.1 * Math.PI) + Math.acosh(10) / (2 * Math.PI));

it('follows the heating curve hour by hour in the exact method, and at the mean in the simplified one', () => {
  const hoursAt = [{ '-10 °C': 372, '10 °C': 372 }, ...twelve({}).slice(1)];
  const { methods, method } = calculate({ ...JANUARY, climate: { ...JANUARY.climate, hoursAt } });
  expect(method).toBe('exact');
  expectNear(methods.exact.beforeGJ, 80 * GJ_PER_K, 1e-8);
  expectNear(methods.simplified.beforeGJ, 60 * GJ_PER_K, 1e-8);
});

it('takes the hours from a weather year', () => {
  const month = Uint8Array.from({ length: 8760 }, (_, hour) => new Date(hour * 3_600_000).getUTCMonth() + 1);
  const year = {
    name: 'test',
    hours: 8760,
    month,
    airK: Float64Array.from(month, (_, hour) => (hour % 2 ? 263.15 : 283.15)),
  };
  const { result } = calculateCase(JSON.stringify({ ...JANUARY, summer: { fluid: '70 °C' } }), { year });
  expectNear(result.beforeGJ, (80 + (60 * 334) / 31) * GJ_PER_K, 1e-8);
});

it("brackets the paper's buried pair with plausible foams and soils", () => {
  const pairGJ = (foam, soil) => {
    const text = caseText('modernisation-methods').replaceAll('0.031 W', `${foam} W`).replaceAll('1.4 W', `${soil} W`);
    return calculate(text).methods.exact.sections.find(({ id }) => id === 'pair').lossGJ;
  };
  expect(pairGJ(0.029, 1.2)).toBeLessThan(3574.3);
  expect(pairGJ(0.033, 1.6)).toBeGreaterThan(3609.8);
});

it.each([
  ['heatingCurve', { heatingCurve: undefined }],
  ['climate.groundTemperature', { climate: { ...JANUARY.climate, groundTemperature: undefined } }],
  ['after.sections', { after: {} }],
  ['method', { method: 'exact' }],
  ['heatPrice', { investment: '1000 EUR', heatPrice: '9 USD/GJ' }],
])('names %s when it is wrong or missing', (field, changes) => {
  expect(() => calculate({ ...JANUARY, ...changes })).toThrow(`${field}: `);
});
