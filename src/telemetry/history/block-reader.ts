/** Turns the rows of one block of columns into samples. */

import { MINUTE_MS } from '../../base/time.js';
import type { Plant, Tag } from '../../plant/plant.js';
import { ORDER_NAMES } from '../../tables/date-order.js';
import { type DateOrder, ordersOf, parseTime } from '../../tables/dates.js';
import { DoubledHour } from '../../tables/doubled-hour.js';
import { knownCells } from '../../tables/header.js';
import type { Row } from '../../tables/row.js';
import { cellOf, type Table } from '../../tables/table.js';
import { isTimeName, type TimeColumn, TimeReader } from '../../tables/time-column.js';
import { bareUnit, looksLikeUnit } from '../../tables/unit-names.js';
import { type Convert, converterFor, isSameUnit } from './file-units.js';
import type { Layout, TagNames, ValueColumn } from './layout.js';
import { type IsGood, qualityReader } from './quality.js';
import type { StrayFinder } from './strays.js';
import type { Example, HistorySummary, SkipReason } from './summary.js';

export interface ReadingOptions {
  /** Of times that name no zone. Default: the site's. */
  timezone?: string | undefined;
  dateOrder?: DateOrder | undefined;
  /** The only words or codes of a quality column that are good. */
  goodQuality?: readonly string[] | undefined;
  /** Take every value to be in its tag's unit, whatever the file says. */
  ignoreUnits?: boolean | undefined;
}

/** What the tables of one import share. */
export interface Import {
  plant: Plant;
  names: TagNames;
  options: ReadingOptions;
  /** Later rows are skipped. */
  latestMs: number;
  summary: HistorySummary;
  strays: StrayFinder;
  push(tag: string, timeMs: number, value: number): void;
}

interface Judged {
  column: ValueColumn;
  isGood: IsGood | undefined;
}

interface Reading extends Judged {
  tag: Tag;
  convert: Convert;
  seen: boolean;
}

/** The values that go with one row's time, and their series through the doubled hour. */
interface Track {
  readings: Reading[];
  hour: DoubledHour<Row>;
}

/** Earlier times are a logger's unset clock or an empty date. */
const EARLIEST_MS = Date.UTC(1980, 0, 7);

/** WinCC's serial day shows the order of a date that could be read two ways. */
function orderBySerial(table: Table, { serialColumn }: Layout, time: TimeColumn): DateOrder | undefined {
  const fitting = (row: Row): DateOrder[] => {
    const serial = parseTime(String(table.numbers.read(cellOf(row, serialColumn), row.line) / 1e6));
    const text = time.textOf(row);
    const agrees = (order: DateOrder): boolean =>
      Math.abs((parseTime(text, order)?.wallMs ?? Number.NaN) - (serial?.wallMs ?? Number.NaN)) < MINUTE_MS;
    return ordersOf(text).filter(agrees);
  };
  return serialColumn && table.head.map(fitting).find((orders) => orders.length === 1)?.[0];
}

export class BlockReader {
  readonly #job: Import;
  readonly #table: Table;
  readonly #layout: Layout;
  readonly #times: TimeReader;
  readonly #columns: Judged[];
  /** A wide table has one. A long one has one for each tag and unit, by their spelling; null for an unknown tag. */
  readonly #tracks = new Map<string, Track | null>();

  private constructor(job: Import, table: Table, layout: Layout, times: TimeReader, columns: Judged[]) {
    this.#job = job;
    this.#table = table;
    this.#layout = layout;
    this.#times = times;
    this.#columns = columns;
  }

  static async open(
    job: Import,
    table: Table,
    layout: Layout,
    time: TimeColumn,
    values: ValueColumn[],
  ): Promise<BlockReader> {
    const { plant, options, summary } = job;
    const zone = options.timezone ?? plant.site.timezone;
    const dateOrder = options.dateOrder ?? orderBySerial(table, layout, time);
    const times = await TimeReader.open(table, time, { zone, isZoneChosen: options.timezone !== undefined, dateOrder });
    if (times.order && !options.dateOrder)
      summary.notes.add(`The dates of ${table.name} are ${ORDER_NAMES[times.order]}.`);
    const qualities = new Map<unknown, IsGood>();
    for (const { quality } of values) {
      if (quality && !qualities.has(quality))
        qualities.set(quality, await qualityReader(table, quality, options.goodQuality, summary.notes));
    }
    const columns = values.map((column) => ({ column, isGood: qualities.get(column.quality) }));
    return new BlockReader(job, table, layout, times, columns);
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
        track.readings.every(({ column: { value, quality } }) =>
          [value, quality].every((column) => cellOf(a, column) === cellOf(b, column)),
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

  hasValues(row: Row): boolean {
    return this.#columns.some(({ column }) => cellOf(row, column.value) !== '');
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
    return this.#job.names.tagOf(cellOf(row, this.#layout.tagColumn)) !== undefined;
  }

  exampleOf(row: Row, reason?: SkipReason): Example {
    const byTag = this.#layout.tagColumn && (reason === 'unknown-tag' || reason === 'not-data');
    const text = byTag ? cellOf(row, this.#layout.tagColumn) : this.#times.column.textOf(row);
    // A copy, since a slice would keep its whole piece of the file in memory.
    return { file: this.#table.name, line: row.line, text: [...text.slice(0, 60)].join('') };
  }

  #trackOf(row: Row): Track | null {
    const { tagColumn, unitColumn } = this.#layout;
    const name = cellOf(row, tagColumn);
    const unit = cellOf(row, unitColumn);
    const key = unit === '' ? name : `${name}\n${unit}`;
    let track = this.#tracks.get(key);
    if (track === undefined) {
      const named = tagColumn && this.#job.names.tagOf(name);
      if (tagColumn && !named) this.#job.summary.unknownTag(name);
      track = tagColumn && !named ? null : { readings: this.#readingsOf(named, unit), hour: new DoubledHour() };
      if (track || this.#tracks.size < 100_000) this.#tracks.set(key, track);
    }
    return track;
  }

  #readingsOf(named: Tag | undefined, unit: string): Reading[] {
    const { plant, options, summary } = this.#job;
    return this.#columns.map(({ column, isGood }) => {
      const tag = (column.tag ?? named) as Tag;
      const written = options.ignoreUnits ? '' : unit || (column.value.unit ?? '');
      const convert = converterFor(plant, tag, written, this.#table.name, summary.notes);
      return { tag, column, convert, isGood, seen: false };
    });
  }

  #push({ readings }: Track, row: Row, timeMs: number): SkipReason | undefined {
    const { summary, strays, latestMs, push } = this.#job;
    if (timeMs < EARLIEST_MS) return 'too-old';
    if (timeMs > latestMs) return 'future';
    const { numbers } = this.#table;
    let count = 0;
    for (const reading of readings) {
      const { tag, column, convert, isGood } = reading;
      const text = row.cells[column.value.index] ?? '';
      const flagged = isGood !== undefined && !isGood(cellOf(row, column.quality));
      // In a wide table an empty cell is a tag with nothing new to say; a long one has no row for that.
      if (text === '' && column.tag && !flagged) continue;
      const value = flagged ? Number.NaN : numbers.read(text, row.line);
      if (Number.isNaN(value)) summary.countBad(flagged ? `quality ${cellOf(row, column.quality)}` : text || 'empty');
      // Adding 0 turns −0 into 0.
      push(tag.name, timeMs, (convert ? convert(value) : value) + 0);
      if (!reading.seen) summary.tagsSeen.add(tag.name);
      reading.seen = true;
      count++;
    }
    if (count === 0) return 'no-values';
    summary.samples += count;
    strays.see(timeMs, count, () => this.exampleOf(row));
    return undefined;
  }
}
