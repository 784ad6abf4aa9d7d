/** Takes a site's windows in order, and says what each comes to and which alarms stand. No I/O and no clock. */

import { DateTime } from 'luxon';
import type { Span } from '../base/time.js';
import { ALL_TIME, HOUR_MS } from '../base/time.js';
import type { Work } from '../base/work.js';
import { mapping } from '../base/work.js';
import type { Line, Plant, Section } from '../plant/plant.js';
import type { Dead } from './alarms/dead-meters.js';
import { leaveOut } from './alarms/dead-meters.js';
import type { SectionState } from './alarms/section-watch.js';
import { stands } from './alarms/section-watch.js';
import type { Symptom } from './alarms/symptom.js';
import type { LineNews, TagState } from './alarms/tag-watch.js';
import { TagWatch } from './alarms/tag-watch.js';
import type { EstimatorState, SectionNews, Trust } from './estimator/estimator.js';
import { Estimator } from './estimator/estimator.js';
import { noBelief } from './estimator/filter.js';
import type { DailyResult, Past } from './fit/daily.js';
import { jobDayAt, learnDaily } from './fit/daily.js';
import type { Fit } from './fit/fit.js';
import type { LineResult } from './hours/evaluate.js';
import { evaluating, spoilsBalance } from './hours/evaluate.js';
import type { Hour } from './hours/hour.js';
import { closeHour } from './hours/hour.js';
import type { HoursIn } from './hours/references.js';
import { jacketsLookWet, LONGEST_RAIN_MS } from './hours/wet-jackets.js';
import type { LineDay, LineState } from './line-watch.js';
import { LineWatch } from './line-watch.js';
import type { LineBasis } from './model/line-basis.js';
import type { WindowInputs } from './windows/inputs.js';
import { withoutTags } from './windows/inputs.js';
import type { LineWindow } from './windows/line-window.js';
import { reason } from './windows/reasons.js';

/** A saved state of another version is not used: the results are made again from the facts. Raise it with any change of the state. */
export const STATE_VERSION = 5;

/** Lists of pairs by key, because a tag may have any name. */
export interface WatchState {
  /** The last window, the day of the last daily job, and the site's day. */
  lastStartMs: number;
  untilMs: number;
  job: Span | null;
  day: Span | null;
  /** For how much night the jackets have looked wet. */
  wetMs: number;
  lines: [string, LineState][];
  tags: [string, TagState][];
  estimator: EstimatorState;
}

/** The facts and earlier results that a watch reads. */
export interface WatchSources {
  hoursOf: (line: Line) => HoursIn;
  surveysOf: Past['surveysOf'];
}

/** Windows that were recorded before it was known that an instrument had failed in them. */
export interface Spoiled {
  line: string;
  sinceMs: number;
  why: string;
}

export interface Step {
  windows: LineWindow[];
  spoiled: Spoiled[];
}

interface DeadMeter extends Dead {
  readers: Line[];
}

export class Watch {
  readonly plant: Plant;
  readonly #sources: WatchSources;
  readonly #estimator: Estimator;
  readonly #tags: TagWatch;
  readonly #lines: Map<Line, LineWatch>;
  readonly #times: Pick<WatchState, 'lastStartMs' | 'untilMs' | 'job' | 'day' | 'wetMs'>;

  /** `saved` may come from an earlier version of the plant. It is taken over. */
  constructor(plant: Plant, sources: WatchSources, saved?: WatchState) {
    this.plant = plant;
    this.#sources = sources;
    const lineOf = new Map(plant.lines.flatMap((line) => line.sections.map((section) => [section, line])));
    const newsOf = (section: Section): SectionNews => {
      const state = this.#of(lineOf.get(section) as Line).state.sections[section.key] as SectionState;
      const { insulation, excessW, quietMs, alarmedMs } = state;
      const isImminent = insulation.state === 'pending' && insulation.waitedMs > 0;
      return { excessW: stands(insulation) ? excessW : null, quietMs, alarmedMs, isImminent };
    };
    this.#estimator = new Estimator(plant, newsOf, saved?.estimator);
    this.#tags = new TagWatch(plant, new Map(saved?.tags));
    const lines = new Map(saved?.lines);
    this.#lines = new Map(
      plant.lines.map((line) => [
        line,
        new LineWatch(plant, line, this.#estimator, sources.surveysOf, lines.get(line.key)),
      ]),
    );
    this.#times = {
      lastStartMs: saved?.lastStartMs ?? ALL_TIME.startMs,
      untilMs: saved?.untilMs ?? ALL_TIME.startMs,
      job: saved?.job ?? null,
      day: saved?.day ?? null,
      wetMs: saved?.wetMs ?? 0,
    };
  }

  get lastStartMs(): number {
    return this.#times.lastStartMs;
  }

  get job(): Span | null {
    return this.#times.job;
  }

  state(): WatchState {
    const lines = [...this.#lines].map(([{ key }, { state }]): [string, LineState] => [key, state]);
    return { ...this.#times, lines, tags: this.#tags.state(), estimator: this.#estimator.state() };
  }

  /** Frees most of its memory. It then serves for previews, but must take no more windows. */
  retire(): void {
    for (const { filter } of this.#estimator.state().groups) Object.assign(filter, noBelief());
  }

  retiredCopy(plant: Plant, sources: WatchSources): Watch {
    const state = this.state();
    const groups = state.estimator.groups.map((group) => ({ ...group, filter: { ...group.filter, ...noBelief() } }));
    return new Watch(plant, sources, structuredClone({ ...state, estimator: { ...state.estimator, groups } }));
  }

  /** Ends the hours and the day that are over when a window starts. Store them before the daily job. */
  turn(startMs: number): { hours: [Line, Hour][]; days: [Line, LineDay][] } {
    const hours: [Line, Hour][] = [];
    for (const [line, { state }] of this.#lines) {
      if (!state.hour || state.hour.startMs + HOUR_MS > startMs) continue;
      const hour = closeHour(state.hour);
      if (hour) hours.push([line, hour]);
      state.hour = null;
    }
    if (this.#times.day && startMs < this.#times.day.endMs) return { hours, days: [] };
    const days = this.days();
    for (const line of this.plant.lines) Object.assign(this.#estimator.memoryOf(line) ?? {}, { day: {} });
    const local = DateTime.fromMillis(startMs, { zone: this.plant.site.timezone });
    this.#times.day = { startMs: local.startOf('day').toMillis(), endMs: local.endOf('day').toMillis() + 1 };
    return { hours, days };
  }

  /** How each line stands in the present day. */
  days(): [Line, LineDay][] {
    const { day, untilMs } = this.#times;
    return day ? [...this.#lines].map(([line, watch]) => [line, watch.day(day.startMs, untilMs)]) : [];
  }

  /** What a daily job at a time would find. It changes no state. */
  learning(atMs: number): Work<DailyResult> {
    return learnDaily(this.plant, atMs, (line) => this.#of(line).past(this.#sources.hoursOf(line)));
  }

  /** Does the daily job if a noon has passed when a window starts, and returns its fits. */
  *doJob(startMs: number): Work<Fit[]> {
    const { job } = this.#times;
    if (job && startMs < job.endMs) return [];
    const day = jobDayAt(this.plant, startMs);
    const { fits, knowledge } = job ? yield* this.learning(day.startMs) : { fits: [], knowledge: [] };
    for (const [line, known] of knowledge) this.#of(line).learn(known);
    this.#times.job = day;
    return fits;
  }

  /** `line` and `subject` are as in `conditionOf`. */
  accept(line: string, subject: string, fromMs: number): void {
    [...this.#lines.values()].find((each) => each.line.key === line)?.accept(subject, fromMs);
  }

  /** What a window comes to. It changes no state. */
  *previewing(inputs: WindowInputs, previous: WindowInputs | undefined): Work<LineWindow[]> {
    const { results } = yield* this.#evaluating(this.plant.lines, inputs, previous, false);
    const explain = this.#estimator.previewer(inputs, results, (line) => this.#of(line).news(inputs.startMs).resting);
    return yield* mapping(results, (result) => {
      this.#of(result.line).annotate(result, explain(result));
      return result.window;
    });
  }

  /** Takes the next window, of some of the lines. `downSources` are the connections that have an alarm of their own. */
  *advance(
    lines: readonly Line[],
    inputs: WindowInputs,
    previous: WindowInputs | undefined,
    downSources: ReadonlySet<string>,
  ): Work<Step> {
    const newsOf = (line: Line): LineNews => this.#of(line).news(inputs.startMs);
    const wereFrozen = this.#tags.frozen();
    const suspects = this.#tags.followMovements(inputs, newsOf);
    const spoiled: Spoiled[] = [];
    const spoil = (line: Line, sinceMs: number, why: string): void => {
      if (sinceMs < inputs.startMs) spoiled.push({ line: line.id, sinceMs, why });
      this.#of(line).distrust(sinceMs);
    };
    for (const [name, sinceMs] of suspects.size > 0 ? this.#tags.frozen() : []) {
      if (wereFrozen.has(name)) continue;
      for (const line of lines)
        if (spoilsBalance(this.plant, line, name)) spoil(line, sinceMs, reason('frozen-tag', name));
    }
    const { results, deadMeters } = yield* this.#evaluating(lines, inputs, previous, true);
    const dead = new Map<string, number>();
    for (const { tag, sinceMs, isNew, readers } of deadMeters) {
      dead.set(tag.name, sinceMs);
      if (isNew) for (const line of readers) spoil(line, sinceMs, reason('dead-meter', tag.name));
    }
    const trusts = new Map(
      yield* mapping(results, (result) => [result.line, this.#of(result.line).observe(result, suspects)] as const),
    );
    const trustOf = (line: Line): Trust => trusts.get(line) as Trust;
    const explained = yield* this.#estimator.advance(inputs, results, trustOf);
    yield* mapping(results, (result) =>
      this.#of(result.line).conclude(result, explained.get(result.line), trustOf(result.line), suspects, (name) =>
        this.#tags.stillMs(name),
      ),
    );
    const windows = results.map(({ window }) => window);
    this.#tags.followPresence(inputs, windows, dead, downSources, newsOf);
    Object.assign(this.#times, { lastStartMs: inputs.startMs, untilMs: inputs.endMs });
    return { windows, spoiled };
  }

  /** Every condition that holds after the last window. */
  symptoms(): Symptom[] {
    const { untilMs } = this.#times;
    return [
      ...this.#tags.symptoms(untilMs),
      ...[...this.#lines.values()].flatMap((watch) => watch.symptoms(untilMs - 1)),
    ];
  }

  #of(line: Line): LineWatch {
    return this.#lines.get(line) as LineWatch;
  }

  *#evaluating(
    lines: readonly Line[],
    inputs: WindowInputs,
    previous: WindowInputs | undefined,
    keep: boolean,
  ): Work<{ results: LineResult[]; deadMeters: DeadMeter[] }> {
    const frozen = this.#tags.frozen();
    const basisOf = (line: Line): LineBasis =>
      this.#of(line).basis(
        inputs.startMs,
        frozen.size > 0 ? [...line.tags, ...line.borrowedTags].filter((name) => frozen.has(name)) : [],
      );
    let results = yield* evaluating(this.plant, lines, inputs, previous, basisOf);
    const dead = (yield* mapping(results, (result) => this.#of(result.line).findDead(result, inputs, keep))).flat();
    // With a dead meter's 0, the model would take the pipes before it for standing still.
    const sound =
      dead.length > 0
        ? withoutTags(
            this.plant,
            inputs,
            dead.map(({ tag }) => tag.name),
          )
        : inputs;
    if (sound !== inputs) results = yield* evaluating(this.plant, lines, sound, previous, basisOf);
    const wet = jacketsLookWet(results);
    const wetMs = wet === undefined ? this.#times.wetMs : wet ? this.#times.wetMs + inputs.endMs - inputs.startMs : 0;
    if (keep) this.#times.wetMs = wetMs;
    if (wet && wetMs < LONGEST_RAIN_MS) results = yield* evaluating(this.plant, lines, sound, previous, basisOf, true);
    const deadMeters = dead.map((meter) => ({ ...meter, readers: leaveOut(meter.tag, results) }));
    for (const result of results) this.#of(result.line).followWater(result, keep);
    return { results, deadMeters };
  }
}
