/** The work of `steamloss calc`. The build bundles this file with all that it imports, to keep start-up short. */

import { type Cell, type Sheet, type Shown, shownAs, type Table, type UnitSystem } from '../base/sheet.js';
import { calculateCase } from '../studies/calc/calculate.js';
import type { WeatherYear } from '../studies/weather-year/weather-year.js';
import { readTextFile } from '../tables/text-file.js';
import { fixed, print, printJson, table } from './print.js';

function cellText(cell: Cell, { convert, digits }: Shown): string {
  return typeof cell === 'string' ? cell : fixed(cell === null ? null : convert(cell), digits);
}

function figuresText({ figures }: Sheet, system: UnitSystem): string {
  const rows = figures.map(([label, value, measure]) => {
    const shown = shownAs(measure, system);
    return { label, value: cellText(value, shown), unit: typeof value === 'number' ? shown.unit : '' };
  });
  const labelWidth = Math.max(0, ...rows.map(({ label }) => label.length));
  const valueWidth = Math.max(0, ...rows.filter(({ unit }) => unit).map(({ value }) => value.length));
  return rows
    .map(({ label, value, unit }) => `${label.padEnd(labelWidth)}  ${value.padStart(valueWidth)} ${unit}`.trimEnd())
    .join('\n');
}

function tableText({ columns, rows }: Table, system: UnitSystem): string {
  const shown = columns.map(([, measure]) => shownAs(measure, system));
  return table(
    columns.map(([label], index) => [label, shown[index]?.unit].filter(Boolean).join(', ')),
    rows.map((row) => shown.map((column, index) => cellText(row[index] ?? null, column))),
  );
}

function sheetText(sheet: Sheet, system: UnitSystem): string {
  const remarks = [...sheet.notes, ...sheet.warnings.map((warning) => `Warning: ${warning}`)];
  const tables = sheet.tables.map((each) => tableText(each, system));
  return [sheet.title, figuresText(sheet, system), ...tables, remarks.join('\n')].filter(Boolean).join('\n\n');
}

export function printCase(path: string, output: UnitSystem | 'json', year?: WeatherYear): void {
  const { result, sheet } = calculateCase(readTextFile(path), { name: path, environment: process.env, year });
  if (output === 'json') printJson(result);
  else print(sheetText(sheet, output));
}
