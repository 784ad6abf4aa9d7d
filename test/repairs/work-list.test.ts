import { describe, expect, it } from 'vitest';
import { noInputs } from '../../src/monitor/windows/inputs.js';
import { repairList } from '../../src/repairs/repair-list.js';
import { surveyPlan } from '../../src/repairs/survey-plan.js';
import { workList } from '../../src/repairs/work-list.js';
import { calculate } from '../../src/studies/calc/calculate.js';
import { markRepaired } from '../../src/surveys/traps/history.js';
import { openStore } from '../support/record.js';
import { windowOf } from '../support/small-plant.js';
import { HEADER, importRows, paperBalance, paperLoss, row, surveyPlant } from '../support/surveys.js';
import { am0017, importTrapRows } from '../support/traps.js';

const YEAR_GJ_PER_W = 8760 * 3600e-9;
const weather = { airTemperature: '0 °C', windSpeed: '2.5 m/s' };
const costEach = { trap: '400 EUR', leak: '900 EUR', hotSpot: '200 EUR', fitting: '300 EUR' };
const valves = { name: 'valve', count: 2, equivalentLength: '1.5 m', bare: true, position: '70 m' };
const DESIGN = Math.log(490 / 273) / (2 * Math.PI * 0.05);

/** A year's loss of a metre that was seen at a temperature. The year's wind comes from all sides. */
const yearGJ = (surface) =>
  paperBalance((227 - surface) / paperLoss({ surface }), 227, { angleFactor: 0.73 }).loss * YEAR_GJ_PER_W;

async function works(retrofit = { cost: '100 EUR/m', costEach }, ofA = {}) {
  const plant = surveyPlant({
    retrofit: { weather, ...retrofit },
    sections: [{ id: 'A', fittings: [valves], retrofit: ofA }, { id: 'B' }],
  });
  const store = openStore();
  const pieces = [`${row('A', 12)},20,`, `${row('A', 90)},40,2`, `${row('B', 2.5)},50,`];
  await importRows(plant, store, pieces, { header: `${HEADER},position [m],pieceLength [m]` });
  const rows = [
    'T1,B,5,drip,BT,3,10',
    'T2,A,55,drip,LK,3,10',
    'T3,A,10,drip,PL,,',
    'T4,A,90,drip,OK,,',
    'L1,B,,leak,,2,10',
  ];
  await importTrapRows(
    plant,
    store,
    rows.map((each) => `2026-01-15,${each}`),
  );
  return { plant, store, list: repairList(plant, store) };
}

describe('the one repair list', () => {
  it('holds every kind by payback, and counts no heat twice', async () => {
    const { repairs } = (await works()).list;
    const byId = Object.fromEntries(repairs.map((repair) => [repair.id, repair]));
    expect(Object.keys(byId).sort()).toEqual(['A', 'A fitting 1', 'A hot spot 1', 'L1', 'T1', 'T2', 'T3']);
    const paybacks = repairs.flatMap(({ paybackYears }) => paybackYears ?? []);
    expect(paybacks).toEqual(paybacks.toSorted((a, b) => a - b));
    expect(byId['A hot spot 1']).toMatchObject({
      investment: 400,
      savingGJ: expect.closeTo(2 * (yearGJ(90) - yearGJ(12)), 3),
    });
    const designGJ = paperBalance(DESIGN, 227, { angleFactor: 0.73 }).loss * YEAR_GJ_PER_W;
    expect(byId.A.savingGJ).toBeCloseTo(138 * (yearGJ(12) - designGJ), 2);
    const loss = (section) =>
      calculate({
        calculate: 'loss',
        section: { pipeDiameter: '273 mm', ...section },
        conditions: { ...weather, fluidTemperature: '227 °C', windAngleFactor: 0.73 },
      }).lossWPerM;
    const savedW =
      3 * (loss({}) - loss({ emissivity: 0.9, insulation: [{ conductivity: '0.06 W/(m·K)', thickness: '50 mm' }] }));
    expect(byId['A fitting 1']).toMatchObject({ investment: 600, savingGJ: expect.closeTo(savedW * YEAR_GJ_PER_W, 3) });
  });

  it('prints in walking order, without what has been repaired', async () => {
    const { plant, store, list } = await works();
    const walk = (of) => workList(of.repairs).map(({ id }) => id);
    expect(walk(list)).toEqual(['A', 'T3', 'A hot spot 1', 'T2', 'A fitting 1', 'T1', 'L1']);
    markRepaired(plant, store, { items: ['T1'] }, Date.now());
    expect(walk(repairList(plant, store))).not.toContain('T1');
  });

  it.each([
    [{ position: '131 ft', repairedOn: '2026-01-15' }, false],
    [{ repairedOn: '2026-02-01' }, false],
    [{ position: '45 m', repairedOn: '2026-02-01' }, true],
    [{ position: '40 m', repairedOn: '2026-01-14' }, true],
  ])('after the mending of %j still has the hot spot: %s', async (mended, isListed) => {
    const ids = (await works(undefined, { hotSpots: [mended] })).list.repairs.map(({ id }) => id);
    expect([ids.includes('A hot spot 1'), ids.includes('A')]).toEqual([isListed, true]);
  });

  it('spends one budget on all kinds, and still sends the crew to a plugged trap', async () => {
    const { list } = await works({ cost: '100 EUR/m', costEach, budget: '1000 EUR' });
    expect(list.budget).toMatchObject({ investment: 1000, chosen: ['A fitting 1', 'T1'] });
    expect(workList(list.repairs).map(({ id }) => id)).toEqual(['T3', 'A fitting 1', 'T1']);
  });

  it('says which cost it lacks, and needs no infrared survey for its traps', async () => {
    const [plant, store] = [surveyPlant(), openStore()];
    await importTrapRows(plant, store, ['2026-01-15,T1,A,5,drip,BT,3,10']);
    expect(repairList(plant, store).repairs).toMatchObject([
      { stop: 1, paybackYears: null, reasons: [expect.stringMatching(/costEach: \{ trap/)] },
    ]);
  });
});

describe('the plan of a survey', () => {
  const sections = [
    { id: 'new', retrofit: { insulatedIn: 2026 } },
    { id: 'old', retrofit: { insulatedIn: 1996 } },
    { id: 'seasonal', retrofit: { insulatedIn: 1996, operation: { hours: '4380 h' } } },
  ];
  const plant = surveyPlant({ retrofit: { weather }, line: { fluidTemperature: '227 °C' }, sections });
  const planOf = (store) => surveyPlan(plant, store, undefined, Date.parse('2026-06-01')).sections;

  it('goes by the price, the likely loss and the hours', () => {
    const cost = 10 * paperBalance(DESIGN, 227, { angleFactor: 0.73 }).loss * YEAR_GJ_PER_W;
    expect(planOf(openStore()).map((row) => [row.section, row.likelyCostPerM / cost])).toEqual([
      ['old', expect.closeTo(1.6, 4)],
      ['new', expect.closeTo(1, 4)],
      ['seasonal', expect.closeTo(0.8, 4)],
    ]);
  });

  /** Hours in which the model has 10 kW for each section, and the meters show `wallW` through the walls. */
  function balanced(hours, wallW, isMetered = true) {
    const [store, hourMs] = [openStore(), 3_600_000];
    for (let hour = 0; hour < hours; hour++) {
      const startMs = Date.parse('2026-05-20') + hour * hourMs;
      const account = { wallW, leakW: 5e4, unmeteredW: 0, condensateW: 0, storedW: 0, meterErrorW: 0 };
      const designed = sections.map(({ id }) => ({ id, basis: 'design', lossW: 1e4 }));
      store.inputs.save({ ...noInputs(startMs), endMs: startMs + hourMs });
      store.windows.save(
        windowOf(startMs, hourMs, {
          line: 'L',
          modelW: 3e4,
          measuredW: isMetered ? wallW + 5e4 : null,
          reconciledW: wallW + 5e4,
          account,
          sections: designed,
        }),
      );
    }
    const rows = planOf(store).toSorted((a, b) => a.section.localeCompare(b.section));
    return rows.map((each) => [each.evidence, Number((each.likelyLossGJPerM / each.designLossGJPerM).toFixed(4))]);
  }

  it("shares the live balance's wall loss among the unseen sections by their age", () => {
    // By age they lose (1 + 1.6 + 1.6 / 2) / 2.5 = 1.36 times their design. The balance says twice that.
    expect(balanced(24, 2.72 * 3e4)).toEqual([2, 3.2, 3.2].map((times) => ['balance', times]));
    expect(balanced(24, 1e4)).toEqual(Array(3).fill(['balance', 1]));
  });

  it('goes by age alone with less than a day of balance, or with no meters behind it', () => {
    const byAge = [1, 1.6, 1.6].map((times) => ['age', times]);
    expect([balanced(23, 9e4), balanced(24, 9e4, false)]).toEqual([byAge, byAge]);
  });

  it('puts a section that has just been surveyed last', async () => {
    const store = openStore();
    await importRows(plant, store, [row('old', 30)]);
    expect(planOf(store).at(-1)).toMatchObject({ section: 'old', evidence: 'survey' });
  });
});

it('walks a branched line by the shorter branch first, and prices its steam by the tonne', async () => {
  const sections = [{ id: 'trunk' }, { id: 'main' }, { id: 'far' }, { id: 'spur', after: 'trunk' }];
  const line = {
    heatPrice: '30 EUR/t',
    sources: [{ id: 'in', flow: '10 t/h', pressure: '10 barg' }],
    consumers: ['far', 'spur'].map((after) => ({ id: after, after, flow: '5 t/h' })),
  };
  const [plant, store] = [surveyPlant({ sections, line, weather }), openStore()];
  await importTrapRows(
    plant,
    store,
    sections.map(({ id }) => `2026-01-15,at-${id},${id},5,drip,BT,3,`),
  );
  const stops = workList(repairList(plant, store).repairs);
  expect(stops.map(({ section }) => section)).toEqual(['trunk', 'spur', 'main', 'far']);
  expect(stops[0].savingMoney / (30 * 3.6 * 8760 * am0017(3, 10))).toBeCloseTo(1, 3);
});
