/** A table with one temperature for each pixel, as cameras' programs export it. */
import { InputError } from '../../errors.js';
import { celsius } from '../../physics/constants.js';
import { toSi, type Unit, unitProblem } from '../../plant/units.js';
import type { NumberReader } from '../../tables/numbers.js';
import { commonest, quoted, type Row, widthOf } from '../../tables/row.js';
import { unitInFile } from '../../tables/unit-names.js';
import type { Thermogram } from './thermogram.js';

interface PixelRow {
  row: Row;
  values: number[];
}

const NO_VALUE = /^(nan|n\/a|#n\/a|-+|)$/i;
/** Programs mark a value beyond the camera's range with < or >, and some repeat the unit in every cell. */
const AROUND_VALUE = /^[<>~*]\s*|\s*°\s*[CF]$/g;

function unitOf(name: string, titles: readonly Row[], first: Row, given: string | undefined): Unit {
  const text = [...titles.flatMap(({ cells }) => cells), first.cells[1] ?? ''].join(' ');
  const found = /(?:unit\w*[\s:=]+|°\s*|deg\w*\s*|[[(])([CFK])\b|\b(Celsius|Fahrenheit|Kelvin)\b/i.exec(text);
  if (given === undefined && /\b(counts|radiance|object signal)\b/i.test(text))
    throw new InputError(`${name} holds raw counts or radiance. Export it again as temperatures.`);
  const symbol = given ?? found?.[1] ?? found?.[2] ?? '°C';
  const unit = unitInFile(symbol, ['temperature']);
  if (!unit) throw new InputError(unitProblem(symbol, ['temperature']));
  return unit;
}

/** Whether the values count up by one from 0 or 1, as row and column numbers do. */
function isNumbering(values: readonly number[]): boolean {
  const [first = Number.NaN] = values;
  return values.length > 3 && (first === 0 || first === 1) && values.every((value, index) => value === first + index);
}

/** From the first to the last row that is mostly numbers and about as wide as the rest. */
function pixelRows(rows: readonly Row[], numbers: NumberReader): PixelRow[] {
  const read = (row: Row): PixelRow => ({
    row,
    values: row.cells.map((cell) => {
      const value = numbers.read(cell, row.line);
      return Number.isNaN(value) ? numbers.read(cell.replace(AROUND_VALUE, ''), row.line) : value;
    }),
  });
  const width = commonest(
    rows.map(widthOf).filter((each, _, all) => each > 3 || all.length < 8 || all.at(-1) === each),
  ).value;
  const all = rows.map(read);
  const isPixels = ({ values }: PixelRow): boolean => 2 * values.filter(Number.isFinite).length > width;
  const isNumbers = ({ row, values }: PixelRow): boolean => values.filter(Number.isFinite).length >= widthOf(row);
  const first = all.findIndex(isPixels);
  return first < 0 ? [] : all.slice(first, all.findLastIndex((each) => isPixels(each) || isNumbers(each)) + 1);
}

/** Leaves out a row of column numbers, and a first column of labels or row numbers. */
function withoutLabels(rows: readonly PixelRow[]): { rows: readonly PixelRow[]; left: number } {
  const top = (rows[0]?.values ?? []).slice(0, rows[0] ? widthOf(rows[0].row) : 0);
  const body = isNumbering(top) || isNumbering(top.slice(1)) ? rows.slice(1) : rows;
  const side = body.map(({ values }) => values[0] ?? Number.NaN);
  const isMarkedUnknown = body.every(({ row }) => row.cells[0] !== '' && NO_VALUE.test(row.cells[0] ?? ''));
  return { rows: body, left: isNumbering(side) || (side.every(Number.isNaN) && !isMarkedUnknown) ? 1 : 0 };
}

/** Without `unit`, and without one in the title rows, the values are in °C. */
export function matrixOf(name: string, all: readonly Row[], numbers: NumberReader, unit?: string): Thermogram {
  const { rows, left } = withoutLabels(pixelRows(all, numbers));
  const width = commonest(rows.map(({ row }) => widthOf(row))).value - left;
  const [first] = rows;
  if (!first || width < 2 || rows.length < 2)
    throw new InputError(`${name} is neither a radiometric JPEG nor a table with one temperature for each pixel.`);
  const scale = unitOf(name, all.slice(0, all.indexOf(first.row)), first.row, unit);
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
      if (!(temperatureK > 0 && temperatureK < celsius(3000)) && !NO_VALUE.test(cell))
        throw new InputError(
          `${name}:${row.line}  ${quoted(cell)} is not a temperature in ${scale.symbol}. Export one frame, as temperatures.`,
        );
      temperaturesK[y * width + x] = temperatureK;
    }
  }
  return { name, width, height: rows.length, temperaturesK, camera: null };
}
