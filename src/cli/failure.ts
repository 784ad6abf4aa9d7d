/** Trouble with the disk can strike anywhere in any command, so it is put into words here, once. */

import { join } from 'node:path';
import { codeOf, FULL_DISK, InputError, isFullDisk, messageOf } from '../base/errors.js';
import { asDamage } from '../store/damage.js';
import { isDiskError, RECORD_FILE } from '../store/database.js';
import { Space } from '../store/space.js';

/** The error as its reader needs it. `data` is the command's data folder, if it has one. */
export function explained(error: unknown, data: string | undefined): unknown {
  const message = messageOf(error).replace(/\.?$/, '.');
  if (isFullDisk(error)) return new Error(`${message}\n${FULL_DISK}`);
  if (data === undefined) return error;
  const damage = asDamage(error, join(data, RECORD_FILE));
  if (damage) return damage;
  const cause = (error as Error | null)?.cause ?? error;
  if (!isDiskError(cause) || codeOf(cause).startsWith('SQLITE_BUSY')) return error;
  // Without room for its shared memory, SQLite speaks only of an I/O error.
  if (!new Space(data).hasRoom()) return new Error(`Can't write in ${data}. ${FULL_DISK}`);
  if (cause !== error) return error;
  if (codeOf(error).startsWith('SQLITE_READONLY'))
    return new InputError(`The record in ${data} is read-only, and this command must write it. Check the permissions.`);
  return new Error(`Can't use the record in ${data}: ${message} Check the disk, and any quota or limit on files.`);
}
