import { InputError } from '../../base/errors.js';
import { isTime } from '../../tables/dates.js';
import { knownCells } from '../../tables/header.js';
import { nameKey } from '../../tables/names.js';
import { isNumber } from '../../tables/numbers.js';
import { splitUnit } from '../../tables/quantities.js';
import { type Row, widthOf } from '../../tables/row.js';
import { isShifted, type Table } from '../../tables/table.js';
import type { BlockReader, Import } from './block-reader.js';
import { type Condition, headingsText, meets } from './choices.js';
import type { SkipReason } from './summary.js';

/** Hands a table's rows to its blocks, and accounts for those that give no sample. */
export class RowReader {
  readonly #job: Import;
  readonly #table: Table;
  readonly #blocks: readonly [BlockReader, ...BlockReader[]];
  readonly #conditions: readonly Condition[];
  /** Each row waits for the next, since only the last can have been cut off. */
  #waiting: Row | undefined;
  /** Between a header and its data, where a row of units or descriptions may name the time again. */
  #isBelowHeader = true;
  #rows = 0;
  #shortRows = 0;
  #unreadable: { rows: number; line: number } | undefined;

  constructor(
    job: Import,
    table: Table,
    blocks: readonly [BlockReader, ...BlockReader[]],
    conditions: readonly Condition[],
  ) {
    this.#conditions = conditions;
    this.#job = job;
    this.#table = table;
    this.#blocks = blocks;
  }

  add(row: Row): void {
    if (this.#rows === 0 && this.#endsHeader(row)) return;
    if (this.#waiting) this.#read(this.#waiting);
    this.#waiting = row;
    this.#rows++;
    if (row.cells.length < this.#table.columns.length) this.#shortRows++;
  }

  /** Throws if most rows were unreadable: the file is then not what it was taken for. */
  finish(): void {
    const last = this.#waiting;
    if (!last) return;
    const isOnlyShortRow = this.#rows > 2 && this.#shortRows === 1 && last.cells.length < this.#table.columns.length;
    if (isOnlyShortRow && this.#blocks[0].hasTime(last)) this.#skip(last, 'cut-off');
    else this.#read(last);
    const unplaced = new Set<Row>();
    for (const block of this.#blocks) {
      for (const [row, reason] of block.finish()) {
        if (!unplaced.has(row)) this.#job.summary.skip(reason, block.exampleOf(row, reason));
        unplaced.add(row);
        this.#drop(row, reason, block);
      }
    }
    this.#job.summary.rows += this.#rows;
    const { rows = 0, line } = this.#unreadable ?? {};
    if (rows === this.#rows || 2 * rows > this.#rows + 4) {
      throw new InputError(
        `${this.#table.name}:${line}  ${rows} of ${this.#rows} rows have no readable time, or more cells than the header. Write times as 2026-03-01 14:30, and put quotes around numbers with a decimal comma. If the times are in another column, name it with --time-column. ${headingsText(this.#table)}`,
      );
    }
  }

  /** Above the first data: a description, a ruler, or a label such as PI's "Number of Values:". */
  #endsHeader(row: Row): boolean {
    if (row.cells.some((cell) => /\d/.test(cell) && (isNumber(cell) || isTime(cell) || splitUnit(cell))))
      return /^\p{L}\D*:$/u.test(row.cells.find(Boolean) ?? '');
    return (
      !this.#blocks[0].hasTime(row) &&
      !this.#blocks[0].namesTag(row) &&
      !this.#blocks.some((block) => block.changesUnit(row))
    );
  }

  #read(row: Row): void {
    const reason = this.#reasonAgainst(row);
    if (reason !== 'unreadable-time' && reason !== 'too-many-cells') {
      this.#isBelowHeader = false;
      if (reason) this.#skip(row, reason);
    } else if (this.#isRepeatedHeader(row)) {
      this.#isBelowHeader = true;
      this.#skip(row, 'not-data');
    } else {
      this.#unreadable ??= { rows: 0, line: row.line };
      this.#unreadable.rows++;
      this.#skip(row, reason);
    }
  }

  #reasonAgainst(row: Row): SkipReason | undefined {
    // WinCC marks its starts, stops and counts with names such as $RT_OFF$.
    if (row.cells[0]?.startsWith('$RT_')) return 'not-data';
    if (isShifted(this.#table, row)) return 'too-many-cells';
    if (this.#conditions.some((each) => !meets(row, each)) && this.#blocks.some((block) => block.hasTime(row)))
      return 'not-chosen';
    if (this.#blocks.length === 1) return this.#blocks[0].read(row);
    const reasons = this.#blocks.map((block) => block.read(row));
    // One of several tables may have ended.
    if (!reasons.includes(undefined)) return reasons.find((_, at) => this.#blocks[at]?.valuesIn(row)) ?? reasons[0];
    // Where each tag has its own time, one tag's value can be lost from a row that is otherwise used.
    const lost = this.#blocks.flatMap((block, index) => {
      const reason = reasons[index];
      return reason && block.valuesIn(row) > 0 ? [{ block, reason }] : [];
    });
    if (lost[0]) this.#job.summary.skip(lost[0].reason, lost[0].block.exampleOf(row, lost[0].reason));
    for (const { block, reason } of lost) this.#drop(row, reason, block);
    return undefined;
  }

  /** Files that were joined repeat their header. Under a different one, the values would go to the wrong tags. */
  #isRepeatedHeader(row: Row): boolean {
    const { columns, name } = this.#table;
    if (columns.every(({ heading }, index) => nameKey(heading) === nameKey(row.cells[index] ?? ''))) return true;
    if (this.#blocks[0].namesTag(row) || !this.#startsTable(row)) return false;
    throw new InputError(`${name}:${row.line}  Another table starts here. Save each table as a file of its own.`);
  }

  #startsTable(row: Row): boolean {
    const namesTime = !this.#isBelowHeader && this.#blocks[0].namesTime(row);
    if (namesTime && widthOf(row) > 1 && !row.cells.some((cell) => !isNumber(cell) && isTime(cell))) return true;
    if (row.cells.some(isNumber)) return false;
    return knownCells(row, this.#job.knows) > 1 || this.#blocks.some((block) => block.changesUnit(row));
  }

  #skip(row: Row, reason: SkipReason): void {
    this.#job.summary.skip(reason, this.#blocks[0].exampleOf(row, reason));
    if (reason !== 'not-data') for (const block of this.#blocks) this.#drop(row, reason, block);
  }

  #drop(row: Row, reason: SkipReason, block: BlockReader): void {
    this.#job.summary.drop(reason, () => block.exampleOf(row, reason), block.valuesIn(row));
  }
}
