/** A table with one temperature for each pixel, as cameras' programs export it. */
import { InputError } from '../../errors.js';
import { celsius } from '../../physics/constants.js';
import { toSi, type Unit, unitProblem } from '../../plant/units.js';
import { isTime } from '../../tables/dates.js';
import type { NumberReader } from '../../tables/numbers.js';
import { commonest, quoted, type Row, widthOf } from '../../tables/row.js';
import { unitInFile } from '../../tables/unit-names.js';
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
const HOTTEST_K = celsius(3000);

function unitOf(name: string, titles: readonly Row[], firstCell: string, given: string | undefined): Unit {
  const text = [...titles.flatMap(({ cells }) => cells), firstCell].join(' ');
  const found = /(?:unit\w*[\s:=]+|°\s*|deg\w*\s*|[[(])([CFK])\b|\b(Celsius|Fahrenheit|Kelvin)\b/i.exec(text);
  if (given === undefined && /\b(counts|radiance|object signal)\b/i.test(text))
    throw new InputError(`${name} holds raw counts or radiance. Export it again as temperatures.`);
  const symbol = given ?? found?.[1] ?? found?.[2] ?? '°C';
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
    values[index] = Number.isNaN(value) ? numbers.read(cell.replace(AROUND_VALUE, ''), line) : value;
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
  const scale = unitOf(name, titles, first.cells[left] ?? '', unit);
  const temperaturesK = new Float64Array(width * rows.length);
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
    }
  }
  return { name, width, height: rows.length, temperaturesK, camera: null };
}
