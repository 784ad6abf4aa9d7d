import { DateTime } from 'luxon';
import type { Span } from '../../base/time.js';

export interface DayPart extends Span {
  /** The site's date, such as 2026-03-29. */
  day: string;
  /** Spelt as the time zone database does; InfluxDB's `tz()` minds the case, and a plant file doesn't. */
  timezone: string;
}

/** Windows come in order, and a time zone's rules are slow to look up. */
let remembered: { zone: string; whole: DayPart } | undefined;

export function dayAround(timeMs: number, zone: string): DayPart {
  if (remembered?.zone === zone && remembered.whole.startMs <= timeMs && timeMs < remembered.whole.endMs) {
    return remembered.whole;
  }
  const local = DateTime.fromMillis(timeMs, { zone });
  const resolved = new Intl.DateTimeFormat('en', { timeZone: zone }).resolvedOptions().timeZone;
  const whole = {
    startMs: local.startOf('day').toMillis(),
    endMs: local.endOf('day').toMillis() + 1,
    day: local.toISODate() ?? '',
    timezone: resolved.toLowerCase() === zone.toLowerCase() ? resolved : zone,
  };
  remembered = { zone, whole };
  return whole;
}

/** A span, cut at each midnight of a time zone. */
export function splitAtMidnight({ startMs, endMs }: Span, zone: string): DayPart[] {
  const whole = dayAround(startMs, zone);
  if (endMs <= whole.endMs) return [{ ...whole, startMs, endMs }];
  return [{ ...whole, startMs }, ...splitAtMidnight({ startMs: whole.endMs, endMs }, zone)];
}
