/** Reading a record without writing anything beside it, as in a read-only folder or on a full disk. */
import { accessSync, chmodSync, constants, copyFileSync, existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import type Database from 'better-sqlite3';
import { codeOf, messageOf } from '../base/errors.js';
import { connect } from './sqlite.js';

/** SQLite writes the file and its log, which it makes when there is none. */
export function isWritable(path: string): boolean {
  try {
    for (const each of [path, existsSync(`${path}-wal`) ? `${path}-wal` : dirname(path)])
      accessSync(each, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Has `write` make a copy of a record, which lasts until the process ends. */
function temporaryCopy(path: string, write: (copy: string) => void): Database.Database {
  try {
    const folder = mkdtempSync(join(tmpdir(), 'steamloss-'));
    const copy = join(folder, basename(path));
    process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
    write(copy);
    return connect(copy);
  } catch (cause) {
    if (/CORRUPT|NOTADB/.test(codeOf(cause))) throw cause;
    throw new Error(
      `Nothing can be written beside ${path}, so it is read from a copy in ${tmpdir()}, which failed: ${messageOf(cause)}. TMPDIR names another place.`,
      { cause },
    );
  }
}

function copyFiles(path: string, copy: string): void {
  const suffixes = ['', '-wal'];
  const changedAt = (): string =>
    suffixes.map((suffix) => statSync(path + suffix, { throwIfNoEntry: false })?.mtimeMs).join();
  const before = changedAt();
  for (const suffix of suffixes.filter((each) => existsSync(path + each))) {
    copyFileSync(path + suffix, copy + suffix, constants.COPYFILE_FICLONE);
    chmodSync(copy + suffix, 0o600);
  }
  if (changedAt() !== before) throw new Error('the record changed meanwhile');
}

/** In place where SQLite can do that, and else on a copy. Only a copy can be written. */
export function connectForReading(path: string): Database.Database {
  // A log made by someone who may only read would shut the record's owner out.
  if (isWritable(path) || existsSync(`${path}-shm`)) {
    let connection: Database.Database | undefined;
    try {
      // The last to close a record tidies its log away, which a read-only connection can't.
      connection = connect(path, { readonly: !isWritable(path), fileMustExist: true, timeout: 10_000 });
      connection.pragma('user_version');
      return connection;
    } catch (error) {
      connection?.close();
      if (!/^SQLITE_(READONLY|CANTOPEN|IOERR|FULL)/.test(codeOf(error))) throw error;
    }
  }
  return temporaryCopy(path, (copy) => copyFiles(path, copy));
}

/** A connection from `connectForReading`, exchanged for one to a copy unless it is that already. */
export function onCopy(connection: Database.Database, path: string): Database.Database {
  if (connection.name !== path) return connection;
  try {
    return temporaryCopy(path, (copy) => connection.prepare('VACUUM INTO ?').run(copy));
  } finally {
    connection.close();
  }
}
