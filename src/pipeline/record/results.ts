/** Stores what a window came to, in place of whatever the record had for it. */

import type { Span } from '../../base/time.js';
import { ALL_TIME, DAY_MS } from '../../base/time.js';
import type { Fit } from '../../monitor/fit/fit.js';
import type { Step } from '../../monitor/watch.js';
import type { LineWindow } from '../../monitor/windows/line-window.js';
import { makeGap } from '../../monitor/windows/line-window.js';
import { hasReason } from '../../monitor/windows/reasons.js';
import { influxKey } from '../../store/influx-keys.js';
import { INFLUX } from '../../store/outbox.js';
import type { Store } from '../../store/store.js';
import type { Timeline } from '../versions/timeline.js';

export class Results {
  readonly #timeline: Timeline;
  readonly #store: Store;
  /** The record has no window that starts after this, so there is none to take away. */
  readonly #lastMs: number;

  constructor(timeline: Timeline, store: Store) {
    this.#timeline = timeline;
    this.#store = store;
    this.#lastMs = store.windows.lastStartMs() ?? ALL_TIME.startMs;
  }

  /** Returns the windows that it stored. */
  save(startMs: number, { windows, spoiled }: Step): LineWindow[] {
    const store = this.#store;
    const isOpen = (line: string, atMs: number): boolean => !this.#timeline.sealOn(line, atMs);
    const saved = windows.filter(({ line }) => isOpen(line, startMs));
    for (const window of saved) this.#put(window);
    const fresh = new Set(windows.map(({ line }) => line));
    if (startMs <= this.#lastMs)
      for (const line of store.windows.linesAt(startMs))
        if (!fresh.has(line) && isOpen(line, startMs)) store.windows.remove(line, startMs);
    for (const { line, sinceMs, why } of spoiled) {
      for (const window of store.windows.between({ startMs: sinceMs, endMs: startMs }, line)) {
        if (window.measuredW === null || hasReason(window, 'out-of-service') || !isOpen(line, window.startMs)) continue;
        makeGap(window, why);
        this.#put(window);
      }
    }
    return saved;
  }

  /** Gives the windows of an earlier version what they lack, and changes nothing that they have. */
  complete({ windows }: Step): void {
    for (const window of windows) {
      const stored = this.#store.windows.get(window.line, window.startMs);
      if (!stored || stored.account || !(Math.abs((stored.measuredW ?? 0) - (window.measuredW ?? 0)) <= 1)) continue;
      const { reconciledW, reconciledUncertaintyW, ventedW, linkInW, linkOutW, unlinkedUncertaintyW, account } = window;
      this.#put({
        ...stored,
        reconciledW,
        reconciledUncertaintyW,
        ventedW,
        linkInW,
        linkOutW,
        unlinkedUncertaintyW,
        account,
      });
    }
  }

  /** The fits of one daily job, in place of all from after the job before it. Returns the time of the first that is gone. */
  saveFits(fits: readonly Fit[], span: Span, keepStored: boolean): number | undefined {
    const { fits: stored, outbox } = this.#store;
    const old = stored.between(span);
    const gone = keepStored
      ? []
      : old.filter(({ id, scope, atMs }) => !fits.some((fit) => fit.id === id) && !this.#timeline.sealOn(scope, atMs));
    for (const { id } of gone) stored.remove(id);
    for (const fit of fits) {
      // The windows before an upgrade name the fits that they were made with.
      if (keepStored || this.#timeline.sealOn(fit.scope, fit.atMs)) {
        if (old.some(({ id }) => id === fit.id) || fit.atMs + DAY_MS < this.#lastMs) continue;
      }
      stored.save(fit);
      if (this.#timeline.today.influx) outbox.add(INFLUX, influxKey.fit(fit.id));
    }
    return gone[0]?.atMs;
  }

  #put(window: LineWindow): void {
    this.#store.windows.save(window);
    if (this.#timeline.today.influx) this.#store.outbox.add(INFLUX, influxKey.window(window.startMs, window.line));
  }
}
