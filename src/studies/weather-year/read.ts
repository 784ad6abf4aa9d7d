/** The only file of this folder that reads from disk. */
import { basename } from 'node:path';
import type { DateOrder } from '../../tables/dates.js';
import { allRows, type GridOptions, openGrids } from '../../tables/grid.js';
import { LIMITS } from '../../tables/limits.js';
import { type FileSource, nameOf, readBytes } from '../../tables/source.js';
import { readTable } from '../../tables/table.js';
import { epwReadings, isEpw } from './epw.js';
import { yearOf } from './hours.js';
import { isWeatherName, tableReadings } from './weather-table.js';
import type { WeatherYear } from './weather-year.js';

export interface WeatherFileOptions extends GridOptions {
  dateOrder?: DateOrder | undefined;
  /** Of the anemometer. EPW, TMY3 and PVGIS all give the wind at 10 m. */
  windHeightM?: number | undefined;
}

/** An EPW, TMY3 or PVGIS file, or a table of hourly weather, from a path or from bytes. Content tells which. */
export async function readWeatherYear(source: FileSource, options: WeatherFileOptions = {}): Promise<WeatherYear> {
  const file = { name: nameOf(source), bytes: await readBytes(source, LIMITS.wholeTableBytes) };
  const [grid] = await openGrids(file, options, LIMITS.wholeTableBytes);
  const { readings, notes } = isEpw(grid.head)
    ? { readings: epwReadings(await allRows(grid), grid.numbers), notes: [] }
    : await tableReadings(await readTable(file, { ...options, knows: isWeatherName }), options.dateOrder);
  const year = yearOf(file.name, readings, options.windHeightM ?? 10);
  return { ...year, name: basename(file.name), notes: [...notes, ...(year.notes ?? [])] };
}
