import { codeOf, messageOf } from '../../base/errors.js';
import type { Health } from '../../base/health.js';
import type { Log } from '../../base/log.js';
import { HOUR_MS, iso, SECOND_MS } from '../../base/time.js';
import type { LineWindow } from '../../monitor/windows/line-window.js';
import { asDamage } from '../../store/damage.js';
import { isDiskError, RECORD_FILE } from '../../store/database.js';
import type { Space } from '../../store/space.js';
import type { LiveFeed } from './live-feed.js';

const TICK_MS = 250;
const SLICE_MS = 15;
const RETRY_MS = SECOND_MS;
const CHECK_MS = 5 * SECOND_MS;
/** A full disk takes a small write now and then, which is no recovery. */
const SETTLE_MS = 5 * SECOND_MS;
const CLOCK_STEP_MS = 2 * SECOND_MS;

export interface LoopParts {
  feed: LiveFeed;
  space: Space;
  health: Health;
  log: Log;
  onWindows?: (windows: LineWindow[]) => void;
  /** Called at each turn while the feed is outdated. */
  onOutdated?: () => void;
}

/** A test of whether a slice of work that begins now may go on. */
export function timeSlice(): () => boolean {
  const endMs = performance.now() + SLICE_MS;
  return () => performance.now() < endMs;
}

/** Drives the feed by the clock, in slices that leave the sources and the page their turn, and reports its troubles. */
export class LiveLoop {
  readonly #parts: LoopParts;
  #timer: NodeJS.Timeout | undefined;
  /** The wall clock less the steady one. All other times here are the steady clock's. */
  #offsetMs = Date.now() - performance.now();
  #failedAtMs = Number.NEGATIVE_INFINITY;
  #checkedAtMs = Number.NEGATIVE_INFINITY;

  constructor(parts: LoopParts) {
    this.#parts = parts;
  }

  start(): void {
    this.#timer = setTimeout(() => this.#turn());
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  #turn(): void {
    const { feed, space } = this.#parts;
    let waitMs = RETRY_MS;
    try {
      const nowMs = this.#readClock();
      if (feed.diskError && !space.hasRoom()) throw feed.diskError;
      // The sources' own flushes can fail between turns.
      if (feed.diskError && performance.now() > this.#failedAtMs + SETTLE_MS) this.#failed(feed.diskError);
      this.#announce(feed.tick(nowMs, timeSlice()));
      if (feed.isOutdated) this.#parts.onOutdated?.();
      this.#check(nowMs);
      waitMs = feed.busy ? 0 : TICK_MS;
    } catch (error) {
      this.#failed(error);
    }
    this.#timer = setTimeout(() => this.#turn(), waitMs);
  }

  #readClock(): number {
    const nowMs = Date.now();
    const offsetMs = nowMs - performance.now();
    const stepMs = Math.round(offsetMs - this.#offsetMs);
    this.#offsetMs = offsetMs;
    if (Math.abs(stepMs) > CLOCK_STEP_MS) {
      this.#parts.feed.clockStepped(stepMs);
      this.#parts.log.warn(
        `The clock was set ${stepMs > 0 ? 'forward' : 'back'} by ${Math.round(Math.abs(stepMs) / SECOND_MS)} s.`,
      );
    }
    return nowMs;
  }

  #announce(windows: LineWindow[]): void {
    try {
      if (windows.length > 0) this.#parts.onWindows?.(windows);
    } catch (error) {
      this.#parts.log.error({ err: error }, 'A listener failed');
    }
  }

  #failed(error: unknown): void {
    const { space } = this.#parts;
    if (!isDiskError(error)) {
      this.#report(
        'windows',
        `Windows can't be calculated: ${messageOf(error)}. Samples are still stored. See the log.`,
        error,
      );
      return;
    }
    this.#failedAtMs = performance.now();
    this.#checkedAtMs = Number.NEGATIVE_INFINITY;
    space.releaseReserve();
    const advice = codeOf(error).startsWith('SQLITE_BUSY')
      ? 'Another program holds it; close that.'
      : (asDamage(error, RECORD_FILE)?.message ?? 'Free some space on the disk of the data folder.');
    this.#report(
      'disk',
      `The record can't be written: ${messageOf(error)}. No message is acknowledged until it can. ${advice}`,
    );
  }

  #check(nowMs: number): void {
    const { feed, space } = this.#parts;
    if (performance.now() < Math.max(this.#checkedAtMs + CHECK_MS, this.#failedAtMs + SETTLE_MS)) return;
    this.#checkedAtMs = performance.now();
    space.holdReserve();
    this.#report(
      'disk',
      space.isLow() ? 'The disk of the data folder is nearly full. Free some space, or shorten "keepSamples".' : null,
    );
    if (!feed.busy) this.#report('windows', null);
    // Less is the ordinary tail of a replay, or a small step, and soon passes.
    const ahead = feed.headMs > nowMs + 2 * HOUR_MS;
    this.#report(
      'clock',
      ahead
        ? `The record reaches to ${iso(feed.headMs)}, which is ahead of the clock, so lines raise no alarms. Set the clock. ` +
            'If it is right, run "steamloss recompute --drop-future".'
        : null,
    );
  }

  #report(part: string, problem: string | null, error?: unknown): void {
    const { health, log } = this.#parts;
    if (!health.report(part, problem)) return;
    if (problem === null) log.info({ part }, 'In order again');
    else log.error({ part, err: error }, problem);
  }
}
