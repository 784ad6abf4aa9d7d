/** Rows of CSV and its kin. */
import { CsvError, parse } from 'csv-parse/sync';
import { InputError } from '../base/errors.js';
import { type Decoder, tidy } from './encoding.js';
import { LIMITS, sizeText } from './limits.js';
import { commonest, type Row } from './row.js';

/** Where two fit equally well, the earlier wins: the commas in `1,5;2,5` are decimal. */
const SEPARATORS = ['\t', ';', '|', ','];
const SEP_LINE = /^"?sep=([^\w\n])"?[,;\t]*$/im;
const NOT_A_ROW = /^("?sep=|```)/i;

const isVisible = (code: number): boolean => code > 0x20 && code < 0x7f;

/** The file's text in pieces that end with a line. */
export async function* linesOf(name: string, chunks: AsyncIterable<Buffer>, decoder: Decoder): AsyncGenerator<string> {
  let rest = '';
  for await (const chunk of chunks) {
    const text = rest + decoder.write(chunk);
    // A CR at the very end may be the first half of a CRLF.
    const open = text.endsWith('\r\r') ? 2 : text.endsWith('\r') ? 1 : 0;
    const end = text.lastIndexOf('\n') + 1 || text.slice(0, text.length - open).lastIndexOf('\r') + 1;
    rest = text.slice(end);
    if (rest.length + decoder.heldBytes > LIMITS.rowBytes)
      throw new InputError(`${name} has a line longer than the limit of ${sizeText(LIMITS.rowBytes)}. Is it a table?`);
    if (end > 0) yield tidy(text.slice(0, end));
  }
  const last = tidy(rest + decoder.end());
  if (last !== '') yield last.endsWith('\n') ? last : `${last}\n`;
}

/** The separator that a `sep=` line names, else the one that gives most lines the same number of cells, and how many. */
export function separatorOf(head: string): { separator: string; lines: number } {
  const named = SEP_LINE.exec(head.slice(0, 200))?.[1];
  if (named) return { separator: named, lines: Number.POSITIVE_INFINITY };
  const lines = head.replace(/(?<=(?:^|[\t;|,]) ?)"(?:[^"]|""){0,2000}"/gm, 'x').split('\n', 2 * LIMITS.titleRows);
  const agreeing = SEPARATORS.map(
    (separator) => commonest(lines.map((line) => line.split(separator).length).filter((count) => count > 1)).count,
  );
  const best = Math.max(...agreeing);
  return { separator: best === 0 ? ',' : (SEPARATORS[agreeing.indexOf(best)] as string), lines: best };
}

/**
 * Not a literal: V8 sees a table's first rows being kept, and may then put all literals from the same place straight
 * into its old space, which halves the speed of reading.
 */
class SplitRow implements Row {
  readonly line: number;
  readonly cells: string[];

  constructor(line: number, cells: string[]) {
    this.line = line;
    this.cells = cells;
  }
}

/** Splits pieces of text into rows. A quoted cell may run on into the next piece. */
export class RowSplitter {
  readonly #name: string;
  readonly #separator: string;
  #linesDone = 0;
  #open = '';

  constructor(name: string, separator: string) {
    this.#name = name;
    this.#separator = separator;
  }

  split(piece: string): Row[] {
    const text = this.#open + piece;
    const rows: Row[] = [];
    if (text.includes('"')) {
      this.#splitQuoted(text, rows);
    } else {
      // Several times faster than a CSV parser, and the same where there are no quotes.
      const lines = text.split('\n');
      lines.pop();
      for (const line of lines) this.#add(rows, ++this.#linesDone, line.split(this.#separator));
    }
    return rows;
  }

  end(): void {
    if (this.#open !== '') throw this.#quoteError(this.#linesDone + 1);
  }

  #splitQuoted(text: string, rows: Row[]): void {
    const before = this.#linesDone;
    this.#open = '';
    try {
      parse(text, {
        delimiter: this.#separator,
        record_delimiter: '\n',
        relax_column_count: true,
        relax_quotes: true,
        trim: true,
        on_record: (cells: string[], { lines }): null => {
          this.#add(rows, this.#linesDone + 1, cells);
          this.#linesDone = before + lines;
          return null;
        },
      });
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      this.#open = text
        .split('\n')
        .slice(this.#linesDone - before)
        .join('\n');
      if (error.code !== 'CSV_QUOTE_NOT_CLOSED' || this.#open.length > LIMITS.rowBytes)
        throw this.#quoteError(this.#linesDone + 1);
    }
  }

  #add(rows: Row[], line: number, cells: string[]): void {
    if (cells.length > LIMITS.columns)
      throw new InputError(`${this.#name}:${line}  The row has more than the limit of ${LIMITS.columns} columns.`);
    let filled = false;
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index] as string;
      if (cell === '') continue;
      // Looking is faster than trimming, and few cells need it.
      if (!isVisible(cell.charCodeAt(0)) || !isVisible(cell.charCodeAt(cell.length - 1))) cells[index] = cell.trim();
      filled ||= cells[index] !== '';
    }
    if (filled && !NOT_A_ROW.test(cells[0] as string)) rows.push(new SplitRow(line, cells));
  }

  #quoteError(line: number): InputError {
    return new InputError(
      `${this.#name}:${line}  A quote (") opens a cell and doesn't close it. Close it, and double any quote inside the cell.`,
    );
  }
}
