/** The cells of a table whose columns go by several names and carry units: an infrared survey, or one of traps. */
import { InputError } from '../base/errors.js';
import { type Dimension, fromSi, toSi, type Unit, unitProblem, unitSymbols } from '../base/units.js';
import type { Column } from '../tables/header.js';
import { nameKey } from '../tables/names.js';
import { quoted, type Row } from '../tables/row.js';
import { cellOf, findColumn, type Table } from '../tables/table.js';
import { unitInFile } from '../tables/unit-names.js';

export interface Measure {
  /** Other names that the column may go by. */
  also?: readonly string[];
  dimension?: Dimension;
  /** The unit of a column that names none. Most have no such unit, because a guess could be wrong unnoticed. */
  usual?: string;
  /** What is possible, in SI. */
  range: readonly [number, number];
}

/** The columns that a kind of table may have. Each of `texts` lists its other names. */
export class Layout<Measured extends string, Written extends string> {
  readonly measures: Record<Measured, Measure>;
  readonly names: ReadonlyMap<string, readonly string[]>;
  readonly #keys: ReadonlySet<string>;

  constructor(measures: Record<Measured, Measure>, texts: Record<Written, readonly string[]>) {
    this.measures = measures;
    this.names = new Map([
      ...Object.entries<Measure>(measures).map(([name, { also = [] }]) => [name, [name, ...also]] as const),
      ...Object.entries<readonly string[]>(texts).map(([name, also]) => [name, [name, ...also]] as const),
    ]);
    this.#keys = new Set([...this.names.values()].flat().map(nameKey));
  }

  knows(name: string): boolean {
    return this.#keys.has(nameKey(name));
  }
}

/** What is wrong with one row. The other rows still count. */
export class RowProblem extends InputError {}

const NO_VALUE = /^(|[-–—]+|#?n\/?a|nan|null|none)$/i;
const COMPASS = 'N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW'.split(' ');
/** Orifices are sized in fractions of an inch. */
const FRACTION = /^(?:(\d+)[ -])?(\d+)\s*[/⁄]\s*([1-9]\d*)$/;

export class Cells<Measured extends string, Written extends string> {
  readonly #table: Table;
  readonly #layout: Layout<Measured, Written>;
  readonly #atmospherePa: number;
  readonly #columns: Map<string, Column | undefined>;

  constructor(table: Table, layout: Layout<Measured, Written>, atmospherePa: number) {
    this.#table = table;
    this.#layout = layout;
    this.#atmospherePa = atmospherePa;
    this.#columns = new Map([...layout.names].map(([name, names]) => [name, findColumn(table, ...names)]));
  }

  has(name: Measured | Written): boolean {
    return this.#columns.get(name) !== undefined;
  }

  /** The table's columns that mean nothing here. */
  unused(): Column[] {
    const used = new Set(this.#columns.values());
    return this.#table.columns.filter((column) => column.name !== '' && !used.has(column));
  }

  /** As it is written, even where that is a word for nothing. */
  cell(row: Row, name: Measured | Written): string {
    return cellOf(row, this.#columns.get(name));
  }

  text(row: Row, name: Measured | Written): string | undefined {
    const cell = this.cell(row, name);
    return NO_VALUE.test(cell) ? undefined : cell;
  }

  /** In SI. A cell may carry its own unit. */
  value(row: Row, name: Measured): number | undefined {
    const column = this.#columns.get(name);
    const cell = this.text(row, name);
    if (!column || cell === undefined) return undefined;
    const measure = this.#layout.measures[name];
    if (name === 'windDirection' && COMPASS.includes(cell.toUpperCase()))
      return (COMPASS.indexOf(cell.toUpperCase()) * Math.PI) / 8;
    const plain = cell
      .replace(/[¼-¾⅛-⅞]/, (part) => ` ${part.normalize('NFKC')}`)
      .replace(/[″”]|''/, '"')
      .trim();
    const whole = this.#table.numbers.read(plain, row.line);
    const [, digits = plain, symbol] =
      (Number.isNaN(whole) && /^([^\p{L}°%℃℉"]*\d)\s*([\p{L}°%℃℉"].*)$/u.exec(plain)) || [];
    const [, ones = 0, top, bottom] = (measure.dimension === 'length' && FRACTION.exec(digits)) || [];
    const written = top ? Number(ones) + Number(top) / Number(bottom) : this.#table.numbers.read(digits, row.line);
    if (Number.isNaN(written)) throw new RowProblem(`${column.name} is ${quoted(cell)}, which is not a number.`);
    const unit = this.#unit(column, measure, symbol);
    if (top && unit?.symbol !== 'in')
      throw new RowProblem(
        `${column.name} is ${quoted(cell)}. Write a fraction of an inch with its unit, as "1/8 in".`,
      );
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
