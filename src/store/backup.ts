import {
  closeSync,
  fsyncSync,
  openSync,
  readdirSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { basename, dirname } from 'node:path';
import type Database from 'better-sqlite3';
import { InputError, messageOf } from '../base/errors.js';
import { asDamage, checkPages } from './damage.js';
import { existingRecord, RECORD_FILE } from './database.js';
import { LOCK_FILE } from './lock.js';
import { connectForReading } from './reading.js';
import { RESERVE_FILE } from './space.js';

const SQLITE_HEADER = 'SQLite format 3';
const OWN_FILES = [RECORD_FILE, `${RECORD_FILE}-wal`, `${RECORD_FILE}-shm`, LOCK_FILE, RESERVE_FILE];

export interface Backup {
  file: string;
  bytes: number;
  /** What else the data folder holds. */
  leftOut: string[];
}

function withFile<Result>(path: string, flags: string, work: (descriptor: number) => Result): Result {
  const descriptor = openSync(path, flags);
  try {
    return work(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function checkTarget(folder: string, file: string): void {
  const parent = dirname(file);
  if (!statSync(parent, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError(`There is no folder ${parent}. Make it, or choose another place for the backup.`);
  const existing = statSync(file, { throwIfNoEntry: false });
  const isOwn = realpathSync(parent) === realpathSync(folder) && OWN_FILES.includes(basename(file));
  if (isOwn || statSync(`${file}-wal`, { throwIfNoEntry: false }))
    throw new InputError(`${file} belongs to a record that is in use. Choose another name for the backup.`);
  if (!existing) return;
  if (!existing.isFile()) throw new InputError(`${file} is not a file. Name the backup's file, such as backup.db.`);
  const header = Buffer.alloc(SQLITE_HEADER.length);
  withFile(file, 'r', (descriptor) => readSync(descriptor, header));
  if (existing.size > 0 && header.toString() !== SQLITE_HEADER)
    throw new InputError(`${file} exists and is not a backup. Choose another name, or remove it.`);
}

/**
 * Copies the record as it is at one moment, while others go on writing. It is not migrated, so a backup before an
 * upgrade still suits the old version. An earlier backup is replaced only by a complete one of a sound record.
 */
export function backUp(folder: string, file: string): Backup {
  const record = existingRecord(folder);
  checkTarget(folder, file);
  const partial = `${file}.${process.pid}.partial`;
  let source: Database.Database | undefined;
  try {
    source = connectForReading(record);
    checkPages(source, record);
    source.prepare('VACUUM INTO ?').run(partial);
    withFile(partial, 'r+', fsyncSync);
    renameSync(partial, file);
  } catch (error) {
    rmSync(partial, { force: true });
    throw (
      asDamage(error, record) ??
      new Error(`Can't back up ${record} to ${file}: ${messageOf(error)}. Check the space and the permissions.`)
    );
  } finally {
    source?.close();
  }
  const leftOut = readdirSync(folder).filter((name) => !OWN_FILES.includes(name) && name !== basename(file));
  return { file, bytes: statSync(file).size, leftOut };
}
