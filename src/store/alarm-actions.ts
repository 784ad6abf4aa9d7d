/** What people do to alarms. It goes through the record, so it works from any process, beside a daemon or without one. */
import { InputError } from '../base/errors.js';
import { DAY_MS } from '../base/time.js';
import type { Alarm, AlarmAction } from '../monitor/alarms/alarm.js';
import { subjectsOf } from '../monitor/alarms/symptom.js';
import { influxKey } from './influx-keys.js';
import { INFLUX } from './outbox.js';
import type { Store } from './store.js';

export const LONGEST_SHELVING_MS = 30 * DAY_MS;

export interface ActionRequest extends AlarmAction {
  /** For `shelve`. */
  forMs?: number;
}

/** Whether the record is copied to InfluxDB. */
type Copied = { influx?: unknown };

export function saveAlarm(plant: Copied, store: Store, alarm: Alarm): void {
  store.alarms.save(alarm);
  if (plant.influx) store.outbox.add(INFLUX, influxKey.alarm(alarm.id));
}

const subjectsIn = ({ condition }: Alarm): string[] => subjectsOf(condition.split('/').at(-1) ?? '');

function changed(alarm: Alarm, { action, by, atMs, forMs = 0 }: ActionRequest): Alarm {
  const acknowledged = {
    ...alarm,
    acknowledgedAtMs: alarm.acknowledgedAtMs ?? atMs,
    acknowledgedBy: alarm.acknowledgedBy ?? by,
  };
  if (action === 'acknowledge') return acknowledged;
  if (alarm.clearedAtMs !== null) throw new InputError(`Alarm ${alarm.id} has already cleared.`);
  if (action === 'unshelve') return { ...alarm, shelvedUntilMs: null };
  if (action === 'shelve') {
    if (!(forMs > 0 && forMs <= LONGEST_SHELVING_MS))
      throw new InputError('An alarm is shelved for a time of up to 30 days.');
    return { ...alarm, shelvedUntilMs: atMs + forMs };
  }
  if (!canBeAccepted(alarm))
    throw new InputError(
      `Alarm ${alarm.id} clears when its cause is mended, and can't become the normal. Shelve it instead.`,
    );
  return { ...acknowledged, acceptedAtMs: atMs, clearedAtMs: atMs };
}

/** Only a departure from a learned normal can become the new normal. */
export function canBeAccepted({ kind, tag }: Pick<Alarm, 'kind' | 'tag'>): boolean {
  return kind !== 'system' && tag === null;
}

/** Returns the alarm as it is afterwards, or undefined when there is no such alarm. */
export function actOnAlarm(plant: Copied, store: Store, request: ActionRequest): Alarm | undefined {
  return store.transaction(() => {
    const before = store.alarms.get(request.alarmId);
    if (!before) return undefined;
    const alarm = changed(before, request);
    saveAlarm(plant, store, alarm);
    store.alarms.addAction(request);
    if (request.action === 'accept' && alarm.line !== null)
      acceptNormal(plant, store, alarm.line, subjectsIn(alarm), request);
    return alarm;
  });
}

/** Starts new normals from the record's last window on, and clears the alarms that were departures from the old ones. */
export function acceptNormal(
  plant: Copied,
  store: Store,
  line: string,
  subjects: readonly string[],
  who: Pick<AlarmAction, 'by' | 'atMs' | 'note'>,
): void {
  store.transaction(() => {
    const fromMs = store.inputs.extent()?.endMs ?? who.atMs;
    for (const subject of subjects) store.learning.addAcceptance({ line, subject, fromMs }, who);
    for (const alarm of store.alarms.active()) {
      if (
        alarm.line !== line ||
        !canBeAccepted(alarm) ||
        !subjectsIn(alarm).some((subject) => subjects.includes(subject))
      )
        continue;
      const request = { ...who, alarmId: alarm.id, action: 'accept' } as const;
      saveAlarm(plant, store, changed(alarm, request));
      store.alarms.addAction(request);
    }
  });
}
