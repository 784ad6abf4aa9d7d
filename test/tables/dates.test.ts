import fc from 'fast-check';
import { DateTime } from 'luxon';
import { expect, it } from 'vitest';
import { parseTime } from '../../src/tables/dates.js';
import { WallClock } from '../../src/tables/wall-clock.js';

const moments = fc
  .integer({ min: Date.UTC(1995, 0) / 1000, max: Date.UTC(2060, 0) / 1000 })
  .map((seconds) => 1000 * seconds);

it.each([
  ["yyyy-MM-dd'T'HH:mm:ss"],
  ['yyyy-MM-dd HH:mm:ss.SSS'],
  ['yyyy/M/d H:mm:ss'],
  ['yyyy.MM.dd HH:mm:ss,SSS'],
  ['yyyy-MM-dd-HH.mm.ss'],
  ['dd.MM.yyyy HH:mm:ss'],
  ['d. M. yyyy H.mm.ss'],
  ['dd.MM.yy HH:mm:ss'],
  ['dd/MM/yyyy, HH:mm:ss', 'dmy'],
  ['M/d/yyyy h:mm:ss a', 'mdy'],
  ['yy-MM-dd HH:mm:ss', 'ymd'],
  ['dd-MMM-yy HH:mm:ss'],
  ['ddMMMyyyy:HH:mm:ss'],
  ['EEEE, MMMM d, yyyy h:mm:ss a'],
  ['EEE MMM d HH:mm:ss yyyy'],
  ['d. MMMM yyyy HH:mm:ss', undefined, 'de'],
  ['d MMM yyyy HH:mm:ss', undefined, 'fr'],
  ['yyyyMMddHHmmss'],
  ["yyyyMMdd'T'HHmmss"],
  ['yyyy年M月d日 H:mm:ss'],
])('reads what Luxon writes as %s', (format, order = undefined, locale = 'en-US') => {
  fc.assert(
    fc.property(moments, (timeMs) => {
      const text = DateTime.fromMillis(timeMs, { zone: 'utc', locale }).toFormat(format);
      expect(parseTime(text, order), text).toEqual({ wallMs: timeMs, offsetMs: undefined });
    }),
  );
});

it('reads offsets, Unix times and serial days', () => {
  fc.assert(
    fc.property(moments, fc.constantFrom('UTC', 'Asia/Kolkata', 'America/St_Johns'), (timeMs, zone) => {
      const time = DateTime.fromMillis(timeMs, { zone });
      const serial = timeMs / 86_400_000 + 25_569;
      const texts = [
        time.toISO(),
        time.toRFC2822(),
        time.toHTTP(),
        time.toSQL(),
        `${timeMs / 1000}`,
        `${timeMs}`,
        `${timeMs}000000`,
      ];
      for (const text of [...texts, String(serial), serial.toFixed(7).replace('.', ',')]) {
        const { wallMs, offsetMs = 0 } = parseTime(text) ?? {};
        expect(wallMs - offsetMs, text).toBe(timeMs);
      }
    }),
  );
});

it.each([
  ['44362.04167', '2021-06-15T01:00'],
  ['2026-02-28 24:00', '2026-03-01T00:00'],
  ['20180101:0010', '2018-01-01T00:10'],
  ['15 Jun 2021 12 AM', '2021-06-15T00:00'],
])('reads %s', (text, expected) => {
  expect(parseTime(text).wallMs).toBe(Date.parse(`${expected}Z`));
});

it.each([
  '',
  'Total',
  '12.5',
  '01:00',
  '2026-02-30 00:00',
  '2026-01-01 25:00',
  '2026-01-01 10:61',
  '01/02/2026',
  '2026-01-01 10:00 CST',
])('finds no sure time in "%s"', (text) => expect(parseTime(text)).toBeUndefined());

it('gives a whole number or nothing for any text', () => {
  fc.assert(
    fc.property(
      fc.string({ unit: fc.constantFrom(...'0123456789 -/.:T+Z', '2026', 'Jan', 'PM'), maxLength: 25 }),
      (text) => {
        expect(Number.isInteger(parseTime(text, 'dmy')?.wallMs ?? 0)).toBe(true);
      },
    ),
    { numRuns: 2000 },
  );
});

it("finds the moment behind any zone's clock", () => {
  fc.assert(
    fc.property(
      moments,
      fc.constantFrom('Europe/Sofia', 'America/Chicago', 'Australia/Lord_Howe', 'UTC+5:30'),
      (timeMs, zone) => {
        const wallMs = timeMs + 60_000 * DateTime.fromMillis(timeMs, { zone }).offset;
        expect(new WallClock(zone).momentsOf(wallMs)).toContain(timeMs);
      },
    ),
  );
  const berlin = new WallClock('Europe/Berlin');
  expect(berlin.momentsOf(Date.UTC(2026, 2, 29, 2, 30))).toEqual([]);
  expect(berlin.momentsOf(Date.UTC(2026, 9, 25, 2, 30))).toEqual([
    Date.UTC(2026, 9, 25, 0, 30),
    Date.UTC(2026, 9, 25, 1, 30),
  ]);
});
