import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import writeXlsxFile from 'write-excel-file/node';
import { linesOf, RowSplitter } from '../../src/tables/delimited.js';
import { Decoder } from '../../src/tables/encoding.js';
import { nameKey } from '../../src/tables/names.js';
import { readTable } from '../../src/tables/table.js';
import { decodeText, readTextFile } from '../../src/tables/text-file.js';
import { scratch } from '../support/folders.js';

const knows = (name) => ['time', 'section', 'air'].includes(nameKey(name));
const read = (bytes, options = {}) => readTable({ name: 'file', bytes: Buffer.from(bytes) }, { knows, ...options });
const contents = ({ columns, rows }) => ({
  columns: columns.map(({ name, unit }) => [name, unit]),
  rows: rows.map(({ cells }) => cells),
});

const CLEAN = 'time,section,air [°C]\n2026-02-01 00:30,Süd,-6.7\n2026-02-01 00:40,Nord,5\n';
const EXPECTED = {
  columns: [
    ['time', undefined],
    ['section', undefined],
    ['air', '°C'],
  ],
  rows: [
    ['2026-02-01 00:30', 'Süd', '-6.7'],
    ['2026-02-01 00:40', 'Nord', '5'],
  ],
};

describe('a table', () => {
  it.each([
    ['as it is', CLEAN],
    ['with a byte-order mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
    ['with CR alone', CLEAN.replaceAll('\n', '\r')],
    ['in UTF-16 with tabs', iconv.encode(CLEAN.replaceAll(',', '\t'), 'utf-16le', { addBOM: true })],
    ['in UTF-16 without a mark', iconv.encode(CLEAN, 'utf-16be')],
    ['in Windows-1252', iconv.encode(CLEAN, 'windows-1252')],
    ['with one stray byte', Buffer.concat([Buffer.from(CLEAN.slice(0, 40)), Buffer.from(CLEAN.slice(40), 'latin1')])],
    ['packed', gzipSync(CLEAN)],
    ['with a sep= line', `sep=#\n${CLEAN.replaceAll(',', '#')}`],
    ['with titles and empty rows', `Survey; night, dry\nTime:,2026-02-01\n\n${CLEAN.replace('7\n', '7\n , ,\n\n')}`],
    ['with a row of units', CLEAN.replace(' [°C]\n', '\n,-,°C\n')],
    ['with units above the names', `Unit,,°C\n${CLEAN.replace(' [°C]', '')}`.replace('Unit', '')],
    ['with the unit in round brackets', CLEAN.replace('[°C]', '(°C)')],
    ['with quotes and spaces', CLEAN.replace(/[^,\n]+/g, ' "$&" ')],
  ])('is the same %s', async (_, bytes) => {
    expect(contents(await read(bytes))).toEqual(EXPECTED);
  });

  it('is the same on the best sheet of a workbook', async () => {
    const date = (minute) => ({
      value: new Date(Date.UTC(2026, 1, 1, 0, minute)),
      type: Date,
      format: 'dd/mm/yyyy hh:mm',
    });
    const data = [['Survey'], [null], ['time', 'section', 'air [°C]'], [date(30), 'Süd', -6.7], [date(40), 'Nord', 5]];
    const bytes = await writeXlsxFile([
      { sheet: 'Notes', data: [['Nothing here']] },
      { sheet: 'Data', data },
    ]).toBuffer();
    const table = await read(bytes);
    expect(contents(table)).toEqual({
      ...EXPECTED,
      rows: EXPECTED.rows.map(([time, ...rest]) => [`${time}:00`, ...rest]),
    });
    expect([table.name, table.rows[0].line]).toEqual(['file[Data]', 4]);
    await expect(read(bytes, { sheet: 'Date' })).rejects.toThrow('Did you mean "Data"?');
    await expect(read(bytes.subarray(0, 900))).rejects.toThrow('damaged workbook');
  });

  it.each([
    ['Łódź', 'windows-1250'],
    ['ПАР-1', 'windows-1251'],
    ['蒸汽', 'gbk'],
    ['蒸気', 'cp932'],
  ])('finds the code page in which %s is written', async (word, page) => {
    const bytes = iconv.encode(`time,section\n2026-02-01,${word}\n`, page);
    expect((await read(bytes, { words: [word] })).rows[0].cells[1]).toBe(word);
    expect((await read(bytes, { encoding: page })).rows[0].cells[1]).toBe(word);
  });

  it.each([
    ['', 'file is empty'],
    [gzipSync(CLEAN).subarray(0, 40), 'incomplete gzip'],
    [`${CLEAN}2026-02-01 00:50,"Ost,4\n`, 'file:4  A quote'],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'old Excel file'],
    ['<html><table>', 'HTML'],
    ['x'.repeat(5e6), 'line longer than the limit of 4 MB'],
    [`a${','.repeat(60_000)}`, 'limit of 50000 columns'],
    [gzipSync(Buffer.alloc(70e6, `${'x'.repeat(9999)}\n`), { level: 1 }), 'limit of 64 MB'],
  ])('is refused with the cause (%#)', (bytes, message) => expect(read(bytes)).rejects.toThrow(message));

  it('is read or refused with a reason, whatever it holds', () => {
    const text = fc.string({
      unit: fc.constantFrom(...',;\t"\n\r 1.[]()°é', 'time', 'air', '2026-01-01'),
      maxLength: 40,
    });
    return fc.assert(
      fc.asyncProperty(fc.oneof(text, fc.uint8Array()), async (bytes) => {
        expect(['file', 'InputError']).toContain((await read(bytes).catch((error) => error)).name);
      }),
      { numRuns: 500 },
    );
  });
});

it('splits what csv-stringify wrote, with the right lines, however the bytes arrive', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab1 ,;\t"\né€😀'), maxLength: 6 }).map((text) => text.trim());
  const form = fc.record({
    delimiter: fc.constantFrom(',', ';', '\t'),
    record_delimiter: fc.constantFrom('\n', '\r\n', '\r'),
    quoted_match: fc.constantFrom(/\n/, /[\n1]/),
  });
  return fc.assert(
    fc.asyncProperty(
      fc.array(fc.array(cell, { maxLength: 4 }).map((cells) => ['x', ...cells])),
      form,
      fc.constantFrom('utf8', 'utf16le'),
      fc.integer({ min: 4, max: 40 }),
      async (records, options, encoding, size) => {
        const bytes = Buffer.from(`\ufeff${stringify(records, options)}`, encoding);
        const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
          bytes.subarray(index * size, (index + 1) * size),
        );
        const splitter = new RowSplitter('file', options.delimiter);
        const rows = [];
        for await (const piece of linesOf('file', chunks, new Decoder())) rows.push(...splitter.split(piece));
        splitter.end();
        const lineOf = (index) =>
          1 + records.slice(0, index).reduce((sum, cells) => sum + cells.join().split('\n').length, 0);
        expect(rows).toEqual(records.map((cells, index) => ({ line: lineOf(index), cells })));
      },
    ),
    { numRuns: 300 },
  );
});

describe('a plant file', () => {
  it.each([
    ['name: Süd, 250 °C', 'utf-8'],
    ['name: Süd, 250 °C', 'utf-16le'],
    ['name: Süd, 250 °C, 9 €', 'windows-1252'],
    ['name: Нефтохим Бургас, 250 °C', 'windows-1251'],
    ['name: ЛУКОЙЛ НЕФТОХИМ', 'windows-1251'],
    ['# encoding: gbk\nname: 炼油厂', 'gbk'],
  ])('reads "%s" in %s', (text, encoding) => {
    const bytes = iconv.encode(`${text}\n`.replaceAll('\n', '\r\n'), encoding, { addBOM: true });
    expect(decodeText('plant.yaml', bytes)).toBe(`${text}\n`);
  });

  it('asks for a code page that it cannot tell, and has a limit', () => {
    expect(() => decodeText('plant.yaml', iconv.encode('name: 沿海炼油厂', 'gbk'))).toThrow('# encoding:');
    expect(() => readTextFile(join(scratch({ big: Buffer.alloc(17e6, 'x') }), 'big'))).toThrow('limit of 16 MB');
  });
});
