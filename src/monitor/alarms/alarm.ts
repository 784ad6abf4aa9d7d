import { iso, isoOrNull } from '../../base/time.js';
import type { ALARM_KINDS } from '../../plant/schema/notifications.js';

export type AlarmKind = (typeof ALARM_KINDS)[number];
export type AlarmCause = 'leak-or-meter' | 'insulation' | 'unknown';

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
