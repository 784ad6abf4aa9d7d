/** What columns of times, and of their parts, are called. Each pattern is tried on a `nameKey`. */
import { nameKey } from './names.js';

const ZONE = '(utc|gmt|local|lst|ldt)?';
const TIME = new RegExp(
  `^(local|utc|event|sample|start|source|obs(ervation)?|ob|log|tag|iptrend|ipinput|value)?(date(and|/|&)?time|time(stamp|string)?|date|ts|tstamp|utc|epoch|unixtime|(yy(yy)?mmdd|(ddmm|mmdd)yy(yy)?|ttmmjj)(hh(mm(ss)?)?)?|aaaammjj(hh(mn)?)?|zeit(stempel|punkt)?|(mess)?datum(/?(uhr)?zeit)?|uhrzeit|referencetimestamp|fecha|hora|heure|horodatage|data|ora|czas|tijd|дата(и?(время|час))?|время|час|时间|日期|日時)${ZONE}$`,
);

export const TIME_PARTS = {
  year: /^(year|yr|yy|yyyy|jahr|ann[ée]e|a[ñn]o|anno|jaar|rok|год|年)$|inyyyy$/,
  month: /^(month|m|mo|mon|mm|monat|mois|mes|mese|maand|месяц|月)$/,
  day: /^(day(ofmonth)?|d|dy|dd|da|tag|jour|d[ií]a|giorno|dag|день|日)$/,
  dayOfYear: /^(doy|dayof(the)?year|jul(ian)?(day|date)?|jday|yday|ddd|daynumber|day)$/,
  clock: new RegExp(
    `^(local|utc)?(time(ofday)?|clock|hh:?mm(:?ss)?|hrmn|hourminute|(uhr)?zeit|hora|heure|ora|czas|tijd|время|час|时间)${ZONE}$|^(utc|gmt|lst|([ecmph]|ak)st)$`,
  ),
  hour: new RegExp(`^(hour(ofday|ending)?|hr|hh(24)?|stunde|hora|heure|ora|uur|час|时|時)${ZONE}$`),
  minute: /^(min|mn|mi|mm|minut[eo]?s?|минута|分)$|^miformat/,
  second: /^(sec|ss|seconds?|sekunde|секунда|秒)$/,
  half: /^(am[/,]?pm|meridiem)$/,
  zone: /^(timezone|tz|zone|(utc|gmt|tz)?offset|zeitzone)$/,
} as const;

export type TimePart = keyof typeof TIME_PARTS;

export function isTimeName(name: string): boolean {
  return TIME.test(nameKey(name));
}

export function namesPart(part: TimePart, { name }: { name: string }): boolean {
  return TIME_PARTS[part].test(nameKey(name));
}

/** Whether it names a time, or a part of one that stands in a column of its own. */
export function namesTimeOrPart(name: string): boolean {
  return (
    isTimeName(name) || (['year', 'month', 'dayOfYear', 'hour'] as const).some((part) => namesPart(part, { name }))
  );
}
