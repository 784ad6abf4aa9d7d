/** The columns of a survey table, and the values in their cells. */
import { InputError } from '../base/errors.js';
import { type Dimension, fromSi, toSi, type Unit, unitProblem, unitSymbols } from '../base/units.js';
import { celsius } from '../physics/constants.js';
import type { Column } from '../tables/header.js';
import { nameKey } from '../tables/names.js';
import { quoted, type Row } from '../tables/row.js';
import { cellOf, findColumn, type Table } from '../tables/table.js';
import { isTimeName } from '../tables/time-column.js';
import { unitInFile } from '../tables/unit-names.js';

interface Measure {
  /** Other names that the column may go by. */
  also?: readonly string[];
  dimension?: Dimension;
  /** The unit of a column that names none. Most have no such unit, because a guess could be wrong unnoticed. */
  usual?: string;
  /** What is possible, in SI. */
  range: readonly [number, number];
}

const HOT = { dimension: 'temperature', range: [celsius(-70), celsius(800)] } as const;
const AMBIENT = { dimension: 'temperature', range: [celsius(-70), celsius(70)] } as const;
const RADIANT = { dimension: 'temperature', range: [celsius(-100), celsius(300)] } as const;
const ANGLE = { dimension: 'angle', usual: 'deg' } as const;

export const MEASURES = {
  surfaceTemperature: {
    ...HOT,
    also: ['jacketTemperature', 'shellTemperature', 'surfaceTemp', 'surface', 'temperature'],
  },
  surfaceUncertainty: { dimension: 'temperature difference', usual: 'K', range: [0, 100], also: ['uncertainty'] },
  airTemperature: { ...AMBIENT, also: ['ambientTemperature', 'airTemp', 'air'] },
  radiantTemperature: RADIANT,
  skyTemperature: RADIANT,
  groundTemperature: AMBIENT,
  windSpeed: { dimension: 'speed', range: [0, 75], also: ['wind'] },
  windDirection: { ...ANGLE, range: [-2 * Math.PI, 2 * Math.PI + 1e-9], also: ['windDir'] },
  fluidTemperature: { ...HOT, also: ['steamTemperature', 'waterTemperature', 'fluidTemp', 'steamTemp'] },
  fluidPressure: { dimension: 'pressure', range: [1e3, 100e6], also: ['steamPressure'] },
  returnTemperature: HOT,
  emissivity: { range: [0.01, 1] },
  reflectedTemperature: RADIANT,
  viewingAngle: { ...ANGLE, range: [0, Math.PI / 2] },
} as const satisfies Record<string, Measure>;

const TEXTS = {
  section: ['sectionId', 'segment'],
  image: ['thermogram', 'file'],
  region: [],
  rain: ['raining'],
  sky: [],
} as const;

export type MeasureName = keyof typeof MEASURES;
type TextName = keyof typeof TEXTS;

const NAMES = new Map<string, readonly string[]>([
  ...Object.entries<Measure>(MEASURES).map(([name, { also = [] }]): [string, string[]] => [name, [name, ...also]]),
  ...Object.entries(TEXTS).map(([name, also]): [string, string[]] => [name, [name, ...also]]),
]);
const KEYS = new Set([...NAMES.values()].flat().map(nameKey));

export function isSurveyColumn(name: string): boolean {
  return KEYS.has(nameKey(name));
}

export function knowsColumn(name: string): boolean {
  return isSurveyColumn(name) || isTimeName(name);
}

/** What is wrong with one row. The other rows still count. */
export class RowProblem extends InputError {}

const NO_VALUE = /^(|[-–—]+|#?n\/?a|nan|null|none)$/i;
const COMPASS = 'N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW'.split(' ');

export class SurveyColumns {
  readonly #table: Table;
  readonly #atmospherePa: number;
  readonly #columns: Map<string, Column | undefined>;

  constructor(table: Table, atmospherePa: number) {
    this.#table = table;
    this.#atmospherePa = atmospherePa;
    this.#columns = new Map([...NAMES].map(([name, names]) => [name, findColumn(table, ...names)]));
  }

  has(name: MeasureName | TextName): boolean {
    return this.#columns.get(name) !== undefined;
  }

  /** The table's columns that mean nothing here. */
  unused(): Column[] {
    const used = new Set(this.#columns.values());
    return this.#table.columns.filter((column) => column.name !== '' && !used.has(column));
  }

  text(row: Row, name: MeasureName | TextName): string | undefined {
    const cell = cellOf(row, this.#columns.get(name));
    return NO_VALUE.test(cell) ? undefined : cell;
  }

  /** In SI. A cell may carry its own unit. */
  value(row: Row, name: MeasureName): number | undefined {
    const column = this.#columns.get(name);
    const cell = this.text(row, name);
    if (!column || cell === undefined) return undefined;
    if (name === 'windDirection' && COMPASS.includes(cell.toUpperCase()))
      return (COMPASS.indexOf(cell.toUpperCase()) * Math.PI) / 8;
    const measure: Measure = MEASURES[name];
    const whole = this.#table.numbers.read(cell, row.line);
    const [, digits = cell, symbol] =
      (Number.isNaN(whole) && /^([^\p{L}°%℃℉]*\d)\s*([\p{L}°%℃℉].*)$/u.exec(cell)) || [];
    const written = this.#table.numbers.read(digits, row.line);
    if (Number.isNaN(written)) throw new RowProblem(`${column.name} is ${quoted(cell)}, which is not a number.`);
    const unit = this.#unit(column, measure, symbol);
    const value = unit ? toSi(written, unit) : written;
    const [least, most] = measure.range;
    if (value >= least && value <= most) return value;
    const shown = (si: number): string => String(Number((unit ? fromSi(si, unit) : si).toPrecision(4)));
    throw new RowProblem(
      `${column.name} is ${quoted(cell)}, but must be from ${shown(least)} to ${`${shown(most)} ${unit?.symbol ?? ''}`.trim()}. Check the value and its unit.`,
    );
  }

  #unit(column: Column, { dimension, usual }: Measure, inCell: string | undefined): Unit | undefined {
    if (!dimension) return unitInFile(inCell ?? column.unit ?? '', ['share']);
    const symbol = inCell ?? column.unit ?? usual;
    if (symbol === undefined) {
      throw new InputError(
        `${this.#table.name}: The column ${quoted(column.heading)} has no unit. Head it as in "${column.name} [${unitSymbols(dimension)[0]}]".`,
      );
    }
    const unit = unitInFile(symbol, [dimension], this.#atmospherePa);
    if (unit) return unit;
    const { guessedEncoding } = this.#table;
    const garbled = guessedEncoding
      ? ` The file was read as ${guessedEncoding}; name another code page with --encoding.`
      : '';
    const problem = `${column.name}: ${unitProblem(symbol, [dimension])}${garbled}`;
    throw inCell ? new RowProblem(problem) : new InputError(`${this.#table.name}: ${problem}`);
  }
}
