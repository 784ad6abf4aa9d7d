import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { Random } from '../../../src/demo/simulator/random.js';
import { calculateCase } from '../../../src/studies/calc/calculate.js';
import { paperBalance, paperLoss } from '../../support/surveys.js';

const KRUCZEK = parse(readFileSync(new URL('../../../config/cases/survey-kruczek.yaml', import.meta.url), 'utf8'));

function calculate({ section = {}, conditions = {}, ...rest } = {}) {
  const changed = {
    ...KRUCZEK,
    ...rest,
    section: { ...KRUCZEK.section, ...section },
    conditions: { ...KRUCZEK.conditions, ...conditions },
  };
  return calculateCase(JSON.stringify(changed)).result;
}

describe("Kruczek's Table 1", () => {
  it('gives the loss and each contribution', () => {
    const result = calculate();
    expect(result.lossWPerM).toBeCloseTo(529.7, 1);
    expect(result.standardUncertaintyWPerM).toBeCloseTo(61.8, 1);
    expect(result.expandedUncertaintyWPerM).toBeCloseTo(123.6, 1);
    expect(result.contributions.map((part) => Number(part.contributionWPerM.toFixed(1)))).toEqual([
      19.2, 10, 2.3, 30.1, 47.9, -7.5, -9.3, 0,
    ]);
    expect(result).toMatchObject({ resistanceMKPerW: null, relativeLoss: null, efficiency: null, lossW: null });
  });

  it('agrees with a Monte Carlo run of eq. 23', () => {
    const random = new Random(2013);
    const losses = Float64Array.from({ length: 50_000 }, () => {
      const draw = (value, uncertainty) => value + random.normal(uncertainty);
      const inputs = { diameter: draw(0.49, 0.01), emissivity: draw(0.95, 0.02), wind: draw(2.5, 0.2) };
      return (
        draw(1.38, 0.05) *
        paperLoss({ ...inputs, surface: draw(11.2, 1), air: draw(0, 0.2), radiant: draw(0, 1), angleFactor: 0.807 })
      );
    });
    const mean = losses.reduce((sum, loss) => sum + loss) / losses.length;
    const deviation = Math.sqrt(losses.reduce((sum, loss) => sum + (loss - mean) ** 2, 0) / losses.length);
    const { lossWPerM, standardUncertaintyWPerM, expandedUncertaintyWPerM } = calculate();
    const inside = losses.filter((loss) => Math.abs(loss - lossWPerM) <= expandedUncertaintyWPerM).length;
    expect(mean / lossWPerM).toBeCloseTo(1, 2);
    expect(Math.abs(deviation / standardUncertaintyWPerM - 1)).toBeLessThan(0.01);
    expect(inside / losses.length).toBeCloseTo(0.954, 2);
  });
});

describe('a survey case', () => {
  const steam = { fluidTemperature: '227 °C' };

  it('gives the resistances of eqs. 15 and 18', () => {
    const result = calculate({ conditions: steam });
    expect(result.surfaceResistanceMKPerW).toBeCloseTo(11.2 / (529.7 / 1.38), 5);
    expect(result.resistanceMKPerW).toBeCloseTo(215.8 / (529.7 / 1.38), 3);
  });

  it('loses just the permitted loss in the weather for which it is stated', () => {
    const standard = { loss: '120 W/m', airTemperature: '0 °C', windSpeed: '2.5 m/s' };
    const result = calculate({ conditions: { ...steam, windAngleFactor: 1 }, standard });
    expect(result.standard.jacketLossWPerM).toBeCloseTo(120, 4);
    expect(result.relativeLoss).toBeCloseTo(paperLoss({ surface: 11.2 }) / 120, 4);
  });

  it("carries a permitted loss over to the survey's weather and fluid by its resistance", () => {
    const standard = { loss: '120 W/m', fluidTemperature: '250 °C', airTemperature: '10 °C', windSpeed: '5 m/s' };
    // Eqs. 2 to 6 by hand: α_c = 40.69 and α_r = 4.94 W/(m²·K).
    const resistance = 240 / 120 - 1 / (Math.PI * 0.49 * 45.63);
    const result = calculate({ conditions: steam, standard }).standard;
    expect(result.resistanceMKPerW).toBeCloseTo(resistance, 4);
    expect(result.jacketLossWPerM).toBeCloseTo(paperBalance(resistance, 227, { angleFactor: 0.807 }).loss, 1);
  });

  it('follows eq. 10 for a thickness with λ(T)', () => {
    const [a0, a1, a2] = [0.035, 1e-4, 4e-7];
    const standard = { insulation: [{ conductivity: { a0, a1, a2 }, thickness: '150 mm' }], emissivity: 0.3 };
    const { surfaceC: t, jacketLossWPerM } = calculate({
      section: { pipeDiameter: '273 mm' },
      conditions: steam,
      standard,
    }).standard;
    const integral = a0 * (227 - t) + (a1 * (227 ** 2 - t ** 2)) / 2 + (a2 * (227 ** 3 - t ** 3)) / 3;
    expect(jacketLossWPerM).toBeCloseTo((2 * Math.PI * integral) / Math.log(573 / 273), 3);
    expect(jacketLossWPerM).toBeCloseTo(
      paperLoss({ surface: t, diameter: 0.573, emissivity: 0.3, angleFactor: 0.807 }),
      3,
    );
  });

  it("gives Ciobanca's Table 3, and holds the efficiency against 80 %", () => {
    const measured = (surfaceTemperature) =>
      calculate({
        convection: 'ciobanca',
        section: { pipeDiameter: '800 mm', jacketDiameter: '1000 mm', localLossFactor: 1, pipeEmissivity: 0.84 },
        conditions: {
          surfaceTemperature,
          airTemperature: '-11 °C',
          radiantTemperature: '-11 °C',
          windSpeed: '2 m/s',
          windAngleFactor: 1,
          fluidTemperature: '116 °C',
        },
      });
    expect(measured('1 °C').lossWPerM).toBeCloseTo(723, 0);
    expect(Math.abs(measured('1 °C').efficiency - 0.905)).toBeLessThan(0.005);
    expect(measured('1 °C').meetsEfficiency).toBe(true);
    expect(measured('20 °C').meetsEfficiency).toBe(false);
  });

  it('takes the mean of several pieces, and its standard deviation', () => {
    const result = calculate({
      conditions: { surfaceTemperature: ['9.2 °C', '11.2 °C', '13.2 °C'] },
      uncertainty: { surfaceTemperature: '0 K' },
    });
    expect(result.lossWPerM).toBeCloseTo(529.7, 1);
    expect(result.standardDeviationOfMeanK).toBeCloseTo(2 / Math.sqrt(3), 9);
    expect(result.contributions[4].contributionWPerM).toBeCloseTo((47.9 * 2) / Math.sqrt(3), 0);
  });

  it('agrees with a loss case, in a wind across the pipe and on the bare pipe', () => {
    const conditions = { surfaceTemperature: '11.2 °C', airTemperature: '0 °C', windSpeed: '2.5 m/s', ...steam };
    const section = { ...KRUCZEK.section, pipeDiameter: '273 mm', localLossFactor: 1 };
    const as = (kind, convection) =>
      calculateCase(JSON.stringify({ calculate: kind, convection, section, conditions })).result;
    for (const kind of ['survey', 'loss']) {
      expect(as(kind, 'iso-12241').lossWPerM).toBeCloseTo(paperLoss({ surface: 11.2 }), 2);
      expect(as(kind, 'kostov').bareLossWPerM).toBeCloseTo(as('loss', 'churchill').bareLossWPerM, 6);
    }
  });

  it('takes a name, the pressure of saturated steam and a wind direction', () => {
    const result = calculate({
      name: 'Segment 21',
      section: { bearing: '100 deg' },
      conditions: { pressure: '9 barg', atmosphere: '100 kPa', windDirection: '145 deg', windAngleFactor: undefined },
    });
    expect(result).toMatchObject({ fluidC: expect.closeTo(179.89, 2), windAngleFactor: expect.closeTo(0.73, 9) });
  });

  it('names the method, any range exceeded, and what the loss per length leaves out', () => {
    const hot = calculate({ conditions: { surfaceTemperature: '150 °C' } });
    expect(hot).toMatchObject({ outOfRange: true, warnings: [expect.stringContaining('within 100 K')] });
    expect(calculate({ section: { buried: { depth: '1 m', soil: '1.6 W/mK' } } }).correlation).toBe('buried');
    const supported = calculate({ section: { length: '100 m', supports: { count: 10, loss: '200 W' } } });
    expect(supported.lossW).toBeCloseTo(52_970 + 2000, -1);
    expect(supported.warnings.join()).toContain('Supports and fittings');
  });

  it('counts a breath of wind that calm air may hide', () => {
    expect(calculate({ conditions: { windSpeed: '0 m/s' } }).contributions[3].contributionWPerM).toBeGreaterThan(5);
  });

  it.each([
    [{ surfaceTemperature: '-1 °C' }, /surfaceTemperature: The surface must be warmer than the air/],
    [{ fluidTemperature: '10 °C' }, /hotter than the fluid/],
    [{ windSpeed: undefined }, /windSpeed: Missing/],
    [{ radiantTemperature: '90 °C' }, /would gain heat/],
  ])('refuses %o', (conditions, message) => {
    expect(() => calculate({ conditions })).toThrow(message);
  });
});
