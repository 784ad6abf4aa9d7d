import { ALL_TIME, type Span } from '../base/time.js';
import type { WindowInputs } from '../monitor/windows/inputs.js';
import type { Part } from './block.js';
import type { Db } from './database.js';
import { balanceIn, balancePart, isBalance, statsIn, tagPart } from './row-parts.js';
import { type Row, Rows } from './rows.js';
import type { StateStore } from './state.js';
import type { TagIds } from './tag-ids.js';

const LIVE_FROM = 'live-from';
/** The one series of inputs. */
const SITE = 'site';

/** Each window's inputs, kept for good. */
export class InputStore {
  readonly rows: Rows;
  readonly #ids: TagIds;
  readonly #state: StateStore;

  constructor(db: Db, ids: TagIds, state: StateStore) {
    this.#state = state;
    this.rows = new Rows(db, 'inputs');
    this.#ids = ids;
  }

  save({ startMs, endMs, tags, balances }: WindowInputs): void {
    const parts: Part[] = [];
    for (const [name, stats] of tags) parts.push(tagPart(this.#ids.idOf(name), stats));
    for (const [line, integral] of balances) parts.push(balancePart(line, integral));
    this.rows.save(SITE, { startMs, endMs, parts });
  }

  /** Windows before this moment were made from replayed files alone. */
  liveFromMs(): number {
    return this.#state.get<number>(LIVE_FROM) ?? Number.POSITIVE_INFINITY;
  }

  noteLive({ startMs }: Span): void {
    if (startMs < this.liveFromMs()) this.#state.set(LIVE_FROM, startMs);
  }

  remove(span: Span): void {
    this.rows.remove(SITE, span);
  }

  /** Of the last window that starts at or before a moment. */
  spanUpTo(timeMs: number): Span | undefined {
    return this.rows.spanUpTo(SITE, timeMs);
  }

  /** Of the first window that starts at or after a moment. */
  spanFrom(timeMs: number): Span | undefined {
    return this.rows.spanFrom(SITE, timeMs);
  }

  /** The window that holds a moment. */
  at(timeMs: number): WindowInputs | undefined {
    const span = this.spanUpTo(timeMs);
    const row = span && span.endMs > timeMs ? this.rows.first(SITE, span) : undefined;
    return row && this.#unpack(row);
  }

  /** The windows that start in a span, oldest first, each as the record has it when its turn comes. */
  *between(span: Span): Generator<WindowInputs> {
    for (const row of this.rows.following(SITE, span)) yield this.#unpack(row);
  }

  /**
   * The window for a moment: the stored one, else a cell of the grid, cut short where it would overlap a stored one.
   * So a change of `window` never counts a second twice.
   */
  spanAt(timeMs: number, windowMs: number): Span {
    const before = this.spanUpTo(timeMs);
    if (before && before.endMs > timeMs) return before;
    const after = this.spanFrom(timeMs);
    const cellMs = Math.floor(timeMs / windowMs) * windowMs;
    return {
      startMs: Math.max(cellMs, before?.endMs ?? cellMs),
      endMs: Math.min(cellMs + windowMs, after?.startMs ?? cellMs + windowMs),
    };
  }

  /** From the start of the first window to the end of the last. */
  extent(): Span | undefined {
    const [first, last] = [this.spanFrom(ALL_TIME.startMs), this.spanUpTo(ALL_TIME.endMs)];
    return first && last && { startMs: first.startMs, endMs: last.endMs };
  }

  /** The end of the last window in which a sample came. Later ones hold only values that were held over. */
  freshUntilMs(): number | undefined {
    let endMs = this.extent()?.endMs;
    for (let last = this.at((endMs ?? 0) - 1); last; last = this.at(last.startMs - 1)) {
      if ([...last.tags.values()].some(({ fresh }) => fresh)) break;
      endMs = last.startMs;
    }
    return endMs;
  }

  #unpack({ startMs, endMs, parts }: Row): WindowInputs {
    const inputs: WindowInputs = { startMs, endMs, tags: new Map(), balances: new Map() };
    for (const part of parts) {
      if (isBalance(part)) {
        inputs.balances.set(...balanceIn(part));
        continue;
      }
      const name = this.#ids.nameOf(Number(part.label));
      const stats = statsIn(part);
      // At a renaming, a tag may have samples under both its names.
      if (!((inputs.tags.get(name)?.coverage ?? -1) > stats.coverage)) inputs.tags.set(name, stats);
    }
    return inputs;
  }
}
