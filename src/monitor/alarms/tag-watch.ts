/** The `instrument` alarms: a tag that is frozen, dead, missing or impossible. */

import { groupsOf, mean } from '../../base/statistics.js';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../base/time.js';
import type { Line, Plant, Tag } from '../../plant/plant.js';
import { scaled, tagSi } from '../../plant/plant.js';
import { tagsOf } from '../../plant/schema/signal.js';
import { MIN_FIT_WIND_M_PER_S } from '../model/surroundings.js';
import { idleKgPerS } from '../windows/flow-meter.js';
import type { WindowInputs } from '../windows/inputs.js';
import { signalValue } from '../windows/inputs.js';
import type { LineWindow } from '../windows/line-window.js';
import { subjectsOfReason } from '../windows/reasons.js';
import type { TagStats } from '../windows/tag-stats.js';
import { SILENT_SHARE } from './dead-meters.js';
import type { Movement, Stillness } from './frozen.js';
import { followMovement, newMovement, standstillMs } from './frozen.js';
import type { Symptom } from './symptom.js';
import { conditionOf, NO_PLACE, settingsOf } from './symptom.js';
import { listed, siteTime } from './wording.js';

const MISSING_AFTER_MS = 30 * MINUTE_MS;
const BACK_FOR_MS = 20 * MINUTE_MS;

/** Air and jackets can stay put through a calm night, and the wind can rest for days. Anything else must move within the hour. */
const FROZEN_AFTER_MS = { process: HOUR_MS, outdoors: 18 * HOUR_MS, calm: 3 * DAY_MS };

/** This many tags that fail within this time of each other have one cause. */
const TOGETHER = { tags: 3, withinMs: 20 * MINUTE_MS };

const PROBLEMS = {
  missing: 'sent no value',
  bad: 'been marked as bad by its source',
  impossible: 'read outside its possible range',
  'wrong-phase': 'read a temperature at which the fluid would be in the wrong phase',
  'out-of-range': 'given a state outside the steam tables',
  'reverse-flow': 'read a flow in reverse',
};

type Problem = keyof typeof PROBLEMS;

/** Plain data, so that it survives a restart. */
export interface TagState {
  movement: Movement;
  /** Since when, and for how long, it has been unusable; for how long it has been back; and the condition of its alarm. */
  trouble: { problem: Problem; sinceMs: number; badMs: number; goodMs: number; condition: string | null } | null;
  /** Since when it has shown no flow although there was one. */
  deadSinceMs: number | null;
}

interface WatchedTag {
  tag: Tag;
  /** The lines that read it. */
  lines: Line[];
  state: TagState;
  frozenAfterMs: number;
  missingAfterMs: number;
}

/** What the rest of the watch knows of a line. */
export interface LineNews {
  /** It is shut down, or was when last seen, or is only warming up again. */
  resting: boolean;
  /** Of its last window. */
  imbalanceKgPerS: number | null;
  measuredW: number | null;
  condensing: boolean;
}

function problemOf({ totalizer, formula }: Tag, stats: TagStats | undefined): Problem | undefined {
  if (stats && stats.coverage >= 0.5) return undefined;
  if (stats?.impossible) return 'impossible';
  // A formula's inputs have their own alarms, and a totalizer's rate is known only when its next reading has come.
  if (formula !== undefined) return undefined;
  if (stats?.bad) return 'bad';
  return stats && (totalizer || stats.coverage > 0) ? undefined : 'missing';
}

export class TagWatch {
  readonly #plant: Plant;
  readonly #watched = new Map<string, WatchedTag>();

  /** `saved` is by key. */
  constructor(plant: Plant, saved: ReadonlyMap<string, TagState>) {
    this.#plant = plant;
    const readers = new Map<string, Line[]>();
    for (const line of plant.lines)
      for (const name of line.tags) readers.set(name, [...(readers.get(name) ?? []), line]);
    for (const [name, lines] of readers) {
      const tag = plant.tags.get(name) as Tag;
      const isOutdoors = tag.measures === 'temperature' && !lines.some(({ balanceTags }) => balanceTags.includes(name));
      const { frozenAfter, missingAfter = MISSING_AFTER_MS } = settingsOf(
        plant,
        lines.length === 1 ? lines[0] : undefined,
      );
      const state = saved.get(tag.key) ?? { movement: newMovement(), trouble: null, deadSinceMs: null };
      this.#watched.set(name, {
        tag,
        lines,
        state,
        frozenAfterMs: frozenAfter ?? FROZEN_AFTER_MS[isOutdoors ? 'outdoors' : 'process'],
        missingAfterMs: missingAfter,
      });
    }
  }

  state(): [string, TagState][] {
    return [...this.#watched.values()].map(({ tag, state }) => [tag.key, state]);
  }

  /** The names of the tags that are known to be stuck, and since when. */
  frozen(): Map<string, number> {
    const frozen = new Map<string, number>();
    for (const [name, { state }] of this.#watched)
      if (state.movement.frozenSinceMs !== null) frozen.set(name, state.movement.frozenSinceMs);
    return frozen;
  }

  /** For how long a tag that normally moves has stood still. */
  stillMs(name: string): number {
    const watched = this.#watched.get(name);
    return watched ? standstillMs(watched.state.movement) : 0;
  }

  /** Returns the names of the tags that are frozen, or have stood still for suspiciously long. */
  followMovements(inputs: WindowInputs, newsOf: (line: Line) => LineNews): Set<string> {
    const suspects = new Set<string>();
    for (const [name, watched] of this.#watched) {
      const { tag, state } = watched;
      const stats = tag.formula === undefined ? inputs.tags.get(name) : undefined;
      const inDoubt = stats?.coverage
        ? followMovement(state.movement, tag, stats, inputs, this.#stillness(watched, stats, inputs, newsOf))
        : state.movement.frozenSinceMs !== null;
      if (inDoubt) suspects.add(name);
    }
    return suspects;
  }

  /** `dead` gives the meters that the balances have found dead, and `downSources` the connections with an alarm of their own. */
  followPresence(
    inputs: WindowInputs,
    windows: readonly LineWindow[],
    dead: ReadonlyMap<string, number>,
    downSources: ReadonlySet<string>,
    newsOf: (line: Line) => LineNews,
  ): void {
    const impossible = new Map<string, Problem>();
    for (const window of windows.filter(({ coverage }) => (coverage ?? 0) < 0.5))
      for (const problem of ['wrong-phase', 'out-of-range', 'reverse-flow'] as const)
        for (const name of subjectsOfReason(window, problem)) impossible.set(name, problem);
    // A source's alarm may be about one node. The other tags that it delivers as bad need their own.
    const delivering = new Set<string | undefined>();
    if (downSources.size > 0)
      for (const [name, { tag }] of this.#watched) if (inputs.tags.get(name)?.coverage) delivering.add(tag.from);
    const ms = inputs.endMs - inputs.startMs;
    for (const [name, watched] of this.#watched) {
      const { tag, state, lines } = watched;
      const stats = inputs.tags.get(name);
      if (dead.has(name) || (state.deadSinceMs !== null && stats?.coverage && stats.min !== stats.max) || stats?.min)
        state.deadSinceMs = dead.get(name) ?? null;
      const problem = problemOf(tag, stats) ?? impossible.get(name);
      if (!problem) {
        if (state.trouble) state.trouble.goodMs += ms;
        if (!state.trouble?.condition || state.trouble.goodMs >= BACK_FOR_MS) state.trouble = null;
      } else if (
        (downSources.has(tag.from ?? '') && !(delivering.has(tag.from) && stats)) ||
        lines.every((line) => newsOf(line).resting)
      ) {
        if (!state.trouble?.condition) state.trouble = null;
      } else {
        state.trouble ??= { problem, sinceMs: inputs.startMs, badMs: 0, goodMs: 0, condition: null };
        Object.assign(state.trouble, { badMs: state.trouble.badMs + ms, goodMs: 0 });
      }
    }
    for (const watched of this.#watched.values())
      if (watched.state.trouble?.condition === null && watched.state.trouble.badMs >= watched.missingAfterMs)
        this.#raise(watched);
  }

  symptoms(nowMs: number): Symptom[] {
    const symptoms: Symptom[] = [];
    const troubled: WatchedTag[] = [];
    for (const watched of this.#watched.values()) {
      const { tag, state } = watched;
      const { frozenSinceMs, frozenAt } = state.movement;
      if (state.trouble?.condition) troubled.push(watched);
      if (state.deadSinceMs !== null && nowMs - state.deadSinceMs >= watched.missingAfterMs)
        symptoms.push(
          this.#symptom(
            [watched],
            conditionOf.tag(tag, 'dead'),
            state.deadSinceMs,
            'shown no flow',
            ', though the other meters show that it goes on',
          ),
        );
      else if (frozenSinceMs !== null) {
        const reading = `${Number(scaled(tag, frozenAt).toPrecision(6))} ${tag.unit.symbol}${tag.totalizer ? '/s' : ''}`;
        symptoms.push(
          this.#symptom(
            [watched],
            conditionOf.tag(tag, 'frozen'),
            frozenSinceMs,
            `been frozen at ${reading}`,
            ', though it normally moves',
          ),
        );
      }
    }
    for (const group of groupsOf(troubled, ({ state }) => state.trouble?.condition)) {
      const { condition, sinceMs, problem } = (group[0] as (typeof troubled)[number]).state.trouble as NonNullable<
        TagState['trouble']
      >;
      symptoms.push(
        this.#symptom(
          group,
          condition ?? '',
          sinceMs,
          group.length > 1 ? PROBLEMS[problem].replace(' its ', ' their ') : PROBLEMS[problem],
          '',
        ),
      );
    }
    return symptoms;
  }

  #raise(first: WatchedTag): void {
    const own = first.state.trouble as NonNullable<TagState['trouble']>;
    const troubles = [...this.#watched.values()].flatMap(({ state: { trouble } }) =>
      trouble?.problem === own.problem && Math.abs(trouble.sinceMs - own.sinceMs) <= TOGETHER.withinMs ? trouble : [],
    );
    const condition = conditionOf.tag(first.tag, 'unusable');
    const shared = troubles.find((trouble) => trouble.condition)?.condition ?? condition;
    if (troubles.length < TOGETHER.tags) own.condition = condition;
    else for (const trouble of troubles) trouble.condition ??= shared;
  }

  #symptom(group: readonly WatchedTag[], condition: string, sinceMs: number, what: string, though: string): Symptom {
    const lines = [...new Set(group.flatMap((each) => each.lines))];
    const names = group.map(({ tag }) => tag.name);
    const line = lines.length === 1 ? (lines[0] as Line).id : null;
    const waiting = lines.some(({ balanceTags }) => names.some((name) => balanceTags.includes(name)))
      ? 'loss'
      : 'insulation';
    const [has, it, check] =
      group.length > 1
        ? ['have', 'them', 'They failed together, so check the controller or gateway that they share.']
        : ['has', 'it', 'Check the instrument and its signal path.'];
    const message = `${line ? `${line}: ` : ''}${listed(names)} ${has} ${what} since ${siteTime(this.#plant, sinceMs)}${though}. The ${waiting} alarms that rest on ${it} are held back. ${check}`;
    return { ...NO_PLACE, condition, kind: 'instrument', line, tag: names[0] ?? null, sinceMs, message };
  }

  #stillness(
    { tag, lines, frozenAfterMs, state }: WatchedTag,
    stats: TagStats,
    inputs: WindowInputs,
    newsOf: (line: Line) => LineNews,
  ): Stillness {
    const stillness = (
      atRest: boolean,
      witness: number | null = null,
      leastMs = frozenAfterMs,
      mustMove = false,
    ): Stillness => ({ atRest, leastMs, mustMove, witness });
    const plant = this.#plant;
    const [line] = lines as [Line];
    const value = tagSi(tag, stats.last);
    const news = newsOf(line);
    if (lines.every((each) => newsOf(each).resting) || tag.measures === 'rain rate' || tag.measures === 'state')
      return stillness(true);
    if (tag.measures === 'speed')
      return stillness(
        false,
        null,
        Math.max(frozenAfterMs, value <= MIN_FIT_WIND_M_PER_S ? FROZEN_AFTER_MS.calm : 0),
        value === 0,
      );
    if (tag.measures === 'angle')
      return stillness((signalValue(plant, inputs, plant.weather?.windSpeed) ?? 0) <= 2 * MIN_FIT_WIND_M_PER_S);
    const showsNone = state.deadSinceMs !== null || Math.abs(value) <= SILENT_SHARE * state.movement.level;
    if (tag.measures === 'heat flow') return stillness(showsNone, news.measuredW);
    if (tag.measures === 'mass flow') {
      const isMass = tag.unit.dimension === 'mass flow' || tag.unit.dimension === 'mass';
      return stillness(
        showsNone || (isMass && Math.abs(value) <= idleKgPerS(tag, line)),
        isMass ? news.imbalanceKgPerS : null,
      );
    }
    if (stats.min !== stats.max || stats.last !== state.movement.last) return stillness(false);
    // The gauges of a line move together, and so do its thermometers while no steam is saturated.
    const key = tag.measures === 'pressure' ? 'pressure' : 'temperature';
    const alike = key === 'temperature' && news.condensing ? [] : tagsOf(line.streams.map((stream) => stream[key]));
    const others = alike.includes(tag.name)
      ? alike.flatMap((name) => (name === tag.name ? [] : (signalValue(plant, inputs, { tag: name }) ?? Number.NaN)))
      : [];
    return stillness(false, mean(others) || null);
  }
}
