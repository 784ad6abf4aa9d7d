/**
 * Runs the daily fit and learning on the record. A job belongs to a noon on the data's clock, sees only what came before
 * it, and comes into force an hour later. So the daemon can do it at leisure, and still agree with a replay.
 */
import { createHash } from 'node:crypto';
import { DateTime } from 'luxon';
import { groupsOf } from '../../base/statistics.js';
import { HOUR_MS, type Span } from '../../base/time.js';
import type { Work } from '../../base/work.js';
import { newLineState } from '../../monitor/alarms/line-state.js';
import { type DailyResult, learnDaily } from '../../monitor/learning/daily.js';
import type { WatchState } from '../../monitor/watch.js';
import type { Plant } from '../../plant/plant.js';
import { influxKey } from '../../store/influx-keys.js';
import { INFLUX } from '../../store/outbox.js';
import type { Store } from '../../store/store.js';
import { HourCache } from './hour-cache.js';

export const IN_FORCE_AFTER_MS = HOUR_MS;

/** From the site's last noon to its next, on whole hours of UTC. By noon, a night is complete. */
export function jobDayAt({ site }: Plant, timeMs: number): Span {
  const noon = DateTime.fromMillis(timeMs, { zone: site.timezone }).set({
    hour: 12,
    minute: 0,
    second: 0,
    millisecond: 0,
  });
  const at = (days: number): number => Math.floor(noon.plus({ days }).toMillis() / HOUR_MS) * HOUR_MS;
  return at(0) <= timeMs ? { startMs: at(0), endMs: at(1) } : { startMs: at(-1), endMs: at(0) };
}

export class DailyJob {
  readonly #plant: Plant;
  readonly #store: Store;
  readonly #hours: HourCache;
  readonly #plantMark: string;

  constructor(plant: Plant, store: Store) {
    this.#plant = plant;
    this.#store = store;
    this.#hours = new HourCache(store);
    const lines = plant.lines.map(({ id, streams, sections, convection }) => [id, streams, sections, convection]);
    const accuracies = [...plant.tags.values()].map(({ accuracy }) => accuracy);
    const settings = JSON.stringify([
      plant.site.atmospherePa,
      plant.convection,
      plant.pinConvection,
      lines,
      accuracies,
    ]);
    this.#plantMark = createHash('sha256').update(settings).digest('base64url').slice(0, 12);
  }

  /** A job that was done under another mark is done again: the plant file or the surveys have changed. */
  mark(): string {
    return `${this.#plantMark}/${this.#store.surveys.revision()}`;
  }

  /** Learns from the hours before a time, and stores nothing. It yields after each line. */
  learn(atMs: number, state: WatchState | undefined): Work<DailyResult> {
    const states = new Map(state?.lines);
    const readings = groupsOf(this.#store.surveys.readings(), ({ section }) => section);
    const surveys = new Map(readings.map((group) => [group[0]?.section ?? '', group]));
    return learnDaily(this.#plant, atMs, this.mark(), ({ id }) => ({
      hoursIn: this.#hours.of(id, atMs),
      verdicts: states.get(id) ?? newLineState(),
      surveys,
      previous: this.#store.learning.knowledge(id, atMs - 1),
    }));
  }

  /** Does the latest job at or before a time, unless it is done. It yields after each line. */
  *run(timeMs: number): Work {
    const store = this.#store;
    const mark = this.mark();
    const due = store.learning.checkpoint(timeMs);
    if (!due || due.learnedFrom === mark) return;
    const { fits, knowledge } = yield* this.learn(
      due.atMs,
      store.learning.stateAt<{ watch: WatchState }>(due.atMs)?.watch,
    );
    store.transaction(() => {
      // The live loop may have needed it first, or a survey may have come meanwhile.
      if (this.mark() !== mark || store.learning.checkpoint(due.atMs)?.learnedFrom === mark) return;
      store.learning.saveKnowledge(due.atMs, mark, knowledge);
      for (const fit of fits) {
        store.fits.save(fit);
        if (this.#plant.influx) store.outbox.add(INFLUX, influxKey.fit(fit.id));
      }
    });
  }
}
