import type { Alarm } from '../../monitor/alarms/alarm.js';
import type { Plant } from '../../plant/plant.js';
import type { Channel } from '../../plant/schema/notifications.js';
import type { Store } from '../../store/store.js';
import { type AlarmEvent, alarmNotice } from './notice.js';

export type { AlarmEvent };

/** A channel's name in the outbox and in the daemon's health. The prefix keeps one named "influx" apart. */
export const channelKey = (name: string): string => `notification:${name}`;

function wants({ kinds, lines }: Channel, { kind, line }: Alarm): boolean {
  return (kinds?.includes(kind) ?? true) && (line === null || (lines?.includes(line) ?? true));
}

/** Puts an event in the outbox of each channel that wants it. Call it in the transaction that saves the alarm. */
export function queueAlarmEvent(plant: Plant, store: Store, event: AlarmEvent, alarm: Alarm): void {
  const notice = alarmNotice(plant.site, event, alarm);
  for (const [name, channel] of Object.entries(plant.notifications)) {
    if (wants(channel, alarm)) store.outbox.add(channelKey(name), notice.id, JSON.stringify(notice));
  }
}
