import type { Alarm } from './alarm.js';

/** A condition that holds now, with what to tell the operator. */
export type Symptom = Pick<
  Alarm,
  'condition' | 'kind' | 'line' | 'section' | 'tag' | 'cause' | 'sinceMs' | 'excessW' | 'excessJ' | 'message'
>;

/** A condition that no longer holds, with its figures over its whole life. */
export type Relief = Pick<Alarm, 'condition'> &
  Partial<Pick<Alarm, 'excessW' | 'excessJ' | 'cause' | 'message'>> & { cleared: true };

export type Sign = Symptom | Relief;

/**
 * What a line is watched for. `gross` is an excess beyond the full stated uncertainty, which needs nothing learned;
 * `low` is a balance far below the model; `sensor` is a jacket reading too cold to believe.
 * The others are departures from the normal of the same name.
 */
export type Watched = 'balance' | 'wall' | 'gross' | 'low' | `section:${string}` | `sensor:${string}`;

export const conditionOf = {
  line: (line: string, watched: Watched): string => `line/${line}/${watched}`,
  tag: (tag: string, problem: 'frozen' | 'unusable'): string => `tag/${problem}/${tag}`,
  system: (part: string): string => `system/${part}`,
};

/** The normals that accepting a line's alarm moves. */
export function subjectsOf(watched: string): string[] {
  return watched === 'gross' || watched === 'low' ? ['balance', 'wall'] : [watched.replace(/^sensor:/, 'section:')];
}

export const NO_PLACE = { line: null, section: null, tag: null, cause: null, excessW: null, excessJ: null };
