/** All that is carried from window to window for a site, and one step of it. No I/O and no clock. */
import type { Line, Plant } from '../plant/plant.js';
import { asRecorded, basisOf } from './alarms/basis.js';
import { accept, type LineState, type Moment, newLineState, settingsOf } from './alarms/line-state.js';
import { assess, endHour, watchLine } from './alarms/line-watch.js';
import type { Sign } from './alarms/symptom.js';
import {
  impossibleStates,
  newTagState,
  type TagState,
  type WatchedTag,
  watchedTags,
  watchMovement,
  watchPresence,
} from './alarms/tag-watch.js';
import { evaluate } from './hours/evaluate.js';
import type { Hour } from './hours/hour.js';
import { jacketsLookWet, LONGEST_RAIN_MS } from './hours/wet-jackets.js';
import type { Knowledge } from './learning/knowledge.js';
import type { Subject } from './learning/references.js';
import type { LineBasis } from './model/line-basis.js';
import type { WindowInputs } from './windows/inputs.js';
import type { LineWindow } from './windows/line-window.js';
import { hasTotalizer } from './windows/totalizer.js';

/** Lists of pairs, because a tag may have any name. */
export interface WatchState {
  lines: [string, LineState][];
  tags: [string, TagState][];
  /** For how much night the jackets have looked wet. */
  wetMs: number;
}

export interface Step {
  windows: LineWindow[];
  signs: Sign[];
  /** The hours that have ended, by line. */
  hours: [string, Hour][];
}

export type KnowledgeOf = (line: Line) => Knowledge | undefined;

/** What a line's window came to when it was recorded. */
export type RecordedOf = (line: Line) => LineWindow | undefined;

const NONE: ReadonlySet<string> = new Set();

export class Watch {
  readonly #plant: Plant;
  readonly #lines: Map<string, LineState>;
  readonly #tags: Map<string, TagState>;
  readonly #watched: WatchedTag[];
  readonly #frozen = new Map<string, number>();
  #wetMs: number;

  constructor(plant: Plant, saved?: WatchState) {
    this.#plant = plant;
    this.#wetMs = saved?.wetMs ?? 0;
    this.#watched = watchedTags(plant);
    const [lines, tags] = [new Map(saved?.lines), new Map(saved?.tags)];
    this.#lines = new Map(plant.lines.map(({ id }) => [id, lines.get(id) ?? newLineState()]));
    this.#tags = new Map(this.#watched.map(({ tag }) => [tag.name, tags.get(tag.name) ?? newTagState()]));
    for (const [name, { movement }] of this.#tags)
      if (movement.frozenSinceMs !== null) this.#frozen.set(name, movement.frozenSinceMs);
  }

  state(): WatchState {
    return { lines: [...this.#lines], tags: [...this.#tags], wetMs: this.#wetMs };
  }

  /** What a window comes to. It changes no state. */
  preview(
    inputs: WindowInputs,
    previous: WindowInputs | undefined,
    knowledgeOf: KnowledgeOf,
    recordedOf: RecordedOf,
  ): LineWindow[] {
    return this.#moments(inputs, previous, knowledgeOf, NONE, recordedOf).map((moment) => {
      assess(moment);
      return moment.result.window;
    });
  }

  /** Takes the next window. `downSources` are the connections that have an alarm of their own. */
  advance(
    inputs: WindowInputs,
    previous: WindowInputs | undefined,
    knowledgeOf: KnowledgeOf,
    downSources: ReadonlySet<string>,
  ): Step {
    const signs: Sign[] = [];
    const suspects = new Set<string>();
    const stopped = ({ lines }: WatchedTag): boolean =>
      lines.every((line) => inputs.startMs < this.#stateOf(line).restartUntilMs);
    for (const watched of this.#watched) {
      const { name } = watched.tag;
      const state = this.#tags.get(name) as TagState;
      if (watchMovement(this.#plant, watched, state, inputs, stopped(watched), signs)) suspects.add(name);
      if (state.movement.frozenSinceMs !== null) this.#frozen.set(name, state.movement.frozenSinceMs);
      else if (this.#frozen.size > 0) this.#frozen.delete(name);
    }
    const step = this.#step(inputs, this.#moments(inputs, previous, knowledgeOf, suspects), false);
    const impossible = impossibleStates(step.windows);
    // A source's alarm may be about one node. The other tags that it delivers as bad need their own.
    const delivering = new Set<string | undefined>();
    if (downSources.size > 0)
      for (const { tag } of this.#watched) if (inputs.tags.get(tag.name)?.coverage) delivering.add(tag.from);
    for (const watched of this.#watched) {
      const { name, from = '' } = watched.tag;
      const excused = (downSources.has(from) && !(delivering.has(from) && inputs.tags.has(name))) || stopped(watched);
      const sign = watchPresence(
        this.#plant,
        watched,
        this.#tags.get(name) as TagState,
        inputs,
        impossible.get(name),
        excused,
      );
      if (sign) signs.push(sign);
    }
    return { ...step, signs: [...signs, ...step.signs] };
  }

  /** Takes a window that late samples have changed. */
  correct(
    inputs: WindowInputs,
    previous: WindowInputs | undefined,
    knowledgeOf: KnowledgeOf,
    recordedOf: RecordedOf,
  ): Step {
    return this.#step(
      inputs,
      this.#moments(inputs, previous, knowledgeOf, new Set(this.#frozen.keys()), recordedOf),
      true,
    );
  }

  endHours(beforeMs: number): Step['hours'] {
    return [...this.#lines].flatMap(([id, state]): Step['hours'] => {
      const hour = endHour(state, beforeMs);
      return hour ? [[id, hour]] : [];
    });
  }

  accept(line: string, subject: Subject, fromMs: number): Sign[] {
    const state = this.#lines.get(line);
    return state ? accept(state, line, subject, fromMs) : [];
  }

  /** Call it when new knowledge comes into force: that has last night's resistances under its own correlation. */
  forgetTonight(): void {
    for (const state of this.#lines.values()) state.tonight = {};
  }

  #stateOf(line: Line): LineState {
    return this.#lines.get(line.id) as LineState;
  }

  /** Without `recordedOf`, the window is the next one. */
  #moments(
    inputs: WindowInputs,
    previous: WindowInputs | undefined,
    knowledgeOf: KnowledgeOf,
    suspects: ReadonlySet<string>,
    recordedOf?: RecordedOf,
  ): Moment[] {
    const plant = this.#plant;
    const frozenOf = (line: Line): string[] =>
      this.#frozen.size > 0 ? line.tags.filter((tag) => (this.#frozen.get(tag) ?? inputs.endMs) < inputs.endMs) : [];
    const basis = (line: Line): LineBasis => {
      const now = basisOf(plant, line, knowledgeOf(line), this.#stateOf(line), inputs.startMs, frozenOf(line));
      const recorded = recordedOf?.(line);
      return recorded ? asRecorded(now, recorded) : now;
    };
    const dry = evaluate(plant, inputs, previous, basis);
    const wet = jacketsLookWet(dry);
    if (!recordedOf && wet !== undefined) this.#wetMs = wet ? this.#wetMs + inputs.endMs - inputs.startMs : 0;
    const results = wet && this.#wetMs < LONGEST_RAIN_MS ? evaluate(plant, inputs, previous, basis, true) : dry;
    return results.map((result) => {
      const { line } = result;
      return {
        plant,
        result,
        knowledge: knowledgeOf(line),
        state: this.#stateOf(line),
        settings: settingsOf(plant, line),
        suspects,
      };
    });
  }

  #step(inputs: WindowInputs, moments: readonly Moment[], late: boolean): Step {
    const step: Step = { windows: [], signs: [], hours: [] };
    for (const moment of moments) {
      const { line, window } = moment.result;
      const assessment = assess(moment);
      // A line whose balance comes late keeps its hour open for the corrections.
      const lagMs = late || (window.coverage ?? 0) >= 0.5 ? 0 : this.#plant.longestHoldMs;
      const ended = endHour(moment.state, inputs.startMs - (hasTotalizer(this.#plant, line) ? lagMs : 0));
      if (ended) step.hours.push([line.id, ended]);
      step.signs.push(...watchLine(moment, inputs, assessment, late));
      step.windows.push(window);
    }
    return step;
  }
}
