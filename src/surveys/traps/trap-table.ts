/** Reads a survey of traps and leaks: a row for each. */
import { parseDate } from '../../base/dates.js';
import { InputError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import { DAY_MS } from '../../base/time.js';
import { placedSections } from '../../insulation/observation.js';
import { routeOf } from '../../insulation/route.js';
import { FAILURES } from '../../physics/leak.js';
import { boilingPointK, steamAt } from '../../physics/steam.js';
import type { Line, Plant, Section } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';
import type { TrapReading } from '../../store/traps.js';
import { nameFinder, nameKey } from '../../tables/names.js';
import { quoted, type Row } from '../../tables/row.js';
import type { FileSource } from '../../tables/source.js';
import { isShifted, readTable, type WholeTable } from '../../tables/table.js';
import { findTimeColumn, isTimeName, TimeReader } from '../../tables/time-column.js';
import { Cells, RowProblem } from '../cells.js';
import { lineSteamAt } from '../line-steam.js';
import { alongSection, type SurveyTableOptions } from '../survey-table.js';
import { answerIn, kindIn, serviceIn, stateIn, TRAP_LAYOUT, type TrapColumns } from './columns.js';

export interface TrapTableOptions extends SurveyTableOptions {
  /** Of the rows that give none. */
  date?: string | undefined;
}

export type TrapRow = Omit<TrapReading, 'surveyId'>;

export interface TrapTable {
  name: string;
  rows: TrapRow[];
  refused: { row: number; item: string | null; message: string }[];
  notes: string[];
}

interface Site {
  line: Line;
  section: Section | undefined;
}

const DATE_NAME =
  /^(survey|test|inspection)(date|time)$|^date(tested|surveyed|inspected)$|^(tested|surveyed|inspected)(on)?$/;
/** A stated pressure this near the line's is the line's own steam, and not behind a reducing valve. */
const SAME_PRESSURE = 0.25;

const isDateName = (name: string): boolean => isTimeName(name) || DATE_NAME.test(nameKey(name));

function siteFinder(plant: Plant): (line: string | undefined, section: string | undefined) => Site {
  const sections = placedSections(plant);
  const lines = new Map(plant.lines.map((line) => [line.id, line]));
  const [sectionNamed, lineNamed] = [nameFinder(sections.keys()), nameFinder(lines.keys())];
  return (lineText, sectionText) => {
    const line =
      lineText === undefined && lines.size === 1 ? plant.lines[0] : lines.get(lineNamed(lineText ?? '') ?? '');
    const placed = sections.get(sectionNamed(sectionText ?? (line ? '' : (lineText ?? ''))) ?? '');
    if (placed && line && placed.line !== line)
      throw new RowProblem(`${placed.section.id} is on ${placed.line.id}, not on ${line.id}. Correct one of them.`);
    if (placed) return placed;
    if (sectionText !== undefined)
      throw new RowProblem(
        `The plant file has no section ${quoted(sectionText)}. ${suggest(sectionText, sections.keys())}`,
      );
    if (line) return { line, section: undefined };
    if (lineText === undefined) throw new RowProblem('There is neither a line nor a section. Add one.');
    throw new RowProblem(`The plant file has no line ${quoted(lineText)}. ${suggest(lineText, lines.keys())}`);
  };
}

/** Without a section, a position is from the line's head. One in words is a location. */
function placeOf(
  { line, section }: Site,
  row: Row,
  columns: TrapColumns,
): Pick<TrapRow, 'section' | 'positionM' | 'location'> {
  const inWords = /^\p{L}/u.test(columns.text(row, 'position') ?? '');
  const location =
    [columns.text(row, 'location'), inWords && columns.text(row, 'position')].filter(Boolean).join(', ') || undefined;
  const distanceM = inWords ? undefined : columns.value(row, 'position');
  if (section) return { section: section.id, positionM: alongSection(section, 'position', distanceM), location };
  if (distanceM === undefined || line.sections.length === 0) return { section: null, positionM: distanceM, location };
  const [leg, other] = routeOf(line).filter(
    ({ startM, section: { lengthM } }) => (distanceM > startM || startM === 0) && distanceM <= startM + lengthM,
  );
  if (leg && !other) return { section: leg.section.id, positionM: distanceM - leg.startM, location };
  throw new RowProblem(
    `That position is ${leg ? 'on more than one branch' : 'beyond the end'} of ${line.id}. Name the section, and measure from its start.`,
  );
}

class TrapRows {
  readonly notes = new Set<string>();
  readonly #plant: Plant;
  readonly #store: Store;
  readonly #columns: TrapColumns;
  readonly #siteOf: ReturnType<typeof siteFinder>;

  constructor(plant: Plant, store: Store, columns: TrapColumns) {
    this.#plant = plant;
    this.#store = store;
    this.#columns = columns;
    this.#siteOf = siteFinder(plant);
  }

  read(row: Row, item: string, timeMs: number): TrapRow {
    const columns = this.#columns;
    const site = this.#siteOf(columns.text(row, 'line'), columns.text(row, 'section'));
    if (site.line.fluid !== 'steam')
      throw new RowProblem(`${site.line.id} carries water, and this survey is of steam.`);
    const [kindText, stateText, serviceText] = [
      columns.text(row, 'kind'),
      columns.text(row, 'state'),
      columns.text(row, 'service'),
    ];
    const isLeak = /^(steam )?leak$/i.test(serviceText ?? '') || (!serviceText && !!columns.value(row, 'plume'));
    const kind = kindText ? kindIn(kindText) : isLeak ? 'leak' : 'trap';
    if (stateText === undefined && kind === 'trap')
      throw new RowProblem('There is no state. Write one, such as OK, BT or NT, or "leak" under "kind".');
    const state = stateText === undefined ? 'leaking' : stateIn(stateText);
    const found = { line: site.line.id, item, timeMs, kind, state, ...placeOf(site, row, columns) };
    return state in FAILURES ? { ...found, ...this.#size(row, site, found) } : found;
  }

  #size(row: Row, { line }: Site, { kind, section, timeMs }: TrapRow): Partial<TrapRow> {
    const columns = this.#columns;
    const serviceText = /^none$/i.test(columns.cell(row, 'service')) ? 'none' : columns.text(row, 'service');
    const service = kind === 'leak' || serviceText === undefined ? undefined : serviceIn(serviceText);
    const meteredText = columns.text(row, 'metered');
    const metered = meteredText === undefined ? service === 'process' : answerIn(meteredText) === 'yes';
    const index = line.sections.findIndex(({ id }) => id === section);
    const recorded = lineSteamAt(this.#plant, this.#store, line, index, timeMs);
    const stated = columns.value(row, 'pressure');
    const pressurePa = stated ?? recorded?.pressurePa;
    const backPressurePa = kind === 'trap' ? columns.value(row, 'backPressure') : undefined;
    const sizes = {
      orificeM: columns.value(row, 'orifice') || undefined,
      plumeM: columns.value(row, 'plume') || undefined,
    };
    const airK = columns.value(row, 'airTemperature') ?? (recorded?.elsewhen ? undefined : recorded?.airK);
    if (pressurePa === undefined) return { service, metered, ...sizes, airK };
    if (pressurePa <= (backPressurePa ?? this.#plant.site.atmospherePa))
      throw new RowProblem(
        'The pressure is no higher than what the steam escapes to. Check both, and gauge or absolute.',
      );
    if (stated === undefined && recorded?.elsewhen)
      this.notes.add("The record doesn't reach the survey's date, so missing pressures are those at its nearer end.");
    const isLineSteam = recorded && Math.abs(pressurePa / recorded.pressurePa - 1) < SAME_PRESSURE;
    const lineK = isLineSteam ? (recorded.temperatureK ?? 0) : 0;
    const steamK =
      columns.value(row, 'steamTemperature') ?? (lineK > (boilingPointK(pressurePa) ?? 0) ? lineK : undefined);
    if (!steamAt({ pressurePa, temperatureK: steamK }).ok)
      throw new RowProblem('There is no steam at this pressure and temperature. Check both.');
    const pressureFrom = stated === undefined ? 'record' : 'table';
    return { service, metered, ...sizes, pressurePa, pressureFrom, backPressurePa, steamK, airK };
  }
}

/** Gives a row's time, or what is wrong with it. */
async function timesOf(plant: Plant, table: WholeTable, { date, dateOrder }: TrapTableOptions) {
  const zone = plant.site.timezone;
  const givenMs = date === undefined ? undefined : parseDate(date, zone);
  if (givenMs === null) throw new InputError(`The survey's date "${date}" is not a date. Write it as 2026-03-01.`);
  // Other dates, such as that of a trap's installation, are not the survey's.
  const column = findTimeColumn(table, ({ name }) => !isDateName(name));
  if (!column && givenMs === undefined)
    throw new InputError(
      `${table.name}: When was this survey made? Add a column "date", or give the date with --date.`,
    );
  const reader = column && (await TimeReader.open(table, column, { zone, dateOrder }));
  const read = (row: Row): number | string =>
    reader && column.textOf(row).trim() !== ''
      ? reader.read(row)
      : (givenMs ?? 'There is no date. Add it, or give one with --date.');
  return { read, columns: column?.columns ?? [] };
}

function requireColumns(plant: Plant, table: WholeTable, columns: TrapColumns): void {
  const missing = [
    columns.has('tag') ? [] : '"id"',
    columns.has('line') || columns.has('section') || plant.lines.length === 1 ? [] : '"line" or "section"',
    columns.has('state') || columns.has('plume') || columns.has('kind') ? [] : '"state" or "plume [m]"',
  ].flat();
  if (missing.length === 0) return;
  const found = table.columns.slice(0, 12).map(({ heading }) => quoted(heading));
  throw new InputError(
    `${table.name}: A survey of traps and leaks needs a column ${missing.join(', and a column ')}. This one has ${found.join(', ')}.`,
  );
}

/** A mistake that concerns the whole table is thrown. One that concerns a row refuses only that row. */
export async function readTrapTable(
  plant: Plant,
  store: Store,
  source: FileSource,
  options: TrapTableOptions,
  nowMs: number,
): Promise<TrapTable> {
  const table = await readTable(source, { ...options, knows: (name) => TRAP_LAYOUT.knows(name) || isDateName(name) });
  const columns = new Cells(table, TRAP_LAYOUT, plant.site.atmospherePa);
  requireColumns(plant, table, columns);
  const times = await timesOf(plant, table, options);
  const rows = new TrapRows(plant, store, columns);
  const unused = columns.unused().filter((column) => !times.columns.some((each) => each === column));
  const notes =
    unused.length > 0 ? [`Columns that are not used: ${unused.map(({ heading }) => quoted(heading)).join(', ')}.`] : [];
  const read: TrapTable = { name: table.name, rows: [], refused: [], notes };
  const firstRows = new Map<string, number>();
  for (const row of table.rows) {
    const item = columns.text(row, 'tag');
    const isFilled = (name: 'state' | 'line' | 'section' | 'plume'): boolean => {
      const cell = columns.text(row, name);
      return cell !== undefined && !TRAP_LAYOUT.knows(cell.replace(/\s*[[(].*/, ''));
    };
    const isNamed = item !== undefined && !/^(sub|grand )?(total|sum)/i.test(item);
    // A footer, a subheading, or the header once more after a page break.
    if (!isFilled('state') && !isFilled('line') && !isFilled('section') && !(isNamed && isFilled('plume'))) {
      notes.push(`Row ${row.line} has no line, section or state, and is left out.`);
      continue;
    }
    try {
      if (isShifted(table, row))
        throw new RowProblem('The row has more cells than the header. Put quotes around cells with commas.');
      if (item === undefined) throw new RowProblem('There is no id. Add one, so that the repair can be marked.');
      const timeMs = times.read(row);
      if (typeof timeMs === 'string') throw new RowProblem(timeMs);
      if (timeMs > nowMs + DAY_MS)
        throw new RowProblem('The date is in the future. Check it, and the order of day and month.');
      const reading = rows.read(row, item, timeMs);
      const key = `${reading.line} ${timeMs} ${nameKey(item)}`;
      if (firstRows.has(key)) throw new RowProblem(`Row ${firstRows.get(key)} has the same id. Give each its own.`);
      firstRows.set(key, row.line);
      read.rows.push(reading);
    } catch (error) {
      if (!(error instanceof RowProblem)) throw error;
      read.refused.push({ row: row.line, item: item ?? null, message: error.message.trim() });
    }
  }
  notes.push(...rows.notes);
  return read;
}
