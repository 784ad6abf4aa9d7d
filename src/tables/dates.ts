/** The usual spellings of a date and time. */
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../base/time.js';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export interface WrittenTime {
  /** What the clock showed, counted as if it were UTC. */
  wallMs: number;
  /** How far that clock is ahead of UTC, if the text says. */
  offsetMs: number | undefined;
}

/** Serial day 0 of spreadsheets and OLE. */
const SERIAL_EPOCH_MS = Date.UTC(1899, 11, 30);
const ISO = /^(\d{4})-(\d\d)-(\d\d)[T ](\d\d):([0-5]\d)(?::([0-5]\d))?(Z)?$/;
const CLOCK =
  /(?:^|[\sT_,;-]+|(?<=\d{4}):)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,:](\d{1,9}))?)?\s*(?:([ap])\.?m\.?)?\s*([a-z+-][a-z\d\s:+-]*)?(?:\[[\w/+-]+\])?$/i;
const DOTTED_CLOCK = /(?<=\d[./-] ?\d+[./-] ?\d+[\sT-]+)(\d{1,2})[.-](\d\d)(?:[.-](\d\d))?(?=$|[.,]\d)/;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:[T:_ ]?(\d\d)(\d\d)(\d\d)?(\.\d+)?\s*(Z|[+-]\d\d:?\d\d)?)?$/i;
const NUMERIC_DATE = /^(\d{1,4})\s?([./-])\s?(\d{1,2})\s?\2\s?(\d{1,4})\.?$/;

/** Only abbreviations that mean one thing. CST, IST and BST do not. */
const ZONE_HOURS = new Map(
  Object.entries({
    ...{ z: 0, utc: 0, gmt: 0, wet: 0, west: 1, cet: 1, cest: 2, mez: 1, mesz: 2, eet: 2, eest: 3, msk: 3 },
    ...{ est: -5, edt: -4, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7, jst: 9, kst: 9, aest: 10, aedt: 11 },
  }),
);

/** `Z`, `CET`, `+01:00` or `UTC-5`. NaN for anything else. */
export function offsetOf(written: string): number {
  const hours = ZONE_HOURS.get(written.toLowerCase());
  if (hours !== undefined) return hours * HOUR_MS;
  const match = /^(?:utc|gmt)?\s*([+-])(0?\d|1[0-4])(?::?([0-5]\d))?(?:\s+[a-z]{3,4})?$/i.exec(written);
  if (!match) return Number.NaN;
  return (match[1] === '-' ? -1 : 1) * (Number(match[2]) * HOUR_MS + Number(match[3] ?? 0) * MINUTE_MS);
}

let monthNames: Map<string, number> | undefined;

function monthOf(word: string): number | undefined {
  const english = 'january february march april may june july august september october november december'.split(' ');
  const index = word.length < 3 ? -1 : english.findIndex((name) => name.startsWith(word));
  if (index >= 0) return index + 1;
  monthNames ??= new Map(
    ['de', 'fr', 'es', 'it', 'nl', 'pt', 'pl', 'ro', 'ru', 'bg', 'tr', 'sv'].flatMap((locale) =>
      (['short', 'long'] as const).flatMap((month) => {
        const format = new Intl.DateTimeFormat(locale, { day: 'numeric', month, timeZone: 'UTC' });
        return english.map((_, each): [string, number] => {
          const name = format.formatToParts(Date.UTC(2001, each)).find(({ type }) => type === 'month')?.value ?? '';
          return [name.toLowerCase().replace('.', ''), each + 1];
        });
      }),
    ),
  ).set('mrz', 3);
  return monthNames.get(word);
}

/** Midnight of a day, or NaN if the calendar has no such day. */
export function dayMs(year: number, month: number, day: number): number {
  const timeMs = Date.UTC(year, month - 1, day);
  const exists = year >= 1000 && month >= 1 && month <= 12 && day >= 1 && timeMs < Date.UTC(year, month, 1);
  return exists ? timeMs : Number.NaN;
}

function yearOf(digits: string): number {
  if (digits.length !== 2) return Number(digits);
  return Number(digits) + (Number(digits) < 70 ? 2000 : 1900);
}

function numericDate([, a = '', mark, b = '', c = '']: RegExpExecArray, order: DateOrder | undefined): number {
  // Dots mean day first, unless the file shows otherwise.
  const used = a.length > 2 ? 'ymd' : (order ?? (mark === '.' ? 'dmy' : undefined));
  if (used === 'ymd') return c.length > 2 ? Number.NaN : dayMs(yearOf(a), Number(b), Number(c));
  if (used === 'dmy') return dayMs(yearOf(c), Number(b), Number(a));
  return used === 'mdy' ? dayMs(yearOf(c), Number(a), Number(b)) : Number.NaN;
}

/** `15 Jun 2021`, `15-JUN-21`, `Tue, June 15th, 2021` and `2021年6月15日`. */
function namedDate(text: string): number {
  const eastern = /^(\d{4})\s?[年년]\s?(\d{1,2})\s?[月월]\s?(\d{1,2})\s?[日일]$/.exec(text);
  if (eastern) return dayMs(Number(eastern[1]), Number(eastern[2]), Number(eastern[3]));
  const [first = '', second, third] = text.match(/\d+/g) ?? [];
  if (second === undefined || third !== undefined) return Number.NaN;
  const month = (text.toLowerCase().match(/\p{L}{3,}/gu) ?? []).map(monthOf).findLast((each) => each !== undefined);
  if (month === undefined) return Number.NaN;
  return first.length === 4 ? dayMs(Number(first), month, Number(second)) : dayMs(yearOf(second), month, Number(first));
}

/** A count of days as the roundest time that its digits allow: 0.04167 is 01:00:00. */
function daysToMs(digits: string): number {
  const exactMs = Number(digits) * DAY_MS;
  const slackMs = Math.max(5, 0.51 * DAY_MS * 10 ** -(digits.split('.')[1]?.length ?? 0));
  const steps = [MINUTE_MS, SECOND_MS].map((stepMs) => Math.round(exactMs / stepMs) * stepMs);
  return steps.find((roundMs) => Math.abs(roundMs - exactMs) <= slackMs) ?? Math.round(exactMs);
}

/** A spreadsheet's serial day from 1970 to 2100, or Unix time from 1990 on in s, ms, µs or ns. */
function countedTime(digits: string): WrittenTime | undefined {
  const count = Number(digits);
  if (count >= 25_569 && count < 73_051) return { wallMs: SERIAL_EPOCH_MS + daysToMs(digits), offsetMs: undefined };
  const timeMs = [1000, 1, 1e-3, 1e-6].map((factor) => count * factor).find((each) => each > 6.3e11 && each < 4.1e12);
  return timeMs === undefined ? undefined : { wallMs: Math.round(timeMs), offsetMs: 0 };
}

function clockMs([, h, m, s = '0', fraction = '0', half]: RegExpExecArray): number {
  const [hour, minute, second] = [Number(h), Number(m), Number(s)];
  if (minute > 59 || second > 60 || (half && hour > 12)) return Number.NaN;
  const hours = half ? (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hour;
  const timeMs = hours * HOUR_MS + minute * MINUTE_MS + Math.round((second + Number(`0.${fraction}`)) * SECOND_MS);
  return timeMs > DAY_MS ? Number.NaN : timeMs;
}

/** Splits a text into its date and its time of day, after bringing rarer spellings to the usual ones. */
function split(text: string): { date: string; clock: RegExpExecArray | null } {
  const usual = text
    .normalize('NFKC')
    .replace(/^['#]|#$/g, '')
    .replace(COMPACT, (whole, y, m, d, h = '00', min = '00', s = '00', fraction = '', zone = '') =>
      Number.isNaN(dayMs(Number(y), Number(m), Number(d)))
        ? whole
        : `${y}-${m}-${d} ${h}:${min}:${s}${fraction}${zone}`,
    )
    .replace(DOTTED_CLOCK, (_, h, m, s = '00') => `${h}:${m}:${s}`)
    .replace(/^(.*\d) (\d\d:\d\d:\d\d(?: [a-z]+)?) (\d{4})$/i, '$1 $3 $2')
    .replace(/(?<=\d{2})\s+(\d{1,2})\s*([ap]m)$/i, ' $1:00 $2');
  const clock = CLOCK.exec(usual);
  const date = usual.slice(0, clock?.index).replace(/^\p{L}{2,9}\.?,?\s+(?=\d+[./-]\d)|\s*г\.$/gu, '');
  return { date: date.trim(), clock };
}

/** Undefined if the text is no time, or if its date needs an order and none is given. */
export function parseTime(text: string, order?: DateOrder): WrittenTime | undefined {
  const iso = ISO.exec(text);
  if (iso && Number(iso[4]) < 24) {
    const timeMs = Number(iso[4]) * HOUR_MS + Number(iso[5]) * MINUTE_MS + Number(iso[6] ?? 0) * SECOND_MS;
    const wallMs = dayMs(Number(iso[1]), Number(iso[2]), Number(iso[3])) + timeMs;
    return Number.isNaN(wallMs) ? undefined : { wallMs, offsetMs: iso[7] ? 0 : undefined };
  }
  if (text.length > 64) return undefined;
  const { date, clock } = split(text);
  const numeric = NUMERIC_DATE.exec(date);
  const counted = /^\d+([.,]\d+)?$/.test(date) ? countedTime(date.replace(',', '.')) : undefined;
  if (counted && !clock) return counted;
  const midnightMs = numeric ? numericDate(numeric, order) : (counted?.wallMs ?? namedDate(date));
  const wallMs = midnightMs + (clock ? clockMs(clock) : 0);
  const offsetMs = clock?.[6] ? offsetOf(clock[6].trim()) : undefined;
  return Number.isNaN(wallMs) || Number.isNaN(offsetMs) ? undefined : { wallMs, offsetMs };
}

/** The orders in which a date such as 01/02/03 might be written. Empty when its spelling leaves no doubt. */
export function ordersOf(text: string): DateOrder[] {
  const [, a = '', mark, b = '', c = ''] = (text.length <= 64 && NUMERIC_DATE.exec(split(text).date)) || [];
  if (mark === undefined || a.length > 2) return [];
  return a.length === 2 && b.length === 2 && c.length === 2 ? ['dmy', 'mdy', 'ymd'] : ['dmy', 'mdy'];
}

/** Whether the date is written as 01.02.03, which can be read without an order. */
export function isDotted(text: string): boolean {
  return text.length <= 64 && NUMERIC_DATE.exec(split(text).date)?.[2] === '.';
}

/** Whether the text is a time in some order. */
export function isTime(text: string): boolean {
  return /\d/.test(text) && DATE_ORDERS.some((order) => parseTime(text, order) !== undefined);
}

/** Whether the text is a time of day without a date. */
export function isClock(text: string): boolean {
  return text.length <= 64 && CLOCK.exec(text)?.index === 0;
}

/** A time of day that a spreadsheet saved as a fraction of the day, as a clock shows it. Other text stays as it is. */
export function asClock(text: string): string {
  if (!/^0([.,]\d+)?$/.test(text)) return text;
  return new Date(daysToMs(text.replace(',', '.'))).toISOString().slice(11, 23);
}
