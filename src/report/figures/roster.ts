/** The plant as it was in a period: which lines existed and when, and what their heat cost. */
import { sumOf } from '../../base/statistics.js';
import { ALL_TIME, iso, type Span } from '../../base/time.js';
import type { Timeline } from '../../pipeline/versions/timeline.js';
import type { Line, Plant, Section } from '../../plant/plant.js';
import { datedPriceAt, type HeatPrice, heatPriceAt } from '../../plant/schema/heat-price.js';
import type { Price } from '../../plant/yaml/fields.js';
import { MonthWindows } from '../../store/month-windows.js';
import type { Store } from '../../store/store.js';
import { overlapS, type Period } from '../common/month.js';

/** A line with all that it had at any time in the period. */
export interface PeriodLine extends Pick<Line, 'id' | 'key' | 'streams' | 'sections' | 'balanceTags' | 'tags'> {
  /** Its last description in the period. A record from before versions were kept can have windows without one. */
  last?: { plant: Plant; line: Line };
  metered: boolean;
  /** When it existed. */
  spans: Span[];
}

export const secondsIn = ({ spans }: Pick<PeriodLine, 'spans'>, span: Span): number =>
  sumOf(spans, (each) => overlapS(each, span));

type Version = Span & { plant: Plant; fromMs: number };

export class Roster {
  readonly period: Period;
  readonly lines: PeriodLine[];
  /** The period up to the end of its last window. */
  readonly recorded: Span;
  readonly #timeline: Timeline;
  readonly #store: Store;
  readonly #versions: Version[];
  readonly #prices = new Map<string | null, HeatPrice | undefined>();

  constructor(timeline: Timeline, store: Store, period: Period) {
    this.period = period;
    this.#timeline = timeline;
    this.#store = store;
    const starts = timeline.versions.map(({ fromMs }, at) => (at === 0 ? ALL_TIME.startMs : this.#usedFrom(fromMs)));
    this.#versions = timeline.versions.flatMap((version, at) => {
      const span = { startMs: starts[at] as number, endMs: starts[at + 1] ?? ALL_TIME.endMs };
      return overlapS(span, period) > 0 ? { ...span, fromMs: version.fromMs, plant: timeline.plantOf(version) } : [];
    });
    const windows = new MonthWindows(store.db);
    const described = this.#versions.toReversed().flatMap(({ plant }) => plant.lines.map(({ id }) => id));
    const stored = windows.lines().filter((id) => windows.hasLoss(id, period));
    this.lines = [...new Set([...described, ...stored])].map((id) => this.#lineOf(id, windows));
    const lastMs = windows.extent(windows.lines(), period)?.endMs ?? period.endMs;
    this.recorded = { startMs: period.startMs, endMs: Math.min(lastMs, period.endMs) };
  }

  hasTag(name: string): boolean {
    return this.#versions.some(({ plant }) => plant.tags.has(name));
  }

  co2KgPerJ(timeMs: number): number | undefined {
    const version = this.#versions.findLast(({ startMs }) => startMs <= timeMs);
    return this.#timeline.siteAt(version?.fromMs ?? timeMs).co2KgPerJ;
  }

  /** Per joule. */
  priceAt(line: string, timeMs: number, enthalpyJPerKg: number | null): Price | undefined {
    return heatPriceAt(this.#site, { heatPrice: this.pricesOf(line) }, timeMs, enthalpyJPerKg);
  }

  /** As it is written, of a line or of the site. */
  writtenPriceAt(line: string | null, timeMs: number): Price | undefined {
    return datedPriceAt(this.#site, { heatPrice: this.pricesOf(line) }, timeMs)?.price;
  }

  pricesOf(line: string | null): HeatPrice | undefined {
    if (!this.#prices.has(line)) {
      const { versions, headMs } = this.#timeline;
      const edits = new Map([headMs, ...versions.map(({ fromMs }) => fromMs)].map((ms) => [iso(ms), ms]));
      const prices = this.#timeline.pricesOf(line)?.flatMap((each) => {
        const editMs = edits.get(each.from ?? '');
        if (editMs === undefined) return each;
        return this.#usedFrom(editMs) < this.period.endMs ? { ...each, from: iso(this.#usedFrom(editMs)) } : [];
      });
      this.#prices.set(line, prices);
    }
    return this.#prices.get(line);
  }

  get #site(): Parameters<typeof heatPriceAt>[0] {
    return { timezone: this.#timeline.today.site.timezone, heatPrice: this.pricesOf(null) };
  }

  /** An edit is dated at the record's end, which may be long past. It says nothing about the gap that follows. */
  #usedFrom(editMs: number): number {
    return this.#store.windows.firstFrom(editMs) ?? ALL_TIME.endMs;
  }

  #lineOf(id: string, windows: MonthWindows): PeriodLine {
    const versions = this.#versions.map((version) => ({
      ...version,
      line: version.plant.lines.find((line) => line.id === id),
    }));
    const described = versions.flatMap(({ plant, line }) => (line ? { plant, line } : []));
    const all = <Item>(read: (line: Line) => readonly Item[]): Item[] => described.flatMap(({ line }) => read(line));
    const last = described.at(-1);
    const streams = all((line) => line.streams);
    return {
      id,
      key: last?.line.key ?? id,
      last,
      metered: last ? streams.length > 0 : windows.lastMeasured(id, this.period.endMs) !== undefined,
      streams,
      sections: [...new Map<string, Section>(all((line) => line.sections).map((each) => [each.id, each])).values()],
      balanceTags: all((line) => line.balanceTags),
      tags: all((line) => line.tags),
      spans: versions.flatMap(({ startMs, endMs, line }) =>
        line ? { startMs, endMs } : (windows.extent([id], { startMs, endMs }) ?? []),
      ),
    };
  }
}
