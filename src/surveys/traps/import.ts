/** Brings a survey of traps and leaks into the record. */
import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../base/errors.js';
import { sectionList } from '../../base/remarks.js';
import { suggest } from '../../base/suggest.js';
import { iso } from '../../base/time.js';
import type { Plant } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';
import { type FileSource, nameOf } from '../../tables/source.js';
import { defaultId, refusalText, requireId } from '../import.js';
import { keyOf, losesSteam, needsRepair } from './history.js';
import { lossOf } from './loss.js';
import { readTrapTable, type TrapRow, type TrapTable, type TrapTableOptions } from './trap-table.js';

export interface TrapImportOptions extends TrapTableOptions {
  /** A survey with this id is replaced. Default: the first row's date and the file's name. */
  id?: string | undefined;
}

export interface TrapsImported extends Pick<TrapTable, 'refused' | 'notes'> {
  id: string;
  file: string;
  outcome: 'added' | 'replaced' | 'unchanged';
  items: number;
  /** Those that need a repair. */
  failed: number;
}

export interface TrapSurveyEntry {
  id: string;
  file: string;
  start: string;
  items: number;
}

export function trapRefusals({ name, refused }: Pick<TrapTable, 'name' | 'refused'>): string {
  return refusalText(
    name,
    refused.map(({ item, ...rest }) => ({ ...rest, section: item })),
  );
}

/** Reads and checks a table, and stores nothing. */
export async function readTraps(
  plant: Plant,
  store: Store,
  source: FileSource,
  options: TrapImportOptions = {},
): Promise<TrapTable> {
  requireId(options.id);
  const table = await readTrapTable(plant, store, source, options, Date.now());
  if (table.rows.length > 0) return { ...table, name: nameOf(source) };
  throw new InputError(
    `${trapRefusals(table) || `${table.name} has no rows below its header.`}\nNothing was imported.`,
  );
}

const momentOf = (row: TrapRow): string => `${keyOf(row)} ${row.timeMs}`;

/** Two tables of one name and day are two surveys if they share no item. */
function idFor(plant: Plant, store: Store, file: string, rows: readonly TrapRow[]): string {
  const name = defaultId(
    plant,
    file,
    rows.reduce((first, { timeMs }) => Math.min(first, timeMs), Number.POSITIVE_INFINITY),
  );
  const [stored, keys] = [store.traps.readings(), new Set(rows.map(keyOf))];
  for (let count = 1; ; count++) {
    const id = count === 1 ? name : `${name}-${count}`;
    const old = stored.filter(({ surveyId }) => surveyId === id);
    if (old.length === 0 || old.some((reading) => keys.has(keyOf(reading)))) return id;
  }
}

export function storeTraps(plant: Plant, store: Store, table: TrapTable, wantedId?: string): TrapsImported {
  return store.transaction(() => {
    const { refused } = table;
    const file = basename(table.name);
    const stored = store.traps.readings();
    // An item keeps the spelling that it first came with, since its repairs are marked under that.
    const spellings = new Map(stored.map((reading) => [keyOf(reading), reading.item]));
    const rows = table.rows.map((row) => ({ ...row, item: spellings.get(keyOf(row)) ?? row.item }));
    const id = wantedId ?? idFor(plant, store, file, rows);
    const old = stored.filter(({ surveyId }) => surveyId === id);
    const [keys, moments] = [new Set(rows.map(keyOf)), new Set(rows.map(momentOf))];
    const missing = old.filter((reading) => !keys.has(keyOf(reading)));
    // A refused row must not cost an item the reading that it had.
    const kept = missing.filter(({ item }) => refused.some((row) => row.item === item));
    store.traps.save(id, file, [...kept, ...rows]);
    const isSame = isDeepStrictEqual(
      old,
      store.traps.readings().filter(({ surveyId }) => surveyId === id),
    );
    const overtaken = new Set(
      stored.filter((each) => each.surveyId !== id && moments.has(momentOf(each))).map(({ surveyId }) => surveyId),
    );
    const about = (some: readonly TrapRow[], sentence: string): string[] =>
      some.length > 0 ? [`${sectionList(some.map(({ item }) => item))}: ${sentence}`] : [];
    return {
      id,
      file,
      outcome: isSame ? 'unchanged' : old.length > 0 ? 'replaced' : 'added',
      items: rows.length,
      failed: rows.filter(needsRepair).length,
      refused,
      notes: [
        ...table.notes,
        ...about(
          rows.filter((row) => losesSteam(row) && !lossOf(plant, row).flow),
          'Without an orifice or a plume, and a pressure, the loss is unknown.',
        ),
        ...about(
          missing.filter((each) => !kept.includes(each)),
          'Not in the new table, so no longer in the survey.',
        ),
        ...[...overtaken].map((other) => `Readings of "${other}" for the same items and times were replaced.`),
      ],
    };
  });
}

/** Importing the same table again changes nothing. Refused rows are returned, and the others are stored. */
export async function importTraps(
  plant: Plant,
  store: Store,
  source: FileSource,
  options: TrapImportOptions = {},
): Promise<TrapsImported> {
  return storeTraps(plant, store, await readTraps(plant, store, source, options), options.id);
}

export function trapSurveyList(store: Store): TrapSurveyEntry[] {
  return store.traps.list().map(({ id, file, firstMs, items }) => ({ id, file, start: iso(firstMs), items }));
}

/** Why an id names no survey of traps, or undefined if it names one. */
export function unknownTrapSurvey(store: Store, id: string): string | undefined {
  const ids = store.traps.list().map((survey) => survey.id);
  return ids.includes(id)
    ? undefined
    : `There is no trap survey "${id}". ${suggest(id, ids) || 'None has been imported.'}`;
}
