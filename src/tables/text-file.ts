import { readFileSync } from 'node:fs';
import { InputError, messageOf } from '../errors.js';

const PROBLEMS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

export function unreadable(path: string, error: unknown): InputError {
  const problem = PROBLEMS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
  return new InputError(`Can't read ${path}: ${problem}.`);
}

/** A whole small text file, such as a plant file. */
export function readTextFile(path: string): string {
  try {
    return new TextDecoder().decode(readFileSync(path));
  } catch (error) {
    throw unreadable(path, error);
  }
}
