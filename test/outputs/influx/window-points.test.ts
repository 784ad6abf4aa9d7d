import { expect, it } from 'vitest';
import { pointsFor } from '../../../src/outputs/influx/points.js';
import { adopt } from '../../../src/pipeline/versions/adopt.js';
import { parsePlant } from '../../../src/plant/load.js';
import { influxKey } from '../../../src/store/influx-keys.js';
import { accounted, day, hours, near, plantFile, recordOf } from '../../report/plants.js';

/** A measurement's points for the window of HP that starts at a time, with their tags and numbers. */
function points({ plant, store }, measurement, start) {
  return pointsFor(plant, store, influxKey.window(Date.parse(start), 'HP'))
    .filter((line) => line.startsWith(`${measurement},`))
    .map((line) => ({
      time: Number(line.split(' ').at(-1)),
      ...Object.fromEntries(
        [...line.matchAll(/(\w+)=([^, "]+)/g)].map(([, key, text]) => [key, Number.isNaN(+text) ? text : +text]),
      ),
    }));
}

it('gives the account, and the loss over the whole window, however little of it the meters cover', () => {
  const window = {
    ...accounted(40, 10, { unmeteredW: 2e4 }),
    coverage: 0.5,
    ventedW: 1e4,
    reconciledUncertaintyW: 5e3,
  };
  const record = recordOf({}, hours('HP', day('01'), day('02'), window));
  expect(points(record, 'steam_account', day('01'))).toMatchObject([
    { line: 'HP', wallW: 4e4, leakW: 1e4, unmeteredW: 2e4, condensateW: 0, storedW: 0, meterErrorW: 3e4 },
  ]);
  expect(points(record, 'steam_line', day('01'))).toMatchObject([
    { reconciledW: 5e4, reconciledCostPerHour: near(1.8) },
  ]);
  expect(points(record, 'steam_energy', day('01'))).toMatchObject([
    {
      ...{ reconciledGJ: near(0.18), reconciledUncertaintyGJ: near(0.018), wallGJ: near(0.144), leakGJ: near(0.036) },
      ...{ reconciledCost: near(1.8), reconciledCo2Kg: near(10.8), ventedGJ: near(0.018), reconciledS: 3600 },
    },
  ]);
});

it("costs a tonne at the window's enthalpy, and in a gap at the last that was known", () => {
  const record = recordOf({ site: { heatPrice: '22 EUR/t' } }, [
    ...hours('HP', day('01'), day('01', '01:00'), { ...accounted(50, 0), inflowKgPerS: 0.4 }),
    ...hours('HP', day('01', '01:00'), day('02'), { ...accounted(50, 0), measuredW: null, coverage: 0 }),
  ]);
  record.store.learning.saveDay('HP', { startMs: Date.parse(day('01')), enthalpyJPerKg: 2.2e6 });
  expect(points(record, 'steam_energy', day('01'))).toMatchObject([{ reconciledCost: near(0.18 * 8) }]);
  expect(points(record, 'steam_energy', day('01', '05:00'))).toMatchObject([{ reconciledCost: near(0.18 * 10) }]);
});

it('keeps the price and the CO₂ of a past window through an edit that retires its line', () => {
  const record = recordOf(
    { lines: { HP: { heatPrice: '5 EUR/GJ' } } },
    hours('HP', day('01'), day('02'), accounted(50, 0)),
  );
  adopt(record.plant, record.store);
  const plant = parsePlant(plantFile({ ids: ['MP'], site: { heatPrice: '20 EUR/GJ', co2: '1 kg/GJ' } }));
  expect(points({ ...record, plant }, 'steam_energy', day('01'))).toMatchObject([
    { reconciledCost: near(0.9), reconciledCo2Kg: near(10.8) },
  ]);
});

it("gives each meter one point a day, at the day's first window", () => {
  const record = recordOf({}, hours('HP', day('01', '06:00'), day('02')));
  const meters = [{ tag: 'HP.in', error: 0.02, errorUncertainty: 0.005, checkable: true }];
  record.store.learning.saveDay('HP', { startMs: Date.parse(day('01')), meters });
  expect(points(record, 'steam_meter', day('01', '23:00'))).toMatchObject([
    { time: Date.parse(day('01', '06:00')), tag: 'HP.in', error: 0.02, errorUncertainty: 0.005 },
  ]);
});
