/** Reads a survey table: a row for each piece of a section. */

import { InputError } from '../base/errors.js';
import { suggest } from '../base/suggest.js';
import { DAY_MS } from '../base/time.js';
import { observationOf, type Placed, placedSections } from '../insulation/observation.js';
import { supportAreaM2 } from '../insulation/parts.js';
import type { PieceReading } from '../insulation/pieces.js';
import type { Piece } from '../insulation/reading.js';
import type { WindowInputs } from '../monitor/windows/inputs.js';
import { isUnderground } from '../physics/laying.js';
import { lossPerMetreW, surfaceLoss } from '../physics/section.js';
import type { Plant, Section } from '../plant/plant.js';
import type { DateOrder } from '../tables/dates.js';
import type { GridOptions } from '../tables/grid.js';
import { nameFinder } from '../tables/names.js';
import { quoted, type Row } from '../tables/row.js';
import type { FileSource } from '../tables/source.js';
import { isShifted, readTable, type WholeTable } from '../tables/table.js';
import { findTimeColumn, TimeReader } from '../tables/time-column.js';
import { inCelsius } from '../thermogram/thermogram.js';
import { Cells, RowProblem } from './cells.js';
import { isSurveyColumn, knowsColumn, MEASURES, SURVEY_LAYOUT, type SurveyColumns } from './columns.js';
import type { ReadingConditions } from './conditions.js';
import { conditionsOf } from './conditions.js';
import type { ImageReader } from './images.js';

export interface SurveyTableOptions extends GridOptions {
  dateOrder?: DateOrder | undefined;
}

export interface RefusedRow {
  /** The line of the file, or the row of the sheet. */
  row: number;
  section: string | null;
  message: string;
}

export interface SurveyTable {
  name: string;
  rows: PieceReading[];
  refused: RefusedRow[];
  notes: string[];
}

/** What a table's rows are completed from. */
export interface Lookups {
  recorded(timeMs: number): WindowInputs | undefined;
  image: ImageReader;
  nowMs: number;
}

/** Why no insulation resistance follows from a reading, if none does. */
function impossibility(plant: Plant, section: Section, row: PieceReading): string | undefined {
  const { surfaceK } = row.piece;
  const ambient = isUnderground(section.laying) ? 'ground' : 'air';
  const surface = `The surface (${inCelsius(surfaceK)})`;
  if (surfaceK <= row.airK + 1e-9) {
    const how = surfaceK < row.airK - 1e-9 ? 'colder than' : 'no warmer than';
    return `${surface} is ${how} the ${ambient} (${inCelsius(row.airK)}). Check both; a shiny jacket may be mirroring the sky.`;
  }
  if (surfaceK > row.fluidK + 1e-9)
    return `${surface} is hotter than the fluid inside (${inCelsius(row.fluidK)}). Check both, and the camera's emissivity.`;
  const { around } = observationOf(plant, section, { ...row, surfaceK });
  return lossPerMetreW(surfaceLoss(section, surfaceK, around, plant.convection)) > 0
    ? undefined
    : `${surface} would gain heat from its surroundings (${inCelsius(row.radiantK)}). Check the radiant temperature.`;
}

function isRaining(written: string | undefined): boolean | undefined {
  if (written === undefined) return undefined;
  if (/^(no?|false|dry|0+([.,]0*)?)$/i.test(written)) return false;
  if (/^(y(es)?|true|wet|rain|snow|drizzle|x|\d*[.,]?\d+)$/i.test(written)) return true;
  throw new RowProblem(`rain is ${quoted(written)}. Write yes or no.`);
}

async function pieceOf(row: Row, columns: SurveyColumns, lookups: Lookups): Promise<Piece> {
  const surfaceK = columns.value(row, 'surfaceTemperature');
  if (surfaceK !== undefined) return { surfaceK, emissivity: columns.value(row, 'emissivity') };
  const image = columns.text(row, 'image');
  if (image === undefined) throw new RowProblem('There is neither a surfaceTemperature nor an image. Add one.');
  return lookups.image(image, row, columns);
}

/** A tape measure and a drawing differ by a little. */
const LENGTH_TOLERANCE = 1.02;

function placeOf(section: Section, row: Row, columns: SurveyColumns): Pick<Piece, 'positionM' | 'lengthM'> {
  const [positionM, lengthM] = (['position', 'pieceLength'] as const).map((name) =>
    alongSection(section, name, columns.value(row, name)),
  );
  return { positionM, lengthM };
}

/** A distance that must fit in a section. */
export function alongSection({ id, lengthM }: Section, name: string, valueM: number | undefined): number | undefined {
  if (valueM === undefined || valueM <= lengthM * LENGTH_TOLERANCE) return valueM && Math.min(valueM, lengthM);
  const metres = (value: number): string => `${Number(value.toFixed(1))} m`;
  throw new RowProblem(
    `The ${name} is ${metres(valueM)}, but ${id} is only ${metres(lengthM)} long. Measure it from the section's start.`,
  );
}

function supportOf(
  section: Section,
  row: Row,
  columns: SurveyColumns,
  { airK, fluidK }: ReadingConditions,
): Piece['support'] {
  const surfaceK = columns.value(row, 'supportTemperature');
  if (surfaceK === undefined) return undefined;
  const areaM2 = columns.value(row, 'supportArea');
  if (isUnderground(section.laying))
    throw new RowProblem('A supportTemperature is for pipes in the air. Leave it empty.');
  if (surfaceK < airK || surfaceK > fluidK)
    throw new RowProblem(
      `The support (${inCelsius(surfaceK)}) must lie between the air (${inCelsius(airK)}) and the fluid (${inCelsius(fluidK)}). Check all three.`,
    );
  if ((areaM2 ?? supportAreaM2(section)) === undefined)
    throw new RowProblem(
      'A supportTemperature needs the bare area of one support. Add a column "supportArea [m²]", or "area" to the "supports" of the section.',
    );
  return { surfaceK, areaM2 };
}

async function readRow(
  plant: Plant,
  placed: Placed,
  timeMs: number,
  row: Row,
  columns: SurveyColumns,
  lookups: Lookups,
): Promise<PieceReading> {
  const conditions = conditionsOf(plant, placed, timeMs, (name) => columns.value(row, name), lookups.recorded(timeMs));
  const reading: PieceReading = {
    section: placed.section.id,
    timeMs,
    piece: {
      ...(await pieceOf(row, columns, lookups)),
      ...placeOf(placed.section, row, columns),
      support: supportOf(placed.section, row, columns, conditions),
    },
    surfaceUncertaintyK: columns.value(row, 'surfaceUncertainty') ?? plant.surveys.uncertainty.surfaceTemperature,
    ...conditions,
    raining: isRaining(columns.text(row, 'rain')) ?? conditions.raining,
    clearSky: /^(clear|cloudless)/i.test(columns.text(row, 'sky') ?? ''),
  };
  const problem = impossibility(plant, placed.section, reading);
  if (problem) throw new RowProblem(problem);
  return reading;
}

async function openColumns(
  plant: Plant,
  table: WholeTable,
  options: SurveyTableOptions,
): Promise<{ columns: SurveyColumns; times: TimeReader; notes: string[] }> {
  const columns = new Cells(table, SURVEY_LAYOUT, plant.site.atmospherePa);
  const time = findTimeColumn(table, ({ name }) => isSurveyColumn(name));
  const missing = [
    time ? [] : '"time"',
    columns.has('section') ? [] : '"section"',
    columns.has('surfaceTemperature') || columns.has('image') ? [] : '"surfaceTemperature [°C]" or "image"',
  ].flat();
  if (!time || missing.length > 0) {
    const found = table.columns.slice(0, 12).map(({ heading }) => quoted(heading));
    throw new InputError(
      `${table.name}: A survey table needs a column ${missing.join(', and a column ')}. This one has ${found.join(', ')}.`,
    );
  }
  const notes = columns
    .unused()
    .filter((column) => !time.columns.includes(column))
    .map(({ heading, name }) => {
      const hint = suggest(name, Object.keys(MEASURES));
      return `The column ${quoted(heading)} is not used.${hint.endsWith('?') ? ` ${hint}` : ''}`;
    });
  const times = await TimeReader.open(table, time, { zone: plant.site.timezone, dateOrder: options.dateOrder });
  const written = table.rows.flatMap((row) => times.written(row) ?? []);
  if (written.length > 0 && written.every(({ wallMs }) => wallMs % DAY_MS === 0))
    notes.push(
      "Every row is read as taken at midnight. If that is not so, add the time of day: daylight and the record's weather depend on it.",
    );
  return { columns, times, notes };
}

/** A mistake that concerns the whole table is thrown. One that concerns a row refuses only that row. */
export async function readSurveyTable(
  plant: Plant,
  source: FileSource,
  options: SurveyTableOptions,
  lookups: Lookups,
): Promise<SurveyTable> {
  const table = await readTable(source, { ...options, knows: knowsColumn });
  const { columns, times, notes } = await openColumns(plant, table, options);
  const sections = placedSections(plant);
  const sectionNamed = nameFinder(sections.keys());
  const read: SurveyTable = { name: table.name, rows: [], refused: [], notes };
  for (const row of table.rows) {
    const written = columns.text(row, 'section') ?? '';
    const placed = sections.get(sectionNamed(written) ?? '');
    const timeMs = times.read(row);
    // A footer, or the header once more after a page break.
    if (!placed && typeof timeMs === 'string' && (written === '' || isSurveyColumn(written))) {
      read.notes.push(`Row ${row.line} has neither a time nor a section, and is left out.`);
      continue;
    }
    try {
      if (isShifted(table, row))
        throw new RowProblem('The row has more cells than the header. Put quotes around cells with commas.');
      if (!placed)
        throw new RowProblem(`The plant file has no section ${quoted(written)}. ${suggest(written, sections.keys())}`);
      if (typeof timeMs === 'string') throw new RowProblem(timeMs);
      const reading = await readRow(plant, placed, timeMs, row, columns, lookups);
      const { name, warnings = [] } = reading.piece.image ?? {};
      read.rows.push(reading);
      read.notes.push(...warnings.map((warning) => `Row ${row.line}, ${name}: ${warning}`));
    } catch (error) {
      if (!(error instanceof RowProblem)) throw error;
      read.refused.push({ row: row.line, section: placed?.section.id ?? null, message: error.message.trim() });
    }
  }
  const ahead = read.rows.filter(({ timeMs }) => timeMs > lookups.nowMs + DAY_MS).length;
  if (ahead > 0)
    read.notes.push(
      `Rows dated in the future: ${ahead}. They count as newer than any real survey; if the date is a slip, remove this survey and import it again.`,
    );
  return read;
}
