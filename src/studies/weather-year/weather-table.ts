/** Weather under named columns: a published year, or a table of one's own. */
import { InputError } from '../../base/errors.js';
import { DAY_MS, HOUR_MS } from '../../base/time.js';
import { type Dimension, toSi, unitProblem } from '../../base/units.js';
import { HOURS_A_YEAR } from '../../plant/retrofit/operation.js';
import { cellsOf } from '../../tables/column-cells.js';
import type { DateOrder } from '../../tables/dates.js';
import type { Column } from '../../tables/header.js';
import { nameKey } from '../../tables/names.js';
import { compassReader, splitUnit } from '../../tables/quantities.js';
import { quoted, type Row } from '../../tables/row.js';
import { cellOf, findColumn, isShifted, type WholeTable } from '../../tables/table.js';
import { findTimeColumn, TimeReader } from '../../tables/time-column.js';
import { namesTimeOrPart } from '../../tables/time-names.js';
import { unitInFile } from '../../tables/unit-names.js';
import type { WeatherReading } from './hours.js';

/** Ours first, then those of TMY3, PVGIS, pvlib, Open-Meteo and NASA POWER. */
const NAMES = {
  air: [
    'airTemperature',
    'dry-bulb',
    'dryBulbTemperature',
    'T2m',
    'temp_air',
    'temperature_2m',
    'airTemp',
    'air',
    'temperature',
    'temp',
  ],
  wind: ['windSpeed', 'Wspd', 'WS10m', 'wind_speed_10m', 'wind', 'WS'],
  direction: ['windDirection', 'Wdir', 'WD10m', 'wind_direction_10m', 'windDir', 'WD'],
};
const KNOWN = new Set(Object.values(NAMES).flat().map(nameKey));

export function isWeatherName(name: string): boolean {
  return KNOWN.has(nameKey(name)) || namesTimeOrPart(name);
}

type Read = (row: Row) => number;

function reader(table: WholeTable, column: Column | undefined, dimension: Dimension, usual: string): Read {
  if (!column) return () => Number.NaN;
  const unit = unitInFile(column.unit ?? usual, [dimension]);
  if (!unit)
    throw new InputError(
      `${table.name}: Column ${quoted(column.heading)}: ${unitProblem(column.unit ?? '', [dimension])}`,
    );
  const compass = dimension === 'angle' ? compassReader(cellsOf(table.head, column)) : () => Number.NaN;
  return (row) => {
    const cell = cellOf(row, column);
    const value = table.numbers.read(cell, row.line);
    if (!Number.isNaN(value)) return toSi(value, unit);
    const parts = splitUnit(cell);
    const own = parts && unitInFile(parts.unit, [dimension]);
    return parts && own ? toSi(table.numbers.read(parts.number, row.line), own) : (compass(cell) * Math.PI) / 180;
  };
}

/** Times are taken as they are written: an hour's shift means nothing to a year's loss. */
async function clockOf(table: WholeTable, dateOrder: DateOrder | undefined): Promise<Read> {
  // Any leap year has all the days.
  const column = findTimeColumn(table, undefined, { hoursEnd: true, anyYear: 2000 });
  if (!column) {
    // Without times, the rows are the hours of the year in order.
    const startMs = Date.UTC(table.rows.length === 8784 ? 2000 : 2001, 0);
    if (table.rows.length !== HOURS_A_YEAR && table.rows.length !== HOURS_A_YEAR + 24)
      throw new InputError(
        `${table.name} has no column of times, so it needs ${HOURS_A_YEAR} rows, not ${table.rows.length}.`,
      );
    const hours = new Map(table.rows.map((row, index) => [row, index]));
    return (row) => startMs + (hours.get(row) ?? Number.NaN) * HOUR_MS;
  }
  const times = await TimeReader.open(table, column, { zone: 'UTC', dateOrder });
  const wallMs: Read = (row) => times.written(row)?.wallMs ?? Number.NaN;
  // Where there is a 24:00, as in TMY3, a time is the end of its hour. 28 February 24:00 must not become the 29th.
  const shiftMs = table.head.some((row) => /[ T]24:00/.test(column.textOf(row))) ? 1 : 0;
  return (row) => wallMs(row) - shiftMs;
}

/** Averaging several years would calm the wind and the cold, so only one is taken: the latest. */
function lastYear(readings: WeatherReading[]): WeatherReading[] {
  const days = new Set(readings.map(({ wallMs }) => Math.floor(wallMs / DAY_MS)));
  if (days.size <= 367) return readings;
  const end = new Date(readings.reduce((latest, { wallMs }) => Math.max(latest, wallMs), Number.NEGATIVE_INFINITY));
  const startMs = end.setUTCFullYear(end.getUTCFullYear() - 1);
  return readings.filter(({ wallMs }) => wallMs > startMs);
}

export async function tableReadings(
  table: WholeTable,
  dateOrder: DateOrder | undefined,
): Promise<{ readings: WeatherReading[]; notes: string[] }> {
  const columnOf = (key: keyof typeof NAMES): Column | undefined =>
    findColumn(table, ...(table.format?.weather ? [table.format.weather[key]] : []), ...NAMES[key]);
  const [air, wind] = [columnOf('air'), columnOf('wind')];
  if (!air || !wind) {
    throw new InputError(
      `${table.name} has no column for the ${air ? 'wind speed' : 'air temperature'}. Give an EPW, TMY3, NSRDB or PVGIS file, or a table with the columns "time", "airTemperature [°C]" and "windSpeed [m/s]".`,
    );
  }
  const airK = reader(table, air, 'temperature', '°C');
  const windMPerS = reader(table, wind, 'speed', 'm/s');
  const direction = reader(table, columnOf('direction'), 'angle', 'deg');
  const wallMs = await clockOf(table, dateOrder);
  const all = table.rows
    .filter((row) => !isShifted(table, row))
    .map((row) => ({
      wallMs: wallMs(row),
      airK: airK(row),
      windMPerS: windMPerS(row),
      windDirectionRad: direction(row),
    }))
    .filter((reading) => !Number.isNaN(reading.wallMs));
  const readings = lastYear(all);
  const unitless = (column: Column, known: RegExp, unit: string): string[] =>
    column.unit || known.test(column.name) || cellsOf(table.head, column).some(splitUnit)
      ? []
      : [`${quoted(column.heading)} names no unit, and is taken to be in ${unit}.`];
  const notes = [
    ...unitless(air, /^t2m$/i, '°C'),
    ...unitless(wind, /^ws10m$/i, 'm/s'),
    ...(readings.length < all.length ? ['The file holds more than a year. Its last twelve months are used.'] : []),
  ];
  return { readings, notes };
}
