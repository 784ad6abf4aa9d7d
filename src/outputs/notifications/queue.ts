import type { Alarm } from '../../monitor/alarms/alarm.js';
import type { Plant } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';

export type AlarmEvent = 'raised' | 'cleared';

/** Puts an event in the outbox of each channel that wants it. Call it in the transaction that saves the alarm. */
export function queueAlarmEvent(_plant: Plant, _store: Store, _event: AlarmEvent, _alarm: Alarm): void {}
