/** Brings a survey table into the record. */
import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { DateTime } from 'luxon';
import { InputError } from '../base/errors.js';
import { fileStem } from '../base/file-stem.js';
import { sectionList } from '../base/remarks.js';
import { joinPieces } from '../insulation/pieces.js';
import type { SurveyReading } from '../insulation/reading.js';
import { gatherWarnings, type Warning } from '../insulation/warnings.js';
import type { Plant } from '../plant/plant.js';
import type { Store } from '../store/store.js';
import { type FileSource, nameOf } from '../tables/source.js';
import { imageReader } from './images.js';
import { type RefusedRow, readSurveyTable, type SurveyTable, type SurveyTableOptions } from './survey-table.js';

export interface ImportOptions extends SurveyTableOptions {
  /** A survey with this id is replaced. Default: the first reading's date and the file's name. */
  id?: string | undefined;
  /** Uploaded camera files, by name. Those of a table on disk are found beside it. */
  images?: ReadonlyMap<string, Uint8Array>;
}

export interface Imported {
  id: string;
  file: string;
  outcome: 'added' | 'replaced' | 'unchanged';
  sections: number;
  rows: number;
  refused: RefusedRow[];
  warnings: Warning[];
  notes: string[];
}

/** A table that has been read and checked, but not yet stored. */
export interface ReadSurvey extends SurveyTable {
  file: string;
  readings: Omit<SurveyReading, 'surveyId'>[];
}

const ID = /^[\p{L}\p{N}][\p{L}\p{M}\p{N}_.-]{0,63}$/u;
const SHOWN_ROWS = 50;
const DROPPED = 'Not in the new table, so no longer in the survey. To keep both tables, import the old one with --id.';

export function refusalText(name: string, refused: readonly RefusedRow[]): string {
  const lines = refused
    .slice(0, SHOWN_ROWS)
    .map(({ row, section, message }) => `${name}:${row}  ${section ? `${section}: ` : ''}${message}`);
  return [...lines, ...(refused.length > SHOWN_ROWS ? [`And ${refused.length - SHOWN_ROWS} more rows.`] : [])].join(
    '\n',
  );
}

export function requireId(id: string | undefined): void {
  if (id !== undefined && !ID.test(id))
    throw new InputError(`"${id}" can't be a survey's id. Use up to 64 letters, digits, "_", "." or "-".`);
}

/** The day of a survey's first reading, and its file's name. */
export function defaultId(plant: Plant, file: string, firstMs: number): string {
  const date = DateTime.fromMillis(firstMs, { zone: plant.site.timezone }).toFormat('yyyy-MM-dd');
  const stem = fileStem(file);
  return [...(stem.includes(date) && ID.test(stem) ? stem : `${date}-${stem}`)].slice(0, 58).join('');
}

export async function readSurvey(
  plant: Plant,
  store: Store,
  source: FileSource,
  options: ImportOptions = {},
): Promise<ReadSurvey> {
  requireId(options.id);
  const table = await readSurveyTable(plant, source, options, {
    recorded: (timeMs) => store.inputs.at(timeMs) ?? store.inputs.at(timeMs - plant.windowMs),
    image: imageReader(plant, source, options.images),
    nowMs: Date.now(),
  });
  if (table.rows.length === 0) {
    const why = refusalText(table.name, table.refused) || `${table.name} has no rows below its header.`;
    throw new InputError(`${why}\nNothing was imported.`);
  }
  return { ...table, file: basename(nameOf(source)), readings: joinPieces(plant, table.rows) };
}

/** Two tables of one name and day are two surveys if they share no section, or come in together. */
function idFor(
  plant: Plant,
  { file, readings }: ReadSurvey,
  stored: readonly SurveyReading[],
  taken: readonly string[],
): string {
  const name = defaultId(plant, file, readings[0]?.timeMs ?? 0);
  const sections = new Set(readings.map(({ section }) => section));
  for (let count = 1; ; count++) {
    const id = count === 1 ? name : `${name}-${count}`;
    if (taken.includes(id)) continue;
    const old = stored.filter(({ surveyId }) => surveyId === id);
    if (old.length === 0 || old.some(({ section }) => sections.has(section))) return id;
  }
}

const keyOf = ({ section, timeMs }: Pick<SurveyReading, 'section' | 'timeMs'>): string => `${timeMs} ${section}`;

function isStored(
  readings: ReadSurvey['readings'],
  surveyId: string,
  stored: ReadonlyMap<string, SurveyReading>,
): boolean {
  return readings.every((reading) =>
    isDeepStrictEqual(stored.get(keyOf(reading)), JSON.parse(JSON.stringify({ ...reading, surveyId }))),
  );
}

/** `taken` are the ids of the tables that came in with this one. */
export function storeSurvey(
  plant: Plant,
  store: Store,
  survey: ReadSurvey,
  wantedId?: string,
  taken: readonly string[] = [],
): Imported {
  return store.transaction(() => {
    const { file, readings, refused } = survey;
    const stored = store.surveys.readings();
    const byKey = new Map(stored.map((reading) => [keyOf(reading), reading]));
    const overlapping = readings.flatMap((reading) => byKey.get(keyOf(reading))?.surveyId ?? []);
    const twin = overlapping.slice(0, 1).find((other) => isStored(readings, other, byKey));
    const named = wantedId ?? idFor(plant, survey, stored, taken);
    const id = wantedId === undefined && twin !== undefined ? twin : named;

    const old = stored.filter(({ surveyId }) => surveyId === id);
    const sections = new Set(readings.map(({ section }) => section));
    // A refused row must not cost a section the reading that it had.
    const kept = old.filter(({ section }) => !sections.has(section) && refused.some((row) => row.section === section));
    const unchanged = twin === id && (id !== named || old.length === readings.length + kept.length);
    const fresh = readings.map((reading) => ({ surveyId: id, ...reading }));
    if (!unchanged) store.surveys.save(id, file, [...kept, ...fresh]);

    const gone = unchanged ? [] : old.filter((each) => !sections.has(each.section) && !kept.includes(each));
    const dropped = [...new Set(gone.map(({ section }) => section))];
    const superseded = [...new Set(overlapping)].filter((other) => other !== id);
    return {
      id,
      file,
      outcome: unchanged ? 'unchanged' : old.length > 0 ? 'replaced' : 'added',
      sections: sections.size,
      rows: survey.rows.length,
      refused,
      warnings: gatherWarnings(plant, fresh),
      notes: [
        ...survey.notes,
        ...(dropped.length > 0 ? [`${sectionList(dropped)}: ${DROPPED}`] : []),
        ...superseded.map((other) => `Readings of "${other}" for the same sections and times were replaced.`),
      ],
    };
  });
}

/** Importing the same table again changes nothing. Refused rows are returned, and the others are stored. */
export async function importSurvey(
  plant: Plant,
  store: Store,
  source: FileSource,
  options: ImportOptions = {},
): Promise<Imported> {
  return storeSurvey(plant, store, await readSurvey(plant, store, source, options), options.id);
}
