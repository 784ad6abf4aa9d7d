import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { HOUR, plain, plantFile } from '../report/plants.js';
import { exported, output, steamloss } from '../support/cli.js';
import { scratch } from '../support/folders.js';

/** Hourly readings of 1100 kW in and 1000 kW out. */
function readings(from, to) {
  const count = (Date.parse(to) - Date.parse(from)) / HOUR;
  return Array.from({ length: count }, (_, at) => `${new Date(Date.parse(from) + at * HOUR).toISOString()},1100,1000`);
}

// The clocks go forward on 30 March 2025 and back on 26 October. March has a gap of 48 h, which spans the change.
const HISTORY = [
  'time,HP.in,HP.out',
  ...readings('2025-02-27T00:00Z', '2025-03-29T00:00Z'),
  ...readings('2025-03-31T00:00Z', '2025-05-02T00:00Z'),
  ...readings('2025-09-30T00:00Z', '2025-11-02T00:00Z'),
].join('\n');

let cwd;
const run = (...args) => output(args, { cwd });
const read = (...path) => readFileSync(join(cwd, ...path));

beforeAll(async () => {
  cwd = scratch({ 'plant.yaml': plantFile({ lines: { HP: { sections: [] } } }), 'history.csv': HISTORY });
  await run('replay', 'history.csv');
});

it.each([
  ['2025-03', '2025-02-28T22:00Z', '2025-03-31T21:00Z', 743, 48],
  ['2025-10', '2025-09-30T21:00Z', '2025-10-31T22:00Z', 745, 0],
])('adds up %s by hand and from the exported windows', async (month, from, to, hours, gapHours) => {
  await run('report', month, '--out', month);
  expect(readdirSync(join(cwd, month)).sort()).toEqual(['report.html', 'report.json', 'report.pdf', 'report.xlsx']);
  const report = JSON.parse(read(month, 'report.json'));
  const near = (value) => expect.closeTo(value, 6);
  expect(report).toMatchObject({ month, hours, revision: 1 });
  expect(report.lines).toMatchObject([
    {
      id: 'HP',
      coverage: near(1 - gapHours / hours),
      measuredGJ: near((hours - gapHours) * 0.36),
      estimatedGJ: near(gapHours * 0.36),
      modelGJ: null,
      cost: near(hours * 3.6),
      co2Kg: near(hours * 21.6),
    },
  ]);
  const joules = (await exported('windows', join(cwd, 'data')))
    .filter(({ start }) => Date.parse(start) >= Date.parse(from) && Date.parse(start) < Date.parse(to))
    .reduce((sum, { measuredW, coverage }) => sum + (measuredW ?? 0) * coverage * 3600, 0);
  expect(report.total.measuredGJ).toEqual(near(joules / 1e9));
});

it('shows the loss in each unit, rounded to what is known, and keeps a replaced revision', async () => {
  await run('report', '2025-04', '--out', 'first');
  expect(plain(read('first', 'report.html').toString())).toMatch(/lost 2\d0 GJ \(\d\d MWh = \d\d Gcal = 2\d0 MMBtu\)/);

  const again = JSON.parse(await run('report', '2025-04', '--unit', 'MMBtu', '--out', 'us', '--json'));
  expect(again).toMatchObject({ revision: 1, total: { lossGJ: expect.closeTo(259.2, 6) } });
  expect(plain(read('us', 'report.html').toString())).toMatch(/<b>2\d0<\/b> MMBtu/);

  const corrected = JSON.parse(read('plant.yaml'));
  corrected.lines[0].consumers.push({ id: 'tracing', heat: '25 kW' });
  writeFileSync(join(cwd, 'corrected.yaml'), JSON.stringify(corrected));
  mkdirSync(join(cwd, 'copy'));
  await run('backup', 'copy/steamloss.db');
  const copy = ['--config', 'corrected.yaml', '--data', 'copy'];
  await run('recompute', '--from', '2025-04-01', ...copy);
  const revised = JSON.parse(await run('report', '2025-04', '--json', ...copy));
  expect(revised).toMatchObject({
    revision: 2,
    replaces: { revision: 1, lossGJ: expect.closeTo(259.2, 6) },
    total: { lossGJ: expect.closeTo(194.4, 6) },
  });
  await run('report', '2025-04', '--revision', '1', '--out', 'old', ...copy);
  expect(read('old', 'report.pdf').equals(read('first', 'report.pdf'))).toBe(true);
  expect(await run('report', '--list', ...copy)).toMatch(
    new RegExp(
      `2025-06 +no data[^]*2025-04 +2 +${revised.total.reconciledGJ.toFixed(1)}.*\n2025-04 +1 +${again.total.reconciledGJ.toFixed(1)}`,
    ),
  );
});

it.each([
  [['2025-07', '--out', 'none'], /There is no data for July 2025.*Months with data: 2025-02, 2025-03/],
  [['03/2025', '--out', 'none'], /"03\/2025" is not a month\. Write it as 2026-03\./],
  [['2025-09', '--revision', '7', '--out', 'none'], /no revision 7/],
  [['2025-10', '--out', 'history.csv'], /Can't write the report in history\.csv/],
])('refuses %j, and says why', async (args, message) => {
  const { code, stderr } = await steamloss(['report', ...args], { cwd });
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(existsSync(join(cwd, 'none'))).toBe(false);
});
