import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readWeatherYear } from '../../../src/studies/weather-year/read.js';
import { hasReference, reference } from '../../support/reference.js';

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const read = (lines) => readWeatherYear({ name: 'weather', bytes: Buffer.from(lines.join('\n')) });

/** The air in °C is the month plus a hundredth of the day, so that any hour shows where it came from. */
function hoursOf(year, years = 1) {
  const count = (Date.UTC(year + years, 0) - Date.UTC(year, 0)) / 3_600_000;
  return Array.from({ length: count }, (_, index) => {
    const date = new Date(Date.UTC(year, 0, 1, index));
    const [month, day, hour] = [date.getUTCMonth() + 1, date.getUTCDate(), date.getUTCHours()];
    return { index, time: date.toISOString().slice(0, 16), month, day, hour, air: month + day / 100 };
  });
}

function epw(hours) {
  const row = ({ month, day, hour, air, wind = 3, direction = 90 }) =>
    `1999,${month},${day},${hour + 1},60,?,${air},0,50,101325,0,0,9999,0,0,0,0,0,0,0,${direction},${wind},0,0`;
  return ['LOCATION,Town,-,-,-,-,45,8,1,250', 'DATA PERIODS,1,1,Data,Sunday,1/1,12/31', ...hours.map(row)];
}

function expectCalendar(year) {
  expect(year.hours).toBe(8760);
  const wrong = hoursOf(2023).filter(
    ({ index, month, air }) => year.month[index] !== month || !(Math.abs(year.airK[index] - 273.15 - air) < 1e-6),
  );
  expect(wrong.slice(0, 3)).toEqual([]);
}

describe.skipIf(!hasReference)('published years', () => {
  it.each([
    ['pvgis_tmy_45.000_8.000_2005_2023.csv', 13.56, 1.21],
    ['pvgis_tmy_45.000_8.000_2005_2023.epw', 13.56, 1.21],
    ['tmy3_703165TY.csv', 4.42, 5.07],
  ])('%s has its known means', async (name, airC, wind) => {
    const year = await readWeatherYear(reference('data', 'weather-year', name));
    expect(year).toMatchObject({ name, hours: 8760, windHeightM: 10, notes: [] });
    expect(mean(year.airK) - 273.15).toBeCloseTo(airC, 2);
    expect(mean(year.windMPerS)).toBeCloseTo(wind, 2);
  });
});

it('leaves 29 February out of a leap year', async () => {
  const year = await read(epw(hoursOf(2024)));
  expectCalendar(year);
  expect(year.windDirectionRad[0]).toBeCloseTo(Math.PI / 2, 9);
});

it("ends a TMY3 day at 24:00, also where February is a leap year's", async () => {
  const two = (value) => String(value).padStart(2, '0');
  const rows = hoursOf(2023).map(
    ({ month, day, hour, air, index }) =>
      `${two(month)}/${two(day)}/1996,${two(hour + 1)}:00,${index === 5 ? -9900 : air},2`,
  );
  const year = await read([
    '1,"TOWN",AK,-9.0,55,-160,7',
    'Date (MM/DD/YYYY),Time (HH:MM),Dry-bulb (C),Wspd (m/s)',
    ...rows,
  ]);
  expectCalendar(year);
  expect(year.notes).toEqual([expect.stringContaining('air temperature is missing for 1 hours')]);
});

it('fills codes for missing values from the hours around, wherever they fall', () =>
  fc.assert(
    fc.asyncProperty(fc.nat(8759), fc.integer({ min: 1, max: 200 }), async (start, length) => {
      const isGap = ({ index }) => (index - start + 8760) % 8760 < length;
      const year = await read(
        epw(hoursOf(2023).map((hour) => (isGap(hour) ? { ...hour, air: 99.9, wind: 999, direction: 999 } : hour))),
      );
      expect(year.airK.every((kelvin) => kelvin > 274 && kelvin < 286)).toBe(true);
      expect(new Set(year.windMPerS)).toEqual(new Set([3]));
      expect(year.windDirectionRad.filter(Number.isNaN)).toHaveLength(length);
    }),
    { numRuns: 5 },
  ));

it('reads a plain table in its own units, and the last year of a longer one', async () => {
  const rows = hoursOf(2022, 2).map(({ time, air, index }) =>
    `${time};${(index < 8760 ? 0 : air * 1.8 + 32).toFixed(4)};36`.replace('.', ','),
  );
  const year = await read(['Time;Air temperature [°F];Wind speed [km/h]', ...rows.reverse()]);
  expectCalendar(year);
  expect(year.windMPerS[0]).toBeCloseTo(10, 9);
  expect(year.windDirectionRad[0]).toBeNaN();
});

it('reads columns of month, day and hour, or hours in order', async () => {
  const hours = hoursOf(2023);
  expectCalendar(
    await read([
      'month,day,hour,air,wind',
      ...hours.map(({ month, day, hour, air }) => [month, day, hour + 1, air, 2]),
    ]),
  );
  expectCalendar(await read(['air,wind', ...hours.map(({ air }) => [air, 2])]));
});

it('refuses what is not a whole year', async () => {
  const hours = hoursOf(2023);
  await expect(read(epw(hours.slice(0, 4000)))).rejects.toThrow('only 4000');
  await expect(read(epw(hours.filter(({ month, day }) => month !== 2 || day > 20)))).rejects.toThrow(
    '20 days from 1 February',
  );
  await expect(read(['time,air', '2023-01-01 00:00,5'])).rejects.toThrow('no column for the wind speed');
});
