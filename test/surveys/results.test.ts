import { expect, it } from 'vitest';
import { surveyResults } from '../../src/surveys/results.js';
import { openStore } from '../support/record.js';
import { importRows, paperBalance, paperLoss, row, surveyPlant } from '../support/surveys.js';

it('compares a section with its design where no standard is set, and says so', async () => {
  const [plant, store] = [surveyPlant(), openStore()];
  await importRows(plant, store, [row('A', 11.2)]);
  const { sections, notes } = surveyResults(plant, store);
  const loss = paperLoss({ surface: 11.2 });
  const designed = paperBalance(Math.log(490 / 273) / (2 * Math.PI * 0.05), 227).loss;
  expect(sections).toMatchObject([
    {
      section: 'A',
      lossWPerM: expect.closeTo(1.38 * loss, 3),
      resistanceMKPerW: expect.closeTo(215.8 / loss, 6),
      relativeLoss: expect.closeTo(loss / designed, 4),
      trend: null,
    },
  ]);
  expect(notes.join(' ')).toMatch(/not a fit to this site.*design insulation/);
});

it("takes a standard's row by size and temperature, and a section's own before the plant's", async () => {
  const rated = { airTemperature: '0 °C', windSpeed: '2.5 m/s' };
  const standard = [
    { loss: '300 W/m', ...rated },
    { upTo: 'DN 250', upToTemperature: '200 °C', loss: '90 W/m', ...rated },
    { upTo: 'DN 250', upToTemperature: '300 °C', loss: '130 W/m', ...rated },
    { upTo: 'DN 200', loss: '70 W/m', ...rated },
  ];
  const sections = [
    { id: 'A' },
    { id: 'B', retrofit: { standard: { loss: '100 W/m', ...rated } } },
    { id: 'C', retrofit: { standard: standard.slice(3) } },
  ];
  const [plant, store] = [surveyPlant({ sections, retrofit: { standard } }), openStore()];
  await importRows(plant, store, [row('A', 11), row('B', 11), row('C', 11)]);
  const results = surveyResults(plant, store).sections;
  expect(results.map((each) => each.standard && Math.round(each.standard.jacketLossWPerM))).toEqual([130, 100, null]);
  expect(results[2].reasons[0]).toMatch(/No row of "standard" covers this pipe at 227 °C/);
});

it('tells a real decline across surveys from a change of weather', async () => {
  const [plant, store] = [surveyPlant(), openStore()];
  const later = (section, resistance) =>
    `2027-01-15T07:00+06:00,${section},${paperBalance(resistance, 227, { air: 10, wind: 1 }).surface},10,1,90,227`;
  await importRows(
    plant,
    store,
    ['A', 'B'].map((section) => row(section, paperBalance(0.5, 227).surface)),
  );
  await importRows(plant, store, [later('A', 0.5), later('B', 0.25)]);
  const [same, worse] = surveyResults(plant, store).sections;
  expect(same.trend).toMatchObject({ resistanceChange: expect.closeTo(0, 6), significant: false });
  expect(same.history[0].comparableLossWPerM).toBeCloseTo(same.lossWPerM, 3);
  expect(worse.trend).toEqual({
    resistanceChange: expect.closeTo(-0.5, 6),
    significant: true,
    resistanceMKPerWPerYear: expect.closeTo(-0.25, 3),
  });
  expect(surveyResults(plant, store, { survey: '2026-01-15-walk', section: 'B' }).sections).toMatchObject([
    { resistanceMKPerW: expect.closeTo(0.5, 6), trend: null },
  ]);
});

it('names surveyed sections that have left the plant file', async () => {
  const store = openStore();
  await importRows(surveyPlant(), store, [row('A', 11), row('B', 11)]);
  expect(surveyResults(surveyPlant({ sections: [{ id: 'A' }] }), store).notes).toContain(
    'Surveyed, but not in the plant file: B.',
  );
});
