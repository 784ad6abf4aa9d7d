/** Years of weather that come from no weather file. Their wind is at the height of the pipes. */
import { HOUR_MS } from '../../base/time.js';
import { DAYS_IN_MONTH, dayOfYear, HOURS_A_YEAR } from '../../plant/retrofit/operation.js';
import type { WeatherYear } from '../weather-year/weather-year.js';

export interface HourOfWeather {
  airK: number;
  windMPerS: number;
  windDirectionRad: number | null;
}

/** `localMs` is the time on the site's clock, written as if it were UTC. */
export type RecordedHour = HourOfWeather & { localMs: number };

const MONTH_OF_HOUR = Uint8Array.from(DAYS_IN_MONTH.flatMap((days, index) => Array<number>(days * 24).fill(index + 1)));

function yearOf(
  name: string,
  windHeightM: number,
  weatherAt: (hour: number, month: number) => HourOfWeather,
): WeatherYear {
  const hours = Array.from(MONTH_OF_HOUR, (month, hour) => weatherAt(hour, month));
  return {
    name,
    hours: HOURS_A_YEAR,
    month: MONTH_OF_HOUR,
    airK: Float64Array.from(hours, ({ airK }) => airK),
    windMPerS: Float64Array.from(hours, ({ windMPerS }) => windMPerS),
    windDirectionRad: Float64Array.from(hours, ({ windDirectionRad }) => windDirectionRad ?? Number.NaN),
    windHeightM,
  };
}

/** Every hour of a month has the month's mean. */
export function yearFromMonthlyMeans(
  name: string,
  means: { airK: readonly number[]; windMPerS: readonly number[] },
  windHeightM: number,
): WeatherYear {
  return yearOf(name, windHeightM, (_, month) => ({
    airK: means.airK[month - 1] ?? Number.NaN,
    windMPerS: means.windMPerS[month - 1] ?? Number.NaN,
    windDirectionRad: null,
  }));
}

/**
 * Recorded hours, oldest first and at least one, each at its place in the calendar. An hour that the record lacks
 * takes one from the same month, or else from the nearest month that has any.
 */
export function yearFromRecord(recorded: readonly RecordedHour[], windHeightM: number): WeatherYear {
  const placed = new Map<number, HourOfWeather>();
  const byMonth: HourOfWeather[][] = DAYS_IN_MONTH.map(() => []);
  for (const hour of recorded) {
    const date = new Date(Math.floor(hour.localMs / HOUR_MS) * HOUR_MS);
    placed.set(dayOfYear(date.getUTCMonth() + 1, date.getUTCDate()) * 24 + date.getUTCHours(), hour);
    byMonth[date.getUTCMonth()]?.push(hour);
  }
  const nearest = byMonth.map((_, month) => {
    const apart = (other: number): number => Math.min((month - other + 12) % 12, (other - month + 12) % 12);
    const [closest = month] = [...byMonth.keys()]
      .filter((other) => byMonth[other]?.length)
      .sort((a, b) => apart(a) - apart(b));
    return byMonth[closest] ?? [];
  });
  const year = yearOf("the plant's record", windHeightM, (hour, month) => {
    const stock = nearest[month - 1] ?? [];
    return placed.get(hour) ?? (stock[hour % stock.length] as HourOfWeather);
  });
  const months = byMonth.filter((hours) => hours.length > 0).length;
  const filled = `The record has weather for ${placed.size} hours of the year, in ${months} of its months; the other hours repeat the nearest month's.`;
  const advice = months < 12 ? ' A weather file gives a truer year.' : '';
  return { ...year, notes: placed.size < 0.98 * HOURS_A_YEAR ? [filled + advice] : [] };
}
