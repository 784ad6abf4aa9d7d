import { describe, expect, it } from 'vitest';
import { repairList } from '../../src/repairs/repair-list.js';
import { openStore, replayInto } from '../support/record.js';
import { importRows, paperBalance, row, surveyPlant } from '../support/surveys.js';

const START_MS = Date.parse('2026-01-14T23:00Z');
const HOUR_MS = 3_600_000;
const DESIGN = Math.log(490 / 273) / (2 * Math.PI * 0.05);
const [OLD, NEW] = [0.5, 1.5];

/** It turns colder as the days go by, so a plain comparison of before and after would understate the saving. */
const weatherAt = (hour) => ({ air: 10 - hour / 20, wind: 2.5 + Math.sin(hour / 5), angleFactor: 0.73 });
const lossAt = (hour, resistance) => 1.38 * 100 * paperBalance(resistance, 227, weatherAt(hour)).loss;
const savedGJ = (resistance) =>
  Array.from({ length: 144 }, (_, at) => lossAt(144 + at, OLD) - lossAt(144 + at, resistance)).reduce((a, b) => a + b) *
  3600e-9;

/** Twelve days, with the insulation renewed at the end of the sixth. The inlet's meter reads 40 kW too much. */
async function listAfter(
  section,
  { survey = true, others = [], leakW = () => 0, resistanceAt = (hour) => (hour < 144 ? OLD : NEW) } = {},
) {
  const plant = surveyPlant({
    window: '1 h',
    staleAfter: '1 h',
    pinConvection: true,
    tags: { IN: { unit: 'W' }, OUT: { unit: 'W' }, AIR: { unit: '°C' }, WIND: { unit: 'm/s' }, TS: { unit: '°C' } },
    weather: { airTemperature: 'AIR', windSpeed: 'WIND' },
    line: { fluidTemperature: '227 °C', sources: [{ id: 'in', heat: 'IN' }], consumers: [{ id: 'out', heat: 'OUT' }] },
    sections: [{ id: 'A', ...section }, ...others],
  });
  const store = openStore();
  if (survey) await importRows(plant, store, [row('A', paperBalance(OLD, 227).surface)]);
  const samples = Array.from({ length: 288 }, (_, hour) => {
    const { air, wind } = weatherAt(hour);
    const TS = paperBalance(resistanceAt(hour), 227, weatherAt(hour)).surface;
    const values = { IN: 1.04e6 + leakW(hour) + lossAt(hour, resistanceAt(hour)), OUT: 1e6, AIR: air, WIND: wind, TS };
    return Object.entries(values).map(([tag, value]) => [tag, START_MS + hour * HOUR_MS, value]);
  });
  await replayInto(plant, store, samples.flat(), START_MS + 1000 * HOUR_MS);
  return { ...repairList(plant, store), alarms: store.alarms.between() };
}

describe('after a repair', () => {
  const retrofit = { repairedOn: '2026-01-20' };

  it.each([
    ['sensor', { surfaceTemperature: 'TS' }],
    ['balance', {}],
  ])('finds the achieved saving from the %s', async (basis, section) => {
    const [repaired] = (await listAfter({ retrofit, ...section })).repaired;
    expect(repaired).toMatchObject({ basis, hours: 144 });
    expect(repaired.forecastGJ).toBeCloseTo(savedGJ(DESIGN), 2);
    expect(repaired.achievedGJ / savedGJ(NEW)).toBeCloseTo(1, 2);
    expect(repaired.achievedShare).toBeCloseTo(savedGJ(NEW) / savedGJ(DESIGN), 2);
  });

  it('leaves out of the balance the days of a leak that came later', async () => {
    const [repaired] = (await listAfter({ retrofit }, { leakW: (hour) => (hour >= 240 ? 300e3 : 0) })).repaired;
    expect(repaired.basis).toBe('balance');
    // The days that are left are the warmer ones.
    expect(repaired.achievedGJ / savedGJ(NEW)).toBeCloseTo(1, 1);
  });

  it('takes the fall in the balance for the repair, and not for a wrong meter', async () => {
    expect((await listAfter({ retrofit })).alarms).toEqual([]);
  });

  it('no longer ranks the section by its old survey', async () => {
    expect((await listAfter({ retrofit })).sections).toMatchObject([
      { rank: null, reasons: ['Repaired, and not surveyed since.'] },
    ]);
  });

  it('does not credit one section with two repairs', async () => {
    const [repaired] = (await listAfter({ retrofit }, { others: [{ id: 'B', retrofit }] })).repaired;
    expect(repaired).toMatchObject({
      achievedGJ: null,
      reasons: [expect.stringMatching(/can't tell this repair from that of B/)],
    });
  });

  it('does with a second survey where there is no telemetry', async () => {
    const [plant, store] = [surveyPlant({ sections: [{ id: 'A', retrofit }] }), openStore()];
    const loss = (resistance) => paperBalance(resistance, 227).loss;
    await importRows(plant, store, [
      row('A', paperBalance(OLD, 227).surface),
      row('A', paperBalance(NEW, 227).surface, '2026-03-01T01:00Z'),
    ]);
    const achievedShare = expect.closeTo((loss(OLD) - loss(NEW)) / (loss(OLD) - loss(DESIGN)), 5);
    expect(repairList(plant, store).repaired).toMatchObject([
      { basis: 'survey', hours: 0, achievedGJ: null, achievedShare },
    ]);
  });
});

describe('with a record', () => {
  const sensor = { surfaceTemperature: 'TS' };

  it("takes the year's weather from it, and a section's state from its sensor", async () => {
    const list = await listAfter(sensor, { survey: false, resistanceAt: () => OLD });
    expect(list.weather).toMatchObject({ source: 'record', meanAirC: expect.closeTo(10 - 143.5 / 20, 0) });
    expect(list.sections).toMatchObject([{ basis: 'sensor', resistanceMKPerW: expect.closeTo(OLD, 4) }]);
  });

  it('keeps to the survey beside a sensor on a sound spot, until that sensor changes', async () => {
    expect((await listAfter(sensor, { resistanceAt: () => NEW })).sections[0].basis).toBe('survey');
    const wet = await listAfter(sensor, { resistanceAt: (hour) => (hour < 144 ? OLD : 0.3) });
    expect(wet.sections).toMatchObject([{ basis: 'sensor', resistanceMKPerW: expect.closeTo(0.3, 4) }]);
  });
});
