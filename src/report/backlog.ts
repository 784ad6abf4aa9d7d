/** Whether data for a finished month may still be on its way. */
import type { Trouble } from '../base/health.js';
import { DAY_MS, MINUTE_MS, type Span } from '../base/time.js';
import type { Plant } from '../plant/plant.js';
import type { Store } from '../store/store.js';

/** A source that has reconnected begins to hand over what it has kept well within this time. */
export const QUIET_MS = MINUTE_MS;
/** A source that stays away doesn't hold up a report for longer than this. */
const PATIENCE_MS = 2 * DAY_MS;

export class Backlog {
  readonly #plant: Plant;
  readonly #store: Store;
  /** By month: when it was first asked about, its windows' digest, and since when nothing has happened to it. */
  readonly #seen = new Map<string, { firstMs: number; digest: string; quietFromMs: number }>();

  constructor(plant: Plant, store: Store) {
    this.#plant = plant;
    this.#store = store;
  }

  /** Samples older than `keepSamples` are refused, so after that time nothing more can come. */
  canReach({ endMs }: Span, nowMs: number): boolean {
    const { tags, keepSamplesMs } = this.#plant;
    return nowMs < endMs + keepSamplesMs && [...tags.values()].some(({ from }) => from !== undefined);
  }

  /** What the month waits for, or null. It is asked again and again, with the digest of the month's windows. */
  awaited(month: string, span: Span, digest: string, troubles: readonly Trouble[], nowMs: number): string | null {
    const seen = this.#seen.get(month) ?? { firstMs: nowMs, digest, quietFromMs: nowMs };
    this.#seen.set(month, seen);
    if (nowMs - seen.firstMs > PATIENCE_MS) return null;
    const away = this.#endsWell(span) ? undefined : troubles.find(({ part }) => part.startsWith('source:'));
    const stirring = digest !== seen.digest || this.#store.reopened.firstMs() < span.endMs;
    if (away || stirring || nowMs < seen.quietFromMs) Object.assign(seen, { digest, quietFromMs: nowMs });
    if (away) return `connection ${away.part.slice('source:'.length)}, which may have kept some of its data`;
    // After a start, no window closes before its lateness has passed.
    return nowMs - seen.quietFromMs < this.#plant.latenessMs + QUIET_MS ? 'what the sources have kept' : null;
  }

  /** Whether each line has good data at the month's end, so that a source that is away left only later. */
  #endsWell({ endMs }: Span): boolean {
    const last = [...this.#store.windows.between({ startMs: endMs - this.#plant.windowMs, endMs })];
    return this.#plant.lines.every(({ id }) => last.some(({ line, quality }) => line === id && quality === 'good'));
  }
}
