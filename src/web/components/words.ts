/** The API's codes as an operator reads them. */

import type { ReasonCode } from '../../base/reasons.js';
import { REASONS } from '../../base/reasons.js';
import { suspectsOf } from '../../base/suspects.js';
import type { Basis, ListedAlarm, OverviewLine } from '../../http/types.js';
import type { Tone } from './layout.js';

export type Label = readonly [text: string, tone: Tone];

/** The most urgent first. */
export const LINE_STATES: Record<OverviewLine['state'], Label> = {
  alarm: ['Alarm', 'alarm'],
  instrument: ['Instrument fault', 'warning'],
  stale: ['Stale data', 'doubt'],
  incomplete: ['Data missing', 'doubt'],
  'no-data': ['No data yet', 'doubt'],
  shelved: ['Alarm shelved', 'plain'],
  'out-of-service': ['Out of service', 'plain'],
  learning: ['Learning', 'plain'],
  normal: ['Normal', 'plain'],
};

const ALARM_KINDS: Record<ListedAlarm['kind'], Label> = {
  'excess-loss': ['Excess loss', 'alarm'],
  insulation: ['Insulation', 'alarm'],
  instrument: ['Instrument', 'warning'],
  system: ['System', 'warning'],
};

/** An excess that is put down to a meter or a thermometer is an instrument's fault, and no loss. */
export function alarmLabel({ kind, diagnosis }: ListedAlarm): Label {
  return ALARM_KINDS[diagnosis?.what === 'meter' || diagnosis?.what === 'thermometer' ? 'instrument' : kind];
}

export const CAUSES: Record<NonNullable<ListedAlarm['cause']>, string> = {
  'leak-or-meter': 'Leak or meter',
  insulation: 'Insulation',
  unknown: 'Unknown',
};

export type Explanation = NonNullable<ListedAlarm['diagnosis']>['others'][number];

export function explanationName({ what, tag, section }: Explanation): string {
  if (what === 'leak') return 'Leak';
  return what === 'insulation' ? `Insulation${section ? ` of ${section}` : ''}` : `${capitalised(what)} ${tag}`;
}

/** What an alarm is about, in two or three words. */
export function shortDiagnosis({ diagnosis, cause, kind, section, tag }: ListedAlarm): string {
  if (diagnosis && diagnosis.what !== 'undecided') return explanationName({ ...diagnosis, what: diagnosis.what });
  const suspects = suspectsOf({ diagnosis });
  if (suspects) return `Either ${suspects.join(' or ')}`;
  if (kind === 'insulation') return explanationName({ what: kind, section, tag, probability: 1 });
  return tag ?? (cause && cause !== 'unknown' ? CAUSES[cause] : ALARM_KINDS[kind][0]);
}

export const BASES: Record<Basis, string> = {
  sensor: 'Jacket sensor',
  'last-night': "Last night's reading",
  survey: 'Infrared survey',
  design: 'Design insulation',
};

const CORRELATIONS: Record<string, string> = {
  kostov: 'Kostov et al. 2022',
  'iso-12241': 'ISO 12241',
  'astm-c680': 'ASTM C680',
  churchill: 'Churchill–Bernstein',
  ciobanca: 'Ciobanca et al.',
  'power-law': "The plant file's power law",
};

export const correlationName = (name: string): string => CORRELATIONS[name] ?? name;

const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

function split(reason: string): [code: string, subject: string] {
  const colon = reason.indexOf(': ');
  return colon < 0 ? [reason, ''] : [reason.slice(0, colon), reason.slice(colon + 2)];
}

/** One sentence for each kind of reason, followed by what it is about. */
export function explainReasons(reasons: readonly string[]): string[] {
  const subjects = new Map<string, string[]>();
  for (const [code, subject] of reasons.map(split)) subjects.set(code, [...(subjects.get(code) ?? []), subject]);
  return [...subjects].map(([code, about]) => {
    const sentence = (REASONS[code as ReasonCode] ?? `${capitalised(code)}.`).replaceAll('`', '"');
    return about[0] ? `${sentence.slice(0, -1)}: ${about.join(', ')}.` : sentence;
  });
}

/** A fit's reason carries its own sentence after the code. */
export function explainFitReason(reason: string): string {
  const [code, sentence] = split(reason);
  return sentence || code.replaceAll('-', ' ');
}

const LACKING = new Set<string>([
  'missing-tag',
  'frozen-tag',
  'bad-quality',
  'impossible-value',
  'wrong-phase',
  'reverse-flow',
]);

/** The tags that gave no usable value, for all or a part of the window. */
export function lackingTags(reasons: readonly string[]): string[] {
  return [...new Set(reasons.map(split).flatMap(([code, subject]) => (LACKING.has(code) ? [subject] : [])))];
}
