import { IANAZone } from 'luxon';
import { DAY_MS, HOUR_MS, MINUTE_MS, type Span } from '../base/time.js';
import { sunAltitudeDeg } from '../physics/sun.js';
import type { Site } from './schema/site.js';

/** A jacket needs about this long to give up the day's sunshine. */
const COOLING_MS = HOUR_MS;

function isDark({ latitude, longitude, timezone }: Site, timeMs: number): boolean {
  if (latitude !== undefined && longitude !== undefined) return sunAltitudeDeg(timeMs, latitude, longitude) < 0;
  const localMs = timeMs + IANAZone.create(timezone).offset(timeMs) * MINUTE_MS;
  const hour = (((localMs % DAY_MS) + DAY_MS) % DAY_MS) / HOUR_MS;
  return hour >= 21 || hour <= 5;
}

/** Whether jacket readings are free of sunshine. Without a position, night is 22:00 to 05:00 on the site's clock. */
export function isNight(site: Site, { startMs, endMs }: Span): boolean {
  return isDark(site, startMs - COOLING_MS) && isDark(site, startMs) && isDark(site, endMs);
}
