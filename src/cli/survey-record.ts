import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../base/errors.js';
import type { Plant } from '../plant/plant.js';
import { RECORD_FILE } from '../store/database.js';
import type { Store } from '../store/store.js';
import { makeCurrent } from './computing.js';
import { withCommonOptions } from './options.js';
import { withRecord } from './record.js';
import { dateOrderOption, decimalOption, encodingOption, sheetOption } from './table-options.js';

/** As `withRecord`, for users who may have no telemetry and fill their record with surveys alone. */
export function withSurveys<Result>(folder: string, work: (store: Store) => Promise<Result> | Result): Promise<Result> {
  if (!existsSync(join(folder, RECORD_FILE)))
    throw new InputError(
      `There is no record in ${folder}. Check --data, or start one with "steamloss survey import FILE".`,
    );
  return withRecord(folder, {}, work);
}

/** For work that only reads. A folder without a record is left so, and an empty record elsewhere stands in. */
export async function withRecordOrEmpty<Result>(
  folder: string,
  work: (store: Store) => Promise<Result> | Result,
): Promise<Result> {
  if (existsSync(join(folder, RECORD_FILE))) return withRecord(folder, {}, work);
  const standIn = mkdtempSync(join(tmpdir(), 'steamloss-'));
  try {
    return await withRecord(standIn, { create: true }, work);
  } finally {
    rmSync(standIn, { recursive: true, force: true });
  }
}

export const OUTCOMES = { added: 'Added', replaced: 'Replaced', unchanged: 'Already imported, unchanged:' } as const;

export function withTableOptions(command: Command): Command {
  return withCommonOptions(command)
    .addOption(sheetOption())
    .addOption(encodingOption())
    .addOption(decimalOption())
    .addOption(dateOrderOption());
}

/** Work that first lets the record catch up with a renaming or an upgrade. */
export function current<Result>(
  plant: Plant,
  work: (store: Store) => Promise<Result> | Result,
): (store: Store) => Promise<Result> {
  return async (store) => {
    await makeCurrent(plant, store);
    return work(store);
  };
}
