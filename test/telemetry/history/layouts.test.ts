import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import writeXlsxFile from 'write-excel-file/node';
import { readHistory } from '../../../src/telemetry/history/read.js';
import { plantWith, read as readAny } from '../../support/history.js';
import {
  ALIGNED_FILES,
  FLOW,
  FLOW_FILES,
  TAGS,
  WEATHER,
  WEATHER_FILES,
  WEATHER_TAGS,
} from '../../support/makers-files.js';
import { hasReference, reference } from '../../support/reference.js';

const plant = plantWith(TAGS, { weather: WEATHER_TAGS });
const read = (file, options) => readAny(typeof file === 'string' ? file.split('¦') : file, { plant, ...options });
const samples = async (...args) => (await read(...args)).samples.map((sample) => sample.replace('2026-03-14T', ''));
const isNumeric = (cell) => /^-?\d+(\.\d+)?$/.test(cell);

/** What spreadsheets make of a file. They pad every row to one width. */
async function resaved(text) {
  const split = text.split('\n').map((line) => line.split(','));
  const width = Math.max(...split.map(({ length }) => length));
  const rows = split.map((cells) => Array.from({ length: width }, (_, index) => cells[index] ?? ''));
  const join = (separator, each) => rows.map((cells) => cells.map(each).join(separator)).join('\r\n');
  return {
    'as it is': Buffer.from(text),
    quoted: Buffer.from(`\ufeff${join(',', (cell) => `"${cell}"`)}`),
    European: iconv.encode(
      join(';', (cell) => (isNumeric(cell) ? cell.replace('.', ',') : cell)),
      'windows-1252',
    ),
    'Unicode text': iconv.encode(join('\t', String), 'utf-16le', { addBOM: true }),
    workbook: await writeXlsxFile(
      rows.map((cells) => cells.map((cell) => (isNumeric(cell) ? Number(cell) : cell || null))),
    ).toBuffer(),
  };
}

it.each([
  ...Object.entries(FLOW_FILES).map((entry) => [...entry, FLOW]),
  ...Object.entries(WEATHER_FILES).map((entry) => [...entry, WEATHER]),
])('reads %s, however it was saved', async (_, text, expected) => {
  for (const [form, bytes] of Object.entries(await resaved(text))) {
    expect(await samples(bytes), form).toEqual(expected);
    expect((await read(bytes)).skipped, form).toEqual({});
  }
});

describe('columns set apart by spaces', () => {
  it.each(Object.entries(ALIGNED_FILES))('are read: %s', async (_, [expected, text]) => {
    for (const each of [text, `${text.replaceAll('\n', '  \r\n')}\r\n\r\n`])
      expect(await samples(each)).toEqual(expected);
  });

  it('keep a value under its own heading beside a blank or a state in words', async () => {
    const text =
      'Time                 FI-101   TI-101¦2026-03-14 01:00       41.5      250¦2026-03-14 02:00                 251¦2026-03-14 03:00  Bad Input      252';
    expect((await samples(text)).slice(2)).toEqual(['01:00 TI-101 251', '02:00 FI-101 NaN', '02:00 TI-101 252']);
  });

  it('lose a row that lacks a value where nothing lines up', async () => {
    const { values, skipped } = await read(
      'time FI-101 TI-101¦2026-03-14 01:00 41.5 250¦2026-03-14 02:00 251¦2026-03-14 03:00 4.25555 252¦2026-03-14 04:00 4 252',
    );
    expect([values, skipped]).toEqual([[41.5, 250, 4.25555, 252, 4, 252], { 'unreadable-time': 1 }]);
  });

  it("are NDBC's, with MM for the month and mm for the minute", async () => {
    const plant = plantWith({ ATMP: { unit: '°C' }, WDIR: { unit: 'deg' } });
    const text =
      '#YY  MM DD hh mm WDIR WSPD  ATMP¦#yr  mo dy hr mn degT m/s   degC¦2026 03 14 00 50 250  2.0   4.5¦2026 03 14 00 40  MM  2.0  -3.0';
    expect(await samples(text, { plant })).toEqual([
      '00:40 ATMP -3',
      '00:40 WDIR NaN',
      '00:50 ATMP 4.5',
      '00:50 WDIR 250',
    ]);
  });
});

it("reads KNMI's tenths and its hours from 1 to 24", async () => {
  const plant = plantWith({ AIR: { unit: '°C', column: 'T' } });
  expect(
    await samples(
      '# T : Temperature (in 0.1 degrees Celsius)¦# STN,YYYYMMDD,   HH,    T¦  260,20260313,   24,   45¦  260,20260314,    1,  -30',
      { plant },
    ),
  ).toEqual(['00:00 AIR 4.5', '01:00 AIR -3']);
});

it("unpacks NOAA's cells, and drops what they mark as suspect", async () => {
  const plant = plantWith({ TMP: { unit: '°C' }, V: { unit: 'm/s', column: 'WND speed' } });
  const text =
    'STATION,DATE,WND,TMP¦7,2026-03-14T00:00:00,"248,1,N,0020,1","+0045,1"¦7,2026-03-14T01:00:00,"999,9,9,9999,9","-0030,2"';
  expect(await samples(text, { plant })).toEqual(['00:00 TMP 4.5', '00:00 V 2', '01:00 TMP NaN', '01:00 V NaN']);
});

describe('a time', () => {
  it.each([
    '2026-03-14 01:00:00 +0100 CET',
    '2026-03-14T01:00:00+01:00[Europe/Berlin]',
    '2026-03-14 03:00:00 +0300 +03',
    '2026-03-13 18:00:00 -06:00 America/Regina',
    '2026-03-13 18:00:00-0600 CST',
    'Sat Mar 14 2026 01:00:00 GMT+0100 (Central European Standard Time)',
    '2026-03-14 02:00 Europe/Sofia',
    '2026-03-14T00Z',
    '2026-03-14 0100',
    '2026031401:00',
    '20260314010000000',
    '260314010000',
    '20260730100',
    '2026-073T01:00',
    '14032026 01:00',
    '01:00 14/03/2026',
    '1773446400',
  ])('is read from %s', async (time) => expect(await samples(`time,FI-101¦${time},1`)).toEqual(['00:00 FI-101 1']));

  it('in local standard time knows no summer', async () => {
    expect((await read('Date/Time (LST),FI-101¦2026-07-14 12:00,1')).samples).toEqual(['2026-07-14T11:00 FI-101 1']);
  });

  it('is not Unix time where its column holds dates', async () => {
    const { skipped } = await read('time,FI-101¦2026031401,1¦2026031499,1¦2026031403,1');
    expect(skipped).toEqual({ 'unreadable-time': 1 });
  });

  it('is a clock that lost its zeros only if it never counts to 60', async () => {
    const file = (...times) => ['Date,Time,FI-101', ...times.map((time) => `2026-03-14,${time},1`)];
    expect((await samples(file(0, 20, 40, 100, 120, 140)))[4]).toBe('00:20 FI-101 1');
    await expect(read(file(0, 20, 40, 60, 80, 100))).rejects.toThrow('Write it as 14:30');
  });

  it('has its year last in 14/03/26 and 28/03/26, but may have it first in 26/03/14', async () => {
    const day = async (date) => (await read(`time,FI-101¦${date} 12:00,1`)).samples[0].slice(0, 10);
    expect([await day('14/03/26'), await day('28/03/26')]).toEqual(['2026-03-14', '2026-03-28']);
    await expect(day('26/03/14')).rejects.toThrow('--date-order');
  });

  it("takes no zone from a tag's name, and no block from the time of a gust", async () => {
    const plant = plantWith({ 'PST-1': { unit: 'kW' } });
    expect(await samples('PST-1 Time,PST-1 Value¦2026-03-14 01:00,1', { plant })).toEqual(['00:00 PST-1 1']);
    expect(await samples('time,FI-101,Gust Time,TI-101¦2026-03-14 01:00,1,2026-03-14 00:37,2')).toEqual([
      '00:00 FI-101 1',
      '00:00 TI-101 2',
    ]);
  });
});

describe('a quality', () => {
  const good = async (header, codes, options) => {
    const rows = codes.map((code, index) => `FI-101,2026-03-14 01:0${index},1,${code}`);
    return (await read([header, ...rows], options)).values.map((value) => +(value === 1));
  };

  it.each([
    ['Tag,Time,Value,Confidence', [100, 0, -1, 50], [1, 0, 0, 0]],
    ['TagName,DateTime,Value,Quality', [133, 0, 1, 16], [1, 1, 0, 0]],
    ['TagName,DateTime,Value,Quality,QualityDetail', ['0,192', '1,24', '0,64', '0,44'], [1, 0, 0, 1]],
    ['TagName,DateTime,Value,Quality,QualityDetail', ['192,192', '0,0'], [1, 0]],
    ['TagName,DateTime,Value,Quality,OPCQuality', ['0,192', '1,192', '0,64'], [1, 0, 0]],
    ['NAME,TS,VALUE,STATUS', [0, 1, 2, 4, 6], [1, 0, 0, 1, 0]],
    ['NAME,IP_TREND_TIME,IP_TREND_VALUE,IP_TREND_QLEVEL', ['Good', 'Suspect', 0, 2], [1, 0, 1, 0]],
    ['tag,time,value,status', [0, -248, -307], [1, 0, 0]],
    ['Name,Timestamp,Value,Good,Questionable', ['True,False', 'True,True', 'False,False'], [1, 0, 0]],
    ['Name,Timestamp,Value,PercentGood', [100, 99.5], [1, 0]],
  ])('under %s reads %j', async (header, codes, expected) => expect(await good(header, codes)).toEqual(expected));

  it('is judged without a row of totals', async () => {
    const rows = (...codes) => codes.map((code, at) => `FI-101,2026-03-14 01:0${at},1,${code}`);
    expect((await read(['Tag,Time,Value,Confidence', ...rows(100, 100, 0), 'Total,,3,200'])).values).toEqual([
      1,
      1,
      Number.NaN,
    ]);
    expect((await read(['Tag,Time,Value,Quality', ...rows(133, 133, 0), 'Total,,3,266'])).values).toEqual([1, 1, 1]);
  });

  it('is pointed out where it is not used, and can be named or turned off', async () => {
    const text = 'tag,time,value,Chk¦FI-101,2026-03-14 01:00,1,Good¦FI-101,2026-03-14 01:10,1,Bad';
    expect(await read(text)).toMatchObject({ values: [1, 1], notes: expect.stringMatching(/"Chk".*--quality-column/) });
    expect((await read(text, { qualityColumn: 'chk' })).values).toEqual([1, Number.NaN]);
    expect(await good('tag,time,value,Status', ['Running'], { qualityColumn: 'none' })).toEqual([1]);
  });

  it("of one tag is not another's, and a tag's column is not a quality", async () => {
    expect((await read('time,FI-101,FI-101 Confidence,TI-101¦2026-03-14 01:00,1,0,2')).values).toEqual([Number.NaN, 2]);
    const plant = plantWith({ Quality: { unit: '%' }, 'FI-101': { unit: 't/h' } });
    expect((await read('time,FI-101,Quality¦2026-03-14 01:00,1,97', { plant })).values).toEqual([1, 97]);
  });
});

describe('a cell', () => {
  const values = async (tag, ...cells) =>
    (await read([`time,${tag}`, ...cells.map((cell, at) => `2026-03-14 01:0${at},${cell}`)])).values;

  it('may hold a point of the compass in several languages', async () => {
    expect(await values('Wind Dir', 'N', 'nne', 'South', '---', '90°')).toEqual([0, 22.5, 180, Number.NaN, 90]);
    expect(await values('Wind Dir', 'NO', 'W')).toEqual([45, 270]);
    expect(await values('Wind Dir', 'NO', 'E')).toEqual([315, 90]);
    expect(await values('Wind Dir', 'NO', 'S', 'ЮЗ')).toEqual([45, 180, 225]);
    expect(await values('Wind Dir', 'NO', 'S')).toEqual([Number.NaN, 180]);
  });

  it("stops the import at a unit of another kind, but not at a logger's flag", async () => {
    await expect(values('FI-101', '41 °C')).rejects.toThrow('--ignore-units');
    expect(await values('TI-101', '40', '41s', '3 errors', 'W')).toEqual([40, Number.NaN, Number.NaN, Number.NaN]);
  });

  it('of a pair never hides an impossible half, and directions are not averaged', async () => {
    const pair = await read(
      'time,TI-101 Min,TI-101 Max,Wind Dir Min,Wind Dir Max¦2026-03-14 01:00,-999,999,10,350¦2026-03-14 01:10,1,3,10,350',
    );
    expect(pair).toMatchObject({ values: [-999, 2], dropped: { impossible: 1 } });
  });
});

describe('a tag', () => {
  const values = async (tag, heading, cell) =>
    (await read(`time,${heading}¦2026-03-14 01:00,${cell}`, { plant: plantWith({ X: tag }) })).values;

  it.each([
    [{ unit: 'L/s' }, 'X [m3/hr]', 36, 10],
    [{ unit: 'm³/h' }, 'X', '10 л/с', 36],
    [{ unit: 'kW', scale: 31.25, offset: -125 }, 'X [mA]', 12, 12],
    [{ unit: 'on/off' }, 'X', 'Closed', 0],
  ])('of %j is read under %s from %s', async (tag, heading, cell, value) =>
    expect(await values(tag, heading, cell)).toEqual([value]),
  );

  it('with a scale is never converted twice', () =>
    expect(values({ unit: 't/h', scale: 0.001 }, 'X [kg/h]', 41_500)).rejects.toThrow('before the scale'));
});

describe("a tag's name", () => {
  it('gives way to its column, whose unit still counts', async () => {
    const plant = plantWith({ T: { unit: '°C', column: 'Outdoor (°F)' } });
    expect((await read('time,T,Outdoor (°F)¦2026-03-14 01:00,20,41', { plant })).values).toEqual([5]);
    expect(() => plantWith({ A: { unit: '°C', column: 'T' }, B: { unit: '°C', column: 'T' } })).toThrow(
      'A has this column too',
    );
  });

  it.each([
    'time,U1.FI-101,U2.FI-101¦2026-03-14 01:00,1,2',
    'tag,time,value¦U1.FI-101,2026-03-14 01:00,1¦U2.FI-101,2026-03-14 01:00,2',
  ])('behind two prefixes needs a column: %s', async (text) => {
    await expect(read(text)).rejects.toThrow('Both "U1.FI-101" and "U2.FI-101" could be FI-101');
    expect((await read(text, { plant: plantWith({ 'FI-101': { unit: 't/h', column: 'U2.FI-101' } }) })).values).toEqual(
      [2],
    );
    expect((await read(text.replace('U2.', ''))).values).toEqual([2]);
  });

  it('may stand in a title, with its unit', async () => {
    expect(await samples('Tag Name,FI-101¦Units: kg/h¦Timestamp,Value¦2026-03-14 01:00,41500')).toEqual([FLOW[0]]);
  });
});

describe("what we can't tell", () => {
  it.each([
    [
      'Messstelle,Wann,Betrag¦FI-101,2026-03-14 01:00,41.5',
      /"Wann", "Betrag".*--value-column/,
      { valueColumn: 'Betrag' },
    ],
    ['A,B,C,D,FI-101¦2026,3,14,1,41.5', /"A", "B".*--time-column/, { timeColumn: 'A,B,C,D' }],
    [
      'Date,H,FI-101¦2026-03-14,1,41.5¦2026-03-14,1,41.50',
      /no time of day.*"H".*--time-column/,
      { timeColumn: 'Date,H' },
    ],
    ['Date,Hour (UTC),FI-101¦2026-03-13,24,41.5', /--time-column/, { timeColumn: 'Date,Hour' }],
    [
      'FI-101,2026-03-14 01:00,41.5',
      /no headings.*--value-column/,
      { tagColumn: '1', timeColumn: '2', valueColumn: '3' },
    ],
  ])('is refused with the headings and a flag that helps: %s', async (text, message, options) => {
    await expect(read(text)).rejects.toThrow(message);
    expect([...new Set(await samples(text, options))]).toEqual([FLOW[0]]);
  });

  it('is refused where a flag names no column, or two flags one', async () => {
    const text = 'tag,time,value¦FI-101,2026-03-14 01:00,1';
    await expect(read(text, { timeColumn: 'when' })).rejects.toThrow('no column "when", which --time-column names');
    await expect(read(text, { valueColumn: 'value', qualityColumn: '3' })).rejects.toThrow('one role');
  });
});

describe('the summary', () => {
  it('counts every value that is not used, once', async () => {
    const { dropped, summary } = await read([
      'time,FI-101,FI-101 Quality,TI-101',
      ...['2026-03-14 01:00,1,Good,2', '2026-03-14 01:10,4.2E+29,Good,Shutdown', '2026-03-14 01:20,1,Bad,2'],
      ...['soon,1,Good,2', '2026-03-29 02:30,1,Good,', '2062-03-14 01:00,1,Good,Bad'],
    ]);
    expect(dropped).toEqual({
      impossible: 1,
      'not-a-number': 2,
      quality: 1,
      'unreadable-time': 2,
      'skipped-hour': 1,
      future: 1,
    });
    expect(summary.goodSamples).toBe(3);
  });

  it.each([
    ['time,FI-101\n2026-03-14 01:00,Bad Input', 'b:2  No good value'],
    ['time,FI-101\n2026-03-14 01:00,4.2E+29', 'impossible'],
    ['time,FI-101\n2062-03-14 01:00,1', 'in the future'],
    ['tag,time,value,quality\nFI-101,2026-03-14 01:00,1,Raw', '--good-quality'],
    [',TI-101,,FI-101\n250.2,14-Mar-26 01:00:03,41.5,14-Mar-26 01:00:00', '"FI-101" holds times'],
    ['time,FI-9\n2026-03-14 01:00,1', "b has none of the plant's tags"],
  ])('is an error for a file without a good value, also beside a good one: %j', (text, message) => {
    const files = Object.entries({ a: FLOW_FILES.Grafana, b: text }).map(([name, each]) => ({
      name,
      bytes: Buffer.from(each),
    }));
    return expect(
      readHistory(files, plant, { push() {}, discard() {} }, { nowMs: Date.UTC(2026, 11) }),
    ).rejects.toThrow(message);
  });
});

describe.skipIf(!hasReference)('a published weather year', () => {
  it.each([
    ['pvgis_tmy_45.000_8.000_2005_2023.csv', '2018-01-01T00:00 AIR 2.04'],
    ['pvgis_tmy_45.000_8.000_2005_2023.epw', '2018-01-01T00:00 AIR 2.04'],
    ['tmy3_703165TY.csv', '1997-01-01T10:00 AIR 4'],
  ])('%s replays whole', async (name, first) => {
    const { samples, summary } = await read({ path: reference('data', 'weather-year', name) });
    expect(samples).toContain(first);
    expect(summary).toMatchObject({ rows: 8760, rowsSkipped: 0, samples: 3 * 8760 });
  });
});

describe('dates of six digits', () => {
  const days = async (dates, options) =>
    (await read(`Date,Time,FI-101¦${dates.map((date) => `${date},12:00,1`).join('¦')}`, options)).samples.map((each) =>
      each.slice(0, 10),
    );

  it.each([
    [
      ['200326', '210326'],
      ['2026-03-20', '2026-03-21'],
    ],
    [
      ['260320', '260321'],
      ['2026-03-20', '2026-03-21'],
    ],
    [
      ['032026', '032126'],
      ['2026-03-20', '2026-03-21'],
    ],
    [
      ['310326', '10426'],
      ['2026-03-31', '2026-04-01'],
    ],
    [['280326'], ['2026-03-28']],
    [
      ['46101', '46102'],
      ['2026-03-20', '2026-03-21'],
    ],
  ])('%j are %j', async (dates, expected) => expect(await days(dates)).toEqual(expected));

  it('are not guessed where two orders are likely', async () => {
    await expect(days(['250326'])).rejects.toThrow(/dmy if it is 25 March 2026.*ymd if it is 26 March 2025/);
    expect(await days(['250326'], { dateOrder: 'dmy' })).toEqual(['2026-03-25']);
  });
});

it("doesn't take two units' tags side by side for one", () =>
  expect(
    read('Tag,Time,Value,Tag,Time,Value¦U1.FI-101,2026-03-14 01:00,1,U2.FI-101,2026-03-14 01:00,2'),
  ).rejects.toThrow('could be FI-101'));

it('finds the unit in a heading that a tag names whole', async () => {
  const column = 'Temp, °F (LGR S/N: 2041, SEN S/N: 2041)';
  const own = plantWith({ AIR: { unit: '°C', column } });
  expect((await read(`time,"${column}"¦2026-03-14 01:00,41`, { plant: own })).values).toEqual([5]);
});
