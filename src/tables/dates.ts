/** The usual spellings of a date and time. */
import { IANAZone } from 'luxon';
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../base/time.js';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export interface WrittenTime {
  /** What the clock showed, counted as if it were UTC. */
  wallMs: number;
  /** How far that clock is ahead of UTC, if the text says. */
  offsetMs: number | undefined;
  /** A zone such as Europe/Berlin, if the text names one and has no offset. */
  zone?: string;
}

/** Serial day 0 of spreadsheets and OLE. */
const SERIAL_EPOCH_MS = Date.UTC(1899, 11, 30);
const ISO = /^(\d{4})-(\d\d)-(\d\d)[T ](\d\d):([0-5]\d)(?::([0-5]\d))?(Z)?$/;
const CLOCK =
  /(?:^|[\sT_,;-]+|(?<=\d{4}):)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,:](\d{1,9}))?)?\s*(?:([ap])(?:\.?m\.?|\.?$))?\s*([a-z+-][a-z\d\s:+-]*)?$/i;
const DOTTED_CLOCK = /(?<=\d[./-] ?\d+[./-] ?\d+[\sT-]+)(\d{1,2})[.-](\d\d)(?:[.-](\d\d))?(?=$|[.,]\d)/;
const COMPACT =
  /^((?:19|20)\d\d)(\d\d)(\d\d)(?:[T:_ -]?(\d\d):?(\d\d)(?::?(\d\d)(?:\.?(\d{3})|\.(\d+))?)?\s*(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$/i;
/** `20260314`, and `14032026` with its day and month in either order, before a time of day or alone. */
const COMPACT_DATE = /^((?:19|20)\d\d)(0[1-9]|1[0-2])(\d\d)(?=$|[T\s_])/;
const COMPACT_DAY = /^([0-3]\d)([0-3]\d)((?:19|20)\d\d)(?=$|[T\s_])/;
/** `140326` in any order. Without a time of day it is a number. */
const COMPACT_SHORT = /^(\d\d)(\d\d)(\d\d)(?=[T\s_]+\d)/;
/** An hour alone, or a time of day in digits, after a date. */
const DIGIT_CLOCK = /^(\d+[./-]\d+[./-]\d+)[T\s_]+([0-2]\d)(?:([0-5]\d)([0-5]\d)?|h)?(Z|\s?UTC)?$/i;
const DAY_OF_YEAR = /^(\d{4})-(\d{3})$/;
/** After an offset, a zone's name adds nothing: `+01:00 CET`, `GMT+0100 (Central European Time)`, `+01:00[Europe/Berlin]`. */
const NAME_AFTER_OFFSET =
  /^([^:]*:\d\d[^+-]*?(?:[+-]\d\d?(?::?\d\d)?|Z))(?:\s*[[(].*[\])]|\s+(?:\p{L}[\p{L}\d/_ +-]*|[+-]\d+))$/u;
const ZONE_NAME = /[\s[(]+([A-Z][a-z]*[A-Z]?\/[\w/+-]+)[\])]?$/;
/** Most times are written so, and need none of the rewriting. */
const USUAL = /^\d{1,4}[./-]\d\d?[./-]\d{1,4} \d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: [AP]M)?$/;
const LONGEST = 100;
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
  const match = /^(?:utc|gmt)?\s*([+-])(0?\d|1[0-4])(?::?([0-5]\d))?$/i.exec(written);
  if (!match) return Number.NaN;
  return (match[1] === '-' ? -1 : 1) * (Number(match[2]) * HOUR_MS + Number(match[3] ?? 0) * MINUTE_MS);
}

const zoneNames = new Map<string, boolean>();

/** Asking is slow, and a file names the same zone in every row. */
function isZoneName(name: string): boolean {
  if (zoneNames.size > 1000) zoneNames.clear();
  if (!zoneNames.has(name)) zoneNames.set(name, name.includes('/') && IANAZone.isValidZone(name));
  return zoneNames.get(name) as boolean;
}

/** Whether the text is an offset or a zone's name. A bare `-5` could be any number. */
export function isZone(text: string): boolean {
  return text.length < 40 && !/^[+-]\d$/.test(text) && (!Number.isNaN(offsetOf(text)) || isZoneName(text));
}

let monthNames: Map<string, number> | undefined;

export function monthOf(word: string): number | undefined {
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

function ordinalDate([, year, day]: RegExpExecArray): number {
  const timeMs = dayMs(Number(year), 1, 1) + (Number(day) - 1) * DAY_MS;
  return new Date(timeMs).getUTCFullYear() === Number(year) ? timeMs : Number.NaN;
}

/** `15 Jun 2021`, `15-JUN-21`, `Tue, June 15th, 2021` and `2021年6月15日`. */
function namedDate(text: string): number {
  const ordinal = DAY_OF_YEAR.exec(text);
  if (ordinal) return ordinalDate(ordinal);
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
function split(text: string): { date: string; clock: RegExpExecArray | null; zone: string | undefined } {
  const space = USUAL.test(text) ? text.indexOf(' ') : -1;
  if (space > 0) return { date: text.slice(0, space), clock: CLOCK.exec(text.slice(space + 1)), zone: undefined };
  const plain = text.normalize('NFKC').replace(NAME_AFTER_OFFSET, '$1');
  const named = plain.includes('/') ? ZONE_NAME.exec(plain) : null;
  const usual = plain
    .slice(0, named?.index)
    .replace(/^['#]|#$/g, '')
    .replace(COMPACT, (whole, y, m, d, h = '00', min = '00', s = '00', ms = '', fraction = '0', zone = '') =>
      Number.isNaN(dayMs(Number(y), Number(m), Number(d)))
        ? whole
        : `${y}-${m}-${d} ${h}:${min}:${s}.${ms || fraction}${zone}`,
    )
    .replace(COMPACT_DATE, '$1-$2-$3')
    .replace(COMPACT_DAY, '$1/$2/$3')
    .replace(COMPACT_SHORT, '$1/$2/$3')
    .replace(DIGIT_CLOCK, (_, day, h, m = '00', s = '00', zone = '') => `${day} ${h}:${m}:${s}${zone}`)
    .replace(/^(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?),? (\d+[./-]\w+[./-]\d+)$/i, '$2 $1')
    .replace(DOTTED_CLOCK, (_, h, m, s = '00') => `${h}:${m}:${s}`)
    .replace(/^(.*\d) (\d\d:\d\d:\d\d(?: [a-z]+)?) (\d{4})$/i, '$1 $3 $2')
    .replace(/(?<=\d{2})\s+(\d{1,2})\s*([ap]m)$/i, ' $1:00 $2');
  const clock = CLOCK.exec(usual);
  const date = usual.slice(0, clock?.index).replace(/^\p{L}{2,9}\.?,?\s+(?=\d+[./-]\d)|\s*г\.$/gu, '');
  return { date: date.trim(), clock, zone: named?.[1] };
}

/** Undefined if the text is no time, or if its date needs an order and none is given. */
export function parseTime(text: string, order?: DateOrder): WrittenTime | undefined {
  const iso = ISO.exec(text);
  if (iso && Number(iso[4]) < 24) {
    const timeMs = Number(iso[4]) * HOUR_MS + Number(iso[5]) * MINUTE_MS + Number(iso[6] ?? 0) * SECOND_MS;
    const wallMs = dayMs(Number(iso[1]), Number(iso[2]), Number(iso[3])) + timeMs;
    return Number.isNaN(wallMs) ? undefined : { wallMs, offsetMs: iso[7] ? 0 : undefined };
  }
  if (text.length > LONGEST) return undefined;
  const { date, clock, zone } = split(text);
  const numeric = NUMERIC_DATE.exec(date);
  const counted = /^\d+([.,]\d+)?$/.test(date) ? countedTime(date.replace(',', '.')) : undefined;
  if (counted && !clock) return counted;
  const midnightMs = numeric ? numericDate(numeric, order) : (counted?.wallMs ?? namedDate(date));
  const wallMs = midnightMs + (clock ? clockMs(clock) : 0);
  const offsetMs = clock?.[6] ? offsetOf(clock[6].trim()) : undefined;
  if (Number.isNaN(wallMs) || Number.isNaN(offsetMs)) return undefined;
  if (zone === undefined || offsetMs !== undefined) return { wallMs, offsetMs };
  return isZoneName(zone) ? { wallMs, offsetMs, zone } : undefined;
}

/** The orders in which a date such as 01/02/03 might be written. Empty when its spelling leaves no doubt. */
export function ordersOf(text: string): DateOrder[] {
  const [, a = '', mark, b = '', c = ''] = (text.length <= LONGEST && NUMERIC_DATE.exec(split(text).date)) || [];
  if (mark === undefined || a.length > 2) return [];
  return a.length === 2 && b.length === 2 && c.length === 2 ? ['dmy', 'mdy', 'ymd'] : ['dmy', 'mdy'];
}

/** Whether the date is written as 01.02.03, which can be read without an order. */
export function isDotted(text: string): boolean {
  return text.length <= LONGEST && NUMERIC_DATE.exec(split(text).date)?.[2] === '.';
}

export function isShortCompact(text: string): boolean {
  return COMPACT_SHORT.test(text);
}

/** Whether the text is a time in some order. */
export function isTime(text: string): boolean {
  return /\d/.test(text) && DATE_ORDERS.some((order) => parseTime(text, order) !== undefined);
}

/** Whether the text is a time of day without a date. */
export function isClock(text: string): boolean {
  return text.length <= LONGEST && CLOCK.exec(text)?.index === 0;
}

/** A time of day that a spreadsheet saved as a fraction of the day, as a clock shows it. Other text stays as it is. */
export function asClock(text: string): string {
  if (!/^0([.,]\d+)?$/.test(text)) return text;
  return new Date(daysToMs(text.replace(',', '.'))).toISOString().slice(11, 23);
}
