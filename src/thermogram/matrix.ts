/** A table with one temperature for each pixel, as cameras' programs export it. */
import { InputError } from '../base/errors.js';
import { toSi, type Unit, unitProblem } from '../base/units.js';
import { celsius } from '../physics/constants.js';
import { isTime } from '../tables/dates.js';
import type { NumberReader } from '../tables/numbers.js';
import { commonest, quoted, type Row, widthOf } from '../tables/row.js';
import { unitInFile } from '../tables/unit-names.js';
import type { Thermogram } from './thermogram.js';

interface PixelRow {
  row: Row;
  values: Float64Array;
  /** How many of them are numbers. */
  count: number;
}

const NO_VALUE = /^(nan|n\/a|#n\/a|-+|)$/i;
/** Programs mark a value beyond the camera's range with < or >, and some repeat the unit in every cell. */
const AROUND_VALUE = /^[<>~*]\s*|\s*°\s*[CF]$/g;
export const SAY_UNIT = 'Name the unit in a first row such as "Unit,K", or with --unit of "steamloss thermogram".';
const HOTTEST_K = celsius(3000);

const UNIT = /(?:unit\w*[\s:=]+|°\s*|deg\w*\s*|[[(])([CFK])\b|\b(Celsius|Fahrenheit|Kelvin)\b/gi;
/** A path can hold anything, such as a folder called "Unit F". */
const PATH = /[\\/].*\.\w{2,4}$|^(file|path)/i;

/** A row labelled "Unit" and a unit in the pixels' own cells count before any other, such as the reflected temperature's. */
function unitNamed(name: string, titles: readonly Row[], firstCell: string): string | undefined {
  const texts = titles.map(({ cells }) => cells.join(' ').trim().slice(0, 1000)).filter((text) => !PATH.test(text));
  if (texts.some((text) => /\b(counts|radiance|object signal)\b/i.test(text)))
    throw new InputError(`${name} holds raw counts or radiance. Export it again as temperatures.`);
  const unitsIn = (some: readonly string[]): string[] => [
    ...new Set(
      [...some.join('\n').matchAll(UNIT)].map((found) => (found[1] ?? found[2] ?? '').charAt(0).toUpperCase()),
    ),
  ];
  const labelled = unitsIn([firstCell, ...texts.filter((text) => /^(temp\w*\s*)?units?\b/i.test(text))]);
  const units = labelled.length > 0 ? labelled : unitsIn(texts);
  if (units.length > 1) throw new InputError(`${name} names the units ${units.join(' and ')}. ${SAY_UNIT}`);
  return units[0];
}

function unitOf(symbol: string): Unit {
  const unit = unitInFile(symbol, ['temperature']);
  if (!unit) throw new InputError(unitProblem(symbol, ['temperature']));
  return unit;
}

function readRow(written: Row, numbers: NumberReader): PixelRow {
  const { line, cells } = written;
  const row = cells.length === 1 ? { line, cells: (cells[0] as string).split(/\s+/) } : written;
  const values = new Float64Array(row.cells.length);
  let count = 0;
  for (let index = 0; index < values.length; index++) {
    const cell = row.cells[index] as string;
    const value = numbers.read(cell, line);
    values[index] =
      Number.isNaN(value) && cell.length < 64 ? numbers.read(cell.replace(AROUND_VALUE, ''), line) : value;
    if (!Number.isNaN(values[index])) count++;
  }
  return { row, values, count };
}

/** From the first row that is mostly numbers to the last, and on through a row that was cut off. */
function pixelRows(all: readonly PixelRow[]): PixelRow[] {
  const most = all.reduce((largest, { count }) => Math.max(largest, count), 2);
  const isPixels = ({ count }: PixelRow): boolean => 2 * count > most;
  const first = all.findIndex(isPixels);
  const last = all.findLastIndex((each) => isPixels(each) || each.count >= widthOf(each.row));
  return first < 0 ? [] : all.slice(first, last + 1);
}

/** Whether the values count up by one from 0 or 1, as row and column numbers do. */
function isNumbering(values: readonly number[], atLeast = 4): boolean {
  const [first = Number.NaN] = values;
  return (
    values.length >= atLeast && (first === 0 || first === 1) && values.every((value, index) => value === first + index)
  );
}

/** Leaves out a row of column numbers, and a first column of labels or row numbers. */
function withoutLabels(name: string, rows: readonly PixelRow[]): { rows: readonly PixelRow[]; left: number } {
  const top = [...(rows[0]?.values ?? [])].slice(0, rows[0] ? widthOf(rows[0].row) : 0);
  const body = isNumbering(top) || isNumbering(top.slice(1)) ? rows.slice(1) : rows;
  const side = body.map(({ values }) => values[0] ?? Number.NaN);
  const labels = body.map(({ row }) => row.cells[0] ?? '').filter((cell) => cell !== '');
  if (labels.filter((label) => /^frame/i.test(label)).length > 1)
    throw new InputError(`${name} holds several frames. Export only one.`);
  const isLabelled = side.every(Number.isNaN) && !(labels.length > 0 && labels.every((label) => NO_VALUE.test(label)));
  // A time in each row makes it a logger's table.
  if (isLabelled && labels.length > 1 && labels.every(isTime)) return { rows: [], left: 0 };
  return { rows: body, left: isLabelled || isNumbering(side, body === rows ? 4 : 2) ? 1 : 0 };
}

/** Without `unit`, and without one in the title rows, the values are in °C. */
export function matrixOf(name: string, all: readonly Row[], numbers: NumberReader, unit?: string): Thermogram {
  const { rows, left } = withoutLabels(name, pixelRows(all.map((row) => readRow(row, numbers))));
  const width = commonest(rows.map(({ row }) => widthOf(row))).value - left;
  const first = rows[0]?.row;
  if (!first || width < 2 || rows.length < 2)
    throw new InputError(`${name} is neither a radiometric JPEG nor a table with one temperature for each pixel.`);
  const titles = all.filter(({ line }) => line < first.line);
  const scale = unitOf(unit ?? unitNamed(name, titles, first.cells[left] ?? '') ?? '°C');
  const temperaturesK = new Float64Array(width * rows.length);
  const beyondRange = new Set<number>();
  for (const [y, { row, values }] of rows.entries()) {
    if (values.length < left + width || widthOf(row) > left + width) {
      throw new InputError(
        `${name}:${row.line}  The row has ${widthOf(row) - left} values, and the others have ${width}. The file is truncated or damaged: export it again.`,
      );
    }
    for (let x = 0; x < width; x++) {
      const temperatureK = toSi(values[left + x] as number, scale);
      const cell = row.cells[left + x] as string;
      if (!(temperatureK > 0 && temperatureK < HOTTEST_K) && !NO_VALUE.test(cell))
        throw new InputError(
          `${name}:${row.line}  ${quoted(cell)} is not a temperature in ${scale.symbol}. Correct it, or export the image again as temperatures.`,
        );
      temperaturesK[y * width + x] = temperatureK;
      if (cell[0] === '<' || cell[0] === '>') beyondRange.add(y * width + x);
    }
  }
  return { name, width, height: rows.length, temperaturesK, camera: null, beyondRange };
}
