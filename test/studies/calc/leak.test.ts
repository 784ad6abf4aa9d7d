import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { calculate } from '../../../src/studies/calc/calculate.js';

const POUND = 0.45359237;
const leak = (keys) => calculate({ calculate: 'leak', ...keys });
const inPounds = (kgPerS) => (kgPerS * 3600) / POUND;
const pounds = (keys) => inPounds(leak(keys).flowKgPerS);

describe('a failed trap', () => {
  it("reproduces AM0017's example", () => {
    const { massKg } = calculate(readFileSync('config/cases/leak-am0017.yaml', 'utf8'));
    expect(massKg / 622_083).toBeCloseTo(1, 3);
  });

  it.each([
    [1 / 32, 15, 0.85],
    [1 / 32, 100, 3.3],
    [1 / 32, 150, 4.8],
    [1 / 16, 15, 3.4],
    [1 / 16, 100, 13.2],
    [1 / 8, 150, 75.8],
  ])("reproduces DOE's table at %f in and %d psig", (inches, psig, printed) => {
    const found = pounds({ method: 'doe', orifice: `${inches} in`, pressure: `${psig} psig` });
    expect(Math.abs(found / printed - 1)).toBeLessThan(0.015);
  });

  it("prices DOE's example by the pound, within the span of the methods", () => {
    const keys = { orifice: '0.125 in', pressure: '150 psig', service: 'drip', steamPrice: '10 USD/klb' };
    const result = leak({ ...keys, method: 'doe' });
    expect(result.cost / 6640).toBeCloseTo(1, 3);
    expect(result.flowRangeKgPerS.map(inPounds)).toEqual([expect.closeTo(62.4, 1), expect.closeTo(103.9, 1)]);
    expect(result.costRange[0] / (62.4 * 87.6)).toBeCloseTo(1, 2);
    expect(pounds(keys)).toBeCloseTo(69.0, 0);
    expect(pounds({ ...keys, state: 'leaking' })).toBeCloseTo(69 / 4, 1);
  });

  it('gives the reduced Napier example when choked, and less against the atmosphere', () => {
    const keys = { method: 'napier-reduced', orifice: '0.1875 in', pressure: '5 psig' };
    expect(pounds({ ...keys, backPressure: '5 psia' })).toBeCloseTo(16.78, 1);
    expect(pounds(keys)).toBeCloseTo(16.78 * Math.sqrt((1 - (14.696 / 19.696) ** 2) / 0.75), 1);
  });

  it('passes less superheated steam, by the root of its density', () => {
    // Steam tables at 1 MPa: 0.19436 m³/kg saturated, and 0.25799 at 300 °C.
    const keys = { orifice: '3 mm', pressure: '1 MPa', state: 'blowing' };
    expect(pounds({ ...keys, temperature: '300 °C' }) / pounds(keys)).toBeCloseTo(Math.sqrt(0.19436 / 0.25799), 3);
  });
});

describe("MEASUR's leak survey", () => {
  const steam = { pressure: '200 psig', temperature: '400 °F' };

  it('sizes a plume, and says where it leaves the table', () => {
    const plume = { plume: '8 ft', pressure: '300 psig' };
    expect(pounds({ ...plume, airTemperature: '80 °F' })).toBeCloseTo(447.426, 3);
    expect(leak({ ...plume, airTemperature: '80 °F' }).warnings).toEqual([]);
    expect(leak({ ...plume, airTemperature: '-5 °C' }).warnings).toEqual([expect.stringMatching(/colder air/)]);
    expect(leak({ plume: '4 ft', pressure: '115 psig' }).flowRangeKgPerS.map(inPounds)).toEqual([
      expect.closeTo(10, 6),
      expect.closeTo(50 + (2 / 3) * 230, 6),
    ]);
  });

  it('sizes a hole', () => {
    // MEASUR prints 482.71. The same formula with the isentropic exponent of iapws, 1.290, gives 482.165.
    expect(pounds({ ...steam, orifice: '0.25 in' })).toBeCloseTo(482.165, 1);
  });

  it('prices a leak behind a valve and behind a turbine', () => {
    const keys = { ...steam, flow: '500 lb/h' };
    expect(leak(keys).energyGJ / 1.05505585262 / 5291.35).toBeCloseTo(1, 4);
    const fuel = { heatPrice: '16.089 USD/MMBtu', feedwaterTemperature: '70 °F', efficiency: '60 %' };
    const turbine = { pressure: '300 psig', temperature: '500 °F', efficiency: '90 %', powerPrice: '0.1 USD/kWh' };
    expect(leak({ ...keys, ...fuel }).cost / 137_405.72).toBeCloseTo(1, 3);
    expect(leak({ ...keys, ...fuel, turbine }).cost / 133_436.27).toBeCloseTo(1, 3);
  });
});

it.each([
  [{ pressure: '5 barg' }, /one of "orifice", "plume" and "flow"/],
  [{ orifice: '3 mm', pressure: '5 barg', backPressure: '6 barg' }, /must be above/],
  [{ orifice: '3 mm', pressure: '5 barg', temperature: '90 °C' }, /not steam/],
  [{ plume: '1 m', pressure: '5 barg', state: 'leaking' }, /goes with "orifice"/],
])('refuses %j', (keys, message) => {
  expect(() => leak(keys)).toThrow(message);
});
