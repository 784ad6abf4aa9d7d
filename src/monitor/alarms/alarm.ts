import { suspectsOf } from '../../base/suspects.js';
import { iso, isoOrNull } from '../../base/time.js';
import type { ALARM_KINDS } from '../../plant/schema/notifications.js';
import type { Fault } from '../estimator/priors.js';

export type AlarmKind = (typeof ALARM_KINDS)[number];
export type AlarmCause = 'leak-or-meter' | 'insulation' | 'unknown';

/** One explanation of an alarm. */
export interface Explanation {
  what: Fault;
  tag: string | null;
  section: string | null;
  probability: number;
}

export interface Diagnosis extends Omit<Explanation, 'what'> {
  /** While it is `undecided`, `probability` is that of the first of `others`. */
  what: Fault | 'undecided';
  /** When this conclusion was first reached. */
  atMs: number;
  /** The next likeliest. */
  others: Explanation[];
}

/** Whether an alarm's excess is an instrument's error, and no heat. */
export function isInstrumentError({ diagnosis }: Parameters<typeof suspectsOf>[0]): boolean {
  return diagnosis?.what === 'meter' || diagnosis?.what === 'thermometer' || suspectsOf({ diagnosis }) !== undefined;
}

export interface Alarm {
  /** Stable: the same data gives the same id. */
  id: string;
  /** The condition that it is about. At most one alarm is active for each. */
  condition: string;
  kind: AlarmKind;
  line: string | null;
  section: string | null;
  tag: string | null;
  cause: AlarmCause | null;
  /** When the evidence began; `raisedAtMs` is when it was enough. */
  sinceMs: number;
  raisedAtMs: number;
  clearedAtMs: number | null;
  acknowledgedAtMs: number | null;
  acknowledgedBy: string | null;
  shelvedUntilMs: number | null;
  /** It was raised while its condition was shelved, and nobody has been told yet. */
  heldBack?: boolean;
  /** When a person accepted the state as the new normal, which cleared the alarm. */
  acceptedAtMs: number | null;
  excessW: number | null;
  /** The excess summed over the alarm's life. */
  excessJ: number | null;
  costPerHour: number | null;
  currency: string | null;
  message: string;
  diagnosis?: Diagnosis | null;
  /** An earlier version raised it, so it stands until then unless this one bears it out. */
  inheritedUntilMs?: number;
}

export interface AlarmRecord
  extends Pick<
    Alarm,
    | 'id'
    | 'kind'
    | 'line'
    | 'section'
    | 'tag'
    | 'cause'
    | 'acknowledgedBy'
    | 'excessW'
    | 'costPerHour'
    | 'currency'
    | 'message'
  > {
  since: string;
  raisedAt: string;
  clearedAt: string | null;
  acknowledgedAt: string | null;
  shelvedUntil: string | null;
  acceptedAt: string | null;
  excessGJ: number | null;
  diagnosis: (Omit<Diagnosis, 'atMs'> & { at: string }) | null;
}

function diagnosisRecord({ atMs, others, ...explanation }: Diagnosis): AlarmRecord['diagnosis'] {
  return { ...explanation, at: iso(atMs), others };
}

export function alarmRecord(alarm: Alarm): AlarmRecord {
  return {
    id: alarm.id,
    kind: alarm.kind,
    line: alarm.line,
    section: alarm.section,
    tag: alarm.tag,
    cause: alarm.cause,
    since: iso(alarm.sinceMs),
    raisedAt: iso(alarm.raisedAtMs),
    clearedAt: isoOrNull(alarm.clearedAtMs),
    acknowledgedAt: isoOrNull(alarm.acknowledgedAtMs),
    acknowledgedBy: alarm.acknowledgedBy,
    shelvedUntil: isoOrNull(alarm.shelvedUntilMs),
    acceptedAt: isoOrNull(alarm.acceptedAtMs),
    excessW: alarm.excessW,
    excessGJ: alarm.excessJ === null ? null : alarm.excessJ / 1e9,
    costPerHour: alarm.costPerHour,
    currency: alarm.currency,
    message: alarm.message,
    diagnosis: alarm.diagnosis ? diagnosisRecord(alarm.diagnosis) : null,
  };
}

/** A person's action on an alarm, for the audit trail. */
export interface AlarmAction {
  alarmId: string;
  action: 'acknowledge' | 'shelve' | 'unshelve' | 'accept';
  by: string;
  atMs: number;
  note: string | null;
}
