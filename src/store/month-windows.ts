/**
 * The queries over a month's windows that reports need. A large plant has some 200,000 of them, so rows come as
 * arrays of the needed columns only, which is several times quicker than whole windows.
 */

import { ALL_TIME, HOUR_MS, type Span } from '../base/time.js';
import type { LineWindow, SectionWindow } from '../monitor/windows/line-window.js';
import type { Db } from './database.js';
import { SECTION_KEYS, type StoredAccount } from './windows.js';

/** Means over the part of a window in which the balance is known. */
const OF_BALANCE = ['measuredW', 'sourcesW', 'boilersW', 'inflowKgPerS', 'ventedW', 'condensateW', 'storedW'] as const;
/** Means over all of it. */
const OF_WHOLE = [
  'modelW',
  'airC',
  'windMPerS',
  'reconciledW',
  'leakW',
  'unmeteredW',
  'reconciledUncertaintyW',
] as const;
/** What stands in for the account where there is none. */
const STAND_INS = ['measuredUncertaintyW', 'modelUncertaintyW', 'imbalanceW'] as const;

const LOSS_COLUMNS = ['startMs', 'endMs', 'reasons', 'coverage', ...OF_BALANCE, ...OF_WHOLE, ...STAND_INS] as const;
const ACCOUNT_COLUMNS = [
  ...LOSS_COLUMNS,
  'line',
  'consumersW',
  'linkInW',
  'linkOutW',
  'unlinkedUncertaintyW',
  'wallW',
  'wallUncertaintyW',
  'convectiveW',
  'radiativeW',
  'supportsW',
  'baselineW',
  'expectedW',
] as const;

/** As much of a window as the loss needs. */
export type LossWindow = Pick<LineWindow & StoredAccount, (typeof LOSS_COLUMNS)[number]>;

type AccountSection = Pick<SectionWindow, 'id' | 'lossW' | 'baselineW' | 'surfaceC' | 'fluidC' | 'basis'>;

/** As much of a window as a line's whole account needs. */
export type AccountWindow = Pick<LineWindow & StoredAccount, (typeof ACCOUNT_COLUMNS)[number]> & {
  sections: AccountSection[];
};

const REACHING = 'line = ? AND startMs > ? AND startMs < ? AND endMs > ?';

/** No window is longer than an hour, which bounds the search for one that straddles a span's start. */
const reaching = (line: string, { startMs, endMs }: Span): unknown[] => [line, startMs - HOUR_MS, endMs, startMs];

const STARTING = 'line = @line AND startMs >= @startMs AND startMs < @endMs ORDER BY startMs';

/**
 * A day as one window, where that loses nothing: its windows are of one length and fill it, the line is in service,
 * the balance covers the same share of each, and each value is known in all of them or in none.
 */
const MERGED = `
  SELECT @startMs, @endMs, '[]', ${LOSS_COLUMNS.slice(3).map((key) => `avg(${key})`)}
  FROM windows WHERE line = @line AND startMs >= @startMs AND startMs < @endMs
  HAVING max(endMs) = @endMs AND min(endMs - startMs) * count(*) = @endMs - @startMs
    AND max(instr(reasons, 'out-of-service')) = 0 AND min(ifnull(coverage, 0)) = max(ifnull(coverage, 0))
    AND ${LOSS_COLUMNS.slice(4)
      .map((key) => `count(${key}) % count(*)`)
      .join(' + ')} = 0`;

const reasonsOf = (text: unknown): unknown => (text === '[]' ? [] : JSON.parse(text as string));

const positions = <Key extends string>(keys: readonly Key[]): Record<Key, number> =>
  Object.fromEntries(keys.map((key, at) => [key, at])) as Record<Key, number>;

const AT = positions(ACCOUNT_COLUMNS);
const SECTION_AT = positions(SECTION_KEYS);

function accountSection(values: unknown[]): AccountSection {
  return {
    id: values[SECTION_AT.id],
    lossW: values[SECTION_AT.lossW],
    baselineW: values[SECTION_AT.baselineW],
    surfaceC: values[SECTION_AT.surfaceC],
    fluidC: values[SECTION_AT.fluidC] ?? null,
    basis: values[SECTION_AT.basis],
  } as AccountSection;
}

function lossWindow(row: unknown[]): LossWindow {
  return {
    startMs: row[AT.startMs],
    endMs: row[AT.endMs],
    reasons: reasonsOf(row[AT.reasons]),
    coverage: row[AT.coverage],
    measuredW: row[AT.measuredW],
    sourcesW: row[AT.sourcesW],
    boilersW: row[AT.boilersW],
    inflowKgPerS: row[AT.inflowKgPerS],
    ventedW: row[AT.ventedW],
    condensateW: row[AT.condensateW],
    storedW: row[AT.storedW],
    modelW: row[AT.modelW],
    airC: row[AT.airC],
    windMPerS: row[AT.windMPerS],
    reconciledW: row[AT.reconciledW],
    leakW: row[AT.leakW],
    unmeteredW: row[AT.unmeteredW],
    reconciledUncertaintyW: row[AT.reconciledUncertaintyW],
    measuredUncertaintyW: row[AT.measuredUncertaintyW],
    modelUncertaintyW: row[AT.modelUncertaintyW],
    imbalanceW: row[AT.imbalanceW],
  } as LossWindow;
}

function accountWindow(row: unknown[]): AccountWindow {
  const window = lossWindow(row) as Record<string, unknown>;
  for (let at = LOSS_COLUMNS.length; at < ACCOUNT_COLUMNS.length; at++) window[ACCOUNT_COLUMNS[at] as string] = row[at];
  window.sections = (JSON.parse(row[ACCOUNT_COLUMNS.length] as string) as unknown[][]).map(accountSection);
  return window as AccountWindow;
}

export class MonthWindows {
  readonly #db: Db;

  constructor(db: Db) {
    this.#db = db;
  }

  /** Visits every line's windows that reach into a span, oldest first. They are read `stepMs` at a time. */
  visitAll({ startMs, endMs }: Span, stepMs: number, visit: (window: AccountWindow) => void): void {
    const query = this.#db.sql<unknown[]>(
      `SELECT ${ACCOUNT_COLUMNS.map((key) => `w.${key}`).join(', ')}, s.sections
       FROM window_sections s CROSS JOIN windows w USING (startMs, line)
       WHERE s.startMs >= ? AND s.startMs < ? AND w.endMs > ? ORDER BY s.startMs`,
    );
    for (let fromMs = startMs - HOUR_MS; fromMs < endMs; fromMs += stepMs)
      for (const row of query.raw().all(fromMs, Math.min(fromMs + stepMs, endMs), startMs)) visit(accountWindow(row));
  }

  /** Visits a line's windows that reach into a run of days, oldest first. A day of like windows comes as one. */
  visitLosses(line: string, days: readonly Span[], visit: (window: LossWindow) => void): void {
    const query = this.#db.sql<unknown[]>(`SELECT ${LOSS_COLUMNS.join(', ')} FROM windows WHERE ${STARTING}`).raw();
    const merged = this.#db.sql<unknown[]>(MERGED).raw();
    const firstMs = days[0]?.startMs ?? 0;
    for (const row of query.all({ line, startMs: firstMs - HOUR_MS, endMs: firstMs })) visit(lossWindow(row));
    for (const { startMs, endMs } of days) {
      const whole = merged.get({ line, startMs, endMs });
      for (const row of whole ? [whole] : query.all({ line, startMs, endMs })) visit(lossWindow(row));
    }
  }

  /** The last measured window that ends by a time. */
  lastMeasured(line: string, timeMs: number): LossWindow | undefined {
    const row = this.#db
      .sql<unknown[]>(
        `SELECT ${LOSS_COLUMNS.join(', ')} FROM windows
         WHERE line = @line AND measuredW NOTNULL AND startMs < @timeMs AND endMs <= @timeMs ORDER BY startMs DESC LIMIT 1`,
      )
      .raw()
      .get({ line, timeMs });
    return row && lossWindow(row);
  }

  /** Whether a line has a measured or a modelled loss in a span. */
  hasLoss(line: string, span: Span): boolean {
    const query = `SELECT 1 FROM windows WHERE ${REACHING} AND (measuredW NOTNULL OR modelW NOTNULL) LIMIT 1`;
    return this.#db.sql(query).get(reaching(line, span)) !== undefined;
  }

  /** From the start of these lines' first window to the end of their last, among those that start in a span. */
  extent(lines: readonly string[] = this.lines(), { startMs, endMs }: Span = ALL_TIME): Span | undefined {
    const ends = ['ASC', 'DESC'].flatMap((order) => {
      const query = this.#db.sql<Span>(
        `SELECT startMs, endMs FROM windows WHERE line = ? AND startMs >= ? AND startMs < ? ORDER BY startMs ${order} LIMIT 1`,
      );
      return lines.flatMap((line) => query.get(line, startMs, endMs) ?? []);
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
           total(modelW), total(baselineW), total(expectedW), total(reconciledW), total(leakW) FROM windows WHERE ${REACHING}`,
      )
      .get(reaching(line, span));
    return Object.values(sums ?? {});
  }
}
