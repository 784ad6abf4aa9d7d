/** Tables whose columns are set apart by spaces alone, in fixed widths or not. */
import { isTime } from './dates.js';
import { LIMITS } from './limits.js';
import { commonest, type Row } from './row.js';
import { looksLikeUnit } from './unit-names.js';

interface Piece {
  start: number;
  end: number;
  text: string;
}

const WORD = /"[^"]*"|\S+(?: [[(][^\])]{0,30}[\])])?/g;
/** Words with single spaces between them. */
const PHRASE = /\S+(?: \S+)*/g;
/** A value, or a state in words, such as "Bad Input". */
const VALUE = /"[^"]*"|[A-Za-z/]*[a-zO](?: [A-Z]?[a-z]{2,})+(?!\S)|\S+/g;
const RULER = /^[-=_\s+]*$/;
const SETTING = /^\W{0,40}(\p{L}[^:=]{0,60}[:=])\s(.*)$/u;
const AFTER_CLOCK = /^([ap]\.?m?\.?|[+-]\d\d:?\d\d|[a-z]{3,4}|z)$/i;
const LONGEST_LINE = 5000;

function piecesOf(line: string, pattern: RegExp): Piece[] {
  return [...line.matchAll(pattern)].map(({ 0: text, index }) => ({
    start: index,
    end: index + text.length,
    text: text.replace(/^"(.*)"$/, '$1'),
  }));
}

/** Two numbers or times, and no separator, but perhaps for decimal commas. */
function isData(line: string): boolean {
  if (line.length > LONGEST_LINE || /[\t;|]|\D,|,\D/.test(line) || SETTING.test(line) || /^\s*#/.test(line))
    return false;
  const words = line.trim().split(/\s+/);
  const numbers = words.filter((word) => /^[+-]?\.?\d/.test(word)).length;
  return (
    numbers > 1 &&
    4 * numbers >= words.length &&
    !words.some((word) => word.length > 200 || /[:/].*,|\d-.*,|,.*[,.]/.test(word))
  );
}

/** The stretches that hold something in any line. */
function fieldsOf(lines: readonly Piece[][]): Piece[] {
  const fields: Piece[] = [];
  for (const piece of lines.flat().sort((a, b) => a.start - b.start)) {
    const last = fields.at(-1);
    if (last && piece.start <= last.end) last.end = Math.max(last.end, piece.end);
    else fields.push({ ...piece });
  }
  return fields;
}

/** Positive where they overlap, else minus the distance between them. */
const overlap = (a: Piece, b: Piece): number => Math.min(a.end, b.end) - Math.max(a.start, b.start);

/** For each of a row's values, whether it continues the one before: the words of a time, and a unit after its number. */
function continuing(values: readonly string[]): boolean[] {
  const joins = values.map(
    (text, at) => /^[+-]?[\d.,]+$/.test(values[at - 1] ?? '') && /[°/%]|^\p{Ll}{2}/u.test(text) && looksLikeUnit(text),
  );
  for (const [at, text] of values.entries()) {
    if (!/\d:\d\d/.test(text)) continue;
    const isWhole = (from: number, to: number): boolean => from >= 0 && isTime(values.slice(from, to + 1).join(' '));
    const from = [at, at - 1, at - 3].find((each) => isWhole(each, at));
    if (from === undefined) continue;
    let to = at;
    while (AFTER_CLOCK.test(values[to + 1] ?? '') && isWhole(from, to + 1) && !/^west$/i.test(values[to + 1] ?? ''))
      to++;
    joins.fill(true, from + 1, to + 1);
  }
  return joins;
}

/** Splits pieces of text into rows, by where the values of the first rows stand. */
export class AlignedSplitter {
  /** Empty if the values don't line up, so that only their order tells. */
  readonly #fields: readonly Piece[];
  /** For each value of a row, the column that it goes to. */
  readonly #columnOf: readonly number[];
  readonly #width: number;
  #line = 0;

  constructor(head: string) {
    const lines = dataLines(head).map((line) => piecesOf(line, VALUE));
    const { value: usual, count } = commonest(lines.map(({ length }) => length));
    const fields = fieldsOf(lines);
    const isOnePerField = (line: Piece[]): boolean => line.length === fields.length;
    const linesUp = fields.length > usual || lines.some(isOnePerField) || 2 * count < lines.length;
    this.#fields = linesUp && !lines.some((line) => line.length === usual && usual > fields.length) ? fields : [];
    const fullest = lines.find((line) => line.length === (this.#fields.length || usual));
    const values = (fullest ?? this.#fields).map(({ text }) => text);
    let column = -1;
    this.#columnOf = continuing(values).map((joins) => (joins ? column : ++column));
    this.#width = column + 1;
  }

  split(piece: string): Row[] {
    return piece
      .split('\n')
      .slice(0, -1)
      .map((text) => ({ line: ++this.#line, cells: this.#cellsOf(text) }))
      .filter(({ cells }) => cells.length > 0);
  }

  end(): void {}

  #cellsOf(line: string): string[] {
    if (RULER.test(line)) return [];
    if (line.length > LONGEST_LINE) return [line.trim()];
    const setting = SETTING.exec(line);
    if (setting) return [setting[1] as string, (setting[2] as string).trim()];
    const placed = isData(line) ? this.#values(line) : this.#headings(line.replace(/^#(?=\s)/, ' '));
    if (!placed) return [line.trim()];
    const cells = Array<string>(this.#width).fill('');
    for (const [column, text] of placed) cells[column] = `${cells[column]} ${text}`.trim();
    return cells;
  }

  /** Whether each piece can go to the column given for it, without standing over another. */
  #fit(pieces: readonly Piece[], columns: readonly number[]): [number, string][] | undefined {
    const strays = (piece: Piece, at: number): boolean =>
      this.#fields.some((field, index) => this.#columnOf[index] !== columns[at] && overlap(piece, field) > 0);
    if (pieces.length !== columns.length || (columns !== this.#columnOf && pieces.some(strays))) return undefined;
    return pieces.map(({ text }, at) => [columns[at] as number, text]);
  }

  #values(line: string): [number, string][] | undefined {
    const values = piecesOf(line, VALUE);
    const inOrder = this.#fit(values, this.#columnOf);
    return inOrder ?? (this.#fields.length > 0 ? values.map((value) => [this.#nearest(value), value.text]) : undefined);
  }

  #headings(line: string): [number, string][] | undefined {
    const [phrases, words] = [piecesOf(line, PHRASE), piecesOf(line, WORD)];
    const each = Array.from({ length: this.#width }, (_, column) => column);
    const inOrder = line.includes('"') ? undefined : this.#fit(phrases, each);
    if (inOrder) return inOrder;
    // Single spaces don't line anything up, even where the values below happen to.
    if (this.#fields.length === 0 || !/\S\s\s+\S/.test(line)) {
      const columns = [each, this.#columnOf].find(({ length }) => length === words.length);
      if (columns) return words.map(({ text }, at) => [columns[at] as number, text]);
      if (this.#fields.length === 0) return undefined;
    }
    return phrases.flatMap((phrase) => {
      const reached = new Set(this.#columnOf.filter((_, at) => overlap(phrase, this.#fields[at] as Piece) > 0));
      const parts = reached.size > 1 ? words.filter((word) => overlap(word, phrase) > 0) : [phrase];
      return parts.map((part): [number, string] => [this.#nearest(part), part.text]);
    });
  }

  #nearest(piece: Piece): number {
    const overlaps = this.#fields.map((field) => overlap(piece, field));
    return this.#columnOf[overlaps.lastIndexOf(Math.max(...overlaps))] as number;
  }
}

/** Titles may hold numbers too, but they start differently from the rows below them. */
function dataLines(head: string): string[] {
  const lines = head.split('\n', 2 * LIMITS.titleRows);
  const found = lines.filter(isData);
  const shape = (line: string): string =>
    (line.trim().split(/\s+/)[0] ?? '').replace(/\p{L}.*/u, 'a').replace(/\d+/g, '0');
  const last = shape(found[found.length >> 1] ?? '');
  return found.filter((line) => shape(line) === last);
}

/** How many of the first lines look like rows of such a table. */
export function alignedLines(head: string): number {
  return dataLines(head).length;
}
