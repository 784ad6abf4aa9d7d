import type { VNode } from 'preact';
import type { ListedAlarm } from '../../http/types.js';
import type { Format } from '../common/format.js';
import { useFormat } from '../common/hooks.js';
import { useLive, useNowMs } from '../common/live.js';
import { href } from '../common/router.js';
import { stoodMs } from '../common/standing.js';
import { AlarmButtons } from './alarm-actions.js';
import { Badge, type Tone } from './layout.js';
import { alarmLabel } from './words.js';

export const isSounding = ({ state }: ListedAlarm): boolean => state === 'unacknowledged' || state === 'acknowledged';

/** An alarm that is shelved or over has no colour. */
export const toneOf = (alarm: ListedAlarm): Tone => (isSounding(alarm) ? alarmLabel(alarm)[1] : 'plain');

export const placeOf = ({ line, section, tag }: ListedAlarm): string =>
  [line, section, tag].filter(Boolean).join(' · ');

export function stateText(alarm: ListedAlarm, format: Format): string {
  switch (alarm.state) {
    case 'unacknowledged':
      return 'Not acknowledged';
    case 'acknowledged':
      return `Acknowledged by ${alarm.acknowledgedBy}`;
    case 'shelved':
      return `Shelved until ${format.dateTime(alarm.shelvedUntil)}`;
    case 'accepted':
      return `Accepted as normal ${format.dateTime(alarm.acceptedAt)}`;
    case 'cleared':
      return `Cleared ${format.dateTime(alarm.clearedAt)}`;
  }
}

export function AlarmBadge({ alarm }: { alarm: ListedAlarm }): VNode {
  return <Badge tone={toneOf(alarm)}>{alarmLabel(alarm)[0]}</Badge>;
}

/** Unseen before seen, losses before faults, the dearest first. */
function byUrgency(a: ListedAlarm, b: ListedAlarm): number {
  const rank = (alarm: ListedAlarm): number =>
    2 * Number(alarm.state !== 'unacknowledged') + Number(toneOf(alarm) !== 'alarm');
  return rank(a) - rank(b) || (b.excessW ?? 0) - (a.excessW ?? 0);
}

interface AlarmListProps {
  alarms: readonly ListedAlarm[];
  /** Offer every action, and not only to acknowledge. */
  allActions?: boolean;
  most?: number;
}

export function AlarmList({ alarms, allActions, most = 200 }: AlarmListProps): VNode | null {
  const format = useFormat();
  const nowMs = useNowMs();
  const lines = useLive().data?.lines ?? [];
  if (alarms.length === 0) return null;
  const shown = [...alarms].sort(byUrgency).slice(0, most);
  return (
    <ul class="alarms" aria-label="Alarms">
      {shown.map((alarm) => (
        <li key={alarm.id} class={`${toneOf(alarm)} ${alarm.state}`}>
          <AlarmBadge alarm={alarm} />
          <div class="alarm-text">
            <a href={href('alarms', alarm.id)}>{alarm.message}</a>
            <p class="hint">
              Since {format.dateTime(alarm.since)} ({format.duration(stoodMs(alarm, lines, nowMs))}) ·{' '}
              {/* The message has it in metric units. */}
              {format.system === 'us' && alarm.excessW !== null && `${format.text('power', alarm.excessW)} · `}
              <span class="state">{stateText(alarm, format)}</span>
            </p>
          </div>
          <AlarmButtons alarm={alarm} all={allActions} />
        </li>
      ))}
      {alarms.length > most && (
        <li class="plain">
          <a href={href('alarms')}>{alarms.length - most} more</a>
        </li>
      )}
    </ul>
  );
}
