import { iso } from '../../base/time.js';
import { type Plant, scaled, type Tag } from '../../plant/plant.js';
import type { DateOrder } from '../../tables/dates.js';
import { DoubledHour } from '../../tables/doubled-hour.js';
import { type Knows, knownCells } from '../../tables/header.js';
import type { Row } from '../../tables/row.js';
import { cellOf, type Table } from '../../tables/table.js';
import { isTimeName, type TimeReader } from '../../tables/time-column.js';
import { bareUnit, looksLikeUnit } from '../../tables/unit-names.js';
import { CellReader } from './cell-reader.js';
import type { ColumnOptions } from './choices.js';
import { type Convert, converterFor, isSameUnit } from './file-units.js';
import type { Block, ValueColumn } from './layout.js';
import type { Quality } from './quality.js';
import type { RowWatch, StationFinder } from './stations.js';
import type { StrayFinder } from './strays.js';
import type { Example, HistorySummary, SkipReason } from './summary.js';
import type { TagNames } from './tag-names.js';
import { FIRST_ROWS, type FirstRow } from './understanding.js';

export interface ReadingOptions extends ColumnOptions {
  nowMs: number;
  /** Of times that name no zone. Default: the site's. */
  timezone?: string | undefined;
  dateOrder?: DateOrder | undefined;
  /** The only words or codes of a quality column that are good. */
  goodQuality?: readonly string[] | undefined;
  /** Take every value to be in its tag's unit, whatever the file says. */
  ignoreUnits?: boolean | undefined;
}

/** What the tables of one file share. */
export interface Import {
  plant: Plant;
  names: TagNames;
  knows: Knows;
  options: ReadingOptions;
  /** Later rows are skipped. */
  latestMs: number;
  summary: HistorySummary;
  strays: StrayFinder;
  stations: StationFinder;
  push(tag: string, timeMs: number, value: number): void;
}

export interface Judged {
  column: ValueColumn;
  qualities: Quality[];
}

/** What the blocks of one table share. */
export interface Sheet {
  table: Table;
  /** The tag that a row of a long table names. */
  tagOf(written: string): Tag | undefined;
  watch: RowWatch;
  firstRows: FirstRow[];
}

interface Reading extends Judged {
  tag: Tag;
  cells: CellReader;
  /** Of the column of maximums. */
  highs: CellReader | undefined;
  /** The tag's limits, which don't bound a totalizer's count. */
  min: number;
  max: number;
  /** Its tag has been seen, and its numbers need no conversion. */
  isPlain: boolean;
}

/** The values that go with one row's time, and their series through the doubled hour. */
interface Track {
  readings: Reading[];
  hour: DoubledHour<Row>;
}

/** Earlier times are a logger's unset clock or an empty date. */
const EARLIEST_MS = Date.UTC(1980, 0, 7);

export class BlockReader {
  readonly #job: Import;
  readonly #table: Table;
  readonly #sheet: Sheet;
  readonly #block: Block;
  readonly #times: TimeReader;
  readonly #columns: Judged[];
  /** A wide table has one. A long one has one for each tag and unit, by their spelling; null for an unknown tag. */
  readonly #tracks = new Map<string, Track | null>();

  constructor(job: Import, sheet: Sheet, block: Block, times: TimeReader, columns: Judged[]) {
    this.#job = job;
    this.#table = sheet.table;
    this.#sheet = sheet;
    this.#block = block;
    this.#times = times;
    this.#columns = columns;
  }

  /** Why the row gave no sample, if it didn't. A row in the doubled hour waits for `finish`. */
  read(row: Row): SkipReason | undefined {
    const moments = this.#times.momentsOf(row);
    if (moments === 'unreadable') return 'unreadable-time';
    const track = this.#trackOf(row);
    if (!track) return 'unknown-tag';
    if (moments === 'skipped-hour') return moments;
    if (moments.length > 1) {
      track.hour.hold(moments, row);
      return undefined;
    }
    track.hour.see(moments[0] as number);
    return this.#push(track, row, moments[0] as number);
  }

  /** Places the rows of the doubled hour, and returns those that gave no sample after all. */
  finish(): [Row, SkipReason][] {
    return [...this.#tracks.values()].flatMap((track) => {
      if (!track) return [];
      const same = (a: Row, b: Row): boolean =>
        track.readings.every(({ column: { value, maximum, qualities } }) =>
          [value, maximum, ...qualities].every((column) => cellOf(a, column) === cellOf(b, column)),
        );
      return track.hour.place(same).flatMap((placed): [Row, SkipReason][] => {
        if (placed.timeMs !== undefined && placed.guessed) {
          this.#job.summary.notes.add(
            `${this.#table.name} has the doubled hour of autumn only once, and it is taken as the first. If the file doesn't follow daylight saving, replay it with --timezone.`,
          );
        }
        const reason = placed.timeMs === undefined ? 'doubled-hour' : this.#push(track, placed.item, placed.timeMs);
        return reason ? [[placed.item, reason]] : [];
      });
    });
  }

  hasTime(row: Row): boolean {
    return this.#times.written(row) !== undefined;
  }

  /** How many of the block's values the row holds. */
  valuesIn(row: Row): number {
    return this.#columns.filter(({ column }) => cellOf(row, column.value) !== '').length;
  }

  /** Whether the row has a heading where its time should be, and is no repeat of a title. */
  namesTime(row: Row): boolean {
    const [column] = this.#times.column.columns;
    const cell = cellOf(row, column);
    if (cell === '' || this.#table.titles.some((title) => cellOf(title, column) === cell)) return false;
    return cell === column.heading || knownCells({ ...row, cells: [cell] }, isTimeName) > 0;
  }

  /** Whether the row holds other units than the header gave. */
  changesUnit(row: Row): boolean {
    if (this.#job.options.ignoreUnits) return false;
    return this.#columns.some(({ column: { tag, value } }) => {
      const cell = cellOf(row, value);
      return (looksLikeUnit(bareUnit(cell)) || /^\[\p{L}.*\]$/u.test(cell)) && !isSameUnit(tag, cell, value.unit);
    });
  }

  /** Whether it is a long table's row for one of the plant's tags. */
  namesTag(row: Row): boolean {
    return this.#job.names.tagOf(cellOf(row, this.#block.tagColumn)) !== undefined;
  }

  exampleOf(row: Row, reason?: SkipReason): Example {
    const byTag = this.#block.tagColumn && (reason === 'unknown-tag' || reason === 'not-data');
    const text = byTag ? cellOf(row, this.#block.tagColumn) : this.#times.column.textOf(row);
    // A copy, since a slice would keep its whole piece of the file in memory.
    return { file: this.#table.name, line: row.line, text: [...text.slice(0, 60)].join('') };
  }

  #trackOf(row: Row): Track | null {
    const { tagColumn, unitColumn } = this.#block;
    const name = cellOf(row, tagColumn);
    const unit = cellOf(row, unitColumn);
    const key = unit === '' ? name : `${name}\n${unit}`;
    let track = this.#tracks.get(key);
    if (track === undefined) {
      const named = tagColumn && this.#sheet.tagOf(name);
      if (tagColumn && !named) this.#job.summary.unknownTag(name);
      track = tagColumn && !named ? null : { readings: this.#readingsOf(named, unit), hour: new DoubledHour() };
      if (track || this.#tracks.size < 100_000) this.#tracks.set(key, track);
    }
    return track;
  }

  #readingsOf(named: Tag | undefined, unit: string): Reading[] {
    const { plant, options, summary } = this.#job;
    return this.#columns.map(({ column, qualities }) => {
      const tag = (column.tag ?? named) as Tag;
      const converter = (written: string): Convert =>
        options.ignoreUnits ? undefined : converterFor(plant, tag, written, this.#table.name, summary.notes);
      const { value, maximum } = column;
      const cells = new CellReader(this.#table, value, tag, unit || (value.unit ?? ''), converter);
      const highs =
        maximum && new CellReader(this.#table, maximum, tag, unit || (maximum.unit ?? value.unit ?? ''), converter);
      const [min, max] = tag.totalizer ? [-Number.MAX_VALUE, Number.MAX_VALUE] : [tag.min, tag.max];
      return { tag, column, qualities, cells, highs, min, max, isPlain: false };
    });
  }

  #push({ readings }: Track, row: Row, timeMs: number): SkipReason | undefined {
    const { summary, strays, latestMs, push } = this.#job;
    if (timeMs < EARLIEST_MS) return 'too-old';
    if (timeMs > latestMs) return 'future';
    const shown = this.#sheet.firstRows.length < FIRST_ROWS ? ([] as FirstRow['values']) : undefined;
    const { numbers } = this.#table;
    const watch = this.#sheet.watch(row, timeMs);
    let count = 0;
    let good = 0;
    for (const reading of readings) {
      const { tag, column, qualities } = reading;
      const text = row.cells[column.value.index] ?? '';
      const flag = qualities.length === 0 ? undefined : badQuality(qualities, row);
      if (reading.isPlain && flag === undefined && !shown) {
        // Nearly every value of a large file goes this way. Adding 0 turns −0 into 0.
        const value = numbers.read(text, row.line) + 0;
        if (value >= reading.min && value <= reading.max) {
          push(tag.name, timeMs, value);
          watch?.(tag.name, value);
          count++;
          good++;
          continue;
        }
      }
      // In a wide table an empty cell is a tag with nothing new to say; a long one has no row for that.
      if (text === '' && column.tag && flag === undefined && cellOf(row, column.maximum) === '') continue;
      const single = flag === undefined ? reading.cells.read(text, row.line) : Number.NaN;
      const value = (reading.highs ? withMaximum(reading, single, row) : single) + 0;
      const isGood = value >= reading.min && value <= reading.max;
      if (isGood) good++;
      else this.#drop(reading, row, value, flag);
      if (isGood) watch?.(tag.name, value);
      shown?.push({ tag: tag.name, written: text, value: isGood ? scaled(tag, value) : null, unit: tag.unit.symbol });
      // An impossible value is kept as it came, so that it counts once the tag's unit or limits are corrected.
      push(tag.name, timeMs, value);
      summary.tagsSeen.add(tag.name);
      reading.isPlain = reading.cells.isDirect && !reading.highs;
      count++;
    }
    if (count === 0) return 'no-values';
    if (shown)
      this.#sheet.firstRows.push({
        line: row.line,
        written: this.#times.column.textOf(row),
        time: iso(timeMs),
        values: shown,
      });
    summary.samples += count;
    summary.goodSamples += good;
    strays.see(timeMs, summary, count, good, () => this.exampleOf(row));
    return undefined;
  }

  #drop({ tag, column, highs }: Reading, row: Row, value: number, flag: string | undefined): void {
    const { summary } = this.#job;
    const cells = [cellOf(row, column.value), ...(highs ? [cellOf(row, column.maximum)] : [])];
    const text = flag === undefined ? cells.join(' to ') || 'empty' : `quality ${flag}`;
    if (Number.isNaN(value)) summary.countBad(text);
    const reason = flag !== undefined ? 'quality' : Number.isNaN(value) ? 'not-a-number' : 'impossible';
    summary.drop(reason, () => ({ ...this.exampleOf(row), text: `${tag.name} ${[...text.slice(0, 60)].join('')}` }));
  }
}

/** The first of a row's qualities that is not good. */
function badQuality(qualities: readonly Quality[], row: Row): string | undefined {
  for (const { column, isGood } of qualities) {
    const cell = cellOf(row, column);
    if (!isGood(cell)) return cell;
  }
  return undefined;
}

/** The mean of a pair, but never one that hides an impossible half. Of a count, the later one. */
function withMaximum({ tag, column, highs, min, max }: Reading, low: number, row: Row): number {
  const high = highs?.read(cellOf(row, column.maximum), row.line) ?? Number.NaN;
  if (!(low >= min && low <= max)) return low;
  return tag.totalizer || !(high >= min && high <= max) ? high : Number(((low + high) / 2).toPrecision(12));
}
