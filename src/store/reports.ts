/** Filed reports, and the queries over a month's windows that only reports need. */
import type { LossWindow } from '../report/figures/ledger.js';
import { FORMATS, type Format, type Headline, type ReportFiles } from '../report/report.js';
import { HOUR_MS, type Span } from '../time.js';
import type { Db } from './database.js';

export type MailState = 'due' | 'sent' | 'refused';

export interface FiledReport {
  month: string;
  revision: number;
  madeAtMs: number;
  /** Of its figures. */
  digest: string;
  /** Of the month's windows when it was last found to be right. */
  windowsDigest: string;
  headline: Headline;
  /** Null when it is not to be sent. */
  mail: MailState | null;
  mailedAtMs: number | null;
  mailProblem: string | null;
}

type Key = Pick<FiledReport, 'month' | 'revision'>;
type FiledRow = Omit<FiledReport, 'headline'> & { headline: string };
type LossRow = Omit<LossWindow, 'reasons'> & { reasons: string };

const unpackFiled = (row: FiledRow): FiledReport => ({ ...row, headline: JSON.parse(row.headline) as Headline });

/** Filed reports are never changed or removed: a correction is the next revision. */
export class ReportStore {
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
  }

  /** Newest first, of one month or of all. */
  list(month?: string): FiledReport[] {
    return this.#db
      .sql<FiledRow>('SELECT * FROM reports WHERE @month IS NULL OR month = @month ORDER BY month DESC, revision DESC')
      .all({ month: month ?? null })
      .map(unpackFiled);
  }

  file({ month, revision }: Key, format: Format): Buffer {
    const row = this.#db
      .sql<{ content: Buffer }>('SELECT content FROM report_files WHERE month = ? AND revision = ? AND format = ?')
      .get(month, revision, format);
    if (!row) throw new Error(`The record lacks the ${format} of revision ${revision} of ${month}. Restore a backup.`);
    return row.content;
  }

  files(key: Key): ReportFiles {
    return Object.fromEntries(FORMATS.map((format) => [format, this.file(key, format)])) as ReportFiles;
  }

  add(filed: Omit<FiledReport, 'mailedAtMs' | 'mailProblem'>, files: ReportFiles): void {
    const { month, revision, madeAtMs, digest, windowsDigest, headline, mail } = filed;
    this.#db.transaction(() => {
      // An earlier revision that still waits for the mail server gives way to this one.
      this.#db.sql("UPDATE reports SET mail = NULL, mailProblem = NULL WHERE month = ? AND mail = 'due'").run(month);
      this.#db
        .sql('INSERT INTO reports VALUES (?, ?, ?, ?, ?, ?, ?, NULL, NULL)')
        .run(month, revision, madeAtMs, digest, windowsDigest, JSON.stringify(headline), mail);
      for (const format of FORMATS)
        this.#db.sql('INSERT INTO report_files VALUES (?, ?, ?, ?)').run(month, revision, format, files[format]);
    });
  }

  confirm({ month, revision }: Key, windowsDigest: string): void {
    this.#db
      .sql('UPDATE reports SET windowsDigest = ? WHERE month = ? AND revision = ?')
      .run(windowsDigest, month, revision);
  }

  setMail({ month, revision }: Key, mail: MailState, atMs: number | null, problem: string | null): void {
    this.#db
      .sql('UPDATE reports SET mail = ?, mailedAtMs = ?, mailProblem = ? WHERE month = ? AND revision = ?')
      .run(mail, atMs, problem, month, revision);
  }
}

const LOSS_COLUMNS = 'startMs, endMs, reasons, coverage, measuredW, modelW, airC, windMPerS';
const REACHING = 'line = ? AND startMs > ? AND startMs < ? AND endMs > ?';

/** No window is longer than an hour, which bounds the search for one that straddles a span's start. */
export const reachingBack = ({ startMs, endMs }: Span): Span => ({ startMs: startMs - HOUR_MS, endMs });

const reaching = (line: string, span: Span): unknown[] => [line, reachingBack(span).startMs, span.endMs, span.startMs];

const unpackLoss = (row: LossRow): LossWindow => Object.assign(row, { reasons: JSON.parse(row.reasons) as string[] });

export class MonthWindows {
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
  }

  /** A line's windows that reach into a span, oldest first, without their sections. */
  *losses(line: string, span: Span): Generator<LossWindow> {
    const query = this.#db.sql<LossRow>(`SELECT ${LOSS_COLUMNS} FROM windows WHERE ${REACHING} ORDER BY startMs`);
    for (const row of query.iterate(reaching(line, span))) yield unpackLoss(row);
  }

  /** The nearest measured window that lies wholly before or after a span. */
  neighbour(line: string, span: Span, side: 'before' | 'after'): LossWindow | undefined {
    const where =
      side === 'before'
        ? 'startMs < @startMs AND endMs <= @startMs ORDER BY startMs DESC'
        : 'startMs >= @endMs ORDER BY startMs';
    const row = this.#db
      .sql<LossRow>(`SELECT ${LOSS_COLUMNS} FROM windows WHERE line = @line AND measuredW NOTNULL AND ${where} LIMIT 1`)
      .get({ line, startMs: span.startMs, endMs: span.endMs });
    return row && unpackLoss(row);
  }

  /** Whether a line has a measured or a modelled loss in a span. */
  hasLoss(line: string, span: Span): boolean {
    const query = `SELECT 1 FROM windows WHERE ${REACHING} AND (measuredW NOTNULL OR modelW NOTNULL) LIMIT 1`;
    return this.#db.sql(query).get(reaching(line, span)) !== undefined;
  }

  /** From the start of these lines' first window to the end of their last. */
  extent(lines: readonly string[]): Span | undefined {
    const ends = ['ASC', 'DESC'].flatMap((order) => {
      const query = this.#db.sql<Span>(
        `SELECT startMs, endMs FROM windows WHERE line = ? ORDER BY startMs ${order} LIMIT 1`,
      );
      return lines.flatMap((line) => query.get(line) ?? []);
    });
    if (ends.length === 0) return undefined;
    return { startMs: Math.min(...ends.map((end) => end.startMs)), endMs: Math.max(...ends.map((end) => end.endMs)) };
  }

  /** Every line that the record has ever had. It steps along the index rather than reading every window. */
  lines(): string[] {
    return this.#db
      .sql<{ id: string }>(
        `WITH RECURSIVE ids (id) AS (
           SELECT min(line) FROM windows
           UNION ALL SELECT (SELECT min(line) FROM windows WHERE line > id) FROM ids WHERE id NOTNULL
         ) SELECT id FROM ids WHERE id NOTNULL`,
      )
      .all()
      .map(({ id }) => id);
  }

  /** Sums that change when a line's windows in a span are added to or recomputed. */
  checksums(line: string, span: Span): number[] {
    const sums = this.#db
      .sql<Record<string, number>>(
        `SELECT count(*), total(coverage), total(sourcesW), total(measuredW), total(measuredUncertaintyW), total(wallW),
           total(modelW), total(baselineW), total(expectedW) FROM windows WHERE ${REACHING}`,
      )
      .get(reaching(line, span));
    return Object.values(sums ?? {});
  }
}
