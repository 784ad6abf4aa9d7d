/** Turns one tag's cells into values in its own unit. */
import { fromSi } from '../../base/units.js';
import type { Tag } from '../../plant/plant.js';
import { cellsOf } from '../../tables/column-cells.js';
import type { Column } from '../../tables/header.js';
import type { NumberReader } from '../../tables/numbers.js';
import { compassReader, splitUnit } from '../../tables/quantities.js';
import type { Table } from '../../tables/table.js';
import type { Convert } from './file-units.js';

const ON = /^(true|on|open|yes|running|active|wahr|ein)$/i;
const OFF = /^(false|off|closed|no|stopped|inactive|falsch|aus)$/i;

export class CellReader {
  /** Whether a bare number is in the tag's unit already. */
  readonly isDirect: boolean;
  readonly #tag: Tag;
  readonly #numbers: NumberReader;
  readonly #converterFor: (unit: string) => Convert;
  readonly #convert: Convert;
  /** By the unit in the cell, which may change from row to row, as from W to kW. */
  readonly #converts = new Map<string, Convert>();
  readonly #compass: ((cell: string) => number) | undefined;

  /** `unit` is that of bare numbers. */
  constructor(table: Table, column: Column, tag: Tag, unit: string, converterFor: (unit: string) => Convert) {
    this.#tag = tag;
    this.#numbers = table.numbers;
    this.#converterFor = converterFor;
    this.#convert = converterFor(unit);
    this.isDirect = this.#convert === undefined;
    this.#compass = tag.measures === 'angle' ? compassReader(cellsOf(table.head, column)) : undefined;
  }

  /** NaN if the cell holds no value. */
  read(cell: string, line: number): number {
    const value = this.#numbers.read(cell, line);
    if (Number.isNaN(value)) return this.#readText(cell, line);
    return this.#convert ? this.#convert(value) : value;
  }

  #readText(cell: string, line: number): number {
    if (this.#tag.measures === 'state') return ON.test(cell) ? 1 : OFF.test(cell) ? 0 : Number.NaN;
    const parts = splitUnit(cell);
    if (!parts) {
      const degrees = this.#compass?.(cell) ?? Number.NaN;
      return this.#tag.unit.symbol === 'deg' ? degrees : fromSi((degrees * Math.PI) / 180, this.#tag.unit);
    }
    if (!this.#converts.has(parts.unit)) this.#converts.set(parts.unit, this.#converterFor(parts.unit));
    const value = this.#numbers.read(parts.number, line);
    return this.#converts.get(parts.unit)?.(value) ?? value;
  }
}
