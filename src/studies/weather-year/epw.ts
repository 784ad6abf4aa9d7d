/** EnergyPlus weather files: eight lines of header, then fixed columns. Missing values are codes of nines. */

import { HOUR_MS } from '../../base/time.js';
import { celsius } from '../../physics/constants.js';
import { dayMs } from '../../tables/dates.js';
import type { NumberReader } from '../../tables/numbers.js';
import type { Row } from '../../tables/row.js';
import type { WeatherReading } from './hours.js';

const COLUMN = { month: 1, day: 2, hour: 3, dryBulb: 6, windDirection: 20, windSpeed: 21 };

export function isEpw(head: readonly Row[]): boolean {
  return (
    head[0]?.cells[0]?.toUpperCase() === 'LOCATION' && head.some(({ cells }) => /^data periods/i.test(cells[0] ?? ''))
  );
}

export function epwReadings(rows: readonly Row[], numbers: NumberReader): WeatherReading[] {
  return rows.flatMap(({ cells, line }): WeatherReading[] => {
    if (!/^\d+$/.test(cells[0] ?? '')) return [];
    const read = (column: number): number => numbers.read(cells[column] ?? '', line);
    // A typical year takes its months from different years, so any leap year will do. Hour 1 ends at 01:00.
    const wallMs = dayMs(2000, read(COLUMN.month), read(COLUMN.day)) + (read(COLUMN.hour) - 1) * HOUR_MS;
    const reading = {
      wallMs,
      airK: celsius(read(COLUMN.dryBulb)),
      windMPerS: read(COLUMN.windSpeed),
      windDirectionRad: (read(COLUMN.windDirection) * Math.PI) / 180,
    };
    return Number.isNaN(wallMs) ? [] : [reading];
  });
}
