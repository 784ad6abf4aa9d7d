/** Round times on the site's clock. ECharts knows only the browser's zone and UTC. */
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS, type Span } from '../../base/time.js';
import type { Format } from './format.js';

const MONTH_MS = 30 * DAY_MS;
const STEPS_MS = [
  ...[1, 5, 15, 30].map((count) => count * SECOND_MS),
  ...[1, 2, 5, 10, 15, 30].map((count) => count * MINUTE_MS),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR_MS),
  ...[1, 2, 4, 7, 14].map((count) => count * DAY_MS),
  ...[1, 2, 3, 6, 12, 24].map((count) => count * MONTH_MS),
];
const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

/** The site's clock reading, as if it were UTC. */
const toClock = (format: Format, timeMs: number): number =>
  Date.parse(`${format.timestamp(timeMs).replace(' ', 'T')}Z`);

function fromClock(format: Format, clockMs: number): number {
  const guessMs = clockMs - (toClock(format, clockMs) - clockMs);
  return clockMs - (toClock(format, guessMs) - guessMs);
}

function* clockTicks(fromMs: number, stepMs: number): Generator<number> {
  if (stepMs < MONTH_MS) for (let at = Math.ceil(fromMs / stepMs) * stepMs; ; at += stepMs) yield at;
  const year = new Date(fromMs).getUTCFullYear();
  for (let month = 0; ; month += stepMs / MONTH_MS) yield Date.UTC(year, month);
}

function labelOf(clockMs: number, stepMs: number): string {
  const date = new Date(clockMs);
  const month = MONTHS[date.getUTCMonth()];
  if (stepMs >= MONTH_MS) return `${month} ${date.getUTCFullYear()}`;
  if (clockMs % DAY_MS === 0) return `${date.getUTCDate()} ${month}`;
  return date.toISOString().slice(11, stepMs < MINUTE_MS ? 19 : 16);
}

/** About `most` ticks or fewer, each with its label. */
export function timeTicks(format: Format, { startMs, endMs }: Span, most: number): Map<number, string> {
  const stepMs = STEPS_MS.find((step) => (endMs - startMs) / step <= most) ?? (STEPS_MS.at(-1) as number);
  const ticks = new Map<number, string>();
  for (const clockMs of clockTicks(toClock(format, startMs), stepMs)) {
    const timeMs = fromClock(format, clockMs);
    if (timeMs > endMs) break;
    // An hour that daylight saving skips has no tick.
    if (timeMs >= startMs && toClock(format, timeMs) === clockMs) ticks.set(timeMs, labelOf(clockMs, stepMs));
  }
  return ticks;
}
