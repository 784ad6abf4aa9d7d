import { describe, expect, it } from 'vitest';
import { figureWithin } from '../../src/report/common/words.js';
import { gatherFigures } from '../../src/report/gather.js';
import { NO_REPAIRS } from '../../src/report/repairs.js';
import {
  accounted,
  alarm,
  day,
  FEBRUARY,
  figuresOf,
  HOUR,
  hours,
  LATER,
  MARCH,
  near,
  plain,
  recordOf,
  SHUT,
} from './plants.js';

/** What 1 kW comes to in an hour, and in March. */
const KWH = 0.0036;
const MONTH = 743 * KWH;
const NO_BALANCE = { measuredW: null, coverage: 0 };
const partsSum = ({ account }) => Object.values(account).reduce((sum, part) => sum + part);

describe('the loss', () => {
  it("is the wall and the leak, and the account adds up to the meters' balance", () => {
    const window = {
      ...accounted(50, 10, { unmeteredW: 2e4, condensateW: 4e3 }),
      storedW: 1e3,
      reconciledUncertaintyW: 6e3,
    };
    const { total, lines } = figuresOf({}, hours('HP', ...MARCH, window));
    for (const each of [total, lines[0]])
      expect(each).toMatchObject({
        ...{ lossGJ: near(100 * MONTH), cost: near(1000 * MONTH), reconciledGJ: near(60 * MONTH), reconciledGapGJ: 0 },
        ...{ reconciledCost: near(600 * MONTH), reconciledCo2Kg: near(3600 * MONTH) },
        reconciledUncertaintyGJ: near(6 * MONTH),
        account: {
          ...{ wallGJ: near(50 * MONTH), leakGJ: near(10 * MONTH), unmeteredGJ: near(20 * MONTH) },
          ...{ condensateGJ: near(4 * MONTH), storedGJ: near(MONTH), meterErrorGJ: near(15 * MONTH) },
        },
      });
  });

  it('counts windows without a balance, fills what has no window with the mean, and nothing for a shutdown', () => {
    const windows = [
      ...hours('HP', day('01'), day('11'), accounted(60, 0)),
      ...hours('HP', day('11'), day('16'), { ...NO_BALANCE, ...accounted(30, 0) }),
      ...hours('HP', day('21'), day('22'), { ...SHUT, ...accounted(0, 0) }),
      ...hours('HP', day('22'), day('23'), { ...NO_BALANCE, ...accounted(30, 0) }),
    ];
    const { total } = figuresOf({}, windows);
    expect(total.reconciledGJ).toEqual(near((240 * 60 + 120 * 30 + 120 * 50) * KWH));
    expect(total.reconciledGapGJ).toEqual(near((120 * 30 + 120 * 50) * KWH));
    expect(partsSum(total)).toEqual(near(total.lossGJ));
  });

  it('is the balance where an earlier version left no account', () => {
    const windows = hours('HP', ...MARCH, { imbalanceW: 3e4, measuredUncertaintyW: 5e4 });
    expect(figuresOf({}, windows).lines[0]).toMatchObject({
      ...{ reconciledGJ: near(100 * MONTH), reconciledUncertaintyGJ: near(50 * MONTH), unreconciledHours: 743 },
      account: { wallGJ: near(70 * MONTH), leakGJ: near(30 * MONTH), meterErrorGJ: near(0) },
    });
  });

  it('is the same for an earlier month as in its own report', () => {
    const windows = [
      ...hours('HP', ...FEBRUARY, (startMs) =>
        startMs % (50 * HOUR) ? accounted(40, 10) : { ...NO_BALANCE, ...accounted(40, 10) },
      ),
      ...hours('HP', ...MARCH, accounted(45, 15)),
    ];
    expect(figuresOf({}, windows).previousMonth).toMatchObject({
      ...{ reconciledGJ: near(50 * 672 * KWH), reconciledChange: near(0.2), change: near(0) },
    });
  });
});

describe('hindsight', () => {
  const DAY_S = 86_400;
  /** A day on which the windows used `thenW` for the leak, and at whose end it was believed to be `nowW`. */
  const learned = (startMs, thenW, nowW) => ({
    startMs,
    book: { leak: { leak: [DAY_S, DAY_S * thenW] }, uncertainty: { uncertainty: [DAY_S, DAY_S * 3e4] } },
    values: { leak: nowW, uncertainty: 1e4 },
  });
  function totalWith(...days) {
    const window = { ...accounted(50, 20), reconciledUncertaintyW: 3e4 };
    const { plant, store } = recordOf({}, hours('HP', MARCH[0], '2026-04-03T00:00Z', window));
    for (const each of days) store.learning.saveDay('HP', each);
    return gatherFigures(plant, store, '2026-03', LATER).total;
  }
  const [first, second] = ['01', '02'].map((date) => Date.parse(day(date)));

  it("gives the first days what was known by the month's end, and nothing that came later", () => {
    const total = totalWith(
      learned(first, 2e4, 2e4),
      learned(second, 2e4, 5e3),
      learned(Date.parse(MARCH[1]), 2e4, 9e4),
    );
    expect(total.account.leakGJ).toEqual(near((695 * 20 + 48 * 5) * KWH));
    expect(total.reconciledUncertaintyGJ).toEqual(near((695 * 30 + 48 * 10) * KWH));
    expect(partsSum(total)).toEqual(near(100 * MONTH));
  });

  it('makes no part negative', () => {
    const total = totalWith(learned(first, 2e4, -4e4));
    expect(total.account).toMatchObject({
      leakGJ: near(719 * 20 * KWH),
      meterErrorGJ: near((743 * 30 + 24 * 20) * KWH),
    });
  });
});

describe('a network', () => {
  const stream = (id) => ({ id, flow: '1 t/h', pressure: '1 MPa' });
  const ends = { sources: [stream('in')], consumers: [stream('out')] };
  const settings = {
    ids: ['HP', 'MP'],
    lines: { HP: ends, MP: ends },
    links: [{ id: 'letdown', from: 'HP', to: 'MP', flow: '1 t/h' }],
  };
  // HP gets 1100 kW, passes 400 on, vents 50 and loses 100. MP gets 700 more, and loses 100.
  const hp = { linkOutW: 4e5, ventedW: 5e4, measuredUncertaintyW: 5e4, unlinkedUncertaintyW: 3e4 };
  const mp = { linkInW: 4e5, measuredUncertaintyW: 6e4, unlinkedUncertaintyW: 4e4 };

  it("counts a link's steam once, cancels its meter, and doesn't call a vent delivered", () => {
    const { total, lines } = figuresOf(settings, [...hours('HP', ...MARCH, hp), ...hours('MP', ...MARCH, mp)]);
    expect(lines[0]).toMatchObject({ deliveredGJ: near(950 * MONTH), ventedGJ: near(50 * MONTH) });
    expect(total).toMatchObject({
      ...{ suppliedGJ: near(1800 * MONTH), deliveredGJ: near(1550 * MONTH), ventedGJ: near(50 * MONTH) },
      ...{ lossShare: near(1 / 9), measuredUncertaintyGJ: near(50 * MONTH), lossUncertaintyGJ: near(50 * MONTH) },
      ventedCosts: [{ amount: near(500 * MONTH), currency: 'EUR' }],
    });
  });

  it.each([
    ['all month', [], 1100 + 1100 - 100],
    [
      'for the first 240 of its 743 hours',
      hours('HP', day('11'), MARCH[1], { linkOutW: 3e5 }),
      2100 + (800 * 503) / 743,
    ],
  ])("takes out only the other feeder's steam while one has no data, %s", (_, ofHp, suppliedKW) => {
    // MP takes 300 kW from HP and 100 from XP. Each line is supplied with 1100.
    const links = ['HP', 'XP'].map((from) => ({ id: `from-${from}`, from, to: 'MP', flow: '1 t/h' }));
    const two = { ids: ['HP', 'XP', 'MP'], lines: { HP: ends, XP: ends, MP: ends }, links };
    const windows = [...ofHp, ...hours('XP', ...MARCH, { linkOutW: 1e5 }), ...hours('MP', ...MARCH, mp)];
    expect(figuresOf(two, windows).total.suppliedGJ).toEqual(near(suppliedKW * MONTH));
  });

  it('does neither while the line that feeds the link has no data', () => {
    expect(figuresOf(settings, hours('MP', ...MARCH, mp)).total).toMatchObject({
      ...{ suppliedGJ: near(1100 * MONTH), deliveredGJ: near(1000 * MONTH), lossUncertaintyGJ: near(60 * MONTH) },
    });
  });
});

it("costs a price by the tonne at each line's own enthalpy", () => {
  // 2750 kJ/kg on HP and 2200 on MP: 22 EUR/t is 8 and 10 EUR/GJ.
  const windows = [
    ...hours('HP', ...MARCH, { ...accounted(50, 0), inflowKgPerS: 0.4 }),
    ...hours('MP', day('01'), day('11'), { ...accounted(50, 0), inflowKgPerS: 0.5 }),
  ];
  const { lines, prices } = figuresOf({ ids: ['HP', 'MP'], site: { heatPrice: '22 EUR/t' } }, windows);
  expect(lines.map((line) => line.reconciledCost)).toEqual([near(400 * MONTH), near(500 * MONTH)]);
  expect(prices).toEqual([{ line: null, from: '2026-03-01', perGJ: null, perTonne: 22, currency: 'EUR' }]);
});

describe('an alarm', () => {
  const windows = hours('HP', ...MARCH, { expectedW: 6e4 });
  const diagnosed = (what, at) => ({
    diagnosis: { what, tag: 'HP.out', section: null, probability: 0.9, atMs: Date.parse(at), others: [] },
  });

  it.each(['meter', 'thermometer'])('that is put down to a %s is neither billed nor avoidable', (what) => {
    const figures = figuresOf({}, windows, [alarm(day('10'), null, diagnosed(what, day('12')))]);
    expect(figures.alarms).toMatchObject([{ energyGJ: null, costs: [], diagnosis: { what } }]);
    expect(figures.total.avoidableGJ).toBe(0);
    expect(figures.instruments).toMatchObject([{ tag: 'HP.out' }]);
  });

  it("counts as it was known at the month's end", () => {
    const late = alarm(day('31', '12:00'), null, { cause: 'insulation', raisedAtMs: Date.parse('2026-04-02') });
    const figures = figuresOf({}, windows, [alarm(day('10'), day('11'), diagnosed('meter', '2026-04-02')), late]);
    expect(figures.alarms).toMatchObject([{ energyGJ: near(24 * 40 * KWH), diagnosis: null }]);
  });
});

describe("the manager's figures", () => {
  const inAir = (airC, wallKW) => ({
    ...accounted(wallKW, 10),
    airC,
    sections: [{ id: 'HP-1', lossW: 1e3 * wallKW, fluidC: 210, baselineW: 1e3 * wallKW - 2e4 }],
  });
  // The wall loses 250 W for each kelvin between the steam and the air, in both months.
  const windows = [...hours('HP', ...FEBRUARY, inAir(-10, 55)), ...hours('HP', ...MARCH, inAir(10, 50))];
  const figuresWith = (repairs, alarms = [], leak = null) => {
    const { plant, store } = recordOf({}, windows, alarms);
    store.learning.saveDay('HP', { startMs: Date.parse(day('31')), leak });
    return gatherFigures(plant, store, '2026-03', LATER, { ...NO_REPAIRS, ...repairs });
  };

  it("end a trap's saving when it is found failed again", () => {
    const trap = { section: 'HP', repairedOn: '2026-02-18', failedAgainOn: '2026-03-03', savingGJPerYear: 8760 };
    expect(figuresWith({ verifiedRepairs: [trap] }).yearToDate).toMatchObject([
      { verifiedGJ: near(240) },
      { verifiedGJ: near(48) },
    ]);
  });

  it('say how much of what is recoverable has no price', () => {
    const item = { line: 'HP', kind: 'section', savingGJ: 100, savingMoney: 900, currency: 'EUR' };
    const workList = [item, { ...item, savingGJ: 40, savingMoney: null, currency: null }];
    expect(figuresWith({ workList }).recoverable).toMatchObject({
      ...{ energyGJPerYear: 140, unpricedGJPerYear: 40, costsPerYear: [{ amount: 900 }] },
    });
  });

  it('find no change where only the weather changed, and give the year with its verified savings', () => {
    const verifiedRepairs = [
      { section: 'HP-2', repairedOn: '2026-02-18', savingGJPerYear: 8760 },
      { section: 'HP-1', repairedOn: '2026-04-02', savingGJPerYear: 100 },
    ];
    expect(figuresWith({ verifiedRepairs })).toMatchObject({
      previousMonth: { reconciledChange: near(60 / 65 - 1), correctedChange: near(0) },
      verifiedRepairs: [{ section: 'HP-2' }],
      yearToDate: [
        { month: '2026-02', reconciledGJ: near(65 * 672 * KWH), verifiedGJ: near(240) },
        { month: '2026-03', reconciledGJ: near(60 * MONTH), verifiedGJ: near(743) },
      ],
    });
  });

  it('count what is recoverable once, whether the meters or the repair list see it', () => {
    // A leak of 10 kW is 315.36 GJ a year, and a wet section's 20 kW is 630.72.
    const leak = { kgPerS: 0.004, uncertaintyKgPerS: 0.001, powerW: 1e4 };
    const wet = alarm(day('10'), null, { kind: 'insulation', section: 'HP-1', cause: 'insulation' });
    const item = (kind, savingGJ) => ({ kind, line: 'HP', savingGJ, savingMoney: 10 * savingGJ, currency: 'EUR' });
    expect(figuresWith({}, [wet], leak).recoverable.energyGJPerYear).toEqual(near(946.08));
    expect(figuresWith({ workList: [item('trap', 100), item('section', 1000)] }, [wet], leak).recoverable).toEqual({
      energyGJPerYear: near(1315.36),
      costsPerYear: [{ amount: near(13153.6), currency: 'EUR' }],
      repairsGJPerYear: 1100,
      unpricedGJPerYear: 0,
    });
    expect(figuresWith({}, [], { ...leak, uncertaintyKgPerS: 0.005 }).recoverable).toBeNull();
  });
});

describe('a fault that stands', () => {
  const wetSection = { ...accounted(50, 10), sections: [{ id: 'HP-1', lossW: 5e4, fluidC: 210, baselineW: 3e4 }] };
  const wet = alarm(day('01'), null, { kind: 'insulation', section: 'HP-1', cause: 'insulation' });
  const leakingYear = (settings, windows) => {
    const { plant, store } = recordOf(settings, windows);
    const leak = { kgPerS: 0.004, uncertaintyKgPerS: 0.001, powerW: 1e4 };
    store.learning.saveDay('HP', { startMs: Date.parse(day('01')), leak });
    return gatherFigures(plant, store, '2026-03', Date.parse(day('05', '00:30'))).recoverable;
  };

  it('lasts until the last data, unless it is a fault of the system', () => {
    const dead = alarm(day('02'), null, { kind: 'instrument', tag: 'HP.in', cause: null });
    const silence = alarm(day('03'), null, { kind: 'system', line: null, cause: null });
    const figures = figuresOf({}, hours('HP', day('01'), day('03'), wetSection), [wet, dead, silence]);
    expect(Object.fromEntries(figures.alarms.map(({ kind, hours }) => [kind, hours]))).toEqual({
      insulation: 48,
      instrument: 24,
      system: 743 - 48,
    });
    expect(figures.instruments).toMatchObject([{ tag: 'HP.in', hours: 24 }]);
  });

  it('goes on through a gap in the data', () => {
    const windows = [
      ...hours('HP', day('01'), day('02'), wetSection),
      ...hours('HP', day('09'), day('10'), wetSection),
    ];
    expect(figuresOf({}, windows, [wet]).recoverable.energyGJPerYear).toEqual(near(20 * 8760 * KWH));
  });

  it('loses nothing in a shutdown, though the meters fall silent in it', () => {
    const windows = [
      ...hours('HP', day('01'), day('01', '01:00'), SHUT),
      ...hours('HP', day('04'), day('05'), accounted(50, 10)),
    ];
    expect(leakingYear({}, windows).energyGJPerYear).toEqual(near((10 * 8760 * KWH) / 4));
  });

  it('has the price of the days that have one', () => {
    const site = { heatPrice: [{ from: '2026-03-04', price: '10 EUR/GJ' }] };
    expect(leakingYear({ site }, hours('HP', day('01'), day('05'), accounted(50, 10))).costsPerYear).toEqual([
      { amount: near(10 * 8760 * KWH * 10), currency: 'EUR' },
    ]);
  });
});

it.each([
  [8844.4, 4050, '9000'],
  [8844.4, 250, '8840'],
  [8844.4, 620, '8800'],
  [0.8844, 0.012, '0.884'],
])('rounds %d ± %d to %s', (value, uncertainty, text) => {
  expect(plain(figureWithin(value, uncertainty))).toBe(text);
});
