import { ALL_TIME, type Span } from '../base/time.js';
import type { Work } from '../base/work.js';
import { Series } from '../monitor/windows/series.js';
import type { Db } from './database.js';
import { SAMPLE_BYTES, type SampleBlock, type SampleVisitor, visitSamples } from './sample-block.js';
import { packRun, type SampleRun, TAGS_PER_BATCH, visitRun } from './sample-run.js';
import type { StateStore } from './state.js';

/** The journal is sorted into a batch when it holds this many samples. */
export const BATCH_SAMPLES = 500_000;
const KEPT_FROM = 'samples-kept-from';
const RUNS_OF_BATCHES = `sample_batches b CROSS JOIN sample_runs r
  ON r.id >= b.id * ${TAGS_PER_BATCH} AND r.id < (b.id + 1) * ${TAGS_PER_BATCH}`;

function collectInto(byTag: Map<number, Series>): SampleVisitor {
  return (tagId, timeMs, value) => {
    let series = byTag.get(tagId);
    if (!series) {
      series = new Series();
      byTag.set(tagId, series);
    }
    series.add(timeMs, value);
  };
}

/**
 * Raw samples, kept for a while so that a late one can correct its window. They are appended to a journal as they
 * arrive, which is cheap to make durable, and later sorted into batches of one run per tag, which are small and can be
 * read tag by tag. Of two samples of a tag with the same time, the one that arrived last counts.
 */
export class SampleStore {
  readonly #db: Db;
  readonly #state: StateStore;

  constructor(db: Db, state: StateStore) {
    this.#db = db;
    this.#state = state;
  }

  append(block: SampleBlock): void {
    if (block.count === 0) return;
    this.#db
      .sql('INSERT INTO sample_journal (firstMs, lastMs, data) VALUES (?, ?, ?)')
      .run(block.firstMs, block.lastMs, block.bytes());
  }

  journalCount(): number {
    return (this.#db.sql<number>('SELECT total(length(data)) FROM sample_journal').pluck().get() ?? 0) / SAMPLE_BYTES;
  }

  /** Moves the oldest part of the journal into a batch. */
  *sorting(): Work {
    const byTag = new Map<number, Series>();
    const collect = collectInto(byTag);
    const next = this.#db.sql<{ id: number; data: Buffer }>(
      'SELECT id, data FROM sample_journal WHERE id > ? ORDER BY id LIMIT 1',
    );
    const newestId = this.#db.sql<number | null>('SELECT max(id) FROM sample_journal').pluck().get() ?? 0;
    let lastId = 0;
    for (let count = 0; lastId < newestId && count < 2 * BATCH_SAMPLES; ) {
      const row = next.get(lastId);
      if (!row) break;
      visitSamples(row.data, collect);
      count += row.data.length / SAMPLE_BYTES;
      lastId = row.id;
      yield;
    }
    const runs: [number, SampleRun][] = [];
    for (const tagId of [...byTag.keys()].sort((a, b) => a - b)) {
      runs.push([tagId, packRun(byTag.get(tagId) as Series)]);
      if (runs.length % 100 === 0) yield;
    }
    if (runs.length > 0) this.#db.transaction(() => this.#saveBatch(runs, lastId));
  }

  /** Visits the samples of a span. A repeat comes after the original. */
  visit({ startMs, endMs }: Span, visit: SampleVisitor): void {
    const inSpan: SampleVisitor = (tagId, timeMs, value) => {
      if (timeMs >= startMs && timeMs < endMs) visit(tagId, timeMs, value);
    };
    const runs = this.#db.sql<SampleRun & { id: number }>(
      `SELECT r.* FROM ${RUNS_OF_BATCHES}
       WHERE b.lastMs >= @startMs AND b.firstMs < @endMs AND r.lastMs >= @startMs AND r.firstMs < @endMs ORDER BY b.id`,
    );
    for (const run of runs.iterate({ startMs, endMs }))
      visitRun(run, (timeMs, value) => inSpan(run.id % TAGS_PER_BATCH, timeMs, value));
    this.#visitJournal({ startMs, endMs }, inSpan);
  }

  /** What the journal holds now of a span, and perhaps more, by tag id. */
  journal(span: Span): Map<number, Series> {
    const byTag = new Map<number, Series>();
    this.#visitJournal(span, collectInto(byTag));
    return byTag;
  }

  /** A tag's runs that overlap a span, in the order of their arrival. */
  runs(tagId: number, { startMs, endMs }: Span): SampleRun[] {
    return this.#db
      .sql<SampleRun>(
        `SELECT r.firstMs, r.lastMs, r.data FROM sample_batches b INDEXED BY sample_batches_by_time
         CROSS JOIN sample_runs r ON r.id = b.id * ${TAGS_PER_BATCH} + @tagId
         WHERE b.lastMs >= @startMs AND b.firstMs < @endMs AND r.lastMs >= @startMs AND r.firstMs < @endMs ORDER BY b.id`,
      )
      .all({ tagId, startMs, endMs });
  }

  /** The time of a tag's newest sample outside the journal. */
  lastSortedMs(tagId: number): number | undefined {
    return this.#db.sql<number | null>('SELECT lastMs FROM tags WHERE id = ?').pluck().get(tagId) ?? undefined;
  }

  /** The time of the first sample at or after a time, or Infinity. */
  firstFrom(timeMs: number): number {
    let firstMs =
      this.#db
        .sql<number | null>(
          `SELECT min(firstMs) FROM (SELECT firstMs FROM sample_batches UNION ALL SELECT firstMs FROM sample_journal)
           WHERE firstMs >= ?`,
        )
        .pluck()
        .get(timeMs) ?? Number.POSITIVE_INFINITY;
    this.visit({ startMs: timeMs, endMs: firstMs }, (_tagId, atMs) => {
      firstMs = Math.min(firstMs, atMs);
    });
    return firstMs;
  }

  /** From the oldest sample to just after the newest. */
  extent(): Span | undefined {
    const row = this.#db
      .sql<{ firstMs: number | null; lastMs: number }>(
        `SELECT min(firstMs) AS firstMs, max(lastMs) AS lastMs
         FROM (SELECT firstMs, lastMs FROM sample_batches UNION ALL SELECT firstMs, lastMs FROM sample_journal)`,
      )
      .get();
    return row?.firstMs == null ? undefined : { startMs: row.firstMs, endMs: row.lastMs + 1 };
  }

  /** No sample at or after this time has been dropped. */
  keptFromMs(): number {
    return this.#state.get<number>(KEPT_FROM) ?? ALL_TIME.startMs;
  }

  /** Drops whole batches, at most `limit` of them, so some older samples may stay. */
  dropBefore(timeMs: number, limit = -1): void {
    this.#db.transaction(() => {
      if (timeMs > this.keptFromMs()) this.#state.set(KEPT_FROM, timeMs);
      this.#db.sql('DELETE FROM sample_journal WHERE lastMs < ?').run(timeMs);
      const batches = this.#db.sql<number>('SELECT id FROM sample_batches WHERE lastMs < ? LIMIT ?').pluck();
      for (const id of batches.all(timeMs, limit)) {
        this.#db
          .sql('DELETE FROM sample_runs WHERE id >= ? AND id < ?')
          .run(id * TAGS_PER_BATCH, (id + 1) * TAGS_PER_BATCH);
        this.#db.sql('DELETE FROM sample_batches WHERE id = ?').run(id);
      }
    });
  }

  /** Drops exactly the samples at or after a time. The journal must be empty. */
  dropFrom(timeMs: number): void {
    const ids = this.#db
      .sql<number>(`SELECT r.id FROM ${RUNS_OF_BATCHES} WHERE b.lastMs >= @timeMs AND r.lastMs >= @timeMs`)
      .pluck();
    for (const id of ids.all({ timeMs })) {
      const kept = new Series();
      const run = this.#db.sql<SampleRun>('DELETE FROM sample_runs WHERE id = ? RETURNING *').get(id) as SampleRun;
      visitRun(run, (atMs, value) => {
        if (atMs < timeMs) kept.add(atMs, value);
      });
      if (kept.times.length > 0) this.#saveRun(id, packRun(kept));
    }
    this.#db.sql('DELETE FROM sample_batches WHERE firstMs >= ?').run(timeMs);
    this.#db.sql('UPDATE sample_batches SET lastMs = @timeMs WHERE lastMs > @timeMs').run({ timeMs });
    this.#db.sql('UPDATE tags SET lastMs = @timeMs WHERE lastMs > @timeMs').run({ timeMs });
    if (this.keptFromMs() > timeMs) this.#state.set(KEPT_FROM, timeMs);
  }

  #visitJournal({ startMs, endMs }: Span, visit: SampleVisitor): void {
    const blocks = this.#db.sql<Buffer>(
      'SELECT data FROM sample_journal WHERE lastMs >= ? AND firstMs < ? ORDER BY id',
    );
    for (const data of blocks.pluck().iterate(startMs, endMs)) visitSamples(data, visit);
  }

  #saveBatch(runs: readonly [number, SampleRun][], lastJournalId: number): void {
    const { lastInsertRowid } = this.#db
      .sql(
        'INSERT INTO sample_batches (firstMs, lastMs) SELECT min(firstMs), max(lastMs) FROM sample_journal WHERE id <= ?',
      )
      .run(lastJournalId);
    this.#db.sql('DELETE FROM sample_journal WHERE id <= ?').run(lastJournalId);
    const noteLast = this.#db.sql('UPDATE tags SET lastMs = max(ifnull(lastMs, ?), ?) WHERE id = ?');
    for (const [tagId, run] of runs) {
      this.#saveRun(Number(lastInsertRowid) * TAGS_PER_BATCH + tagId, run);
      noteLast.run(run.lastMs, run.lastMs, tagId);
    }
  }

  #saveRun(id: number, { firstMs, lastMs, data }: SampleRun): void {
    this.#db.sql('INSERT INTO sample_runs VALUES (?, ?, ?, ?)').run(id, firstMs, lastMs, data);
  }
}
