import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { observationOf } from '../../src/insulation/observation.js';
import { importSurvey, readSurvey, storeSurvey } from '../../src/surveys/import.js';
import { scratch } from '../support/folders.js';
import { at, openStore, plantOf, RUNNING, replayInto, steady } from '../support/record.js';
import { hasReference, reference } from '../support/reference.js';
import { HEADER, importRows, MATRIX, NIGHT, row, surveyPlant, tableOf } from '../support/surveys.js';

const plant = surveyPlant();
const surfaces = (store) =>
  store.surveys.readings().map((each) => `${each.section} ${(each.surfaceK - 273.15).toFixed(1)}`);

describe('importing', () => {
  it('keeps a reading raw, in SI', async () => {
    const store = openStore();
    expect(await importRows(plant, store, [row('A', 11.2)])).toMatchObject({
      id: '2026-01-15-walk',
      outcome: 'added',
      warnings: [],
    });
    expect(store.surveys.readings()).toMatchObject([
      {
        section: 'A',
        timeMs: Date.parse(NIGHT),
        surfaceK: expect.closeTo(284.35),
        surfaceUncertaintyK: 1,
        fluidK: 500.15,
        airK: 273.15,
        radiantK: 273.15,
        windMPerS: 2.5,
        windDirectionRad: Math.PI / 2,
      },
    ]);
  });

  it('reads US units, local times, semicolons and loosely typed names alike', async () => {
    const store = openStore();
    const header =
      'Date;Section;Surface temperature (°F);Air temperature (°F);Wind speed (km/h);Wind direction;Steam pressure (bara)';
    await importRows(plant, store, ['15.01.2026 02:00;a;52,16;32;9;E;10'], { header });
    const near = (value) => expect.closeTo(value, 2);
    expect(store.surveys.readings()).toMatchObject([
      {
        section: 'A',
        timeMs: Date.parse(NIGHT),
        surfaceK: near(284.35),
        windMPerS: near(2.5),
        windDirectionRad: Math.PI / 2,
        fluidK: near(453.036),
      },
    ]);
  });

  it('changes nothing the second time, even under another name or in another order', async () => {
    const store = openStore();
    await importRows(plant, store, [row('A', 11), row('A', 13), row('B', 9)]);
    const before = [store.surveys.revision(), store.surveys.readings()];
    for (const name of ['walk.csv', 'copy.csv']) {
      const again = await importRows(plant, store, [row('B', 9), row('A', 13), row('A', 11)], { name });
      expect(again).toMatchObject({ id: '2026-01-15-walk', outcome: 'unchanged' });
    }
    expect([store.surveys.revision(), store.surveys.readings()]).toEqual(before);
  });

  it('averages εψ over the pieces, not their wind directions, and warns of a changed wind', async () => {
    const store = openStore();
    const { warnings } = await importRows(plant, store, [`${NIGHT},A,30,0,1,10,227`, `${NIGHT},A,30,0,4,170,227`]);
    const { around } = observationOf(plant, plant.lines[0].sections[0], store.surveys.readings()[0]);
    // 1 − 0.54·cos²10° for both.
    expect(around.windAngleFactor).toBeCloseTo(0.4763, 4);
    expect(warnings.map(({ code }) => code)).toEqual(['changing-wind']);
  });

  it('notes dates without a time, and rows from the future', async () => {
    const { notes } = await importRows(plant, openStore(), [row('A', 11, '2026-01-15'), row('B', 9, '2262-01-15')]);
    expect(notes).toEqual([expect.stringContaining('midnight'), expect.stringContaining('future: 1')]);
  });

  it('keeps two tables of one name that come in together, and names what a replacement drops', async () => {
    const store = openStore();
    const first = await importRows(plant, store, [row('A', 11), row('B', 9)]);
    const bytes = Buffer.from(tableOf([row('B', 10, '2026-01-15T02:00Z')]));
    const second = await readSurvey(plant, store, { name: 'walk.csv', bytes });
    expect(storeSurvey(plant, store, second, undefined, [first.id]).outcome).toBe('added');
    expect(surfaces(store)).toEqual(['A 11.0', 'B 9.0', 'B 10.0']);
    expect((await importRows(plant, store, [row('B', 8)])).notes).toEqual([
      expect.stringMatching(/^A: Not in the new/),
    ]);
  });

  it('replaces a corrected table whole, and counts each change', async () => {
    const store = openStore();
    await importRows(plant, store, [row('A', 11), row('B', 9)]);
    expect((await importRows(plant, store, [row('A', 11)])).outcome).toBe('replaced');
    expect(surfaces(store)).toEqual(['A 11.0']);
    const revision = store.surveys.revision();
    expect(store.surveys.remove('2026-01-15-walk')).toBe(true);
    expect([store.surveys.list(), store.surveys.revision() > revision]).toEqual([[], true]);
  });

  it('keeps tables of one name apart when they are of other days or other sections', async () => {
    const store = openStore();
    for (const each of [row('A', 11), row('B', 9), row('A', 15, '2027-01-15T01:00Z')])
      await importRows(plant, store, [each]);
    expect(store.surveys.list().map(({ id }) => id)).toEqual([
      '2026-01-15-walk',
      '2026-01-15-walk-2',
      '2027-01-15-walk',
    ]);
  });

  it("joins a section's pieces, but not two visits", async () => {
    const store = openStore();
    await importRows(plant, store, [
      row('A', 9),
      row('A', 11, '2026-01-15T01:10Z'),
      row('A', 13, '2026-01-15T01:20Z'),
      row('A', 20, '2026-06-01T00:00Z'),
    ]);
    expect(surfaces(store)).toEqual(['A 11.0', 'A 20.0']);
    const [joined] = store.surveys.readings();
    expect(joined.standardDeviationOfMeanK).toBeCloseTo(2 / Math.sqrt(3), 9);
    expect(joined.surfaceUncertaintyK).toBeCloseTo(Math.sqrt(1 + 4 / 3), 9);
  });

  it('takes what the table lacks from the record', async () => {
    const [live, store] = [plantOf(), openStore()];
    const rows = [`${new Date(at(150)).toISOString()},S-1,30`];
    const header = 'time,section,surfaceTemperature [°C]';
    await expect(importRows(live, store, rows, { header })).rejects.toThrow(
      /no airTemperature, and the record has none/,
    );
    await replayInto(live, store, steady(RUNNING, 0, 300));
    const { warnings } = await importRows(live, store, rows, { header });
    expect(store.surveys.readings()).toMatchObject([
      { airK: expect.closeTo(288.15), windMPerS: 2, fluidK: expect.closeTo(518.15) },
    ]);
    expect(warnings.map(({ code }) => code)).toContain('assumed-weather');
  });
});

describe('a bad row', () => {
  it.each([
    [row('B', -1), /surface \(-1 °C\) is colder than the air \(0 °C\)/],
    [row('B', 230), /hotter than the fluid inside \(227 °C\)/],
    [row('C', 10), /no section "C"/],
    [row('B', 'warm'), /"warm", which is not a number/],
    [row('B', ''), /neither a surfaceTemperature nor an image/],
    [row('B', 10, 'tonight'), /"tonight" is not a time/],
    [row('B', '10,5'), /more cells than the header/],
    [`${NIGHT},B,10,0,-9999,90,227`, /windSpeed is "-9999", but must be from 0 to 75 m\/s/],
  ])('is refused by itself: %s', async (bad, message) => {
    const store = openStore();
    const { refused } = await importRows(plant, store, [row('A', 11), bad]);
    expect(refused).toMatchObject([{ row: 3, message: expect.stringMatching(message) }]);
    expect(surfaces(store)).toEqual(['A 11.0']);
  });

  it('does not cost a section the reading that it had', async () => {
    const store = openStore();
    await importRows(plant, store, [row('A', 11), row('B', 9)]);
    await importRows(plant, store, [row('A', 12), row('B', -9)]);
    expect(surfaces(store)).toEqual(['A 12.0', 'B 9.0']);
  });
});

it.each([
  [HEADER.replace(' [°C]', ''), /"surfaceTemperature" has no unit/],
  [HEADER.replace('[m/s]', '[kg]'), /windSpeed: "kg" is a unit of mass/],
  [HEADER.replace('section', 'pipe'), /needs a column "section"/],
])('refuses the header %s', async (header, message) => {
  await expect(importRows(plant, openStore(), [row('A', 11)], { header })).rejects.toThrow(message);
});

it.each([
  ['daylight', row('A', 11, '2026-01-15T11:00Z'), ''],
  ['rain', `${row('A', 11)},yes`, ',rain'],
  ['clear-sky', `${row('A', 11)},-40`, ',skyTemperature [°C]'],
  ['clear-sky', `${row('A', 11)},clear`, ',sky'],
  ['shiny-jacket', row('B', 11), ''],
  ['small-difference', row('A', 1.5), ''],
  ['other-emissivity', `${row('B', 11)},0.95`, ',emissivity'],
])('warns about %s', async (code, line, column) => {
  const shiny = surveyPlant({ sections: [{ id: 'A' }, { id: 'B', emissivity: 0.1 }] });
  const { warnings } = await importRows(shiny, openStore(), [line], { header: HEADER + column });
  expect(warnings.map((warning) => warning.code)).toEqual([code]);
});

describe('a row with an image', () => {
  const header =
    'time,section,image,region,emissivity,viewingAngle,airTemperature [°C],windSpeed [m/s],fluidTemperature [°C]';
  const imageRow = (section, cells) => `${NIGHT},${section},${cells},0,2.5,227`;

  it('takes the mean of its region, from a file beside the table', async () => {
    const rows = [
      imageRow('A', 'pipe.csv,"0,10,40,10",,'),
      imageRow('B', 'pipe.csv,0 0 99 99,,'),
      imageRow('B', 'lost.jpg,,,'),
    ];
    const [folder, store] = [scratch({ 'pipe.csv': MATRIX, 'walk.csv': tableOf(rows, header) }), openStore()];
    const { refused } = await importSurvey(plant, store, join(folder, 'walk.csv'));
    expect(surfaces(store)).toEqual(['A 12.0']);
    expect(refused.map(({ message }) => message)).toEqual([
      expect.stringMatching(/40×30 pixels/),
      expect.stringMatching(/no such file/),
    ]);
  });

  it('in an uploaded table finds only what was uploaded with it', async () => {
    const path = join(scratch({ 'pipe.csv': MATRIX }), 'pipe.csv');
    await expect(importRows(plant, openStore(), [imageRow('A', `${path},0 10 4 4,,`)], { header })).rejects.toThrow(
      /did not come with the table/,
    );
  });

  it.skipIf(!hasReference)(
    'reads a FLIR file as FLIR Tools does, and corrects its emissivity for the angle',
    async () => {
      const exported = readFileSync(reference('data', 'thermogram', 'e40bx_flirtools.csv'), 'utf8')
        .trim()
        .split('\n');
      const region = exported.slice(50, 60).flatMap((line) => line.split(',').slice(70, 90).map(Number));
      const cells = ['70 50 20 10,,', '70 50 20 10,0.9,60', '70 50 20 10,0.72,'];
      const rows = cells.map((each, index) => imageRow('ABC'[index], `a.jpg,${each}`));
      const folder = scratch({ 'walk.csv': tableOf(rows, header), 'angles.csv': 'angle,factor\n0,1\n60,0.8' });
      copyFileSync(reference('data', 'thermogram', 'e40bx.jpg'), join(folder, 'a.jpg'));
      const angled = surveyPlant({
        sections: [...'ABC'].map((id) => ({ id })),
        surveys: { angleTable: join(folder, 'angles.csv') },
      });
      const store = openStore();
      await importSurvey(angled, store, join(folder, 'walk.csv'));
      const [plain, atAngle, byHand] = store.surveys.readings().map(({ surfaceK }) => surfaceK - 273.15);
      expect(plain).toBeCloseTo(region.reduce((sum, value) => sum + value) / 200, 2);
      expect(atAngle).toBeCloseTo(byHand, 6);
      expect(atAngle).toBeGreaterThan(plain + 1);
    },
  );
});
