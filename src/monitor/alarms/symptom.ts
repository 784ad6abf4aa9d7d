import type { Line, Plant, Tag } from '../../plant/plant.js';
import type { AlarmSettings } from '../../plant/schema/alarms.js';
import type { Alarm } from './alarm.js';

/** A condition that holds now, with what to tell the operator. */
export type Symptom = Pick<
  Alarm,
  | 'condition'
  | 'kind'
  | 'line'
  | 'section'
  | 'tag'
  | 'cause'
  | 'sinceMs'
  | 'excessW'
  | 'excessJ'
  | 'costPerHour'
  | 'currency'
  | 'message'
  | 'diagnosis'
>;

/**
 * Conditions are made of keys, so that they outlive a renaming. A line's `subject` is what a person can accept:
 * `balance`, `wall` or `low`, with a number if several stand at once; `section:KEY` or `sensor:KEY`; or `line`.
 */
export const conditionOf = {
  line: ({ key }: Pick<Line, 'key'>, subject: string): string => `line/${key}/${subject}`,
  tag: ({ key }: Tag, problem: 'frozen' | 'dead' | 'unusable'): string => `tag/${problem}/${key}`,
  system: (part: string): string => `system/${part}`,
};

/** Of a condition on a line. Keys of lines and sections hold no "/". */
export function placeOfCondition(condition: string): { line: string; subject: string } {
  const [, line = '', subject = ''] = condition.split('/');
  return { line, subject };
}

export const NO_PLACE = {
  line: null,
  section: null,
  tag: null,
  cause: null,
  excessW: null,
  excessJ: null,
  costPerHour: null,
  currency: null,
  diagnosis: null,
};

export function settingsOf(plant: Plant, line: Line | undefined): AlarmSettings {
  return line?.alarms ? { ...plant.alarms, ...line.alarms } : plant.alarms;
}
