/** Numbers as spreadsheets of any country write them. */
import { InputError } from '../base/errors.js';
import { quoted, type Row } from './row.js';

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

const PLAIN = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
/** 1,234 and 1.234: a thousand and more in one country, a little over one in the next. */
const TWO_WAYS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const WITH_MARK: Record<DecimalMark, RegExp> = {
  point: /^[+-]?(?:\d*|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.\d*)?(?:e[+-]?\d+)?$/i,
  comma: /^[+-]?(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?(?:e[+-]?\d+)?$/i,
};

/** Plain digits and a leading sign, without the spaces and apostrophes that group thousands. */
function plainSigns(text: string): string {
  const plain = text
    .normalize('NFKC')
    .replace(/[−–]/g, '-')
    .replace(/^'/, '')
    .replace(/^\(([^+-].*)\)$|^([^+-].*)-$/, '-$1$2');
  return /^[+-]?[1-9]\d{0,2}([ '’]\d{3})+(?!\d)/.test(plain) ? plain.replace(/(?<=\d)[ '’](?=\d{3})/g, '') : plain;
}

function valueWith(mark: DecimalMark, plain: string): number {
  if (!/\d/.test(plain) || !WITH_MARK[mark].test(plain)) return Number.NaN;
  const value = Number(mark === 'point' ? plain.replaceAll(',', '') : plain.replaceAll('.', '').replace(',', '.'));
  return Number.isFinite(value) ? value : Number.NaN;
}

/** The marks under which a text is a number. */
function marksOf(plain: string): DecimalMark[] {
  return DECIMAL_MARKS.filter((mark) => !Number.isNaN(valueWith(mark, plain)));
}

export function isNumber(text: string): boolean {
  return text.length < 64 && marksOf(plainSigns(text)).length > 0;
}

const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const [MINUS, POINT, COMMA, ZERO] = [...'-.,0'].map((sign) => sign.charCodeAt(0)) as [number, number, number, number];

/**
 * The common case, several times faster than `Number` and with the same result: up to 15 digits and a power of ten are
 * both exact, so their quotient is rounded once. NaN for anything else.
 */
function shortDecimal(text: string, mark: number): number {
  const start = text.charCodeAt(0) === MINUS ? 1 : 0;
  if (text.length > 15 + start) return Number.NaN;
  let digits = 0;
  let markAt = -1;
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) digits = 10 * digits + (code - ZERO);
    else if (code === mark && markAt < 0) markAt = at;
    else return Number.NaN;
  }
  if (text.length - start === (markAt < 0 ? 0 : 1)) return Number.NaN;
  const value = markAt < 0 ? digits : digits / (POWERS_OF_TEN[text.length - 1 - markAt] as number);
  return start === 0 ? value : -value;
}

interface Clues {
  decimal?: DecimalMark | undefined;
  /** Spreadsheets separate with semicolons where the comma is decimal. */
  semicolons?: boolean;
  /** A workbook's numeric cells always come with a point. */
  workbook?: boolean;
}

/** Reads one file's numbers. Those that can be read two ways follow the file's other numbers. */
export class NumberReader {
  readonly #name: string;
  readonly #clues: Clues;
  readonly #seen = new Set<DecimalMark>();
  /** The character that is sure to be a decimal mark, or 0. */
  #usualMark = 0;
  /** The first number such as 1.234 that was taken as a decimal with nothing to go by. */
  #assumed: { text: string; line: number } | undefined;

  constructor(name: string, head: readonly Row[], clues: Clues = {}) {
    this.#name = name;
    this.#clues = clues;
    let budget = 20_000;
    for (const { cells } of head) {
      for (const cell of cells) {
        const mayTell = cell.includes(',') || (!this.#seen.has('point') && cell.includes('.'));
        if (mayTell && cell.length < 64 && !TWO_WAYS.test(cell)) this.#learn(plainSigns(cell));
      }
      budget -= cells.length;
      if (budget < 0) break;
    }
    this.#chooseUsualMark();
  }

  /** NaN for an empty cell and for anything else that is not a finite number. */
  read(text: string, line: number): number {
    const short = shortDecimal(text, this.#usualMark);
    if (!Number.isNaN(short)) return short;
    if (text === '' || text.length >= 64) return Number.NaN;
    if (PLAIN.test(text) && !(this.#pointMayGroup() && TWO_WAYS.test(text))) {
      if (this.#seen.size === 0 && text.includes('.')) this.#seePoint(text, line);
      const value = Number(text);
      return Number.isFinite(value) ? value : Number.NaN;
    }
    const plain = plainSigns(text);
    if (TWO_WAYS.test(plain)) return valueWith(this.#markFor(plain, line), plain);
    return valueWith(this.#learn(plain) ?? 'point', plain);
  }

  #chooseUsualMark(): void {
    const { decimal } = this.#clues;
    const hasCommas = decimal ? decimal === 'comma' : this.#seen.has('comma') && !this.#seen.has('point');
    const hasPoints = decimal !== undefined || this.#seen.size > 0 || this.#assumed !== undefined;
    this.#usualMark = hasCommas ? COMMA : hasPoints && !this.#pointMayGroup() ? POINT : 0;
  }

  #seePoint(text: string, line: number): void {
    if (TWO_WAYS.test(text)) this.#assumed ??= { text, line };
    else this.#seen.add('point');
    this.#chooseUsualMark();
  }

  #pointMayGroup(): boolean {
    const { decimal, workbook } = this.#clues;
    return !workbook && (decimal ? decimal === 'comma' : this.#seen.has('comma'));
  }

  #learn(plain: string): DecimalMark | undefined {
    const marks = marksOf(plain);
    const [mark, other] = marks;
    if (mark && !other && !this.#seen.has(mark) && plain.includes(mark === 'point' ? '.' : ',')) {
      this.#seen.add(mark);
      if (this.#assumed && this.#pointMayGroup()) throw this.#twoWays(this.#assumed.text, this.#assumed.line);
      this.#chooseUsualMark();
    }
    return mark;
  }

  #markFor(plain: string, line: number): DecimalMark {
    const { decimal, semicolons, workbook } = this.#clues;
    if (plain.includes('.') && !this.#pointMayGroup()) return 'point';
    if (decimal) return decimal;
    const [only, other] = this.#seen;
    if (only && !other && !(workbook && only === 'point')) return only;
    if (!only && semicolons) return 'comma';
    throw this.#twoWays(plain, line);
  }

  #twoWays(plain: string, line: number): InputError {
    const [whole, part] = plain.split(/[.,]/);
    return new InputError(
      `${this.#name}:${line}  ${quoted(plain)} could be ${whole}.${part} or ${whole}${part}. Name the file's decimal mark with --decimal point or --decimal comma.`,
    );
  }
}
