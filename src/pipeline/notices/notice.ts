/** What a channel is told. Webhooks and MQTT get it as JSON; e-mail gets its subject and text. */
import { createHash, randomUUID } from 'node:crypto';
import { DateTime } from 'luxon';
import { iso } from '../../base/time.js';
import { type Alarm, type AlarmRecord, alarmRecord } from '../../monitor/alarms/alarm.js';
import type { Site } from '../../plant/schema/site.js';

export type AlarmEvent = 'raised' | 'diagnosed' | 'cleared';

export interface Notice {
  /** The same on every attempt and every channel, so that a receiver can drop a second copy. */
  id: string;
  event: AlarmEvent | 'test';
  /** When it happened, not when it was sent. */
  at: string;
  site: string;
  simulated: boolean;
  subject: string;
  text: string;
  alarm: AlarmRecord | null;
}

const KIND_NAMES: Record<Alarm['kind'], string> = {
  'excess-loss': 'excess loss',
  insulation: 'damaged insulation',
  instrument: 'instrument fault',
  system: 'system fault',
};

function siteTime(site: Site, timeMs: number): string {
  return DateTime.fromMillis(timeMs, { zone: site.timezone, locale: 'en' }).toFormat("yyyy-MM-dd HH:mm '(UTC'ZZ')'");
}

function worded(site: Site, headline: string, paragraphs: string[]): Omit<Notice, 'id' | 'event' | 'at' | 'alarm'> {
  const subject = `${site.simulated ? '[Simulated] ' : ''}${site.name}: ${headline}`;
  const caveat = site.simulated ? ['This plant is simulated. No real equipment is affected.'] : [];
  return {
    site: site.name,
    simulated: site.simulated,
    subject,
    // Chat services show `text` alone, so it starts with the subject.
    text: [subject, ...paragraphs, ...caveat].join('\n\n'),
  };
}

function topicOf({ kind, line, section, tag }: Alarm): string {
  const place = tag ?? [line, section].filter(Boolean).join(', section ');
  return place ? `${KIND_NAMES[kind]} on ${place}` : KIND_NAMES[kind];
}

function factsOf(site: Site, alarm: Alarm): string {
  const { id, raisedAtMs, clearedAtMs, acceptedAtMs, excessJ } = alarm;
  const facts = [`Raised: ${siteTime(site, raisedAtMs)}`];
  if (clearedAtMs !== null) {
    facts.push(`${acceptedAtMs === null ? 'Cleared' : 'Accepted as the new normal'}: ${siteTime(site, clearedAtMs)}`);
    if (excessJ !== null && excessJ > 0) facts.push(`Excess heat lost: ${Number((excessJ / 1e9).toPrecision(3))} GJ`);
  }
  return [...facts, `Alarm: ${id}`].join('\n');
}

export function alarmNotice(site: Site, event: AlarmEvent, alarm: Alarm): Notice {
  const [atMs, state, message] = (
    {
      raised: [alarm.raisedAtMs, 'ALARM', alarm.message],
      diagnosed: [alarm.diagnosis?.atMs, 'diagnosis', alarm.message],
      cleared: [alarm.clearedAtMs, 'cleared', `This alarm is over. It said: ${alarm.message}`],
    } as const
  )[event];
  const at = iso(atMs ?? alarm.raisedAtMs);
  const identity = JSON.stringify([site.name, alarm.id, event, at]);
  return {
    id: createHash('sha256').update(identity).digest('hex').slice(0, 32),
    event,
    at,
    ...worded(site, `${state}, ${topicOf(alarm)}`, [message, factsOf(site, alarm)]),
    alarm: alarmRecord(alarm),
  };
}

export function testNotice(site: Site, nowMs: number): Notice {
  return {
    id: randomUUID().replaceAll('-', ''),
    event: 'test',
    at: iso(nowMs),
    ...worded(site, 'test message', [`Sent by "steamloss notify --test" at ${siteTime(site, nowMs)}. It is no alarm.`]),
    alarm: null,
  };
}
