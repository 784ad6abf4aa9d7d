/** Lays readings out as a year of hours, and fills short gaps. */

import { InputError } from '../../base/errors.js';
import { sumOf } from '../../base/statistics.js';
import { DAY_MS, HOUR_MS } from '../../base/time.js';
import { celsius } from '../../physics/constants.js';
import { HOURS_A_YEAR as HOURS } from '../../plant/retrofit/operation.js';
import type { WeatherYear } from './weather-year.js';

/** In SI. NaN is missing. */
export interface WeatherReading {
  /** A moment of the hour that it stands for, as a calendar shows it, counted as if it were UTC. */
  wallMs: number;
  airK: number;
  windMPerS: number;
  windDirectionRad: number;
}

const COMMON_YEAR_MS = Date.UTC(2001, 0);
const FEBRUARY_END = 59 * 24;
/** Longer gaps are filled from the nearest day, since a straight line would lose the day's swing. */
const SHORT_GAP_HOURS = 6;
const MIN_COVERAGE = 0.9;
const LONGEST_GAP_HOURS = 14 * 24;

/** Beyond these, a value is a code for "missing": 99.9, 999, 9999, −9900. */
const POSSIBLE = {
  airK: [celsius(-70), celsius(70)],
  windMPerS: [0, 75],
  windDirectionRad: [0, 2 * Math.PI + 1e-9],
} as const;

/** The hour of a year of 365 days, whatever the year. Undefined on 29 February. */
function hourOfYear(wallMs: number): number | undefined {
  const date = new Date(wallMs);
  const hour = (Date.UTC(2001, date.getUTCMonth(), date.getUTCDate()) - COMMON_YEAR_MS) / HOUR_MS;
  return hour === FEBRUARY_END && date.getUTCMonth() === 1 ? undefined : hour + date.getUTCHours();
}

function hourlyMeans(
  readings: readonly WeatherReading[],
  key: keyof typeof POSSIBLE,
  of: (value: number) => number = (value) => value,
): Float64Array {
  const [min, max] = POSSIBLE[key];
  const sums = new Float64Array(HOURS);
  const counts = new Float64Array(HOURS);
  for (const reading of readings) {
    const hour = hourOfYear(reading.wallMs);
    // A calm has no direction, though files write 0 for it.
    const isCalm = key === 'windDirectionRad' && reading.windMPerS === 0;
    if (hour === undefined || isCalm || !(reading[key] >= min && reading[key] <= max)) continue;
    sums[hour] = (sums[hour] as number) + of(reading[key]);
    counts[hour] = (counts[hour] as number) + 1;
  }
  return sums.map((sum, hour) => sum / (counts[hour] as number));
}

/** The runs of missing hours. The year is a ring, so a run may go on past its end. */
function gapsOf(values: Float64Array): { start: number; length: number }[] {
  const known = [...values.keys()].filter((hour) => !Number.isNaN(values[hour]));
  if (known.length === 0) return [{ start: 0, length: HOURS }];
  return known
    .map((hour, index) => ({ start: hour + 1, length: (known[index + 1] ?? (known[0] as number) + HOURS) - hour - 1 }))
    .filter(({ length }) => length > 0);
}

/** The values with their gaps filled and how many hours that took, or why it can't be done. */
function filled(values: Float64Array): { values: Float64Array; hours: number } | string {
  const gaps = gapsOf(values);
  const hours = sumOf(gaps, ({ length }) => length);
  const longest = gaps.find(({ length }) => length > LONGEST_GAP_HOURS);
  if (hours > (1 - MIN_COVERAGE) * HOURS) return `is there for only ${HOURS - hours} of the year's ${HOURS} hours`;
  if (longest) {
    const from = new Date(COMMON_YEAR_MS + longest.start * HOUR_MS);
    const day = from.toLocaleDateString('en-GB', { day: 'numeric', month: 'long', timeZone: 'UTC' });
    return `is missing for ${Math.round((longest.length * HOUR_MS) / DAY_MS)} days from ${day}`;
  }
  const at = (hour: number): number => values[(hour + HOURS) % HOURS] as number;
  const days = Array.from({ length: 28 }, (_, index) => (index % 2 ? 24 : -24) * (1 + (index >> 1)));
  const result = values.slice();
  for (const { start, length } of gaps) {
    for (let step = 0; step < length; step++) {
      const between = at(start - 1) + ((at(start + length) - at(start - 1)) * (step + 1)) / (length + 1);
      const nearby = length > SHORT_GAP_HOURS ? days.map((shift) => at(start + step + shift)) : [];
      result[(start + step) % HOURS] = nearby.find((value) => !Number.isNaN(value)) ?? between;
    }
  }
  return { values: result, hours };
}

/** Readings that fall in the same hour of the year are averaged. 29 February is left out, so every year has 8760 hours. */
export function yearOf(name: string, readings: readonly WeatherReading[], windHeightM: number): WeatherYear {
  const notes: string[] = [];
  const needed = (key: 'airK' | 'windMPerS', label: string): Float64Array => {
    const result = filled(hourlyMeans(readings, key));
    if (typeof result === 'string')
      throw new InputError(
        `${name}: The ${label} ${result}. A whole year of hourly weather is needed; check the units too.`,
      );
    if (result.hours > 0)
      notes.push(`The ${label} is missing for ${result.hours} hours, filled from the hours around.`);
    return result.values;
  };
  const east = hourlyMeans(readings, 'windDirectionRad', Math.sin);
  const north = hourlyMeans(readings, 'windDirectionRad', Math.cos);
  return {
    name,
    hours: HOURS,
    month: Uint8Array.from({ length: HOURS }, (_, hour) => new Date(COMMON_YEAR_MS + hour * HOUR_MS).getUTCMonth() + 1),
    airK: needed('airK', 'air temperature'),
    windMPerS: needed('windMPerS', 'wind speed'),
    windDirectionRad: east.map((x, hour) => (Math.atan2(x, north[hour] as number) + 2 * Math.PI) % (2 * Math.PI)),
    windHeightM,
    notes,
  };
}
