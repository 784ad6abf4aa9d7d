import { type Alarm, isInstrumentError } from '../../monitor/alarms/alarm.js';
import type { AccountWindow } from '../../store/month-windows.js';
import type { SuspectInstrument } from '../../store/report.js';
import { stoodS } from './avoidable.js';
import { isOutOfService } from './ledger.js';
import type { Roster } from './roster.js';
import { HOUR_S } from './sums.js';

/** Every outage clips a window of every tag, which says nothing about the instrument. */
const LEAST_HOURS = 2;

interface Suspect {
  secondsByLine: Map<string, number>;
  /** A link's meter has an alarm on each of its lines, for the same time. */
  alarmSByLine: Map<string | null, number>;
  problems: Set<string>;
}

/** Which tags spoiled windows or were under alarm, and for how long. */
export class InstrumentLedger {
  readonly #roster: Roster;
  readonly #suspects = new Map<string, Suspect>();

  constructor(roster: Roster) {
    this.#roster = roster;
  }

  add(window: AccountWindow, seconds: number): void {
    if (window.reasons.length === 0 || isOutOfService(window)) return;
    const counted = new Set<string>();
    for (const reason of window.reasons) {
      const at = reason.indexOf(': ');
      const tag = reason.slice(at + 2);
      if (at < 0 || !this.#roster.hasTag(tag)) continue;
      const { secondsByLine, problems } = this.#suspect(tag);
      problems.add(reason.slice(0, at));
      if (!counted.has(tag)) secondsByLine.set(window.line, (secondsByLine.get(window.line) ?? 0) + seconds);
      counted.add(tag);
    }
  }

  addAlarm(alarm: Alarm): void {
    const tag = isInstrumentError(alarm) ? alarm.diagnosis?.tag : alarm.kind === 'instrument' && alarm.tag;
    if (!tag) return;
    const suspect = this.#suspect(tag);
    const seconds = stoodS(this.#roster, alarm);
    suspect.alarmSByLine.set(alarm.line, (suspect.alarmSByLine.get(alarm.line) ?? 0) + seconds);
    suspect.problems.add('alarm');
  }

  /** Longest first. */
  suspects(): SuspectInstrument[] {
    return [...this.#suspects]
      .map(([tag, { secondsByLine, alarmSByLine, problems }]) => ({
        tag,
        lines: this.#roster.lines.filter((line) => line.tags.includes(tag)).map(({ id }) => id),
        hours: Math.max(...alarmSByLine.values(), ...secondsByLine.values()) / HOUR_S,
        problems: [...problems].sort(),
      }))
      .filter(({ hours, problems }) => hours >= LEAST_HOURS || problems.includes('alarm'))
      .sort((a, b) => b.hours - a.hours);
  }

  #suspect(tag: string): Suspect {
    const suspect = this.#suspects.get(tag) ?? {
      secondsByLine: new Map(),
      alarmSByLine: new Map(),
      problems: new Set<string>(),
    };
    this.#suspects.set(tag, suspect);
    return suspect;
  }
}
