import { FORMATS } from '../base/conventions.js';
import type { Db } from './database.js';
import type { Format, Headline, ReportFiles } from './report.js';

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

  /** Notes that a revision still holds for the record as it stands. */
  confirm({ month, revision }: Key, digest: string, windowsDigest: string): void {
    this.#db
      .sql('UPDATE reports SET digest = ?, windowsDigest = ? WHERE month = ? AND revision = ?')
      .run(digest, windowsDigest, month, revision);
  }

  setMail({ month, revision }: Key, mail: MailState, atMs: number | null, problem: string | null): void {
    this.#db
      .sql('UPDATE reports SET mail = ?, mailedAtMs = ?, mailProblem = ? WHERE month = ? AND revision = ?')
      .run(mail, atMs, problem, month, revision);
  }
}
