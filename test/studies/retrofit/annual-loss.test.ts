import { describe, expect, it } from 'vitest';
import { lossPerMetreW, solveSurface } from '../../../src/physics/section.js';
import { curveTemperatureK, runningShares } from '../../../src/plant/retrofit/operation.js';
import { annualLoss, PlantYear } from '../../../src/studies/retrofit/annual-loss.js';
import { yearFromMonthlyMeans, yearFromRecord } from '../../../src/studies/retrofit/years.js';
import { readWeatherYear } from '../../../src/studies/weather-year/read.js';
import { hasReference, reference } from '../../support/reference.js';
import { surveyPlant } from '../../support/surveys.js';

const CURVE = [
  { airK: 253.15, fluidK: 403.15 },
  { airK: 278.15, fluidK: 343.15 },
];
const total = (values) => values.reduce((sum, value) => sum + value, 0);

describe.skipIf(!hasReference).each(['tmy3_703165TY.csv', 'pvgis_tmy_45.000_8.000_2005_2023.epw'])(
  'over %s',
  (file) => {
    const builds = [
      ['insulated', { insulation: [{ material: 'glass-wool', thickness: '100 mm' }] }, {}],
      ['bare', { insulation: [], jacketDiameter: undefined }, {}],
      ['on a heating curve', {}, { heatingCurve: CURVE }],
    ];
    const cases = ['kostov', 'iso-12241', 'churchill'].flatMap((name) => builds.map((build) => [name, ...build]));
    let reading;

    it.each(cases)(
      'is within a thousandth of solving every hour by itself: %s, %s',
      async (convection, _, build, operation) => {
        reading ??= readWeatherYear(reference('data', 'weather-year', file));
        const weather = await reading;
        const plant = surveyPlant({ convection, sections: [{ id: 'A', bearing: '30 deg', ...build }] });
        const [section] = plant.lines[0].sections;
        const hourly = Array.from(weather.airK, (airK, hour) => {
          const windAngleFactor = 1 - 0.54 * Math.cos(weather.windDirectionRad[hour] - Math.PI / 6) ** 2 || 0.73;
          const around = { airK, radiantK: airK, windMPerS: weather.windMPerS[hour] * 0.6 ** 0.25, windAngleFactor };
          const fluidK = operation.heatingCurve ? curveTemperatureK(CURVE, airK) : 500;
          return lossPerMetreW(solveSurface(section, fluidK, 'design', around, plant.convection));
        });
        const periods = new PlantYear(plant, weather).periods(section, operation, 500);
        const { jacketGJPerM, totalGJ } = annualLoss({ section, resistance: 'design' }, periods, plant.convection);
        expect(Math.abs(jacketGJPerM / (total(hourly) * 3600e-9) - 1)).toBeLessThan(1e-3);
        expect(totalGJ).toBeCloseTo(1.38 * 100 * jacketGJPerM, 6);
      },
    );
  },
);

describe('the times of running', () => {
  const monthlyK = [-3, -1, 3, 9, 14, 17, 19, 18, 14, 9, 4, 0].map((degrees) => degrees + 273.15);
  const { airK } = yearFromMonthlyMeans('means', { airK: monthlyK, windMPerS: Array(12).fill(3) }, 6);

  it.each([
    [{}, 8760],
    [{ hours: 5400 }, 5400],
    [{ season: { firstDay: 273, lastDay: 119 } }, 212 * 24],
    [{ season: { firstDay: 31, lastDay: 58 }, hours: 5000 }, 28 * 24],
    [{ heatingBelowK: 278.15 }, 151 * 24],
  ])('%o is %d hours', (operation, hours) => {
    expect(total(runningShares(operation, airK))).toBeCloseTo(hours, 6);
  });

  it('follows a heating curve, level beyond its ends', () => {
    expect([240, 265.65, 300].map((air) => Math.round(curveTemperatureK(CURVE, air) - 273.15))).toEqual([130, 100, 70]);
  });
});

it("fills a year from the record's nearest month, and says so", () => {
  const day = (month, airK) =>
    Array.from({ length: 24 }, (_, hour) => ({
      localMs: Date.UTC(2026, month, 10, hour),
      airK,
      windMPerS: 2,
      windDirectionRad: null,
    }));
  const year = yearFromRecord([...day(0, 270), ...day(5, 295)], 6);
  const inMonth = (month) => [...new Set(year.airK.filter((_, hour) => year.month[hour] === month))];
  expect([1, 3, 4, 6, 8, 10, 12].map(inMonth)).toEqual([[270], [270], [295], [295], [295], [270], [270]]);
  expect(year.notes[0]).toMatch(/48 hours of the year, in 2 of its months/);
});
