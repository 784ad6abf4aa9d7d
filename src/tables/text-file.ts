import { closeSync, openSync, readSync } from 'node:fs';
import { InputError, messageOf } from '../base/errors.js';
import { Decoder, tidy } from './encoding.js';
import { LIMITS, sizeText } from './limits.js';

const PROBLEMS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

export function unreadable(path: string, error: unknown): InputError {
  const problem = PROBLEMS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
  return new InputError(`Can't read ${path}: ${problem}.`);
}

export function tooLarge(name: string, maxBytes: number): InputError {
  return new InputError(`${name} is larger than the limit of ${sizeText(maxBytes)}. Check that it is the right file.`);
}

/** Reads no further than the limit, since the size of a pipe is not known beforehand. */
function readUpTo(path: string, maxBytes: number): Buffer {
  const bytes = Buffer.allocUnsafe(maxBytes);
  const file = openSync(path, 'r');
  try {
    let size = 0;
    for (let read = 1; read > 0 && size < maxBytes; size += read)
      read = readSync(file, bytes, size, maxBytes - size, null);
    return bytes.subarray(0, size);
  } finally {
    closeSync(file);
  }
}

/** The text of a file that people edit by hand. A comment `# encoding: NAME` in its first lines names its code page. */
export function decodeText(name: string, bytes: Buffer): string {
  const encoding = /^#\s*(?:en)?coding[:=]\s*([\w-]+)\s*$/im.exec(bytes.toString('latin1', 0, 300))?.[1];
  const decoder = new Decoder({ encoding });
  const text = tidy(decoder.write(bytes) + decoder.end());
  if (decoder.garbled) {
    throw new InputError(
      `${name} is not in UTF-8, and its code page can't be told. Save it as UTF-8, or name the code page in a first line such as "# encoding: gbk".`,
    );
  }
  // Text copied from a web page brings no-break spaces and code fences with it.
  return text.replace(/[\u00a0\u202f]/g, ' ').replace(/^```\w*[ \t]*$/gm, '');
}

/** A whole small text file, such as a plant file. */
export function readTextFile(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readUpTo(path, LIMITS.textBytes + 1);
  } catch (error) {
    throw unreadable(path, error);
  }
  if (bytes.length > LIMITS.textBytes) throw tooLarge(path, LIMITS.textBytes);
  return decodeText(path, bytes);
}
