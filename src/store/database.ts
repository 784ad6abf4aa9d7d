import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type Database from 'better-sqlite3';
import { InputError, messageOf } from '../base/errors.js';
import { RECORD } from './migrations/001-record.js';
import { SUPERVISION } from './migrations/002-supervision.js';
import { SURVEYS } from './migrations/003-surveys.js';
import { REPORTS } from './migrations/004-reports.js';
import { HISTORY } from './migrations/005-history.js';
import { connect } from './sqlite.js';

export const RECORD_FILE = 'steamloss.db';

/** The schema version is the number of these that have run. A released one is never edited: add another. */
export const MIGRATIONS: readonly string[] = [RECORD, SUPERVISION, SURVEYS, REPORTS, HISTORY];

/** A connection that prepares each statement once. */
export class Db {
  readonly connection: Database.Database;
  readonly #statements = new Map<string, Database.Statement<unknown[]>>();
  readonly #transaction: Database.Transaction<(work: () => unknown) => unknown>;

  constructor(connection: Database.Database) {
    this.connection = connection;
    this.#transaction = connection.transaction((work: () => unknown) => work());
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
}

/** Whether an error comes from the disk or from another process's hold on the record, as opposed to our own code. */
export function isDiskError(error: unknown): boolean {
  return /^SQLITE_(FULL|IOERR|BUSY|READONLY|CANTOPEN|CORRUPT)/.test(String((error as { code?: unknown } | null)?.code));
}

function migrate(db: Db, path: string): void {
  const version = (): number => db.connection.pragma('user_version', { simple: true }) as number;
  if (version() > MIGRATIONS.length) {
    throw new InputError(
      `${path} was written by a newer steamloss (schema ${version()}; this one knows ${MIGRATIONS.length}). Upgrade steamloss.`,
    );
  }
  if (version() === MIGRATIONS.length) return;
  db.transaction(() => {
    for (const migration of MIGRATIONS.slice(version())) db.connection.exec(migration);
    db.connection.pragma(`user_version = ${MIGRATIONS.length}`);
  });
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
  if (!existsSync(path)) {
    throw new InputError(
      `There is no record in ${folder}. Check --data, or fill it with "steamloss run" or "steamloss replay".`,
    );
  }
  return path;
}

export function openDatabase(folder: string, create: boolean): Db {
  if (create) makeDataFolder(folder);
  const path = create ? join(folder, RECORD_FILE) : existingRecord(folder);
  let db: Db | undefined;
  try {
    db = new Db(connect(path, { timeout: 10_000 }));
    // A commit is in the operating system's hands when it returns, so it survives SIGKILL. A power cut can undo the
    // last commits, but never corrupts the file.
    db.connection.pragma('journal_mode = WAL');
    db.connection.pragma('synchronous = NORMAL');
    db.connection.pragma('journal_size_limit = 67108864');
    migrate(db, path);
    return db;
  } catch (error) {
    db?.connection.close();
    const code = (error as { code?: string }).code ?? '';
    if (!/NOTADB|CANTOPEN|CORRUPT|READONLY/.test(code)) throw error;
    throw new InputError(
      `Can't open ${path}: ${messageOf(error)}. Check the folder's permissions, or restore a backup.`,
    );
  }
}
