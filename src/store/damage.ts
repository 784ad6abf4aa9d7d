/** Telling a damaged or emptied record from a sound one, and saying how to restore it. */
import { existsSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import type Database from 'better-sqlite3';
import { codeOf, InputError } from '../base/errors.js';

export class DamagedRecord extends InputError {
  readonly code = 'DAMAGED_RECORD';

  constructor(path: string, state: string) {
    super(
      `The record ${path} ${state}. Stop steamloss, move the data folder aside, and restore a backup: copy it into an ` +
        `empty data folder as ${basename(path)}. Without one, start with an empty folder and replay your history files.`,
    );
  }
}

/** The error as damage to a record, if that is what it means. */
export function asDamage(error: unknown, path: string): InputError | undefined {
  if (codeOf(error) === 'DAMAGED_RECORD') return error as InputError;
  if (!/^SQLITE_(CORRUPT|NOTADB)/.test(codeOf(error))) return undefined;
  return new DamagedRecord(path, `is damaged (${(error as Error).message})`);
}

/** SQLite would take a file of no bytes for a new record, and delete the log beside it, so this comes first. */
export function checkFile(path: string): void {
  const size = statSync(path, { throwIfNoEntry: false })?.size;
  if (size === 0) throw new DamagedRecord(path, 'has been emptied');
  if (size === undefined && existsSync(`${path}-wal`)) throw new DamagedRecord(path, 'has been deleted');
}

/** A record never gets its name before it has a schema. */
export function schemaVersion(connection: Database.Database, path: string): number {
  const version = connection.pragma('user_version', { simple: true }) as number;
  if (version > 0 && connection.prepare('SELECT 1 FROM sqlite_schema').get()) return version;
  throw new DamagedRecord(path, 'has been emptied, or is not a record of steamloss');
}

/** Reads the whole record. */
export function checkPages(connection: Database.Database, path: string): void {
  schemaVersion(connection, path);
  const verdict = connection.pragma('integrity_check(1)', { simple: true }) as string;
  if (verdict !== 'ok') throw new DamagedRecord(path, `is damaged (${verdict.split('\n').at(-1)})`);
}
