import type { ListedAlarm } from '../../../http/types.js';
import { isSounding, toneOf } from '../alarm-list.js';

/** The section or the tag that an alarm points at. */
export function faultOf({ section, tag, diagnosis }: ListedAlarm): { section: string | null; tag: string | null } {
  return { section: section ?? diagnosis?.section ?? null, tag: tag ?? diagnosis?.tag ?? null };
}

/** The gravest sounding alarm that passes a test. */
export function gravest(
  alarms: readonly ListedAlarm[],
  test: (alarm: ListedAlarm) => boolean,
): ListedAlarm | undefined {
  const found = alarms.filter((alarm) => isSounding(alarm) && test(alarm));
  return found.find((alarm) => toneOf(alarm) === 'alarm') ?? found[0];
}
