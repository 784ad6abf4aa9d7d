/** The only file of this folder that reads from disk. */
import { basename } from 'node:path';
import type { DateOrder } from '../../tables/dates.js';
import type { GridOptions } from '../../tables/grid.js';
import { type FileSource, nameOf } from '../../tables/source.js';
import { readTable } from '../../tables/table.js';
import { yearOf } from './hours.js';
import { isWeatherName, tableReadings } from './weather-table.js';
import type { WeatherYear } from './weather-year.js';

export interface WeatherFileOptions extends GridOptions {
  dateOrder?: DateOrder | undefined;
  /** Of the anemometer. EPW, TMY3 and PVGIS all give the wind at 10 m. */
  windHeightM?: number | undefined;
}

/** An EPW, TMY3, NSRDB or PVGIS file, or a table of hourly weather, from a path or from bytes. Content tells which. */
export async function readWeatherYear(source: FileSource, options: WeatherFileOptions = {}): Promise<WeatherYear> {
  const name = nameOf(source);
  const table = await readTable(source, { ...options, knows: isWeatherName });
  const { readings, notes } = await tableReadings(table, options.dateOrder);
  const year = yearOf(name, readings, options.windHeightM ?? 10);
  return { ...year, name: basename(name), notes: [...notes, ...(year.notes ?? [])] };
}
