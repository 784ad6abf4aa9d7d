import { existsSync, linkSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type Database from 'better-sqlite3';
import { codeOf, InputError, messageOf } from '../base/errors.js';
import { asDamage, checkFile, schemaVersion } from './damage.js';
import { intoRows } from './into-rows.js';
import { RECORD } from './migrations/001-record.js';
import { SUPERVISION } from './migrations/002-supervision.js';
import { SURVEYS } from './migrations/003-surveys.js';
import { REPORTS } from './migrations/004-reports.js';
import { HISTORY } from './migrations/005-history.js';
import { ACCOUNTS } from './migrations/006-accounts.js';
import { TRAPS } from './migrations/007-traps.js';
import { PLANTS } from './migrations/008-plants.js';
import { CHECKPOINTS } from './migrations/010-checkpoints.js';
import { connectForReading, isWritable, onCopy } from './reading.js';
import { connect } from './sqlite.js';

export const RECORD_FILE = 'steamloss.db';

/** The schema version is the number of these that have run. A released one is never edited: add another. */
export const MIGRATIONS: readonly (string | ((db: Db) => void))[] = [
  RECORD,
  SUPERVISION,
  SURVEYS,
  REPORTS,
  HISTORY,
  ACCOUNTS,
  TRAPS,
  PLANTS,
  intoRows,
  CHECKPOINTS,
];

/** A connection that prepares each statement once. */
export class Db {
  readonly connection: Database.Database;
  /** For the length of a transaction, in which nobody else can change what has been read. */
  memo: Map<string, unknown> | undefined;
  /** What is still to be written when the transaction's work is done. */
  readonly beforeCommit: (() => void)[] = [];
  readonly #statements = new Map<string, Database.Statement<unknown[]>>();
  readonly #transaction: Database.Transaction<(work: () => unknown) => unknown>;

  constructor(connection: Database.Database) {
    this.connection = connection;
    this.#transaction = connection.transaction((work: () => unknown) => {
      this.memo = new Map();
      try {
        const result = work();
        for (const write of this.beforeCommit) write();
        return result;
      } finally {
        this.memo = undefined;
        this.beforeCommit.length = 0;
      }
    });
  }

  sql<Row = unknown>(source: string): Database.Statement<unknown[], Row> {
    let statement = this.#statements.get(source);
    if (!statement) {
      statement = this.connection.prepare(source);
      this.#statements.set(source, statement);
    }
    return statement as Database.Statement<unknown[], Row>;
  }

  /** All or nothing. Inside another transaction, it is simply part of that one. */
  transaction<Result>(work: () => Result): Result {
    return this.connection.inTransaction ? work() : (this.#transaction.immediate(work) as Result);
  }

  /** Reads the record as it is at one moment, whatever others write meanwhile. */
  snapshot<Result>(work: () => Result): Result {
    return this.connection.inTransaction ? work() : (this.#transaction.deferred(work) as Result);
  }
}

/** Whether an error comes from the disk or from another process's hold on the record, as opposed to our own code. */
export function isDiskError(error: unknown): boolean {
  return /^SQLITE_(FULL|IOERR|BUSY|READONLY|CANTOPEN|CORRUPT|NOTADB)/.test(codeOf(error));
}

function migrate(connection: Database.Database, version: () => number): void {
  const steps = connection.transaction(() => {
    for (const migration of MIGRATIONS.slice(version()))
      if (typeof migration === 'string') connection.exec(migration);
      else migration(new Db(connection));
    connection.pragma(`user_version = ${MIGRATIONS.length}`);
  });
  steps.immediate();
}

function isOutdated(connection: Database.Database, path: string): boolean {
  const version = schemaVersion(connection, path);
  if (version <= MIGRATIONS.length) return version < MIGRATIONS.length;
  throw new InputError(
    `${path} was written by a newer steamloss (schema ${version}; this one knows ${MIGRATIONS.length}). Upgrade steamloss.`,
  );
}

export function makeDataFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`Can't use ${folder} as the data folder: ${messageOf(error)}. Choose another with --data.`);
  }
}

export function existingRecord(folder: string): string {
  const path = join(folder, RECORD_FILE);
  checkFile(path);
  if (!existsSync(path)) {
    throw new InputError(
      `There is no record in ${folder}. Check --data, or fill it with "steamloss run" or "steamloss replay".`,
    );
  }
  return path;
}

/** It gets its name only when it is whole, so a record without a schema has been emptied. */
function createRecord(path: string): void {
  const draft = `${path}.${process.pid}.partial`;
  let connection: Database.Database | undefined;
  try {
    rmSync(draft, { force: true });
    connection = connect(draft);
    migrate(connection, () => 0);
    connection.pragma('journal_mode = WAL');
    connection.close();
    try {
      // Unlike a rename, this leaves alone a record that another process has just made.
      linkSync(draft, path);
    } catch {
      if (!existsSync(path)) renameSync(draft, path);
    }
  } finally {
    connection?.close();
    rmSync(draft, { force: true });
  }
}

/** Gives back the room that a migration has freed. Without the disk space for that, the record fills it as it grows. */
function shrink(connection: Database.Database): void {
  try {
    connection.exec('VACUUM');
    connection.pragma('wal_checkpoint(TRUNCATE)');
  } catch (error) {
    if (!/^SQLITE_(FULL|IOERR|BUSY|CANTOPEN)/.test(codeOf(error))) throw error;
  }
}

function openForWriting(path: string): Database.Database {
  const connection = connect(path, { fileMustExist: true, timeout: 10_000 });
  try {
    const outdated = isOutdated(connection, path);
    // A commit is in the operating system's hands when it returns, so it survives SIGKILL. A power cut can undo the
    // last commits, but never corrupts the file.
    connection.pragma('journal_mode = WAL');
    connection.pragma('synchronous = NORMAL');
    connection.pragma('journal_size_limit = 67108864');
    if (outdated) {
      migrate(connection, () => schemaVersion(connection, path));
      shrink(connection);
    }
    return connection;
  } catch (error) {
    connection.close();
    throw error;
  }
}

/** An older record is migrated on a copy. Writing fails, as it would on the record itself. */
function openForReading(path: string): Database.Database {
  let connection = connectForReading(path);
  if (isOutdated(connection, path)) {
    connection = onCopy(connection, path);
    migrate(connection, () => schemaVersion(connection, path));
  }
  connection.pragma('query_only = ON');
  return connection;
}

function openExisting(path: string): Database.Database {
  try {
    if (isWritable(path)) return openForWriting(path);
  } catch (error) {
    if (!/^SQLITE_(FULL|IOERR_SHM|CANTOPEN)/.test(codeOf(error))) throw error;
  }
  return openForReading(path);
}

/** Without `create`, a record that can't be written, for its permissions or a full disk, is opened for reading. */
export function openDatabase(folder: string, create: boolean, readOnly = false): Db {
  const path = join(folder, RECORD_FILE);
  try {
    if (readOnly) return new Db(openForReading(existingRecord(folder)));
    if (!create) return new Db(openExisting(existingRecord(folder)));
    makeDataFolder(folder);
    checkFile(path);
    if (!existsSync(path)) createRecord(path);
    if (isWritable(path)) return new Db(openForWriting(path));
    throw new InputError(`Can't write ${path}. Check its permissions, or choose another folder with --data.`);
  } catch (cause) {
    if (!/CANTOPEN|READONLY|EACCES/.test(codeOf(cause))) throw asDamage(cause, path) ?? cause;
    throw new InputError(`Can't open ${path}: ${messageOf(cause)}. Check the folder's permissions.`, { cause });
  }
}
