import { join } from 'node:path';
import type Database from 'better-sqlite3';
import { InputError } from '../base/errors.js';
import { makeDataFolder } from './database.js';
import { connect } from './sqlite.js';

export const LOCK_FILE = 'steamloss.lock';

export class FolderInUse extends InputError {}

/**
 * Only one process at a time may compute windows in a data folder. The lock is the operating system's,
 * so it goes when the process dies, however it dies. Returns the function that releases it.
 */
export function lockDataFolder(folder: string): () => void {
  makeDataFolder(folder);
  let lock: Database.Database | undefined;
  try {
    lock = connect(join(folder, LOCK_FILE), { timeout: 0 });
    lock.pragma('journal_mode = MEMORY');
    lock.exec('BEGIN EXCLUSIVE');
  } catch (error) {
    lock?.close();
    const { code, message } = error as { code?: string; message: string };
    if (!code?.startsWith('SQLITE_')) throw error;
    if (code === 'SQLITE_BUSY')
      throw new FolderInUse(
        `Another steamloss is already running on ${folder}. Stop it first, or choose another folder with --data.`,
      );
    throw new InputError(
      `Can't write in ${folder}: ${message}. Check its permissions, or choose another folder with --data.`,
      { cause: error },
    );
  }
  return () => lock.close();
}
