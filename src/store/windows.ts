import type { Span } from '../base/time.js';
import { type Account, type LineWindow, type SectionWindow, WINDOW_NUMBERS } from '../monitor/windows/line-window.js';

import type { Db } from './database.js';
import type { Rewrites } from './rewrites.js';

/** The rest of the account follows from these. */
const ACCOUNT_COLUMNS = ['leakW', 'unmeteredW', 'condensateW'] as const;

export type StoredAccount = Record<(typeof ACCOUNT_COLUMNS)[number], number | null> &
  Pick<LineWindow, 'reconciledW' | 'measuredW' | 'storedW'>;

type Row = Omit<LineWindow, 'reasons' | 'sections' | 'account'> & StoredAccount & { reasons: string; sections: string };

export function accountIn({
  reconciledW,
  measuredW,
  storedW,
  leakW,
  unmeteredW,
  condensateW,
}: StoredAccount): Account | null {
  if (reconciledW === null || leakW === null) return null;
  const knownW = measuredW === null ? null : (storedW ?? 0);
  const meterErrorW =
    measuredW === null ? null : measuredW - reconciledW - (unmeteredW ?? 0) - (condensateW ?? 0) - (storedW ?? 0);
  return { wallW: reconciledW - leakW, leakW, unmeteredW, condensateW, storedW: knownW, meterErrorW };
}

/** Sections are stored as lists of values in this order. New ones go at the end. */
export const SECTION_KEYS = [
  'id',
  'lossW',
  'surfaceC',
  'basis',
  'baselineW',
  'resistanceMKPerW',
  'fluidC',
  'windAngleFactor',
] as const;

const COLUMNS = ['line', 'startMs', 'endMs', 'quality', 'reasons', ...WINDOW_NUMBERS, 'fit', ...ACCOUNT_COLUMNS];
const INTO = `INTO windows (${COLUMNS.join(', ')}) VALUES (${COLUMNS.map(() => '?').join(', ')})`;
const INSERT = `INSERT OR IGNORE ${INTO}`;
const REPLACE = `REPLACE ${INTO}`;
const WEATHER = ['airC', 'radiantC', 'windMPerS', 'windDirectionDeg'] as const;
const SELECT = `SELECT ${COLUMNS.map((name) => `w.${name}`).join(', ')}, s.sections`;
const BY_LINE = `${SELECT} FROM windows w CROSS JOIN window_sections s USING (startMs, line)`;
const BY_TIME = `${SELECT} FROM window_sections s CROSS JOIN windows w USING (startMs, line)`;
const PAGE = 500;

function unpackSection(values: unknown[]): SectionWindow {
  const section: Record<string, unknown> = {};
  for (const [index, key] of SECTION_KEYS.entries()) section[key] = values[index] ?? null;
  return section as unknown as SectionWindow;
}

function unpack(row: Row): LineWindow {
  const { leakW: _leak, unmeteredW: _unmetered, condensateW: _condensate, ...window } = row;
  return Object.assign(window, {
    reasons: JSON.parse(row.reasons) as string[],
    sections: (JSON.parse(row.sections) as unknown[][]).map(unpackSection),
    account: accountIn(row),
  });
}

function forgets<Of>(old: Of, fresh: Of | undefined, keys: readonly (keyof Of)[]): boolean {
  return keys.some((key) => old[key] !== null && (fresh?.[key] ?? null) === null);
}

export class WindowStore {
  readonly #db: Db;
  readonly #rewrites: Rewrites;

  constructor(db: Db, rewrites: Rewrites) {
    this.#db = db;
    this.#rewrites = rewrites;
  }

  save(window: LineWindow): void {
    const { line, startMs, endMs, quality, reasons, fit, sections } = window;
    const values = [
      line,
      startMs,
      endMs,
      quality,
      JSON.stringify(reasons),
      ...WINDOW_NUMBERS.map((key) => window[key]),
      fit,
      ...ACCOUNT_COLUMNS.map((key) => window.account?.[key] ?? null),
    ];
    if (this.#db.sql(INSERT).run(values).changes === 0) {
      this.#eraseForgotten(line, startMs, window);
      this.#db.sql(REPLACE).run(values);
    }
    const packed = JSON.stringify(sections.map((section) => SECTION_KEYS.map((key) => section[key])));
    this.#db.sql('INSERT OR REPLACE INTO window_sections VALUES (?, ?, ?)').run(startMs, line, packed);
  }

  remove(line: string, startMs: number): void {
    this.#eraseForgotten(line, startMs, undefined);
    this.#db.sql('DELETE FROM windows WHERE line = ? AND startMs = ?').run(line, startMs);
    this.#db.sql('DELETE FROM window_sections WHERE line = ? AND startMs = ?').run(line, startMs);
  }

  /** Which lines have a window that starts at a moment. */
  linesAt(startMs: number): string[] {
    return this.#db.sql<string>('SELECT line FROM window_sections WHERE startMs = ?').pluck().all(startMs);
  }

  lastStartMs(): number | undefined {
    return this.#db.sql<number | null>('SELECT max(startMs) FROM window_sections').pluck().get() ?? undefined;
  }

  /** The start of the first window at or after a moment. */
  firstFrom(timeMs: number): number | undefined {
    return this.#db
      .sql<number>('SELECT startMs FROM window_sections WHERE startMs >= ? ORDER BY startMs LIMIT 1')
      .pluck()
      .get(timeMs);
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

  /** Writing a point again leaves the fields that it omits as they were, so a value that became unknown is erased. */
  #eraseForgotten(line: string, startMs: number, fresh: LineWindow | undefined): void {
    const old = this.get(line, startMs);
    if (!old) return;
    const inSection = (section: SectionWindow): boolean =>
      forgets(
        section,
        fresh?.sections.find(({ id }) => id === section.id),
        SECTION_KEYS,
      );
    if (forgets(old, fresh, WINDOW_NUMBERS) || old.sections.some(inSection))
      this.#rewrites.add('lines', line, old, true);
    // The lines share one weather point, so it outlives a window while another line's holds it.
    const other = fresh ? undefined : this.linesAt(startMs).find((each) => each !== line);
    const weather = other === undefined ? fresh : this.get(other, startMs);
    if (forgets(old, weather, WEATHER)) this.#rewrites.add('weather', null, old, true);
  }
}
