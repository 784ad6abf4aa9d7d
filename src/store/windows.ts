import { type LineWindow, type SectionWindow, WINDOW_NUMBERS } from '../monitor/line-window.js';
import type { Span } from '../time.js';
import type { Db } from './database.js';

type Row = Omit<LineWindow, 'reasons' | 'sections'> & { reasons: string; sections: string };

/** Sections are stored as lists of values in this order. New ones go at the end. */
const SECTION_KEYS = [
  'id',
  'lossW',
  'surfaceC',
  'basis',
  'baselineW',
  'resistanceMKPerW',
  'fluidC',
  'windAngleFactor',
] as const;

const COLUMNS = ['line', 'startMs', 'endMs', 'quality', 'reasons', ...WINDOW_NUMBERS, 'fit'];
const INSERT = `INSERT OR REPLACE INTO windows (${COLUMNS.join(', ')}) VALUES (${COLUMNS.map(() => '?').join(', ')})`;
const BY_LINE = 'SELECT w.*, s.sections FROM windows w CROSS JOIN window_sections s USING (startMs, line)';
const BY_TIME = 'SELECT w.*, s.sections FROM window_sections s CROSS JOIN windows w USING (startMs, line)';
const PAGE = 500;

function unpackSection(values: unknown[]): SectionWindow {
  const section: Record<string, unknown> = {};
  for (const [index, key] of SECTION_KEYS.entries()) section[key] = values[index] ?? null;
  return section as unknown as SectionWindow;
}

function unpack(row: Row): LineWindow {
  return Object.assign(row, {
    reasons: JSON.parse(row.reasons) as string[],
    sections: (JSON.parse(row.sections) as unknown[][]).map(unpackSection),
  });
}

export class WindowStore {
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
  }

  save(window: LineWindow): void {
    const { line, startMs, endMs, quality, reasons, fit, sections } = window;
    this.#db.sql(INSERT).run(
      line,
      startMs,
      endMs,
      quality,
      JSON.stringify(reasons),
      WINDOW_NUMBERS.map((key) => window[key]),
      fit,
    );
    const packed = JSON.stringify(sections.map((section) => SECTION_KEYS.map((key) => section[key])));
    this.#db.sql('INSERT OR REPLACE INTO window_sections VALUES (?, ?, ?)').run(startMs, line, packed);
  }

  /** The windows that start in a span, oldest first, of one line or of all. The record may be written to meanwhile. */
  *between({ startMs, endMs }: Span, line?: string): Generator<LineWindow> {
    let after = { startMs, line: '' };
    for (;;) {
      const rows =
        line === undefined
          ? this.#db
              .sql<Row>(
                `${BY_TIME} WHERE (s.startMs, s.line) > (?, ?) AND s.startMs < ? ORDER BY s.startMs, s.line LIMIT ${PAGE}`,
              )
              .all(after.startMs, after.line, endMs)
          : this.#db
              .sql<Row>(
                `${BY_LINE} WHERE w.line = ? AND w.startMs >= ? AND w.startMs < ? ORDER BY w.startMs LIMIT ${PAGE}`,
              )
              .all(line, after.line ? after.startMs + 1 : after.startMs, endMs);
      for (const row of rows) yield unpack(row);
      const last = rows[PAGE - 1];
      if (!last) return;
      after = last;
    }
  }

  get(line: string, startMs: number): LineWindow | undefined {
    const row = this.#db.sql<Row>(`${BY_LINE} WHERE w.line = ? AND w.startMs = ?`).get(line, startMs);
    return row && unpack(row);
  }

  latest(line: string): LineWindow | undefined {
    const row = this.#db.sql<Row>(`${BY_LINE} WHERE w.line = ? ORDER BY w.startMs DESC LIMIT 1`).get(line);
    return row && unpack(row);
  }
}
