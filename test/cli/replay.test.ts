import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { exported, output, steamloss } from '../support/cli.js';
import { scratch } from '../support/folders.js';

const PLANT = `
site: { name: Süd, timezone: Europe/Berlin }
staleAfter: 10 min
tags: { IN: { unit: MW }, OUT: { unit: MW }, AIR: { unit: °C } }
lines: [{ id: L, sources: [{ id: a, heat: IN }], consumers: [{ id: b, heat: OUT }] }]
`;

const cwd = scratch({
  'plant.yaml': Buffer.from(`\ufeff${PLANT.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'in.csv': 'time;IN [kW];Shift\n01/02/2025 01:00;5000,5;A\n01/02/2025 01:10;Bad Input;A\n01/02/2205 01:20;5000;A\n',
  'out.csv.gz': gzipSync('tag,time,value\nOUT,2025-02-01T00:00Z,4\nFI-9,2025-02-01T00:00Z,1\n'),
  'more.csv': 'time,IN,OUT\n2025-02-02 00:00,5,4\n',
  'hourly.csv': 'time,IN,OUT\n2025-02-02 00:00,5,4\n2025-02-02 01:00,5,4\n2025-02-02 02:00,5,4\n',
  'dense.csv': 'time,IN,OUT\n2025-02-02 00:00,5,4\n2025-02-02 00:10,5,4\n2025-02-02 00:20,5,4\n',
});

it('replays files of different layouts together, says what it made of them, and undoes a failed import', async () => {
  const report = JSON.parse(await output(['replay', 'in.csv', 'out.csv.gz', '--date-order', 'dmy', '--json'], { cwd }));
  expect(report).toMatchObject({
    from: '2025-02-01T00:00:00.000Z',
    to: '2025-02-01T00:10:00.000Z',
    rowsUsed: 3,
    rowsSkipped: 2,
    skipped: [
      { reason: 'unknown-tag', file: 'out.csv.gz', line: 3 },
      { reason: 'future', file: 'in.csv', line: 4 },
    ],
    badValues: [{ text: 'Bad Input', count: 1 }],
    unknownColumns: ['Shift'],
    unknownTags: ['FI-9'],
    tagsNeverSeen: ['AIR'],
  });
  const windows = await exported('windows', join(cwd, 'data'));
  expect(windows.map(({ measuredW }) => measuredW)).toEqual([expect.closeTo(1_000_500, 3), null]);

  const failed = await steamloss(['replay', 'more.csv', 'in.csv'], { cwd });
  expect(failed).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('--date-order') });
  expect(await exported('windows', join(cwd, 'data'))).toEqual(windows);
});

it('prints the summary as text, and no progress bar away from a terminal', async () => {
  const { stdout, stderr } = await steamloss(['replay', 'more.csv', '--data', 'other', '--timezone', 'UTC+3'], { cwd });
  expect(stdout).toMatch(
    /^1 row used, 0 skipped\.\n2 samples from 2025-02-01T21:00:00Z .*\n1 window added.*\nTags never seen: AIR\n$/,
  );
  expect(stderr).toBe('');
});

it('shows in a dry run how a file is understood, and makes no data folder', async () => {
  const args = ['replay', 'in.csv', '--dry-run', '--data', 'untouched', '--date-order', 'dmy'];
  const text = await output(args, { cwd });
  expect(text).toContain('Column 2, "IN [kW]": IN, in kW');
  expect(text).toContain('Line 2: "01/02/2025 01:00" is 2025-02-01T00:00:00Z: IN 5.0005 MW');
  expect(text).toContain('2 values dropped.');
  expect(JSON.parse(await output([...args, '--json'], { cwd }))).toMatchObject({
    to: '2025-02-01T00:10:00.000Z',
    dropped: [
      { reason: 'not-a-number', values: 1, line: 3 },
      { reason: 'future', values: 1, line: 4 },
    ],
    tables: [{ name: 'in.csv', layout: 'wide' }],
  });
  expect(existsSync(join(cwd, 'untouched'))).toBe(false);
});

it('says so when the rows are further apart than their values hold', async () => {
  expect(await output(['replay', 'hourly.csv', '--data', 'hourly'], { cwd })).toMatch(
    /60 min apart on average, but each holds for at most 10 min.*"staleAfter"/,
  );
  expect(await output(['replay', 'dense.csv', '--dry-run'], { cwd })).not.toContain('staleAfter');
});
