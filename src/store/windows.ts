import { ALL_TIME, type Span } from '../base/time.js';
import { type Account, type LineWindow, type SectionWindow, WINDOW_NUMBERS } from '../monitor/windows/line-window.js';
import { numberIn, type Part } from './block.js';
import type { Db } from './database.js';
import type { Rewrites } from './rewrites.js';
import { sectionIn, sectionPart, WINDOW_AT, type WindowColumn, type WindowLabel, windowPart } from './row-parts.js';
import { type Row, Rows } from './rows.js';

/** The rest of the account follows from these. */
export type StoredAccount = Pick<
  Record<WindowColumn, number | null>,
  'leakW' | 'unmeteredW' | 'condensateW' | 'reconciledW' | 'measuredW' | 'storedW'
>;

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

const SECTION_VALUES = [
  'lossW',
  'surfaceC',
  'basis',
  'baselineW',
  'resistanceMKPerW',
  'fluidC',
  'windAngleFactor',
] as const;
const WEATHER = ['airC', 'radiantC', 'windMPerS', 'windDirectionDeg'] as const;

function rowOf(window: LineWindow): Row {
  const numberOf = (key: WindowColumn): number | null | undefined =>
    key === 'leakW' || key === 'unmeteredW' || key === 'condensateW' ? window.account?.[key] : window[key];
  const { startMs, endMs, sections } = window;
  return { startMs, endMs, parts: [windowPart(window, numberOf), ...sections.map(sectionPart)] };
}

export function windowIn(line: string, { startMs, endMs, parts }: Row): LineWindow {
  const { label, numbers } = parts[0] as Part;
  const { quality, reasons, fit } = JSON.parse(label) as WindowLabel;
  const at = (key: WindowColumn): number | null => numberIn(numbers, WINDOW_AT[key]);
  const window = { line, startMs, endMs, quality, reasons } as LineWindow;
  for (const key of WINDOW_NUMBERS) window[key] = at(key);
  const { reconciledW, measuredW, storedW } = window;
  const [leakW, unmeteredW, condensateW] = [at('leakW'), at('unmeteredW'), at('condensateW')];
  window.fit = fit;
  window.sections = parts.slice(1).map(sectionIn);
  window.account = accountIn({ reconciledW, measuredW, storedW, leakW, unmeteredW, condensateW });
  return window;
}

/** The rows of every line that start in a span, by time and then by line. */
export function* inTimeOrder(rows: Rows, span: Span): Generator<[line: string, row: Row]> {
  const readers = rows.series().map((line) => {
    const rest = rows.between(line, span);
    return { line, rest, row: rest.next().value as Row | undefined };
  });
  for (;;) {
    const startMs = readers.reduce((ms, { row }) => Math.min(ms, row?.startMs ?? ms), Number.POSITIVE_INFINITY);
    if (startMs === Number.POSITIVE_INFINITY) return;
    for (const reader of readers) {
      if (reader.row?.startMs !== startMs) continue;
      yield [reader.line, reader.row];
      reader.row = reader.rest.next().value;
    }
  }
}

function forgets<Of>(old: Of, fresh: Of | undefined, keys: readonly (keyof Of)[]): boolean {
  return keys.some((key) => old[key] !== null && (fresh?.[key] ?? null) === null);
}

export class WindowStore {
  /** By line. */
  readonly rows: Rows;
  readonly #rewrites: Rewrites;

  constructor(db: Db, rewrites: Rewrites) {
    this.rows = new Rows(db, 'windows');
    this.#rewrites = rewrites;
  }

  save(window: LineWindow): void {
    const { line, startMs } = window;
    if (this.rows.spanFrom(line, startMs)?.startMs === startMs) this.#eraseForgotten(line, startMs, window);
    this.rows.save(line, rowOf(window));
  }

  remove(line: string, startMs: number): void {
    this.#eraseForgotten(line, startMs, undefined);
    this.rows.remove(line, { startMs, endMs: startMs + 1 });
  }

  /** Which lines have a window that starts at a moment. */
  linesAt(startMs: number): string[] {
    return this.rows.seriesAt(startMs);
  }

  lastStartMs(): number | undefined {
    return this.rows.lastStartMs();
  }

  /** The start of the first window at or after a moment. */
  firstFrom(timeMs: number): number | undefined {
    return this.rows.firstStartMs(timeMs);
  }

  /** The windows that start in a span, oldest first, of one line or of all. The record may be written to meanwhile. */
  *between(span: Span, line?: string): Generator<LineWindow> {
    if (line === undefined) for (const [each, row] of inTimeOrder(this.rows, span)) yield windowIn(each, row);
    else for (const row of this.rows.between(line, span)) yield windowIn(line, row);
  }

  get(line: string, startMs: number): LineWindow | undefined {
    const row = this.rows.first(line, { startMs, endMs: startMs + 1 });
    return row && windowIn(line, row);
  }

  latest(line: string): LineWindow | undefined {
    const last = this.rows.spanUpTo(line, ALL_TIME.endMs);
    return last && this.get(line, last.startMs);
  }

  /** Writing a point again leaves the fields that it omits as they were, so a value that became unknown is erased. */
  #eraseForgotten(line: string, startMs: number, fresh: LineWindow | undefined): void {
    const old = this.get(line, startMs);
    if (!old) return;
    const sections = new Map(fresh?.sections.map((section) => [section.id, section]));
    const inSection = (section: SectionWindow): boolean =>
      !sections.has(section.id) || forgets(section, sections.get(section.id), SECTION_VALUES);
    if (forgets(old, fresh, WINDOW_NUMBERS) || old.sections.some(inSection))
      this.#rewrites.add('lines', line, old, true);
    // The lines share one weather point, so it outlives a window while another line's holds it.
    const other = fresh ? undefined : this.linesAt(startMs).find((each) => each !== line);
    const weather = other === undefined ? fresh : this.get(other, startMs);
    if (forgets(old, weather, WEATHER)) this.#rewrites.add('weather', null, old, true);
  }
}
