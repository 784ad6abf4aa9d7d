import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import readExcelFile from 'read-excel-file/node';
import { expect, it } from 'vitest';
import { exported, output, steamloss } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { hasReference, reference } from '../support/reference.js';
import { row, surveySettings, tableOf } from '../support/surveys.js';

function site(changes) {
  const cwd = scratch({
    'plant.yaml': JSON.stringify(surveySettings(changes)),
    'walk.csv': tableOf([row('A', 6), row('B', 11.2)]),
    'later.csv': tableOf([row('A', 6, '2026-01-16T01:00Z')]),
    'bad.csv': tableOf([row('A', 7), row('B', -3)]),
  });
  return {
    cwd,
    run: (...args) => steamloss(args, { cwd }),
    json: async (...args) => JSON.parse(await output([...args, '--json'], { cwd })),
  };
}

it('imports, shows, replaces and removes a survey in an empty data folder', async () => {
  const { run, json } = site();
  expect(await run('survey', 'show')).toMatchObject({ code: 2, stderr: expect.stringMatching(/survey import FILE/) });
  expect(await run('survey', 'import', 'walk.csv', '--id', 'winter')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/Added survey winter/),
  });
  expect((await run('survey', 'show', '--section', 'B')).stdout).toMatch(
    /B +2026-01-15 +11\.2 +11\.2[\s\S]*Wind speed +0\.2 m\/s/,
  );
  expect(await run('survey', 'replace', 'winter', 'bad.csv')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/bad\.csv:3 {2}B: .*colder than the air/),
  });
  expect((await json('survey', 'show')).sections.map(({ surfaceC }) => Math.round(surfaceC))).toEqual([7, 11]);
  expect(await run('survey', 'remove', 'wintre')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/Did you mean "winter"/),
  });
  await json('survey', 'remove', 'winter');
  expect(await json('survey', 'list')).toEqual([]);
});

it('leaves no record behind when the first import fails', async () => {
  const { cwd, run } = site();
  expect((await run('survey', 'import', 'walk.csv', 'nope.csv')).code).toBe(2);
  expect(existsSync(join(cwd, 'data'))).toBe(false);
});

it('applies a survey to the stored windows, and takes it out again', async () => {
  const weather = { airTemperature: '0 °C', windSpeed: '2.5 m/s' };
  const { cwd, json } = site({ tags: { T: { unit: '°C' } }, weather, line: { fluidTemperature: 'T' } });
  writeFileSync(join(cwd, 'history.csv'), 'time,T\n2026-02-01T00:00Z,227\n2026-02-01T00:10Z,227');
  const basis = async () => (await exported('windows', join(cwd, 'data')))[0].sections[0].basis;
  await json('replay', 'history.csv');
  await json('survey', 'import', 'walk.csv', '--id', 'winter');
  expect(await basis()).toBe('survey');
  await json('survey', 'remove', 'winter');
  expect(await basis()).toBe('design');
});

it('prints the repair list, and writes the same figures to a workbook', async () => {
  const { cwd, run, json } = site({ site: { name: '=Works', heatPrice: '10 EUR/GJ', simulated: true } });
  await json('survey', 'import', 'walk.csv');
  const terms = ['retrofit', '--cost', '200 EUR/m', '--budget', '25000'];
  expect((await run(...terms)).stdout).toMatch(/simulated data[\s\S]*With 25000 EUR, repair B\./);
  const { sections } = await json(...terms, '--xlsx', 'repairs.xlsx');
  const [ranking, assumptions] = await readExcelFile(join(cwd, 'repairs.xlsx'));
  const column = (title) => ranking.data.slice(1).map((cells) => cells[ranking.data[0].indexOf(title)]);
  expect(column('Section')).toEqual(['B', 'A']);
  expect(column('Payback (years)')).toEqual(sections.map(({ paybackYears }) => expect.closeTo(paybackYears, 9)));
  expect(column('CO₂ saved (kg a year)')).toEqual([null, null]);
  expect(assumptions.data[0]).toEqual(['=Works (simulated data)']);
  expect(await run('retrofit', '--cost', '200')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/--cost: "200" is not a price/),
  });
});

it.skipIf(!hasReference)('gives one site the same year from its EPW and its PVGIS file', async () => {
  const file = (ending) => reference('data', 'weather-year', `pvgis_tmy_45.000_8.000_2005_2023.${ending}`);
  const { json } = site({ retrofit: { weather: file('epw') } });
  await json('survey', 'import', 'walk.csv');
  const [epw, pvgis] = [await json('retrofit'), await json('retrofit', '--weather', file('csv'))];
  expect(epw.weather).toMatchObject({ source: 'file', meanAirC: expect.closeTo(13.56, 1) });
  expect(pvgis.weather.name).toMatch(/csv$/);
  expect(epw.sections[0].savingGJ / pvgis.sections[0].savingGJ).toBeCloseTo(1, 2);
});
