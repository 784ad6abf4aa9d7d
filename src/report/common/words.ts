/** Numbers, money and times as the report writes them. An unknown value is a dash, never 0. */
import { DateTime } from 'luxon';
import type { Money } from '../../store/report.js';

export const UNKNOWN = '–';

const formats = new Map<number, Intl.NumberFormat>();

/** Thousands are set apart by a narrow space, as in ISO 80000-1: half the world reads a comma as the decimal sign. */
export function figure(value: number | null, digits = 0): string {
  if (value === null) return UNKNOWN;
  const format =
    formats.get(digits) ??
    new Intl.NumberFormat('en-GB', { minimumFractionDigits: digits, maximumFractionDigits: digits });
  formats.set(digits, format);
  const text = format.format(Math.abs(value)).replaceAll(',', '\u202f');
  return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
}

/** To the digit that matters: the uncertainty keeps two digits if it begins with 1 or 2, else one. */
export function figureWithin(value: number, uncertainty: number): string {
  const place = Math.floor(Math.log10(uncertainty / 3));
  return figure(Math.round(value / 10 ** place) * 10 ** place, Math.min(Math.max(-place, 0), 6));
}

/** To two digits, for a forecast. */
export function roughFigure(value: number | null): string {
  return value ? figureWithin(value, 0.3 * Math.abs(value)) : figure(value);
}

export function signed(text: string): string {
  return /^[\d\u202f.]*[1-9]/.test(text) ? `+${text}` : text;
}

export function withUnit(text: string, unit: string): string {
  return text === UNKNOWN ? text : `${text}\u00a0${unit}`;
}

export function percent(share: number | null, digits = 1): string {
  return withUnit(figure(share === null ? null : share * 100, digits), '%');
}

/** Rounded down, so that 100 % means that there is no gap. */
export function coverageText(share: number): string {
  return percent(Math.floor(share * 1000 + 1e-6) / 1000);
}

export function hoursText(hours: number): string {
  return withUnit(figure(hours, Math.abs(hours - Math.round(hours)) < 0.05 ? 0 : 1), 'h');
}

export function amountText(amount: number): string {
  return figure(amount, amount !== 0 && Math.abs(amount) < 10 ? 2 : 0);
}

/** Such as `1 200 BGN + 300 EUR`. */
export function moneyText(costs: readonly Money[], write: (amount: number) => string = amountText): string {
  return costs.map(({ amount, currency }) => withUnit(write(amount), currency)).join(' + ') || UNKNOWN;
}

export const roughMoneyText = (costs: readonly Money[]): string => moneyText(costs, roughFigure);

/** Such as `A, B and C`, or `A, B, C and 4 more`. */
export function listText(names: readonly string[], most = 4): string {
  const shown = names.length > most ? [...names.slice(0, most - 1), `${names.length - most + 1} more`] : names;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

export function countText(count: number, noun: string): string {
  return `${figure(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** `format` is Luxon's. A time without an offset is already the site's. */
export function timeText(time: string, zone: string, format = 'd LLL yyyy, HH:mm'): string {
  return DateTime.fromISO(time, { zone, locale: 'en-US' }).toFormat(format);
}

/** Control characters and those that XML forbids become spaces. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]+/gu, ' ');
}
