import { describe, expect, it } from 'vitest';
import { repairList } from '../../src/repairs/repair-list.js';
import { openStore } from '../support/record.js';
import { HEADER, importRows, NIGHT, paperBalance, paperLoss, row, surveyPlant } from '../support/surveys.js';

const GJ_PER_W_YEAR = 8760 * 3600e-9;
const DESIGN = Math.log(490 / 273) / (2 * Math.PI * 0.05);
const weather = { airTemperature: '10 °C', windSpeed: '3 m/s' };
const inYear = (resistance, fluid = 227, air = 10) =>
  paperBalance(resistance, fluid, { air, wind: 3, angleFactor: 0.73 }).loss;
const surveyed = (section, resistance) => row(section, paperBalance(resistance, 227).surface);

async function listOf(changes, rows = [surveyed('A', 1), surveyed('B', 0.5)], options = {}) {
  const [plant, store] = [surveyPlant(changes), openStore()];
  await importRows(plant, store, rows, options);
  return repairList(plant, store, { curves: true, ...options });
}

describe('the repair list without telemetry', () => {
  it('follows eqs. 19 to 21 and 26', async () => {
    const list = await listOf({ retrofit: { weather, cost: '200 EUR/m' } });
    const savingGJ = 1.38 * 100 * (inYear(0.5) - inYear(DESIGN)) * GJ_PER_W_YEAR;
    const [first, second] = list.sections;
    expect(first).toMatchObject({
      rank: 1,
      section: 'B',
      annualLossGJPerM: expect.closeTo(inYear(0.5) * GJ_PER_W_YEAR, 4),
      savingGJ: expect.closeTo(savingGJ, 2),
      savingMoney: expect.closeTo(10 * savingGJ, 1),
      savingCo2Kg: expect.closeTo(60 * savingGJ, 0),
      investment: 20_000,
      paybackYears: expect.closeTo(2000 / savingGJ, 4),
      class: 'A',
      // Fifteen years at 8 % are worth 8.5595 years' savings.
      npv: expect.closeTo(8.5595 * 10 * savingGJ - 20_000, -1),
    });
    expect([second.section, second.class]).toEqual(['A', 'C']);
    expect(list.assumptions.join(' ')).toMatch(
      /design insulation.*8760 hours.*survey's temperature.*15 years.*30 to 40 %/,
    );
  });

  it("spans a payback's range as a reading that is off by twice its uncertainty would", async () => {
    const none = {
      localLossFactor: 0,
      jacketDiameter: '0 mm',
      emissivity: 0,
      windSpeed: '0 m/s',
      airTemperature: '0 K',
      radiantTemperature: '0 K',
    };
    const changes = {
      sections: [...'ABC'].map((id) => ({ id })),
      surveys: { uncertainty: none },
      retrofit: { weather, cost: '200 EUR/m' },
    };
    const [hot, read, cool] = (await listOf(changes, [row('A', 13), row('B', 11), row('C', 9)])).sections;
    expect(read.paybackRangeYears[0] / hot.paybackYears).toBeCloseTo(1, 1.5);
    expect(read.paybackRangeYears[1] / cool.paybackYears).toBeCloseTo(1, 1.5);
  });

  it('gives null and the reason where a cost or a price is missing, and still ranks', async () => {
    const [first] = (await listOf({})).sections;
    expect(first).toMatchObject({ section: 'B', investment: null, paybackYears: null, class: null, npv: null });
    expect(first.affordableCostPerM).toBeCloseTo((4 * first.savingMoney) / 100, 6);
    expect(first.reasons).toEqual([expect.stringMatching(/cost of a repair is unknown/)]);
    const plain = await listOf({ site: { name: 'Works' }, retrofit: { cost: '200 EUR/m', budget: '1000' } });
    expect(plain.sections[0]).toMatchObject({ section: 'B', savingMoney: null, savingCo2Kg: null, paybackYears: null });
    expect(plain).toMatchObject({
      budget: null,
      totals: { savingMoney: null },
      weather: { source: 'survey', meanAirC: expect.closeTo(0, 6) },
    });
  });

  it('does not divide one currency by another', async () => {
    const [first] = (await listOf({ retrofit: { cost: '900 PLN/m' } })).sections;
    expect([first.paybackYears, first.reasons[0]]).toEqual([null, expect.stringMatching(/in PLN and the heat in EUR/)]);
    await expect(listOf({ retrofit: { cost: '200 EUR/m', budget: '5000 USD' } })).rejects.toThrow(/budget is in USD/);
  });

  it('takes the cost by diameter, and the best set for a budget', async () => {
    const sections = [
      { id: 'A', length: '60 m' },
      { id: 'B', length: '50 m' },
      { id: 'C', length: '50 m' },
      { id: 'D' },
    ];
    const cost = [{ upTo: 'DN 200', cost: '1 EUR/m' }, { upTo: 'DN 250', cost: '100 EUR/m' }, { cost: '999 EUR/m' }];
    const rows = [surveyed('A', 0.45), surveyed('B', 0.5), surveyed('C', 0.5), surveyed('D', 3)];
    const list = await listOf({ sections, retrofit: { weather, cost, budget: '10 000 EUR' } }, rows);
    expect(list.budget).toMatchObject({ chosen: ['B', 'C'], investment: 10_000, proven: true });
    expect(list.sections.at(-1)).toMatchObject({ section: 'D', paybackYears: null, class: 'D', chosen: false });
    expect(list.totals).toMatchObject({ sections: 3, investment: 16_000 });
  });

  it('runs a heating season on a heating curve', async () => {
    const monthly = [-5, -5, 5, 15, 15, 15, 15, 15, 15, 15, 5, -5].map((degrees) => `${degrees} °C`);
    const heatingCurve = [
      { air: '15 °C', fluid: '70 °C' },
      { air: '-15 °C', fluid: '130 °C' },
    ];
    const line = { fluid: 'water', retrofit: { operation: { season: { from: '11-01', to: '03-31' }, heatingCurve } } };
    const [first] = (await listOf({ line, retrofit: { weather: { ...weather, airTemperature: monthly } } })).sections;
    expect(first.hours).toBe(151 * 24);
    expect(first.annualLossGJPerM).toBeCloseTo((90 * inYear(0.5, 110, -5) + 61 * inYear(0.5, 90, 5)) * 86_400e-9, 4);
  });

  it('appraises a bare pipe without a survey, and leaves an unsurveyed jacket unranked', async () => {
    const standard = { insulation: [{ conductivity: '0.05 W/(m·K)', thickness: '108.5 mm' }] };
    const sections = [
      { id: 'A' },
      { id: 'B' },
      { id: 'C', insulation: [], jacketDiameter: undefined, retrofit: { standard } },
    ];
    const list = await listOf({ sections, line: { fluidTemperature: '227 °C' }, retrofit: { weather } }, [
      surveyed('A', 1),
    ]);
    const bareW = paperLoss({ surface: 227, air: 10, wind: 3, angleFactor: 0.73, diameter: 0.273 });
    expect(list.sections).toMatchObject([
      {
        section: 'C',
        basis: 'design',
        savingGJ: expect.closeTo(138 * (bareW - inYear(DESIGN)) * GJ_PER_W_YEAR, 1),
        savingUncertaintyGJ: null,
      },
      { section: 'A', basis: 'survey' },
      { section: 'B', rank: null, savingGJ: null, annualLossGJPerM: expect.closeTo(inYear(DESIGN) * GJ_PER_W_YEAR, 4) },
    ]);
  });

  it('draws Figs. 5 to 7 through the section as it is and to standard', async () => {
    const { curves, sections } = await listOf({ retrofit: { weather } });
    expect(curves).toMatchObject([{ section: 'B', toStandard: { relativeLoss: expect.closeTo(1, 6) } }]);
    expect(curves[0].asItIs.annualLossGJPerM).toBeCloseTo(sections[0].annualLossGJPerM, 6);
    for (const point of curves[0].points)
      expect(point.jacketLossWPerM).toBeCloseTo(paperLoss({ surface: point.differenceK }), 6);
  });

  it('says why there is none', () => {
    expect(repairList(surveyPlant(), openStore())).toMatchObject({
      sections: [],
      reason: expect.stringMatching(/Import a survey/),
    });
  });
});

describe('sheltered sections', () => {
  const soil = { depth: '1.5 m', soil: '1.5 W/(m·K)' };
  const retrofit = { weather, standard: { thickness: '150 mm' } };
  const thicker = Math.log(573 / 273) / (2 * Math.PI * 0.05);

  it('buries a pipe behind its soil, in the ground of each month', async () => {
    const groundTemperature = Array.from({ length: 12 }, (_, month) => (month < 6 ? '5 °C' : '15 °C'));
    const ground = (diameter) => Math.acosh(3 / diameter) / (2 * Math.PI * 1.5);
    const surface = 5 + (222 * ground(0.49)) / (1 + ground(0.49));
    const [first] = (
      await listOf({ sections: [{ id: 'A', buried: soil, groundTemperature }], retrofit }, [row('A', surface)])
    ).sections;
    const kelvinGJ = (181 * 222 + 184 * 212) * 86_400e-9;
    expect(first.resistanceMKPerW).toBeCloseTo(1, 6);
    expect(first.annualLossGJPerM).toBeCloseTo(kelvinGJ / (1 + ground(0.49)), 5);
    expect(first.standardLossGJPerM).toBeCloseTo(kelvinGJ / (thicker + ground(0.573)), 5);
  });

  it("keeps an indoor pipe in its room's still air, whatever the weather", async () => {
    const sections = [{ id: 'A', indoor: true, roomTemperature: '20 °C' }];
    const list = await listOf({ sections, retrofit }, [`${NIGHT},A,40,,9,,227`], { header: HEADER });
    const lossW = Math.PI * 0.49 * (1.16 * (20 / 0.49) ** 0.25 * 20 + 0.95 * 5.670374e-8 * (313.15 ** 4 - 293.15 ** 4));
    expect(list.sections[0].annualLossGJPerM).toBeCloseTo(lossW * GJ_PER_W_YEAR, 4);
    expect(list.warnings).toEqual([]);
  });

  it.each(['duct', 'chamber'])('saves in a %s, unless the thicker jacket would not fit', async (kind) => {
    const box = (id, width) => ({
      id,
      [kind]: { ...soil, width, height: '1.5 m' },
      groundTemperature: '8 °C',
      returnPipe: { temperature: '90 °C' },
    });
    const tight = { ...box('B', '0.5 m'), returnPipe: undefined };
    const [roomy, narrow] = (
      await listOf({ sections: [box('A', '1.5 m'), tight], retrofit }, [row('A', 90), row('B', 90)])
    ).sections;
    expect(roomy.savingGJ).toBeGreaterThan(0);
    // The return pipe counts as well.
    expect(roomy.standardLossGJ).toBeGreaterThan(138 * roomy.standardLossGJPerM + 1);
    expect([narrow.savingGJ, narrow.reasons[0]]).toEqual([null, expect.stringMatching(/573 mm does not fit/)]);
  });
});
