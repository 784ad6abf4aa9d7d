import fc from 'fast-check';
import { DateTime } from 'luxon';
import { describe, expect, it } from 'vitest';
import writeXlsxFile from 'write-excel-file/node';
import { plantWith, read } from '../../support/history.js';
import { hasReference, reference } from '../../support/reference.js';

const SAMPLES = [
  '2026-03-14T00:00 FI-1 40.5',
  '2026-03-14T00:00 PI-1 10',
  '2026-03-14T00:10 FI-1 NaN',
  '2026-03-14T00:10 PI-1 9.5',
];

describe('a history', () => {
  it.each([
    ['wide', 'time,FI-1,PI-1|2026-03-14 01:00,40.5,10|2026-03-14 01:10,Bad Input,9.5'],
    [
      'backwards, in other case and spacing',
      'pi_1 ,Fi 1,TIMESTAMP|9.5,I/O Timeout,2026-03-14T00:10Z|10,40.5,2026-03-14T00:00Z',
    ],
    ['European', 'Datum;Uhrzeit;FI-1;PI-1|14.03.2026;01:00;40,5;10|14.03.2026;01:10;#NV;9,5'],
    ['American, without a name for the time', ',FI-1,PI-1|3/14/2026 1:00 AM,40.5,10|3/14/2026 1:10 AM,NaN,9.5'],
    ['with serial days and fractions', 'Date,Time,FI-1,PI-1|46095,0.041667,40.5,10|46095,0.048611,x,9.5'],
    ['with the zone in the heading', 'time (UTC),FI-1,PI-1|2026-03-14 00:00,40.5,10|2026-03-14 00:10,Shutdown,9.5'],
    ['in other units', 'time,FI-1 [kg/h],PI-1 [bara]|2026-03-14 01:00,40500,11.01325|2026-03-14 01:10,Bad,10.51325'],
    [
      'with rows of descriptions and units',
      'time,FI-1,PI-1|,Steam flow,Header|,kg/h,bar|2026-03-14 01:00,40500,10|2026-03-14 01:10,Bad,9.5',
    ],
    [
      'with a quality for each tag',
      'time,FI-1.Value,FI-1.Quality,PI-1.Value,PI-1.Quality|2026-03-14 01:00,40.5,192,10,192|2026-03-14 01:10,0,0,9.5,216',
    ],
    [
      'with a time for each tag',
      'FI-1 Time,FI-1 ValueY,PI-1 Time,PI-1 ValueY|2026-03-14 01:00,40.5,2026-03-14 01:10,9.5|2026-03-14 01:10,Bad,2026-03-14 01:00,10',
    ],
    [
      'joined from two files',
      'time,FI-1,PI-1|2026-03-14 01:00,40.5,10|time,FI-1,PI-1|2026-03-14 01:10,Bad,9.5|Total,40.5,19.5',
    ],
    [
      'joined with their titles and units',
      'Date,Monday|time,FI-1,PI-1|TS,kg/h,bar|2026-03-14 01:00,40500,10|Date,Tuesday|time,FI-1,PI-1|TS,kg/hr,bar|2026-03-14 01:10,Bad,9.5|2026-03-14 01:20,,',
    ],
    [
      'from a Campbell logger',
      '"TOA5","mast"|"TIMESTAMP","RECORD","FI-1","PI-1"|"TS","RN","t/h",""|"","","Avg","Smp"|"2026-03-14 01:00:00",1,40.5,10|"2026-03-14 01:10:00",2,"NAN",9.5',
    ],
    [
      'long',
      'Tag,Time,Value,Quality|FI-1,2026-03-14 01:00,40.5,Good|fi-1,2026-03-14 01:10,7,Uncertain|PI-1,2026-03-14 01:00,10,|PI-1,2026-03-14 01:10,9.5,GoodLocalOverride',
    ],
    [
      'long, with units',
      'time,point,unit,value|2026-03-14 01:00,FI-1,kg/s,11.25|2026-03-14 01:10,FI-1,kg/s,|2026-03-14 01:00,PI-1,barg,10|2026-03-14 01:10,PI-1,kPag,950',
    ],
  ])('gives the same samples %s', async (_, text) => {
    expect((await read(text.split('|'))).samples).toEqual(SAMPLES);
  });

  it('is read from every sheet of a workbook', async () => {
    const sheet = (name, ...row) => ({ sheet: name, data: [['time', 'FI-1', 'PI-1'], row] });
    const sheets = [
      sheet('A', '2026-03-14 01:00', 40.5, 10),
      { sheet: 'Notes', data: [['Checked']] },
      sheet('B', 46_095 + 70 / 1440, 'Bad', 9.5),
    ];
    expect((await read(await writeXlsxFile(sheets).toBuffer())).samples).toEqual(SAMPLES);
  });

  it("counts a row in which one tag's own time is unreadable, but not one in which the tag has ended", async () => {
    const { summary, values } = await read([
      'FI-1 Time,FI-1 Value,PI-1 Time,PI-1 Value',
      '2026-03-14 01:00,1,2026-03-14 01:00,2',
      '2026-03-14 01:10,3,soon,4',
      '2026-03-14 01:20,5,,',
    ]);
    expect(values).toEqual([1, 2, 3, 5]);
    expect([...summary.skipped]).toEqual([
      ['unreadable-time', { rows: 1, first: { file: 'file', line: 3, text: 'soon' } }],
    ]);
  });

  it('accounts for every row', async () => {
    const rows = [
      '2026-03-14 01:00,40.5,10,a',
      '2026-03-14 01:10,40,5,10,a',
      'soon,1,1,a',
      '2026-03-14 01:20,,,a',
      '1970-01-01 01:00,1,1,a',
    ];
    const { summary, skipped } = await read([
      'time,FI-1,PI-1,Shift',
      ...rows,
      '2026-03-29 02:30,1,1,a',
      '2026-03-30 01:00,4',
    ]);
    expect(skipped).toEqual({
      'too-many-cells': 1,
      'unreadable-time': 1,
      'no-values': 1,
      'too-old': 1,
      'skipped-hour': 1,
      'cut-off': 1,
    });
    expect(summary).toMatchObject({ rows: 7, samples: 2, unknownColumns: new Set(['Shift']) });
    expect(summary.skipped.get('unreadable-time').first).toEqual({ file: 'file', line: 4, text: 'soon' });
  });

  it.each([
    ['time,FI-1,FI-1|2026-03-14 01:00,1,2', 'Columns 2 ("FI-1") and 3 ("FI-1")'],
    ['time,FI-1,PI-1|2026-03-14 01:00,1,2|time,PI-1,FI-1|2026-03-14 01:10,2,1', 'file:3  Another table'],
    ['time,FI-1|2026-03-14 01:00,1|time,XX-9|2026-03-14 01:10,2', 'file:3  Another table'],
    ['time,FI-1|2026-03-14 01:00,1|Timestamp,4711|2026-03-14 01:10,2', 'file:3  Another table'],
    ['time,FI-1|,t/h|2026-03-14 01:00,1|time,FI-1|,kg/h|2026-03-14 01:10,2', 'file:5  Another table'],
    ['time,FI-1|2026-03-14 01:00,1|time,FI-1|,kg/h|2026-03-14 01:10,2', 'file:4  Another table'],
    ['time,FI-1|2026-03-14 01:00,40,5', 'put quotes around numbers'],
    ['time,FT-1|2026-03-14 01:00,1', 'It names "FT-1", and the plant file has "FI-1"'],
    ['FI-1,PI-1|1,2', 'no column of times'],
    ['time,FI-1', 'no rows'],
  ])('refuses %s', (text, message) => expect(read(text.split('|'))).rejects.toThrow(message));
});

describe('a unit in the file', () => {
  const file = (heading) => [`time,${heading}`, '2026-03-14 01:00,10'];

  it.each([
    'FI-1 [m3/h]',
    'FI-1 [°C]',
    'FI-1 (t)',
    'PI-1 [psi]',
    'PI-1 [MPa]',
    'PI-1 [in Hg]',
    'PI-1 [kg/cm2]',
    'PI-1 [mbar]',
    'FI-1 [tons per hour]',
    'FI-1 [x1000]',
    'FI-1 [tonnes]',
  ])('stops the import at %s', async (heading) => {
    await expect(read(file(heading))).rejects.toThrow('--ignore-units');
    expect((await read(file(heading), { ignoreUnits: true })).values).toEqual([10]);
  });

  it('takes a description in brackets for no unit', async () => {
    expect((await read(file('FI-1 (Steam flow)'))).values).toEqual([10]);
  });

  it.each([
    ['tonnes', 'kg', 10_000],
    ['т', 'kg', 10_000],
    ['kg per hour', 't/h', 0.01],
    ['kg h-1', 't/h', 0.01],
    ['kg·s⁻¹', 't/h', 36],
    ['кг/ч', 't/h', 0.01],
    ['megawatt', 'kW', 10_000],
    ['Вт', 'kW', 0.01],
    ['Гкал/ч', 'MW', 11.63],
    ['км/ч', 'm/s', 10 / 3.6],
  ])('is converted from %s to %s', async (written, unit, value) => {
    const plant = plantWith({ X: { unit, totalizer: unit === 'kg' } });
    for (const rows of [file(`X [${written}]`), ['time,X', `,${written}`, '2026-03-14 01:00,10']])
      expect((await read(rows, { plant })).values[0]).toBeCloseTo(value, 9);
  });

  it('stops the import from a row of units as well', () =>
    expect(read(['time,FI-1', ',Nm3/h', '2026-03-14 01:00,10'])).rejects.toThrow('"Nm3/h" here, but in t/h'));

  it('is reported when it is converted or unknown', async () => {
    expect(await read(file('FI-1 [KLB/HR]'))).toMatchObject({
      values: [4.5359237],
      notes: expect.stringContaining('converted to t/h'),
    });
    expect((await read(file('FI-1 (avg)'))).notes).toContain('"avg" is not a known unit');
  });
});

describe('a column of quality codes', () => {
  const file = (name, codes) => [
    `tag,time,value,${name}`,
    ...codes.map((code, index) => `FI-1,2026-03-14 01:0${index},1,${code}`),
  ];
  const good = async (...args) => (await read(...args)).values.map((value) => +(value === 1));

  it.each([
    ['Quality', [192, 0, 64, '0xD8'], [1, 0, 0, 1]],
    ['Quality', [0, '0x80000000', 1_073_741_824, 1152], [1, 0, 0, 1]],
    ['Quality', [0, 0, 0, 1152], [1, 1, 1, 1]],
    ['Quality', [128, 0, 76], [1, 0, 0]],
    ['Quality', [100, 0], [1, 0]],
    ['Validity', [1, 0, 2], [1, 0, 0]],
    ['Status', [0, 0, 0, -307], [1, 1, 1, 0]],
    ['Questionable', ['FALSE', 'TRUE'], [1, 0]],
  ])('named %s reads %j', async (name, codes, expected) => {
    expect(await good(file(name, codes))).toEqual(expected);
  });

  it.each([[[0, 0, 0, 448]], [[0, 192, 1152]]])('needs an option for %j, which fit neither kind of OPC', (codes) =>
    expect(read(file('Quality', codes))).rejects.toThrow('--good-quality'),
  );

  it('needs an option where 0 and 1 could each be good', async () => {
    await expect(read(file('Quality', [0, 1]))).rejects.toThrow('--good-quality');
    expect(await good(file('Quality', [0, 1]), { goodQuality: ['0'] })).toEqual([1, 0]);
  });
});

describe('day and month', () => {
  const file = (...times) => ['time,FI-1', ...times.map((time) => `${time},1`)];
  const firstDay = async (...args) => (await read(...args)).samples[0].slice(0, 10);

  it('need an option when no date tells them apart', async () => {
    const doubtful = file('01/02/2026 12:00', '02/02/2026 12:00');
    await expect(read(doubtful)).rejects.toThrow('--date-order dmy if it is 1 February 2026');
    expect(await firstDay(doubtful, { dateOrder: 'mdy' })).toBe('2026-01-02');
  });

  it('are told by a date far down the file, or by rows that run through midnight', async () => {
    expect(await firstDay(file(...Array(9000).fill('01/02/2026 12:00'), '13/02/2026 12:00'))).toBe('2026-02-01');
    expect(await firstDay(file('01/02/2026 23:50', '01/03/2026 00:00'))).toBe('2026-01-02');
  });

  it.each([
    ['01.03.26 12:00|02.03.26 12:00|03.03.26 12:00', '2026-03-01'],
    ['01.03.2026 12:00|01.04.2026 12:00', '2026-03-01'],
    ['01.03.26 12:00|31.02.26 12:00|02.03.26 12:00', '2026-03-01'],
    ['03.01.2026 12:00|03.20.2026 12:00', '2026-03-01'],
    ['03.01.2026 23:50|03.02.2026 00:00', '2026-03-01'],
    ['26.03.01 23:50|26.03.02 00:00', '2026-03-01'],
  ])('are found in the dotted dates %s', async (times, day) => {
    expect(await firstDay(file(...times.split('|')))).toBe(day);
  });

  it('need an option where dotted dates would be a year apart each, or change their order', async () => {
    await expect(read(file('26.03.01', '26.03.02', '26.03.03'))).rejects.toThrow(
      '--date-order ymd if it is 1 March 2026',
    );
    await expect(read(file('13.03.2026', '03.14.2026'))).rejects.toThrow('is written month first');
  });

  it('may not change places within a file', () =>
    expect(read(file('13/02/2026 12:00', '02/14/2026 12:00'))).rejects.toThrow(
      'file:3  "02/14/2026 12:00" is written month first',
    ));
});

describe('a time of day beside the date', () => {
  const times = async (header, ...rows) =>
    (await read([`${header};FI-1`, ...rows.map((row) => `${row};1`)], { timezone: 'UTC' })).samples.map((each) =>
      each.slice(0, 16),
    );

  it.each([
    ['Date;Time', '01.30.00', '13.00.00', '01:30'],
    ['Date;Time', '01.30', '13.00', '01:30'],
    ['Date;Time', '0130', '1300', '01:30'],
    ['Date;Time', '013000', '130000', '01:30'],
    ['Date;Time', '1 AM', '1 PM', '01:00'],
    ['Date;Hour', '0', '13', '00:00'],
    ['Date;Hour;Minute', '1;30', '13;0', '01:30'],
    ['Date;Time;AM/PM', '12:30;AM', '1:00;PM', '00:30'],
    ['Date;Hour;AM/PM', '1;AM', '1;PM', '01:00'],
    ['Date;Time;Shift', '01:30;PM', '13:00;AM', '01:30'],
    ['Date;Timestamp', '2026-03-14 01:30', '2026-03-14 13:00', '01:30'],
  ])('is read under %s from %s and %s', async (header, first, second, clock) => {
    expect(await times(header, `2026-03-14;${first}`, `2026-03-14;${second}`)).toEqual([
      `2026-03-14T${clock}`,
      '2026-03-14T13:00',
    ]);
  });

  it('is not taken for the date, and takes its AM or PM from the next column', async () => {
    expect(await times('Time;Date', '01.10.00;14.03.2026')).toEqual(['2026-03-14T01:10']);
    expect(await times('Time;AM/PM', '3/14/2026 1:00;PM')).toEqual(['2026-03-14T13:00']);
  });

  it.each([
    ['Date;Hour', '1', '24'],
    ['Date;Time', '0', '600'],
    ['Date;Time', '0.30', '1.50'],
    ['Date;Time', 'night', 'noon'],
  ])('stops the import under %s at %s and %s', (header, ...cells) =>
    expect(times(header, ...cells.map((cell) => `2026-03-14;${cell}`))).rejects.toThrow('Write it as 14:30'),
  );
});

describe('a zone that the file names', () => {
  const file = (header, day) => [...`${header},FI-1`.split('|'), `2026-${day} 12:00,1`];
  const hour = async (...args) => (await read(...args)).samples[0].slice(11, 13);

  it.each([
    ['Time (EST)', '01-14', '17'],
    ['Time (EDT)', '07-14', '16'],
    ['Time (CET)', '01-14', '11'],
    ['Time (EET/EEST)', '07-14', '09'],
    ['Time zone: UTC|time', '07-14', '12'],
    ['Timezone,Europe/Sofia|time', '07-14', '09'],
    ['Time zone: +03:00|time', '07-14', '09'],
    ['Time zone: local|time', '07-14', '10'],
  ])('is applied from %s on %s', async (header, day, expected) => {
    expect(await hour(file(header, day))).toBe(expected);
  });

  it.each(['Time (CET)', 'Time (CST)', 'Time zone: (UTC+01:00) Amsterdam|time', 'Time zone: Eastern|time'])(
    'needs an option for a summer day under %s',
    async (header) => {
      await expect(read(file(header, '07-14'))).rejects.toThrow('--timezone');
      expect(await hour(file(header, '07-14'), { timezone: 'UTC+1' })).toBe('11');
    },
  );
});

describe('the doubled hour', () => {
  const startMs = Date.UTC(2026, 9, 24, 21);
  const local = (minute) =>
    DateTime.fromMillis(startMs + minute * 60_000, { zone: 'Europe/Berlin' }).toFormat('yyyy-MM-dd HH:mm');
  const utc = (minute) => new Date(startMs + minute * 60_000).toISOString().slice(0, 16);
  const minutes = (step) => Array.from({ length: 480 / step }, (_, index) => index * step);
  const wide = (rows) => ['time,FI-1', ...rows.map((minute) => `${local(minute)},${minute}`)];

  it('is placed by the order of the rows, forwards, backwards, sorted, long or cut in two', () =>
    fc.assert(
      fc.asyncProperty(fc.constantFrom(1, 10, 30, 60), fc.integer({ min: 1, max: 479 }), async (step, cut) => {
        const rows = minutes(step);
        const expected = rows.map((minute) => `${utc(minute)} FI-1 ${minute}`);
        const sorted = rows.toSorted((a, b) => local(a).localeCompare(local(b)));
        for (const order of [rows, rows.toReversed(), sorted])
          expect((await read(wide(order))).samples).toEqual(expected);
        const long = rows.flatMap((minute) => ['PI-1', 'FI-1'].map((tag) => `${tag},${local(minute)},${minute}`));
        expect((await read(['tag,time,value', ...long])).samples.filter((each) => each.includes('FI-1'))).toEqual(
          expected,
        );
        const pieces = [rows.filter((minute) => minute < cut), rows.filter((minute) => minute >= cut)].filter(
          ({ length }) => length,
        );
        expect((await Promise.all(pieces.map((piece) => read(wide(piece))))).flatMap(({ samples }) => samples)).toEqual(
          expected,
        );
      }),
      {
        numRuns: 20,
        examples: [
          [10, 200],
          [10, 240],
          [10, 270],
        ],
      },
    ));

  it('is skipped when the rows are shuffled, and noted when it is there only once', async () => {
    const shuffled = minutes(10).toSorted((a, b) => ((a * 37) % 101) - ((b * 37) % 101));
    expect((await read(wide(shuffled))).skipped).toEqual({ 'doubled-hour': 12 });
    expect((await read(wide(minutes(10).filter((minute) => minute < 240 || minute >= 300)))).notes).toContain(
      '--timezone',
    );
  });
});

describe('a mistyped year', () => {
  const rows = Array.from({ length: 12 }, (_, hour) => `2026-03-14 ${hour + 10}:00,1`);

  it.each([
    ['2062-03-14', 'future'],
    ['2026-12-14', 'future'],
    ['2016-03-14', 'stray-time'],
    ['0226-03-14', 'unreadable-time'],
  ])('%s is left out', async (day, reason) => {
    const { samples, skipped } = await read(['time,FI-1', ...rows.toSpliced(5, 0, `${day} 12:00,1`)]);
    expect([samples.length, skipped]).toEqual([12, { [reason]: 1 }]);
  });

  it('never puts a live plant ahead of the clock', async () => {
    const connections = { mast: { type: 'mqtt', url: 'mqtt://127.0.0.1:1883' } };
    const plant = plantWith({ 'FI-1': { unit: 't/h', from: 'mast', topic: 'a' } }, { connections });
    const { skipped } = await read(['time,FI-1', ...rows], { plant, nowMs: Date.UTC(2026, 2, 14, 12) });
    expect(skipped).toEqual({ future: 8 });
  });
});

describe.skipIf(!hasReference)('real exports', () => {
  it("reads a WinCC archive, whose serial days settle the dates' order", async () => {
    const plant = plantWith({ Tag4: { unit: 'kW' } });
    const { samples, skipped } = await read({ path: reference('data/historian/wincc_MainArchive0.csv') }, { plant });
    expect(samples).toContain('2023-02-10T16:45 Tag4 1693');
    expect(Object.keys(skipped).sort()).toEqual(['not-data', 'unknown-tag']);
  });

  it("reads a mast's TOA5 file with its spellings of units", async () => {
    const plant = plantWith({
      T2m: { unit: '°C' },
      Spd40mN: { unit: 'km/h' },
      Dir38mS: { unit: 'deg' },
      P2m: { unit: 'kPa' },
    });
    const { samples, summary } = await read(
      { path: reference('data/weather-station/toa5_brightwind_mast.csv') },
      { plant },
    );
    expect(summary).toMatchObject({ rows: 188, samples: 4 * 188 });
    expect(samples.slice(0, 4)).toEqual(
      ['Dir38mS 112.2', 'P2m 93.5', 'Spd40mN 28.2852', 'T2m 0.711'].map((each) => `2016-01-09T15:30 ${each}`),
    );
  });
});
