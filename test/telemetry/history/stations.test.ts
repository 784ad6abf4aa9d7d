import { expect, it } from 'vitest';
import writeXlsxFile from 'write-excel-file/node';
import { read } from '../../support/history.js';

const at = (minute) => new Date(Date.UTC(2026, 2, 14, 0, minute)).toISOString();
const series = (name, value, minutes) => minutes.map((minute) => `${at(minute)},${name},${value}`);
const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);

it.each([
  ['in turns', 'Station', [...series('A', 1, [0, 60]), ...series('B', 2, [0, 60])].sort()],
  ['at times of their own', 'STATIONS_ID', [...series('A', 1, [0, 60]), ...series('B', 2, [20, 80])]],
  ['under a heading that we have never seen', 'Mast', [...series('A', 1, [0, 60]), ...series('B', 2, [0, 60])]],
  [
    'one after the other, at length',
    'Mast',
    [...series('A', 1, range(0, 24_000)), ...series('B', 2, range(12_000, 24_000))],
  ],
])('refuses two stations %s, and reads the one that is chosen', async (_, heading, rows) => {
  const file = [`time,${heading},FI-1`, ...rows];
  await expect(read(file)).rejects.toThrow(`"A", "B". Choose one, as in --where "${heading}=A"`);
  const { values, skipped, dropped, summary } = await read(file, { where: [`${heading}=b`] });
  const others = rows.filter((row) => row.includes(',A,')).length;
  expect([new Set(values), values.length]).toEqual([new Set([2]), rows.length - others]);
  expect([...summary.unknownColumns]).toEqual([]);
  expect([skipped, dropped]).toEqual([{ 'not-chosen': others }, { 'not-chosen': others }]);
});

it('refuses them in a long table, and on the sheets of a workbook', async () => {
  const rows = [...series('A', 1, [0, 60]), ...series('B', 2, [0, 60])];
  await expect(read(['time,Mast,value,tag', ...rows.map((row) => `${row},FI-1`)])).rejects.toThrow('--where "Mast=A"');
  const sheet = (name, value) => ({
    sheet: name,
    data: [
      ['time', 'FI-1'],
      [at(0), value],
      [at(60), value],
    ],
  });
  const workbook = await writeXlsxFile([sheet('North', 1), sheet('South', 2)]).toBuffer();
  await expect(read(workbook)).rejects.toThrow(/North.*South.*--sheet/);
  expect((await read(workbook, { sheet: 'South' })).values).toEqual([2, 2]);
});

it.each([
  [
    'a logger that replaced another',
    ['time,Logger,FI-1', ...series('A', 1, [0, 60]), ...series('B', 2, [120])],
    [1, 1, 2],
  ],
  [
    'stations with tags of their own',
    ['time,Station,FI-1,PI-1', ...series('A', '1,', [60]), ...series('B', ',2', [60])],
    [1, 2],
  ],
  [
    'corrected rows',
    ['time,Record,FI-1', ...[0, 60, 0, 60].map((minute, row) => `${at(minute)},${row},${row}`)],
    [0, 1, 2, 3],
  ],
])('takes %s for one series', async (_, file, values) => expect((await read(file)).values).toEqual(values));

it('takes several names, and says what is wrong with a choice', async () => {
  const file = ['time,Station,FI-1', ...series('007', 1, [0, 60]), ...series('8', 2, [30]), ...series('9', 3, [30])];
  expect((await read(file, { where: ['station=7,8'] })).values).toEqual([1, 1, 2]);
  await expect(read(file, { where: ['Station=6'] })).rejects.toThrow('--where leaves the row out');
  await expect(read(file, { where: ['Site=7'] })).rejects.toThrow('no column "Site", which --where names');
  await expect(read(file, { where: ['7'] })).rejects.toThrow('HEADING=VALUE');
});
