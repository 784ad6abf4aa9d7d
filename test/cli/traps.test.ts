import { expect, it } from 'vitest';
import { output, steamloss } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { surveySettings } from '../support/surveys.js';
import { trapTable } from '../support/traps.js';

const plantFile = (line, section) =>
  JSON.stringify(
    surveySettings({
      tags: { T: { unit: '°C' } },
      weather: { airTemperature: '0 °C', windSpeed: '2 m/s' },
      line: { fluidTemperature: 'T', ...line },
      sections: [section],
    }),
  );

it('keeps its traps and their repairs when their line and section are renamed', async () => {
  const cwd = scratch({
    'plant.yaml': plantFile({}, { id: 'A' }),
    'renamed.yaml': plantFile({ id: 'HP', formerly: 'L' }, { id: 'HP-1', formerly: 'A' }),
    'history.csv': 'time,T\n2026-02-01T00:00Z,227\n2026-02-01T00:10Z,227',
    'traps.csv': trapTable(
      ['T1,A,5,drip,BT,3,10', 'T2,A,9,drip,LK,3,10', 'T3,Z,9,drip,LK,3,10'].map((row) => `2026-01-15,${row}`),
    ),
  });
  await output(['replay', 'history.csv'], { cwd });
  expect(await steamloss(['traps', 'import', 'traps.csv'], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/traps.csv:4 +T3: The plant file has no section "Z"/),
  });
  await output(['traps', 'repaired', 'T1', '--on', '2026-01-20'], { cwd });
  expect(await output(['traps', 'show', '--all', '-c', 'renamed.yaml'], { cwd })).toMatch(
    /T2 +HP-1 at 9 m +leaking +2026-01-15.*\nT1 +HP-1 at 5 m +blowing .* 2026-01-20/,
  );
  expect(await output(['retrofit', '--work-list', '-c', 'renamed.yaml'], { cwd })).toMatch(
    /1 +HP +HP-1 at 9 m +Repair trap T2/,
  );
});
