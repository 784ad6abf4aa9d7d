import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { output } from '../support/cli.js';
import { scratch } from '../support/folders.js';

const section = (id) => ({
  id,
  length: '100 m',
  pipeDiameter: '324 mm',
  insulation: [{ conductivity: '0.06 W/(m·K)', thickness: '150 mm' }],
  emissivity: 0.9,
});

const plant = (retrofit) =>
  JSON.stringify({
    site: { name: 'Works', heatPrice: '10 EUR/GJ' },
    tags: { T: { unit: '°C' } },
    weather: { airTemperature: '10 °C', windSpeed: '2 m/s' },
    lines: [{ id: 'HP', fluidTemperature: 'T', sections: [section('fair'), section('wet')] }],
    retrofit: { cost: '200 EUR/m', ...retrofit },
  });

const SURVEY = `time,section,surfaceTemperature [°C],airTemperature [°C],windSpeed [m/s],fluidTemperature [°C]
2025-04-01T01:00:00Z,fair,24,10,2,300
2025-04-01T01:00:00Z,wet,60,10,2,300`;

let cwd;
const json = async (...args) => JSON.parse(await output([...args, '--json'], { cwd }));

beforeAll(async () => {
  cwd = scratch({
    'plant.yaml': plant(),
    'lost-weather.yaml': plant({ weather: 'gone.epw' }),
    'part-time.yaml': plant({ operation: { hours: '1000 h' } }),
    'history.csv': 'time,T\n2025-04-02T00:00Z,300\n2025-04-02T00:10Z,300',
    'survey.csv': SURVEY,
  });
  await json('survey', 'import', 'survey.csv');
  await json('replay', 'history.csv');
});

it('shows the top of the same list as the retrofit command, and makes the best repair a next step', async () => {
  const [report, { sections }] = [await json('report', '2025-04'), await json('retrofit')];
  expect(report.repairs[0]).toMatchObject({
    section: 'wet',
    investment: { amount: 100 * 200, currency: 'EUR' },
    savingGJPerYear: sections[0].savingGJ,
    paybackYears: sections[0].paybackYears,
  });
  expect(report.actions[0].title).toBe('Re-insulate wet');
});

it("is still made when the repair list's weather file is gone, and says so", async () => {
  const report = await json('report', '2025-04', '--config', 'lost-weather.yaml');
  expect(report).toMatchObject({ repairs: [], repairsNote: expect.stringContaining('gone.epw') });
});

it('states what the list assumes, and is revised when that changes', async () => {
  const always = await json('report', '2025-04');
  expect(always.repairsNote).toContain('hot for all 8760 hours');
  const partTime = await json('report', '2025-04', '--config', 'part-time.yaml');
  expect(partTime.revision).toBe(always.revision + 1);
  expect(partTime.repairs[0].savingGJPerYear / always.repairs[0].savingGJPerYear).toBeCloseTo(1000 / 8760, 4);
});

it('ranks traps and hot spots with the sections, and draws the jacket along the line', async () => {
  const pieces = ['24,20,', '120,50,2'].map((cells) => `2025-04-01T01:00:00Z,fair,10,2,300,${cells}`);
  const folder = scratch({
    'plant.yaml': plant({ costEach: { trap: '400 EUR' } }),
    'history.csv': 'time,T\n2025-04-02T00:00Z,300\n2025-04-02T00:10Z,300',
    'survey.csv': [
      'time,section,air [°C],wind [m/s],steamTemp [°C],surface [°C],position [m],length [m]',
      ...pieces,
    ].join('\n'),
    'traps.csv': 'date,id,section,state,orifice [mm],pressure [barg]\n2025-04-01,T-1,wet,BT,4,20',
  });
  const run = (...args) => output(args, { cwd: folder });
  await run('survey', 'import', 'survey.csv');
  await run('traps', 'import', 'traps.csv');
  await run('replay', 'history.csv');
  await run('report', '2025-04', '--out', 'out');
  const [name] = readdirSync(join(folder, 'out')).filter((each) => each.endsWith('.html'));
  expect(readFileSync(join(folder, 'out', name), 'utf8')).toMatch(
    /Repair trap T-1 \(blowing\) on wet.*Mend a hot spot of 120 °C.*Jacket temperature along HP.*<svg.*Hot spots: fair at 50/s,
  );
});
