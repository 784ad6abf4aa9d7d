import { describe, expect, it } from 'vitest';
import { markRepaired, unmarkRepaired } from '../../../src/surveys/traps/history.js';
import { trapResults } from '../../../src/surveys/traps/results.js';
import { openStore, plantOf, RUNNING, replayInto, steady } from '../../support/record.js';
import { surveyPlant } from '../../support/surveys.js';
import { am0017, importTrapRows } from '../../support/traps.js';

const NOW = { nowMs: Date.parse('2026-06-01') };
const plant = surveyPlant();
const itemsOf = (store, of = plant) =>
  Object.fromEntries(trapResults(of, store, NOW).items.map((item) => [item.id, item]));
const trap = (id, state, date = '2026-01-15') => `${date},${id},A,10,drip,${state},3,10`;

describe('a survey of traps', () => {
  it('gives each its loss as a range, in steam, money and CO₂', async () => {
    const store = openStore();
    const rows = ['OK', 'BT', 'LK', 'RC', 'PL', 'FL', 'OS', 'NT'].map((code) => trap(`T-${code}`, code));
    expect(await importTrapRows(plant, store, rows)).toMatchObject({ items: 8, failed: 5, refused: [] });
    const items = itemsOf(store);
    const kgPerS = am0017(3, 10);
    expect(['BT', 'LK', 'RC'].map((code) => items[`T-${code}`].flowKgPerS / kgPerS)).toEqual(
      [1, 0.25, 0.2].map((share) => expect.closeTo(share, 6)),
    );
    // Saturated steam at 11.01 bara has 2780.7 kJ/kg. Heat costs 10 EUR/GJ and gives off 60 kg/GJ.
    const yearGJ = kgPerS * 8760 * 3600 * 2780.7e-6;
    const { cost, co2Kg, costRange } = items['T-BT'];
    expect([cost / (10 * yearGJ), co2Kg / (60 * yearGJ)]).toEqual([expect.closeTo(1, 4), expect.closeTo(1, 4)]);
    expect(costRange.map((end) => end / cost)).toEqual([expect.closeTo(62.4 / 69, 2), expect.closeTo(103.9 / 69, 2)]);
    expect(items['T-PL']).toMatchObject({ open: true, flowKgPerS: null });
    expect(items['T-OS']).toMatchObject({ open: false, flowKgPerS: null });
  });

  it("is read in a contractor's words, and never takes the connection's size for the orifice", async () => {
    const store = openStore();
    const header =
      'ACME trap audit\n\nTag No.;Location;Line;Size;Orifice Size (in);Application;Inlet Pressure (psig);Plume (ft);Condition;Installed';
    const rows = [
      '101;Rack 4;L;3/4;1/8;Drip leg;150;;BT - Blow Thru;2011-04-01',
      '102;Rack 4;l;3/4;⅛";Coil;150;;Failed Open;2011-04-01',
      '103;Rack 5;L;3/4;;DR;150;;Leaking;2011-04-01',
      '104;Flange;L;;;;115;6;;',
      '105;Rack 6;L;3/4;1/8;DR;150;;Failed;2011-04-01',
      'Total;;;;;;;;;',
    ];
    await expect(importTrapRows(plant, store, rows, { header })).rejects.toThrow(/When was this survey made/);
    const { refused, notes } = await importTrapRows(plant, store, rows, { header, date: '2026-01-15' });
    expect(refused).toMatchObject([{ item: '105', message: expect.stringMatching(/BT \(blowing\)/) }]);
    expect(notes.join()).toMatch(/not used: "Size", "Installed".*103: Without an orifice/);
    const pounds = Object.values(itemsOf(store)).map(
      ({ flowKgPerS }) => flowKgPerS && (flowKgPerS * 3600) / 0.45359237,
    );
    expect(pounds).toEqual([69.0, (69.0 * 0.9) / 1.4, null, 170].map((value) => value && expect.closeTo(value, 0)));
    const [line] = trapResults(plant, store, NOW).lines;
    expect(line).toMatchObject({
      unsized: 1,
      meteredKgPerS: expect.closeTo(am0017(3.175, 10.342, { service: 0.9 }), 6),
    });
  });

  it('takes a missing pressure from the record, and places a position on its section', async () => {
    const [live, store] = [plantOf(), openStore()];
    await replayInto(live, store, steady(RUNNING, 0, 600));
    const header = 'date,id,line,position [m],state,orifice [mm],pressure [barg]';
    const { refused } = await importTrapRows(
      live,
      store,
      ['2026-03-02,T1,S,40,BT,3,', '2026-03-02,T2,S,40,BT,3,2', '2026-03-02,T3,S,140,BT,3,'],
      { header },
    );
    const { T1, T2 } = itemsOf(store, live);
    expect(T1).toMatchObject({ section: 'S-1', positionM: 40, pressurePa: 1e6, pressureFrom: 'record' });
    // At 1 MPa steam takes 0.19436 m³/kg when saturated, and 0.2302 at the line's 245 °C.
    expect(T1.flowKgPerS / am0017(3, 8.98675)).toBeCloseTo(Math.sqrt(0.19436 / 0.2302), 3);
    expect(T2.flowKgPerS).toBeCloseTo(am0017(3, 2), 7);
    expect(refused).toMatchObject([{ item: 'T3', message: expect.stringMatching(/beyond the end/) }]);
  });

  it('counts an item once, however often and under whatever name its table comes', async () => {
    const store = openStore();
    await importTrapRows(plant, store, [trap('T-1', 'BT')]);
    expect((await importTrapRows(plant, store, [trap('T-1', 'BT')])).outcome).toBe('unchanged');
    await importTrapRows(plant, store, [trap('t 1', 'BT')], { name: 'copy.csv' });
    const twice = await importTrapRows(plant, store, [trap('T1', 'LK', '2026-02-01'), trap('T1', 'BT', '2026-02-01')]);
    expect(twice.refused).toMatchObject([{ row: 3 }]);
    expect(trapResults(plant, store, NOW).items).toMatchObject([{ id: 'T-1', state: 'leaking' }]);
  });
});

describe('a repair', () => {
  it('stays marked through a corrected table, until a later survey finds the trap failed again', async () => {
    const store = openStore();
    const isOpen = () => itemsOf(store).T1.open;
    await importTrapRows(plant, store, [trap('T1', 'BT')]);
    await importTrapRows(plant, store, [trap('T1', 'NT', '2026-01-16')]);
    expect(isOpen()).toBe(true);
    markRepaired(plant, store, { items: ['t1'], on: '2026-01-15' }, NOW.nowMs);
    await importTrapRows(plant, store, [trap('T1', 'LK')]);
    expect(isOpen()).toBe(false);
    await importTrapRows(plant, store, [trap('T1', 'BT', '2026-04-01')]);
    expect(isOpen()).toBe(true);
    markRepaired(plant, store, { items: ['T1'] }, NOW.nowMs);
    unmarkRepaired(store, { items: ['T1'] });
    expect([isOpen(), store.traps.repairs().length]).toEqual([true, 1]);
  });

  it.each([
    [{ items: ['T1', 'T9'] }, /No survey has a trap or leak "T9"/],
    [{ items: ['T1', 'T2'] }, /nothing to repair/],
    [{ items: ['T1'], on: '2026-01-10' }, /only after that date/],
    [{ items: ['T1'], on: '2026-07-01' }, /in the future/],
  ])('is refused whole for %j', async (marking, message) => {
    const store = openStore();
    await importTrapRows(plant, store, [trap('T1', 'BT'), trap('T2', 'OK')]);
    expect(() => markRepaired(plant, store, marking, NOW.nowMs)).toThrow(message);
    expect(store.traps.repairs()).toEqual([]);
  });
});
