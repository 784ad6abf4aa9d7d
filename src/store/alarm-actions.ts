/** What people do to alarms. It goes through the record, so it works from any process, beside a daemon or without one. */
import { InputError } from '../errors.js';
import type { Alarm, AlarmAction } from '../monitor/alarms/alarm.js';
import { DAY_MS } from '../time.js';
import { influxKey } from './influx-keys.js';
import { INFLUX } from './outbox.js';
import type { Store } from './store.js';

export const LONGEST_SHELVING_MS = 30 * DAY_MS;

export interface ActionRequest extends AlarmAction {
  /** For `shelve`. */
  forMs?: number;
}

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
export function actOnAlarm(plant: { influx?: unknown }, store: Store, request: ActionRequest): Alarm | undefined {
  return store.transaction(() => {
    const before = store.alarms.get(request.alarmId);
    if (!before) return undefined;
    const alarm = changed(before, request);
    store.alarms.save(alarm);
    store.alarms.addAction(request);
    if (plant.influx) store.outbox.add(INFLUX, influxKey.alarm(alarm.id));
    return alarm;
  });
}
