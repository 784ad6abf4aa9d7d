/** The `instrument` alarms: a tag that is frozen, missing or impossible. */

import { MINUTE_MS } from '../../base/time.js';
import { toSi } from '../../base/units.js';
import type { Line, Plant, Tag } from '../../plant/plant.js';
import { MIN_FIT_WIND_M_PER_S } from '../model/surroundings.js';
import { signalValue, type WindowInputs } from '../windows/inputs.js';
import type { LineWindow } from '../windows/line-window.js';
import type { TagStats } from '../windows/tag-stats.js';
import { FROZEN_AFTER_MS, followMovement, type Movement, newMovement } from './frozen.js';
import { settingsOf } from './line-state.js';
import { conditionOf, NO_PLACE, type Sign, type Symptom } from './symptom.js';
import { siteTime } from './wording.js';

const MISSING_AFTER_MS = 30 * MINUTE_MS;
const BACK_FOR_MS = 20 * MINUTE_MS;

const PROBLEMS = {
  missing: 'has sent no value',
  bad: 'has been marked as bad by its source',
  impossible: 'has read outside its possible range',
  'wrong-phase': 'has read a temperature at which the fluid would be in the wrong phase',
  'out-of-range': 'has given a state outside the steam tables',
  'reverse-flow': 'has read a flow in reverse',
};
type Problem = keyof typeof PROBLEMS;

export interface TagState {
  movement: Movement;
  /** Since when, and for how long, it has been unusable; and for how long it has been back. */
  trouble: { sinceMs: number; badMs: number; goodMs: number; active: boolean } | null;
}

export interface WatchedTag {
  tag: Tag;
  /** The lines that read it. */
  lines: Line[];
  frozenAfterMs: number;
  missingAfterMs: number;
}

export function watchedTags(plant: Plant): WatchedTag[] {
  const readers = new Map<string, Line[]>();
  for (const line of plant.lines) for (const name of line.tags) readers.set(name, [...(readers.get(name) ?? []), line]);
  return [...readers].map(([name, lines]) => {
    const { frozenAfter = FROZEN_AFTER_MS, missingAfter = MISSING_AFTER_MS } = settingsOf(
      plant,
      lines.length === 1 ? lines[0] : undefined,
    );
    return { tag: plant.tags.get(name) as Tag, lines, frozenAfterMs: frozenAfter, missingAfterMs: missingAfter };
  });
}

export function newTagState(): TagState {
  return { movement: newMovement(), trouble: null };
}

function symptomOf({ tag, lines }: WatchedTag, problem: 'frozen' | 'unusable', sinceMs: number, what: string): Symptom {
  const line = lines.length === 1 ? (lines[0]?.id ?? null) : null;
  const waits = lines.some(({ balanceTags }) => balanceTags.includes(tag.name))
    ? 'The loss alarms that rest on it are held back.'
    : 'The insulation alarms that rest on it are held back.';
  const message = `${line ? `${line}: ` : ''}${tag.name} ${what}. ${waits} Check the instrument and its signal path.`;
  return {
    ...NO_PLACE,
    condition: conditionOf.tag(tag.name, problem),
    kind: 'instrument',
    line,
    tag: tag.name,
    sinceMs,
    message,
  };
}

function isAtRest(plant: Plant, { tag, lines }: WatchedTag, stats: TagStats, inputs: WindowInputs): boolean {
  const value = toSi(stats.last, tag.unit);
  if (tag.measures === 'mass flow') return Math.abs(value) <= (lines[0]?.idleFlowKgPerS ?? 0);
  if (tag.measures === 'speed') return value <= MIN_FIT_WIND_M_PER_S;
  if (tag.measures === 'angle')
    return (signalValue(plant, inputs, plant.weather?.windSpeed) ?? 0) <= 2 * MIN_FIT_WIND_M_PER_S;
  return tag.measures === 'rain rate' || (tag.measures === 'heat flow' && value === 0);
}

/** Returns whether the tag is in doubt. A change of its alarm is added to `signs`. */
export function watchMovement(
  plant: Plant,
  watched: WatchedTag,
  { movement }: TagState,
  inputs: WindowInputs,
  stopped: boolean,
  signs: Sign[],
): boolean {
  const { tag } = watched;
  const stats = inputs.tags.get(tag.name);
  const before = movement.frozenSinceMs;
  if (!stats?.coverage) return before !== null;
  const atRest = stopped || isAtRest(plant, watched, stats, inputs);
  const suspect = followMovement(
    movement,
    stats,
    inputs.endMs,
    inputs.endMs - inputs.startMs,
    atRest,
    watched.frozenAfterMs,
  );
  const sinceMs = movement.frozenSinceMs;
  if (before !== null && sinceMs === null)
    signs.push({ condition: conditionOf.tag(tag.name, 'frozen'), cleared: true });
  if (before === null && sinceMs !== null) {
    const reading = `${Number(stats.last.toPrecision(6))} ${tag.unit.symbol}${tag.totalizer ? '/s' : ''}`;
    signs.push(
      symptomOf(
        watched,
        'frozen',
        sinceMs,
        `has been frozen at ${reading} since ${siteTime(plant, sinceMs)}, though it normally moves`,
      ),
    );
  }
  return suspect;
}

/** The tags that the balance found in an impossible state. */
export function impossibleStates(windows: readonly LineWindow[]): Map<string, Problem> {
  const found = new Map<string, Problem>();
  for (const { coverage, reasons } of windows) {
    for (const each of (coverage ?? 0) < 0.5 ? reasons : []) {
      const [, problem, tag] = /^(wrong-phase|out-of-range|reverse-flow): (.+)$/s.exec(each) ?? [];
      if (tag) found.set(tag, problem as Problem);
    }
  }
  return found;
}

function problemOf({ totalizer }: Tag, stats: TagStats | undefined): Problem | undefined {
  if (!stats) return 'missing';
  if (stats.coverage >= 0.5) return undefined;
  if (stats.impossible || stats.bad) return stats.impossible ? 'impossible' : 'bad';
  // A totalizer's rate is known only when its next reading has come.
  return totalizer || stats.coverage > 0 ? undefined : 'missing';
}

/** `excused` says that a stopped line or a source's own alarm accounts for whatever is wrong. */
export function watchPresence(
  plant: Plant,
  watched: WatchedTag,
  state: TagState,
  inputs: WindowInputs,
  impossible: Problem | undefined,
  excused: boolean,
): Sign | undefined {
  const { tag } = watched;
  const ms = inputs.endMs - inputs.startMs;
  const problem = problemOf(tag, inputs.tags.get(tag.name)) ?? impossible;
  const { trouble } = state;
  if (!problem) {
    if (trouble?.active) trouble.goodMs += ms;
    if (trouble?.active && trouble.goodMs < BACK_FOR_MS) return undefined;
    state.trouble = null;
    return trouble?.active ? { condition: conditionOf.tag(tag.name, 'unusable'), cleared: true } : undefined;
  }
  if (excused && !trouble?.active) state.trouble = null;
  if (excused) return undefined;
  state.trouble ??= { sinceMs: inputs.startMs, badMs: 0, goodMs: 0, active: false };
  state.trouble.badMs += ms;
  state.trouble.goodMs = 0;
  if (state.trouble.active || state.trouble.badMs < watched.missingAfterMs) return undefined;
  state.trouble.active = true;
  return symptomOf(
    watched,
    'unusable',
    state.trouble.sinceMs,
    `${PROBLEMS[problem]} since ${siteTime(plant, state.trouble.sinceMs)}`,
  );
}
