import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import writeXlsxFile from 'write-excel-file/node';
import { readWeatherYear } from '../../src/studies/weather-year/read.js';
import { readTable } from '../../src/tables/table.js';
import { readThermogram } from '../../src/thermogram/read.js';

/** A small table, with more rows given as XML. */
async function workbook(rows) {
  const parts = unzipSync(
    await writeXlsxFile([
      ['time', 'air'],
      ['2026-03-14 01:00', 5],
    ]).toBuffer(),
  );
  const path = 'xl/worksheets/sheet1.xml';
  parts[path] = strToU8(strFromU8(parts[path]).replace('</sheetData>', `${rows}</sheetData>`));
  return { name: 'book', bytes: zipSync(parts) };
}

const table = (source) => readTable(source, { knows: (name) => name === 'time' });

it.each([table, readWeatherYear, readThermogram])('names a stray cell in the far corner (%#)', async (read) => {
  const source = await workbook('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>');
  await expect(read(source)).rejects.toThrow('as far as XFD1048576');
});

it('reads past a far cell that is only formatted, and refuses a row that no sheet has', async () => {
  expect((await table(await workbook('<row r="1048576"><c r="XFD1048576" s="0"/></row>'))).rows).toHaveLength(1);
  await expect(table(await workbook('<row r="999999999"/>'))).rejects.toThrow('damaged workbook');
});

it('refuses a tag without end', async () => {
  await expect(table(await workbook(`<row${'w'.repeat(1e6)}/>`))).rejects.toThrow('damaged workbook');
});

it("keeps a formula's error, as a CSV file does", async () => {
  const { rows } = await table(await workbook('<row r="3"><c r="B3" t="e"><f>NA()</f><v>#N/A</v></c></row>'));
  expect(rows[1].cells).toEqual(['', '#N/A']);
});
