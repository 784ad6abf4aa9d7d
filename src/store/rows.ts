/**
 * Rows of numbers over time, in named series: each line's windows and hours, and the site's inputs. A row is written to
 * `recent` on its own, and later packed with its neighbours into a block in `packed`. A recent row takes the place of
 * the packed one that starts at the same time. A whole day that is added in one transaction goes straight into a block.
 * Packing changes no bit of any number, so no reader can tell the two apart.
 */

import { randomInt } from 'node:crypto';
import type { Statement } from 'better-sqlite3';
import { LRUCache } from 'lru-cache';
import { sumOf } from '../base/statistics.js';
import { ALL_TIME, DAY_MS, type Span } from '../base/time.js';
import type { Work } from '../base/work.js';
import { Block, type Part, packBlock, readRow, type Stored, storeRow } from './block.js';
import type { Db } from './database.js';

export type RowKind = 'inputs' | 'windows' | 'hours';

export interface Row extends Span {
  parts: Part[];
}

/** Rows of one length, without a gap and within one day of UTC. `lastMs` is the start of the last. */
interface Run {
  startMs: number;
  lastMs: number;
  stepMs: number;
}

/** The stamp changes with the block's content. */
type BlockRun = Run & { id: number; stamp: number };

/** What a transaction knows of one kind of rows: each series' last, how often it has written, and the days that it has begun. */
interface Known {
  lasts: Map<string, Span | undefined>;
  writes: number;
  begun: Map<string, Row[]>;
}

const TABLES = ['recent', 'packed'];
/** A block ends after this many rows or numbers, so that packing one takes about a tenth of a second at most. */
const MOST = { rows: 360, numbers: 600_000 };
/** How many recent rows are read at a time. */
const PAGE = 50;

const OF_SERIES = 'kind = @kind AND series = @series';
const inBoth = (...queries: string[]): string =>
  TABLES.flatMap((table) =>
    queries.map((query) => `SELECT * FROM (SELECT startMs, lastMs, stepMs FROM ${table} WHERE ${query})`),
  ).join(' UNION ALL ');
const FROM = `${OF_SERIES} AND lastMs >= @timeMs ORDER BY lastMs LIMIT 1`;
const RUNS_FROM = inBoth(FROM);
const RUNS_AROUND = inBoth(FROM, `${OF_SERIES} AND lastMs < @timeMs ORDER BY lastMs DESC LIMIT 1`);
const NEXT_BLOCK = `SELECT id, stamp, startMs, lastMs, stepMs FROM packed WHERE ${FROM}`;
const RECENT = `SELECT startMs, stepMs, labels, data FROM recent
  WHERE ${OF_SERIES} AND lastMs >= @startMs AND lastMs < @endMs ORDER BY lastMs`;
const [FIRST_RECENT, PAGE_OF_RECENT] = [`${RECENT} LIMIT 1`, `${RECENT} LIMIT ${PAGE}`];
const INTO_RECENT = 'INTO recent VALUES (?, ?, ?, ?, ?, ?, ?)';
const INSERT = { REPLACE: `INSERT OR REPLACE ${INTO_RECENT}`, IGNORE: `INSERT OR IGNORE ${INTO_RECENT}` };
const SERIES_AT = `SELECT series FROM recent WHERE kind = @kind AND lastMs = @timeMs UNION ALL
  SELECT series FROM packed INDEXED BY packed_by_time WHERE kind = @kind AND lastMs >= @timeMs AND lastMs < @timeMs + ${DAY_MS}
    AND startMs <= @timeMs AND (@timeMs - startMs) % stepMs = 0`;

const startFrom = ({ startMs, stepMs }: Run, timeMs: number): number =>
  startMs + stepMs * Math.max(Math.ceil((timeMs - startMs) / stepMs), 0);

const startUpTo = ({ startMs, lastMs, stepMs }: Run, timeMs: number): number =>
  Math.min(startMs + stepMs * Math.floor((timeMs - startMs) / stepMs), lastMs);

export class Rows {
  readonly #db: Db;
  readonly #kind: RowKind;
  /** The blocks that were read last, by stamp. Readers often go through all lines for each window. */
  readonly #open = new LRUCache<string, Block>({ maxSize: 8_000_000 });

  constructor(db: Db, kind: RowKind) {
    this.#db = db;
    this.#kind = kind;
  }

  save(series: string, row: Row): void {
    const known = this.#known();
    if (!known || !this.#addToDay(known, series, row)) {
      this.#writeBegun(series);
      this.#insert('REPLACE', series, row);
    }
    if (!known) return;
    known.writes++;
    if (known.lasts.has(series) && row.startMs >= (known.lasts.get(series)?.startMs ?? row.startMs))
      known.lasts.set(series, { startMs: row.startMs, endMs: row.endMs });
  }

  /** Of the first row that starts at or after a time. */
  spanFrom(series: string, timeMs: number): Span | undefined {
    if (this.#isPastLast(series, timeMs)) return undefined;
    let first: Span | undefined;
    for (const run of this.#sql<Run>(RUNS_FROM, series).all({ kind: this.#kind, series, timeMs })) {
      const startMs = startFrom(run, timeMs);
      if (!first || startMs < first.startMs) first = { startMs, endMs: startMs + run.stepMs };
    }
    return first;
  }

  /** Of the last row that starts at or before a time. */
  spanUpTo(series: string, timeMs: number): Span | undefined {
    return this.#isPastLast(series, timeMs) ? this.#known()?.lasts.get(series) : this.#findUpTo(series, timeMs);
  }

  #known(): Known | undefined {
    const { memo } = this.#db;
    if (memo && !memo.has(this.#kind)) {
      memo.set(this.#kind, { lasts: new Map(), writes: 0, begun: new Map() } satisfies Known);
      this.#db.beforeCommit.push(() => this.#writeBegun());
    }
    return memo?.get(this.#kind) as Known | undefined;
  }

  /** Keeps a row back if it begins or continues a new day at the end of its series, and packs a day that it completes. */
  #addToDay({ begun }: Known, series: string, row: Row): boolean {
    const stepMs = row.endMs - row.startMs;
    const day = begun.get(series) ?? [];
    const last = day.at(-1);
    const follows = last
      ? last.endMs === row.startMs && last.endMs - last.startMs === stepMs
      : row.startMs % DAY_MS === 0 && this.#fitsBlock(row) && this.#isPastLast(series, row.startMs);
    if (!follows) return false;
    begun.set(series, day);
    day.push(row);
    if (row.endMs % DAY_MS !== 0) return true;
    begun.delete(series);
    this.#insertBlock(
      series,
      row.endMs - DAY_MS,
      stepMs,
      day.map(({ parts }) => parts),
    );
    return true;
  }

  #fitsBlock({ startMs, endMs, parts }: Row): boolean {
    const rows = DAY_MS / (endMs - startMs);
    return (
      Number.isInteger(rows) &&
      rows <= MOST.rows &&
      rows * sumOf(parts, ({ numbers }) => numbers.length) <= MOST.numbers
    );
  }

  /** Of one series, or of all. */
  #writeBegun(only?: string): void {
    const begun = (this.#db.memo?.get(this.#kind) as Known | undefined)?.begun;
    for (const series of only === undefined ? (begun?.keys() ?? []) : [only]) {
      for (const row of begun?.get(series) ?? []) this.#insert('REPLACE', series, row);
      begun?.delete(series);
    }
  }

  /** A statement that sees the rows that were kept back too. */
  #sql<Result>(source: string, series?: string): Statement<unknown[], Result> {
    this.#writeBegun(series);
    return this.#db.sql<Result>(source);
  }

  /** Nearly every window is added at the end, which spares looking for its neighbours. */
  #isPastLast(series: string, timeMs: number): boolean {
    const lasts = this.#known()?.lasts;
    if (lasts && !lasts.has(series)) lasts.set(series, this.#findUpTo(series, ALL_TIME.endMs));
    return lasts !== undefined && timeMs > (lasts.get(series)?.startMs ?? Number.NEGATIVE_INFINITY);
  }

  #findUpTo(series: string, timeMs: number): Span | undefined {
    let last: Span | undefined;
    for (const run of this.#sql<Run>(RUNS_AROUND, series).all({ kind: this.#kind, series, timeMs })) {
      const startMs = startUpTo(run, timeMs);
      if (run.startMs <= timeMs && (!last || startMs > last.startMs)) last = { startMs, endMs: startMs + run.stepMs };
    }
    return last;
  }

  /** The first row that starts in a span, as the record has it now. */
  first(series: string, span: Span): Row | undefined {
    return this.#page(series, span, 1).rows.next().value;
  }

  /**
   * The rows that start in a span, oldest first, each with at most so many parts. The record may be written to
   * meanwhile; a change may then be missed within the day that is being read.
   */
  *between(series: string, { startMs, endMs }: Span, mostParts?: number): Generator<Row> {
    for (let fromMs = startMs; fromMs < endMs; ) {
      const { rows, untilMs } = this.#page(series, { startMs: fromMs, endMs }, PAGE, mostParts);
      yield* rows;
      fromMs = untilMs;
    }
  }

  /** The same, but each row as the record has it when its turn comes. */
  *following(series: string, { startMs, endMs }: Span): Generator<Row> {
    for (let fromMs = startMs, found = true; found; ) {
      const known = this.#known();
      const writes = known?.writes;
      found = false;
      for (const row of this.#page(series, { startMs: fromMs, endMs }, 1).rows) {
        yield row;
        fromMs = row.endMs;
        found = true;
        if (!known || this.#known() !== known || known.writes !== writes) break;
      }
    }
  }

  /** Every series that has a row. It steps along the index. */
  series(): string[] {
    const next = this.#sql<string | null>(
      `SELECT min(series) FROM (${TABLES.map(
        (table) => `SELECT min(series) AS series FROM ${table} WHERE kind = @kind AND series > @after`,
      ).join(' UNION ALL ')})`,
    ).pluck();
    const all: string[] = [];
    for (let after = next.get({ kind: this.#kind, after: '' }); after; after = next.get({ kind: this.#kind, after }))
      all.push(after);
    return all;
  }

  /** Those with a row that starts at a moment. */
  seriesAt(timeMs: number): string[] {
    return [...new Set(this.#sql<string>(SERIES_AT).pluck().all({ kind: this.#kind, timeMs }))].sort();
  }

  /** The first start at or after a time, in any series. */
  firstStartMs(timeMs: number): number | undefined {
    const at = { kind: this.#kind, timeMs };
    if (this.#sql(SERIES_AT).get(at)) return timeMs;
    const runs = this.#db
      .sql<Run>(
        `${inBoth('kind = @kind AND lastMs >= @timeMs ORDER BY lastMs LIMIT 1')} UNION ALL
         SELECT startMs, lastMs, stepMs FROM packed WHERE kind = @kind AND lastMs >= @timeMs
           AND lastMs < (SELECT min(lastMs) FROM packed WHERE kind = @kind AND lastMs >= @timeMs) + ${DAY_MS}`,
      )
      .all(at);
    return runs.length > 0 ? runs.reduce((ms, run) => Math.min(ms, startFrom(run, timeMs)), ALL_TIME.endMs) : undefined;
  }

  /** The last start in any series. */
  lastStartMs(): number | undefined {
    const runs = this.#sql<Run>(inBoth('kind = @kind ORDER BY lastMs DESC LIMIT 1')).all({ kind: this.#kind });
    return runs.length > 0 ? Math.max(...runs.map(({ lastMs }) => lastMs)) : undefined;
  }

  remove(series: string, { startMs, endMs }: Span): void {
    this.#db.transaction(() => {
      this.#writeBegun();
      for (const edgeMs of [startMs, endMs]) {
        const run = this.#nextBlock(series, edgeMs);
        if (run && run.startMs < edgeMs) this.#unpack(series, run);
      }
      for (const table of TABLES)
        this.#db
          .sql(`DELETE FROM ${table} WHERE ${OF_SERIES} AND lastMs >= @startMs AND lastMs < @endMs`)
          .run({ kind: this.#kind, series, startMs, endMs });
      this.#db.memo?.delete(this.#kind);
    });
  }

  /** Where both names have a row for the same time, the new name's stays. */
  rename(old: string, series: string): void {
    const first = this.spanFrom(series, ALL_TIME.startMs);
    const shared = { startMs: first?.startMs ?? 0, endMs: this.spanUpTo(series, ALL_TIME.endMs)?.endMs ?? 0 };
    for (const row of this.between(old, shared))
      if (this.spanFrom(series, row.startMs)?.startMs !== row.startMs) this.save(series, row);
    if (first) this.remove(old, shared);
    for (const table of TABLES)
      this.#sql(`UPDATE ${table} SET series = ? WHERE kind = ? AND series = ?`).run(series, this.#kind, old);
    this.#db.memo?.delete(this.#kind);
  }

  /** Replaces a text in the labels of one series or of all, and returns the series that had it. */
  relabel(old: string, fresh: string, series: string | null = null): string[] {
    const changed = TABLES.flatMap((table) =>
      this.#sql<string>(
        `UPDATE ${table} SET labels = replace(labels, @old, @fresh) ${table === 'packed' ? ', stamp = random() >> 16' : ''}
           WHERE kind = @kind AND ifnull(series = @series, TRUE) AND instr(labels, @old) > 0 RETURNING series`,
      )
        .pluck()
        .all({ kind: this.#kind, series, old, fresh }),
    );
    this.#db.memo?.delete(this.#kind);
    return [...new Set(changed)];
  }

  /** Packs the recent rows of the days of UTC that are over at a time, a block at each step. */
  *packing(timeMs: number): Work {
    const oldest = this.#db.sql<{ series: string; startMs: number }>(
      'SELECT series, startMs FROM recent WHERE kind = ? AND lastMs < ? ORDER BY lastMs LIMIT 1',
    );
    const packOne = (): boolean => {
      const row = oldest.get(this.#kind, Math.floor(timeMs / DAY_MS) * DAY_MS);
      if (row) this.#pack(row.series, row.startMs);
      return row !== undefined;
    };
    while (this.#db.transaction(packOne)) yield;
  }

  #pack(series: string, timeMs: number): void {
    let startMs = timeMs;
    let next = this.#nextBlock(series, timeMs);
    if (next && next.startMs <= timeMs) {
      this.#unpack(series, next);
      startMs = next.startMs;
      next = this.#nextBlock(series, timeMs);
    }
    const kind = this.#kind;
    const endMs = Math.min((Math.floor(startMs / DAY_MS) + 1) * DAY_MS, next?.startMs ?? ALL_TIME.endMs);
    const rows: Part[][] = [];
    let [stepMs, numbers] = [0, 0];
    for (const row of this.#db.sql<Run & Stored>(RECENT).iterate({ kind, series, startMs, endMs })) {
      stepMs ||= row.stepMs;
      if (row.stepMs !== stepMs || row.startMs !== startMs + rows.length * stepMs) break;
      numbers += row.data.byteLength / 8;
      if (rows.push(readRow(row)) === MOST.rows || numbers >= MOST.numbers) break;
    }
    this.#db
      .sql('DELETE FROM recent WHERE kind = ? AND series = ? AND lastMs >= ? AND lastMs < ?')
      .run(kind, series, startMs, startMs + (rows.length - 1) * stepMs + 1);
    this.#insertBlock(series, startMs, stepMs, rows);
  }

  #insertBlock(series: string, startMs: number, stepMs: number, rows: readonly Part[][]): void {
    const { labels, data } = packBlock(rows);
    this.#db
      .sql('INSERT INTO packed VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)')
      .run(this.#kind, series, startMs, startMs + (rows.length - 1) * stepMs, stepMs, randomInt(2 ** 47), labels, data);
  }

  /** Makes a block's rows recent ones again. */
  #unpack(series: string, run: BlockRun): void {
    const block = this.#block(run);
    for (let startMs = run.startMs, index = 0; startMs <= run.lastMs; startMs += run.stepMs)
      this.#insert('IGNORE', series, { startMs, endMs: startMs + run.stepMs, parts: block.row(index++) });
    this.#db.sql('DELETE FROM packed WHERE id = ?').run(run.id);
  }

  #insert(onConflict: 'REPLACE' | 'IGNORE', series: string, { startMs, endMs, parts }: Row): void {
    const { labels, data } = storeRow(parts);
    this.#db.sql(INSERT[onConflict]).run(this.#kind, series, startMs, startMs, endMs - startMs, labels, data);
  }

  #nextBlock(series: string, timeMs: number): BlockRun | undefined {
    return this.#db.sql<BlockRun>(NEXT_BLOCK).get({ kind: this.#kind, series, timeMs });
  }

  #block({ id, stamp }: BlockRun, mostParts?: number): Block {
    const key = `${stamp} ${mostParts}`;
    const known = this.#open.get(key);
    if (known) return known;
    const stored = this.#db.sql<Stored>('SELECT labels, data FROM packed WHERE id = ?').get(id) as Stored;
    const block = new Block(stored, mostParts);
    this.#open.set(key, block, { size: stored.data.byteLength + 20 * stored.labels.length + 1 });
    return block;
  }

  /** The first rows of a span, from at most one block and so many recent rows, and up to when those are all. */
  #page(
    series: string,
    { startMs, endMs }: Span,
    mostRecent: number,
    mostParts?: number,
  ): { rows: Generator<Row, undefined>; untilMs: number } {
    this.#writeBegun(series);
    // Another process may pack rows between two queries.
    return this.#db.snapshot(() => {
      const run = this.#nextBlock(series, startMs);
      let untilMs = Math.min(endMs, run ? run.lastMs + 1 : endMs);
      const recent = this.#db
        .sql<Run & Stored>(mostRecent === 1 ? FIRST_RECENT : PAGE_OF_RECENT)
        .all({ kind: this.#kind, series, startMs, endMs: untilMs });
      if (recent.length === mostRecent) untilMs = (recent.at(-1) as Run).startMs + 1;
      const fromMs = run ? startFrom(run, startMs) : untilMs;
      const packed = run && fromMs < untilMs ? { run, block: this.#block(run, mostParts), fromMs } : undefined;
      return { rows: merged(recent, packed, untilMs, mostParts), untilMs };
    });
  }
}

function* merged(
  recent: readonly (Run & Stored)[],
  packed: { run: Run; block: Block; fromMs: number } | undefined,
  untilMs: number,
  mostParts: number | undefined,
): Generator<Row, undefined> {
  let nextMs = packed?.fromMs ?? untilMs;
  for (let index = 0; index <= recent.length; index++) {
    const row = recent[index];
    for (; packed && nextMs < untilMs && nextMs <= (row?.startMs ?? untilMs); nextMs += packed.run.stepMs) {
      const { run, block } = packed;
      if (nextMs !== row?.startMs)
        yield { startMs: nextMs, endMs: nextMs + run.stepMs, parts: block.row((nextMs - run.startMs) / run.stepMs) };
    }
    if (row) yield { startMs: row.startMs, endMs: row.startMs + row.stepMs, parts: readRow(row, mostParts) };
  }
}
