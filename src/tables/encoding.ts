/** Turns bytes into text: UTF-8, UTF-16 and the Windows code pages. */
import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import { InputError } from '../base/errors.js';

export interface EncodingOptions {
  /** A name such as `windows-1251`. A byte-order mark overrules it. */
  encoding?: string | undefined;
  /** Names that the file is likely to hold, such as tags. They tell one code page from another. */
  words?: readonly string[] | undefined;
}

const WESTERN = 'windows-1252';
const CODE_PAGES = [1252, 1251, 1250, 1253, 1254, 1257, 1255, 1256, 1258, 874, 936, 932, 949, 950, 866, 850].map(
  (page) => (page > 1000 ? `windows-${page}` : `cp${page}`),
);
const HIGH_BYTES = /[\x80-\xff]+/g;
/** In capitals, or in lower case after the first letter, perhaps between « and ». */
const CYRILLIC_WORD = /^\xab?([\xc0-\xdf]+|[\xa8\xaa\xaf\xb2\xc0-\xdf]?[\xb3\xb8\xba\xbf\xe0-\xff]+)\xbb?$/;
const LF = 0x0a;
const CR = 0x0d;

/** Most files are UTF-8, and commands start sooner without the code pages. */
const iconv = (): typeof Iconv => createRequire(import.meta.url)('iconv-lite') as typeof Iconv;

/** The encoding that a file's first bytes show, by a byte-order mark or by the zeros of UTF-16. */
function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  if (start === 'fffe0000' || start === '0000feff') return 'utf-32';
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  const pairs = Math.min(head.length >> 1, 500);
  const zeros = (offset: number): number =>
    Array.from({ length: pairs }, (_, pair) => head[2 * pair + offset]).filter((byte) => byte === 0).length / pairs;
  if (zeros(1) > 0.3 && zeros(0) < 0.05) return 'utf-16le';
  return zeros(0) > 0.3 && zeros(1) < 0.05 ? 'utf-16be' : undefined;
}

function pageWithWords(bytes: Buffer, words: readonly string[]): string | undefined {
  const telling = words.filter((word) => /\P{ASCII}/u.test(word)).map((word) => word.normalize().toLowerCase());
  let best: { page: string; found: number } | undefined;
  for (const page of telling.length > 0 ? CODE_PAGES : []) {
    const text = iconv().decode(bytes, page).toLowerCase();
    const found = telling.filter((word) => text.includes(word)).length;
    if (found > (best?.found ?? 0)) best = { page, found };
  }
  return best?.page;
}

/** Western text has an accent here and there; Cyrillic has whole words of high bytes. */
function pageByShape(runs: readonly string[]): string | undefined {
  const long = runs.filter((run) => run.length > 3 && /[^\xa0]/.test(run));
  if (long.length === 0) return WESTERN;
  const cyrillic = long.filter((run) => CYRILLIC_WORD.test(run));
  return 2 * cyrillic.length >= long.length ? 'windows-1251' : undefined;
}

/** Decodes one file, in pieces of any size. */
export class Decoder {
  /** The code page in use, when nothing but the look of the text spoke for it. */
  guessed: string | undefined;
  /** The text is in a code page that could not be told, so letters beyond ASCII are wrong. */
  garbled = false;
  readonly #options: EncodingOptions;
  #stream: ReturnType<typeof Iconv.getDecoder> | undefined;
  #started = false;
  #page: string | undefined;
  #rest: Buffer = Buffer.alloc(0);

  constructor(options: EncodingOptions = {}) {
    this.#options = options;
  }

  /** Bytes held back for want of a line end. */
  get heldBytes(): number {
    return this.#rest.length;
  }

  write(chunk: Buffer): string {
    if (!this.#started) this.#start(chunk);
    if (this.#stream) return this.#stream.write(chunk);
    // No character of any code page spans a line end.
    const bytes = this.#rest.length > 0 ? Buffer.concat([this.#rest, chunk]) : chunk;
    const end = Math.max(bytes.lastIndexOf(LF), bytes.lastIndexOf(CR)) + 1;
    this.#rest = bytes.subarray(end);
    return this.#decode(bytes.subarray(0, end));
  }

  end(): string {
    return this.#stream ? (this.#stream.end() ?? '') : this.#decode(this.#rest);
  }

  #start(head: Buffer): void {
    this.#started = true;
    const given = this.#options.encoding;
    if (given !== undefined && (!iconv().encodingExists(given) || /^(hex|base64)$/i.test(given)))
      throw new InputError(`"${given}" is not a known encoding. Write a name such as utf-8, windows-1251 or gbk.`);
    const encoding = markedEncoding(head) ?? (head.toString('hex', 0, 3) === 'efbbbf' ? undefined : given);
    if (encoding) this.#stream = iconv().getDecoder(encoding as Parameters<typeof Iconv.getDecoder>[0]);
  }

  #decode(bytes: Buffer): string {
    if (isUtf8(bytes)) return bytes.toString();
    const latin = bytes.toString('latin1');
    const runs = latin.match(HIGH_BYTES) ?? [];
    const isRunUtf8 = (run: string): boolean => isUtf8(Buffer.from(run, 'latin1'));
    if (!this.#page && 2 * runs.filter(isRunUtf8).length >= runs.length) {
      // UTF-8 into which an editor has put a few bytes of its own code page.
      return latin.replace(HIGH_BYTES, (run) =>
        iconv().decode(Buffer.from(run, 'latin1'), isRunUtf8(run) ? 'utf8' : WESTERN),
      );
    }
    this.#page ??= pageWithWords(bytes, this.#options.words ?? []) ?? this.#guess(runs);
    return iconv().decode(bytes, this.#page);
  }

  #guess(runs: readonly string[]): string {
    const page = pageByShape(runs);
    this.garbled = page === undefined;
    this.guessed = page ?? WESTERN;
    return this.guessed;
  }
}

/** One kind of line end, and none of the marks that editors, loggers and joined files leave behind. */
export function tidy(text: string): string {
  return text
    .replace(/\r\r?\n?/g, (end) => (end === '\r\r' ? '\n\n' : '\n'))
    .replaceAll('\0', '')
    .replaceAll('\x1a', '')
    .replaceAll('\ufeff', '');
}
