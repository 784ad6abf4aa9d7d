import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { periodOf } from '../../src/report/common/month.js';
import { shownOf } from '../../src/report/document/shown.js';
import { yearChapters } from '../../src/report/document/year.js';
import { alarm, day, FEBRUARY, figuresOf, HOUR, hours, LATER, MARCH, near, SHUT } from './plants.js';

/** What 100 kW comes to in an hour. */
const GJ_AN_HOUR = 0.36;

describe("the site's month", () => {
  it.each([
    ['Europe/Sofia', '2026-03', 743],
    ['Europe/Sofia', '2026-10', 745],
    ['America/Chicago', '2026-11', 721],
    ['Australia/Lord_Howe', '2026-10', 743.5],
    ['America/Asuncion', '2023-10', 743],
    ['UTC', '2028-02', 696],
  ])('in %s, %s has %d hours, shared out among its days', (timezone, month, length) => {
    const { days, startMs, endMs } = periodOf({ site: { timezone }, windowMs: HOUR, latenessMs: 0 }, month, LATER);
    expect((endMs - startMs) / HOUR).toBe(length);
    expect(days.map((each) => each.startMs)).toEqual([startMs, ...days.slice(0, -1).map((each) => each.endMs)]);
  });

  it('shares out the windows that straddle its edges and its midnights', () => {
    // In Kolkata, March runs from 18:30 UTC to 18:30 UTC. The two edge windows lose 300 kW, half of it in March.
    const edges = [Date.parse('2026-02-28T18:00Z'), Date.parse('2026-03-31T18:00Z')];
    const power = (startMs) => ({ measuredW: edges.includes(startMs) ? 3e5 : 1e5 });
    const windows = hours('HP', '2026-01-30T00:00Z', '2026-04-02T00:00Z', power);
    const { lines, previousMonth } = figuresOf({ site: { timezone: 'Asia/Kolkata' } }, windows);
    expect(lines[0]).toMatchObject({ coverage: 1, estimatedGJ: 0, measuredGJ: near((743 + 3) * GJ_AN_HOUR) });
    expect(lines[0].days[0].measuredGJ).toEqual(near((23.5 + 1.5) * GJ_AN_HOUR));
    expect(previousMonth.lossGJ).toEqual(near((671.5 + 1.5) * GJ_AN_HOUR));
  });

  it('ends at the last closed window while it is still running', () => {
    const figures = figuresOf({}, hours('HP', ...MARCH), [], '2026-03', Date.parse(day('11', '06:20')));
    expect(figures).toMatchObject({ complete: false, hours: 246, total: { lossGJ: near(246 * GJ_AN_HOUR) } });
    expect(figures.days.at(-1)).toMatchObject({ date: '2026-03-11', hours: 6 });
  });

  it('says so when it has no data, or only windows in which nothing is known', () => {
    const windows = [...hours('HP', ...FEBRUARY), ...hours('HP', ...MARCH, { measuredW: null, coverage: 0 })];
    expect(() => figuresOf({}, windows)).toThrow(/no data for March 2026.*Months with data: 2026-02\./);
    expect(() => figuresOf({}, windows, [], '2031-01')).toThrow(/January 2031 has not begun/);
  });
});

describe('gaps', () => {
  it('counts only the covered part of a window, and estimates the rest', () => {
    const [line] = figuresOf({}, hours('HP', ...MARCH, { coverage: 0.75 })).lines;
    expect(line).toMatchObject({
      coverage: near(0.75),
      measuredGJ: near(743 * 0.75 * GJ_AN_HOUR),
      estimatedGJ: near(743 * 0.25 * GJ_AN_HOUR),
    });
  });

  it('takes a shutdown for neither a gap nor a part of the mean', () => {
    const windows = [...hours('HP', day('01'), day('11')), ...hours('HP', day('11'), day('21'), SHUT)];
    expect(figuresOf({}, windows).lines[0]).toMatchObject({
      coverage: near(480 / 743),
      outOfServiceHours: 240,
      gapHours: 263,
      estimatedGJ: 0,
    });
    const gapFirst = [...hours('HP', day('11'), day('21')), ...hours('HP', day('21'), MARCH[1], SHUT)];
    expect(figuresOf({}, gapFirst).lines[0].estimatedGJ).toEqual(near(240 * GJ_AN_HOUR));
  });

  it("keeps a line shut down through a gap across the month's end, until it is seen in service", () => {
    const windows = [
      ...hours('HP', '2026-03-01T00:00+02:00', day('20')),
      ...hours('HP', day('20'), day('21'), SHUT),
      ...hours('HP', '2026-04-22T00:00+03:00', '2026-05-01T00:00+03:00', { measuredW: 1e6 }),
    ];
    const { total, previousMonth } = figuresOf({}, windows, [], '2026-04');
    expect(total.lossGJ).toEqual(near(9 * 86.4));
    expect(previousMonth.lossGJ).toEqual(near(19 * 24 * GJ_AN_HOUR));
  });

  it('estimates nothing for a gap inside a shutdown that began last month', () => {
    const windows = [
      ...hours('HP', '2026-02-20T00:00Z', '2026-02-21T00:00Z', SHUT),
      ...hours('HP', day('10'), day('11'), SHUT),
      ...hours('HP', day('11'), MARCH[1]),
    ];
    expect(figuresOf({}, windows).lines[0]).toMatchObject({ gapHours: 216, estimatedGJ: 0 });
  });

  it('ends a shutdown where the model shows a loss, though the meters are silent', () => {
    const shut = hours('HP', day('01'), day('02'), { ...SHUT, modelW: 0, expectedW: 0 });
    const blind = hours('HP', day('02'), day('11'), {
      measuredW: null,
      coverage: 0,
      modelW: 1e5,
      modelUncertaintyW: 1e4,
    });
    expect(figuresOf({}, [...shut, ...blind]).lines[0]).toMatchObject({
      estimateRule: 'model',
      lossGJ: near(719 * GJ_AN_HOUR),
      lossUncertaintyGJ: near(71.9 * GJ_AN_HOUR),
      judgedHours: 0,
      avoidableGJ: null,
    });
    expect(figuresOf({}, shut).total).toMatchObject({ measuredGJ: 0, lossGJ: 0, cost: 0 });
    expect(figuresOf({}, hours('HP', ...MARCH, SHUT)).total).toMatchObject({ lossGJ: 0, coverage: 1 });
  });

  it('adds up the uncertainties of modelled lines, which share one correlation', () => {
    const model = { measuredW: null, coverage: 0, modelW: 1e5, modelUncertaintyW: 4e4 };
    const windows = ['A', 'B'].flatMap((id) => hours(id, ...MARCH, model));
    expect(figuresOf({ ids: ['A', 'B'] }, windows).total.lossUncertaintyGJ).toEqual(near(0.8 * 743 * GJ_AN_HOUR));
  });

  it('estimates a line without meters by its model, and leaves a line without data unknown', () => {
    const windows = [
      ...hours('HP', ...MARCH),
      ...hours('MP', day('01'), day('11'), { measuredW: null, coverage: 0, modelW: 5e4 }),
    ];
    const { lines, total } = figuresOf(
      { ids: ['HP', 'MP', 'LP'], lines: { MP: { sources: [], consumers: [] } } },
      windows,
    );
    expect(lines[1]).toMatchObject({ measuredGJ: null, modelGJ: near(43.2), estimatedGJ: near(743 * 0.18) });
    expect(lines[2]).toMatchObject({ coverage: 0, measuredGJ: null, estimatedGJ: null, cost: null, co2Kg: null });
    expect(total).toMatchObject({ lossGJ: near(743 * 0.54), coverage: 0.5 });
  });
});

it('adds meter bias up over the month, and lines in quadrature', () => {
  const windows = [
    ...hours('HP', ...MARCH, { measuredUncertaintyW: 3e4 }),
    ...hours('MP', day('01'), day('11'), { measuredUncertaintyW: 4e4 }),
  ];
  const { lines, total } = figuresOf({ ids: ['HP', 'MP'] }, windows);
  expect(lines[0].measuredUncertaintyGJ).toEqual(near(0.3 * 743 * GJ_AN_HOUR));
  expect(lines[1].measuredUncertaintyGJ).toEqual(near(0.4 * 240 * GJ_AN_HOUR));
  expect(total.lossUncertaintyGJ).toEqual(near(0.5 * 743 * GJ_AN_HOUR));
});

it('splits the loss and the model into parts that add up', () => {
  const parts = { modelW: 8e4, convectiveW: 5e4, radiativeW: 2e4, supportsW: 1e4, baselineW: 7e4 };
  const windows = [
    ...hours('HP', day('01'), day('11'), { wallW: 7.5e4, imbalanceW: 2.5e4, ...parts }),
    ...hours('HP', day('11'), day('12')),
  ];
  expect(figuresOf({}, windows).lines[0]).toMatchObject({
    ...{ suppliedGJ: near(1045.44), deliveredGJ: near(950.4), measuredGJ: near(95.04), lossShare: near(1 / 11) },
    ...{ wallGJ: near(64.8), imbalanceGJ: near(21.6), unsplitGJ: near(8.64) },
    ...{ modelGJ: near(69.12), convectiveGJ: near(43.2), radiativeGJ: near(17.28), supportsGJ: near(8.64) },
    ...{ baselineGJ: near(60.48), insulationExcessGJ: near(8.64) },
  });
});

describe('cost', () => {
  const both = [...hours('HP', ...MARCH), ...hours('MP', ...MARCH)];

  it("takes each day at that day's price, gaps included", () => {
    const heatPrice = [{ price: '10 EUR/GJ' }, { from: '2026-03-11', price: '72 EUR/MWh' }];
    const { total } = figuresOf({ site: { heatPrice } }, hours('HP', day('01'), day('21')));
    expect(total).toMatchObject({ currency: 'EUR', cost: near((240 * 10 + 503 * 20) * GJ_AN_HOUR) });
  });

  it('never adds one currency to another', () => {
    const { total, lines } = figuresOf({ ids: ['HP', 'MP'], lines: { MP: { heatPrice: '50 RON/GJ' } } }, both);
    expect(lines.map(({ cost }) => cost)).toEqual([near(2674.8), near(13374)]);
    expect(total).toMatchObject({ cost: null, currency: null });
    expect(total.costs).toEqual([
      { amount: near(2674.8), currency: 'EUR' },
      { amount: near(13374), currency: 'RON' },
    ]);
  });

  it('is unknown where some days have no price, as CO₂ is without a factor', () => {
    const site = { heatPrice: [{ from: '2026-03-11', price: '10 EUR/GJ' }], co2: undefined };
    expect(figuresOf({ site }, hours('HP', ...MARCH)).total).toMatchObject({
      cost: null,
      co2Kg: null,
      unpricedGJ: near(240 * GJ_AN_HOUR),
      costs: [{ amount: near(503 * 3.6) }],
    });
    const figures = figuresOf({ site }, hours('HP', ...MARCH));
    const shown = shownOf({ ...figures, energyUnit: 'GJ' });
    expect(JSON.stringify(yearChapters(figures, shown))).toMatch(/cost leaves out 86\.4.GJ/);
  });
});

describe('the avoidable loss', () => {
  const sections = (firstW) => [
    { id: 'HP-1', lossW: firstW, baselineW: 4e4, basis: 'sensor' },
    { id: 'HP-2', lossW: 6e4, baselineW: 6e4, basis: 'design' },
  ];
  const wet = { kind: 'insulation', section: 'HP-1', cause: 'insulation' };

  it('is unknown while the line learns, and nothing without an alarm', () => {
    expect(figuresOf({}, hours('HP', ...MARCH)).total.avoidableGJ).toBeNull();
    const { total } = figuresOf({}, hours('HP', ...MARCH, { expectedW: 9.5e4 }));
    expect(total).toMatchObject({ avoidableGJ: 0, excessGJ: near(743 * 0.018) });
  });

  it('counts a wet section and a leak at the same time once each, and only within the month', () => {
    // 20 kW through the wet section all month; a leak of 50 kW on top for 48 h.
    const leaking = (startMs) => startMs >= Date.parse(day('10')) && startMs < Date.parse(day('12'));
    const values = (startMs) => ({
      measuredW: leaking(startMs) ? 1.7e5 : 1.2e5,
      expectedW: 1e5,
      sections: sections(6e4),
    });
    const alarms = [alarm('2026-02-10T00:00Z', '2026-04-10T00:00Z', wet), alarm(day('10'), day('12'))];
    const figures = figuresOf({}, hours('HP', FEBRUARY[0], '2026-04-20T00:00Z', values), alarms);
    expect(figures.alarms).toMatchObject([
      { hours: 743, clearedAt: null, energyGJ: near(743 * 0.072), cost: near(743 * 0.72) },
      { hours: 48, energyGJ: near(48 * 0.18) },
    ]);
    expect(figures.total.avoidableGJ).toEqual(near(743 * 0.072 + 48 * 0.18));
    expect(figures.sections).toMatchObject([{ id: 'HP-1', alarmed: true, lossWPerM: near(120) }, { id: 'HP-2' }]);
    expect(figures.actions.map(({ title }) => title)).toEqual([
      'Inspect the insulation of HP-1',
      'Close out the excess loss on HP',
      'Survey HP-2 with an infrared camera',
    ]);
  });

  it('shares an excess between two alarms of the line by their size', () => {
    const alarms = [
      alarm(day('10'), day('11'), { excessW: 3e4 }),
      alarm(day('10'), day('11'), { excessW: 1e4, cause: 'insulation' }),
    ];
    const figures = figuresOf({}, hours('HP', ...MARCH, { expectedW: 6e4 }), alarms);
    expect(figures.alarms.map(({ energyGJ }) => energyGJ).sort()).toEqual([near(0.864), near(2.592)]);
  });

  it("leaves out the meters' accuracy until their offset is learned", () => {
    const windows = hours('HP', ...MARCH, { measuredW: 3e5, baselineW: 1e5, measuredUncertaintyW: 1e5 });
    expect(figuresOf({}, windows, [alarm(day('10'), day('11'))]).total.avoidableGJ).toEqual(near(24 * GJ_AN_HOUR));
  });

  it('leaves out the hours in which a meter was under alarm, and names the meter', () => {
    const stuck = alarm(day('10'), day('11'), { kind: 'instrument', tag: 'HP.out', cause: null });
    const figures = figuresOf({}, hours('HP', ...MARCH, { expectedW: 0 }), [stuck, alarm(day('10'), day('12'))]);
    expect(figures.lines[0]).toMatchObject({ suspectHours: 24, avoidableGJ: near(24 * GJ_AN_HOUR) });
    expect(figures.instruments).toEqual([{ tag: 'HP.out', lines: ['HP'], hours: 24, problems: ['alarm'] }]);
  });
});

describe('earlier months', () => {
  it('are compared per hour, over the lines that both have', () => {
    const windows = [
      ...hours('HP', '2025-03-01T00:00+02:00', '2025-04-01T00:00+03:00', { measuredW: 2e5 }),
      ...hours('HP', ...FEBRUARY, { measuredW: 8e4 }),
      ...hours('HP', ...MARCH),
      ...hours('MP', ...MARCH),
    ];
    expect(figuresOf({ ids: ['HP', 'MP'] }, windows)).toMatchObject({
      previousMonth: { month: '2026-02', hours: 672, lossGJ: near(672 * 0.288), change: near(0.25), lines: ['HP'] },
      previousYear: { month: '2025-03', change: near(-0.5) },
    });
  });

  it('show what their own report shows, and days add up to the month, whatever the gaps and shutdowns', () => {
    const states = [
      null,
      SHUT,
      { coverage: 0.4 },
      { measuredW: 3e5, modelW: 2e5 },
      { measuredW: null, coverage: 0 },
      {},
    ];
    const runs = fc.array(fc.tuple(fc.constantFrom(...states), fc.integer({ min: 1, max: 90 })), { maxLength: 14 });
    const property = fc.property(runs, (stretches) => {
      const byHour = [{}, ...stretches.flatMap(([state, length]) => Array(length).fill(state))];
      const stateAt = (startMs) => byHour[(startMs - Date.parse(FEBRUARY[0])) / HOUR];
      const february = hours('HP', ...FEBRUARY, (startMs) => stateAt(startMs) ?? {}).filter((each) =>
        stateAt(each.startMs),
      );
      const windows = [...february, ...hours('HP', day('20'), day('21'))];
      const own = figuresOf({}, windows, [], '2026-02');
      const measuredGJ = february.reduce((sum, each) => sum + (each.measuredW ?? 0) * each.coverage * 3.6e-6, 0);
      expect(own.total.measuredGJ).toEqual(near(measuredGJ));
      expect(own.days.reduce((sum, each) => sum + each.lossGJ, 0)).toEqual(near(own.total.lossGJ));
      expect(figuresOf({}, windows).previousMonth).toMatchObject({
        lossGJ: near(own.total.lossGJ),
        coverage: near(own.total.coverage),
      });
    });
    fc.assert(property, { numRuns: 8 });
  });
});

it('counts a line that has windows and no description for their time, and names the tags that spoiled windows', () => {
  const windows = [
    ...hours('HP', day('01'), day('02'), { coverage: 0.5, reasons: ['bad-quality: HP.in'] }),
    ...hours('Old', day('05'), day('15')),
  ];
  expect(figuresOf({}, windows, [alarm(day('10'), null, { line: 'Old' })])).toMatchObject({
    retiredLines: ['Old'],
    alarms: [{ line: 'Old' }],
    lines: [{ id: 'HP' }, { id: 'Old', hours: 240, gapHours: 0, cost: near(2400 * GJ_AN_HOUR) }],
    total: { measuredGJ: near(252 * GJ_AN_HOUR) },
    instruments: [{ tag: 'HP.in', hours: 24, problems: ['bad-quality'] }],
  });
});
