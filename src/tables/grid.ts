/** A file's rows before any of them is taken for a header: the one place where CSV, TSV, XLSX and gzip differ. */
import { InputError } from '../base/errors.js';
import { suggest } from '../base/suggest.js';
import { AlignedSplitter, alignedLines } from './aligned.js';
import { linesOf, RowSplitter, separatorOf } from './delimited.js';
import { Decoder, type EncodingOptions } from './encoding.js';
import { LIMITS, MB } from './limits.js';
import { type DecimalMark, NumberReader } from './numbers.js';
import type { Row } from './row.js';
import { collect, type FileSource, type OnProgress, type OpenFile, openFile } from './source.js';
import { readWorkbook } from './workbook.js';

export interface GridOptions extends EncodingOptions {
  /** The one sheet of a workbook to read. */
  sheet?: string | undefined;
  decimal?: DecimalMark | undefined;
  /** Spaces alone may set the columns apart. */
  mayAlign?: boolean;
}

export interface Grid {
  /** The file, and the sheet where a workbook has several. */
  name: string;
  /** The first rows, enough to tell the layout by. */
  head: Row[];
  numbers: NumberReader;
  /** The code page that was assumed, if the file didn't show it. */
  guessedEncoding: string | undefined;
  /** Every row from the first, in batches. It can be called again. */
  batches(onProgress?: OnProgress): AsyncIterable<Row[]>;
}

const HEAD_ROWS = 1000;
/** Of a very wide table. */
const FEWEST_HEAD_ROWS = 30;

const OTHER_FORMATS: readonly [signature: RegExp, what: string][] = [
  [/^d0cf11e0/, 'an old Excel file (.xls), or a workbook with a password'],
  [/^(ffd8ff|89504e47)/, 'a picture'],
  [/^25504446/, 'a PDF file'],
  [/^(425a68|fd377a58|377abcaf|28b52ffd|52617221)/, 'packed in a form other than gzip'],
];

async function signatureOf(file: OpenFile): Promise<string> {
  for await (const chunk of file.chunks()) return chunk.toString('hex', 0, 4);
  return '';
}

function notATable(name: string, what: string): InputError {
  return new InputError(`${name} is ${what}. Save the table as CSV or XLSX.`);
}

async function headText(file: OpenFile, decoder: Decoder): Promise<string> {
  let text = '';
  let lines = 0;
  for await (const piece of linesOf(file.name, file.chunks(), decoder)) {
    text += piece;
    lines += piece.split('\n').length - 1;
    if (lines >= HEAD_ROWS || text.length > (lines < FEWEST_HEAD_ROWS ? 2 * LIMITS.rowBytes : MB / 4)) break;
  }
  const start = text.slice(0, 2000);
  if (start.replace(/[\t\n]|\P{Cc}/gu, '').length > 0.03 * start.length + 4) throw notATable(file.name, 'not text');
  if (/^\s*<(\?xml|!doctype|html|table)/i.test(start)) throw notATable(file.name, 'HTML or XML');
  return text;
}

async function textGrid(file: OpenFile, options: GridOptions): Promise<Grid> {
  const { name } = file;
  const decoder = new Decoder(options);
  const text = await headText(file, decoder);
  const { separator, lines } = separatorOf(text);
  // Decimal commas between spaces look like separators in just as many lines.
  const isAligned = options.mayAlign && alignedLines(text) >= Math.max(separator === ',' ? lines : lines + 1, 1);
  const newSplitter = (): RowSplitter | AlignedSplitter =>
    isAligned ? new AlignedSplitter(text) : new RowSplitter(name, separator);
  const head = newSplitter().split(text);
  async function* batches(onProgress?: OnProgress): AsyncGenerator<Row[]> {
    const splitter = newSplitter();
    for await (const piece of linesOf(name, file.chunks(onProgress), new Decoder(options))) yield splitter.split(piece);
    splitter.end();
  }
  const numbers = new NumberReader(name, head, { decimal: options.decimal, semicolons: separator === ';' });
  return { name, head, numbers, guessedEncoding: decoder.guessed, batches };
}

async function sheetGrids(file: OpenFile, { sheet: wanted, decimal }: GridOptions): Promise<Grid[]> {
  const sheets = await readWorkbook(file.name, await collect(file.name, file.chunks(), LIMITS.heldBytes));
  const chosen = sheets.filter(({ sheet }) => wanted === undefined || sheet.toLowerCase() === wanted.toLowerCase());
  if (wanted !== undefined && chosen.length === 0) {
    const names = sheets.map(({ sheet }) => sheet);
    throw new InputError(`${file.name} has no sheet "${wanted}". ${suggest(wanted, names)}`);
  }
  return chosen.map(({ sheet, rows }): Grid => {
    const name = sheets.length > 1 ? `${file.name}[${sheet}]` : file.name;
    const head = rows.slice(0, HEAD_ROWS);
    async function* batches(onProgress?: OnProgress): AsyncGenerator<Row[]> {
      yield rows;
      onProgress?.(1);
    }
    const numbers = new NumberReader(name, head, { decimal, workbook: true });
    return { name, head, numbers, guessedEncoding: undefined, batches };
  });
}

/** One grid for a text file, and one for each sheet of a workbook that holds something. Content tells the format. */
export async function openGrids(
  source: FileSource,
  options: GridOptions,
  maxBytes: number,
): Promise<[Grid, ...Grid[]]> {
  const file = await openFile(source, maxBytes);
  const signature = await signatureOf(file);
  const other = OTHER_FORMATS.find(([pattern]) => pattern.test(signature));
  if (other) throw notATable(file.name, other[1]);
  const grids = signature === '504b0304' ? await sheetGrids(file, options) : [await textGrid(file, options)];
  const [first, ...others] = grids.filter(({ head }) => head.length > 0);
  if (first) return [first, ...others];
  // An unclosed quote in the first row also leaves no rows, and has a better message.
  for (const grid of grids) await allRows(grid);
  throw new InputError(`${file.name} is empty. Export it again.`);
}

export async function allRows({ name, batches }: Pick<Grid, 'name' | 'batches'>): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const batch of batches()) {
    for (const row of batch) rows.push(row);
    if (rows.length > LIMITS.wholeTableRows)
      throw new InputError(`${name} has more than the limit of ${LIMITS.wholeTableRows} rows.`);
  }
  return rows;
}
