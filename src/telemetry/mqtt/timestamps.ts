import { DateTime } from 'luxon';
import { numberFrom } from '../common/numbers.js';

export const TIME_KEY =
  /^(t|ts|_?time_?(stamp)?|date_?(time|utc)?|time(stamp)?_?(ms|utc)|(source|server)_?timestamp|received_?at)$/i;
/** `dateutc` and `gmtTime`, but not `mgmt` or `outcome`. */
export const NAMES_UTC = /^(utc|gmt)|(utc|(?<!^m)gmt)$/i;
/** In OPC UA this is when the value last changed, however long ago. */
export const SOURCE_TIME_KEY = /^source_?timestamp$/i;

/** 2001 to 2100. Anything outside is an uptime, a counter or a clock that was never set. */
const EARLIEST_MS = 1e12;
const LATEST_MS = 4.1e12;
const ISO_UTC = /^\d{4}-\d\d-(0[1-9]|1\d|2[0-8])T\d\d:\d\d:\d\d(\.\d+)?Z$/;
const YEAR_FIRST = /^(\d{4})[-/](\d\d)[-/](\d\d)[T ](\d\d:\d\d[\d:.,]*) ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$/i;

/** Seconds, milliseconds, microseconds and nanoseconds since 1970 lie too far apart to be confused. */
function fromEpoch(count: number): number {
  if (count < 1e11) return count * 1000;
  if (count < 1e14) return count;
  return count < 1e17 ? count / 1000 : count / 1e6;
}

function fromText(text: string, zone: string, nearMs: number): number {
  if (ISO_UTC.test(text)) return Date.parse(text);
  const [, year, month, day, clock, offset] = YEAR_FIRST.exec(text) ?? [];
  if (!year) return DateTime.fromRFC2822(text).toMillis();
  const suffix = offset?.replace(/^[a-z]+$/i, 'Z') ?? '';
  const time = DateTime.fromISO(`${year}-${month}-${day}T${clock}${suffix}`, { zone: offset ? 'utc' : zone });
  if (offset || !time.isValid) return time.toMillis();
  const readings = time.getPossibleOffsets().map((each) => each.toMillis());
  return readings.reduce((best, each) => (Math.abs(each - nearMs) < Math.abs(best - nearMs) ? each : best));
}

/**
 * A payload's time, in ms. Text without an offset is read in `zone`, and in the doubled hour of autumn it is the
 * reading nearer to `nearMs`. Dates that start with the day or the month are refused, since they can't be told apart.
 */
export function timeFrom(written: unknown, zone: string, nearMs: number): number | undefined {
  const count = numberFrom(written);
  let timeMs = Number.NaN;
  if (count !== undefined) timeMs = Math.round(fromEpoch(count));
  else if (typeof written === 'string' && written.length < 64) timeMs = fromText(written.trim(), zone, nearMs);
  return timeMs >= EARLIEST_MS && timeMs < LATEST_MS ? timeMs : undefined;
}

/** The key that holds an object's time. */
export function timeKeyOf(object: Record<string, unknown>): string | undefined {
  const keys = Object.keys(object).filter((key) => TIME_KEY.test(key) && timeFrom(object[key], 'utc', 0) !== undefined);
  return keys.find((key) => SOURCE_TIME_KEY.test(key)) ?? keys[0];
}
