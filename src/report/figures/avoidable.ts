/**
 * The avoidable loss: the excess while an alarm stood for it. An excess without an alarm can't be told from noise.
 * Each joule is put down to one alarm, so the alarms' energies add up to the line's.
 */
import { sumOfKnown } from '../../base/statistics.js';
import { ALL_TIME, type Span } from '../../base/time.js';
import { type Alarm, isInstrumentError } from '../../monitor/alarms/alarm.js';
import { hasReason } from '../../monitor/windows/reasons.js';
import type { AccountWindow } from '../../store/month-windows.js';
import { overlapS, type Period } from '../common/month.js';
import { coveredShare, isOutOfService } from './ledger.js';
import type { PeriodLine, Roster } from './roster.js';
import { Integral } from './sums.js';

/** Whether heat is lost. What a wrong meter or thermometer shows is no heat. */
export function isLossAlarm(alarm: Pick<Alarm, 'kind'> & Parameters<typeof isInstrumentError>[0]): boolean {
  return (alarm.kind === 'excess-loss' || alarm.kind === 'insulation') && !isInstrumentError(alarm);
}

/** From the first evidence until it cleared. */
export function lifeOf({ sinceMs, clearedAtMs }: Alarm): Span {
  return { startMs: sinceMs, endMs: clearedAtMs ?? ALL_TIME.endMs };
}

/** How long it stood in the period. Only a fault of the system is known to last beyond the last data. */
export function stoodS({ period, recorded }: Roster, alarm: Alarm): number {
  return overlapS(lifeOf(alarm), alarm.kind === 'system' ? period : recorded);
}

const standsIn = (alarm: Alarm, window: Span): boolean => overlapS(lifeOf(alarm), window) > 0;

/** Before the meters' offset is learned, only what their accuracy can't explain is an excess. */
function lineExcessW({ measuredW, expectedW, baselineW, measuredUncertaintyW }: AccountWindow): number | null {
  if (measuredW === null) return null;
  if (expectedW !== null) return measuredW - expectedW;
  return baselineW === null ? null : Math.max(measuredW - baselineW - (measuredUncertaintyW ?? 0), 0);
}

export class AvoidableLedger {
  /** Covered time in which an instrument alarm stood on the balance. */
  suspectS = 0;
  judgedS = 0;
  readonly #metered: boolean;
  readonly #onMeters: Alarm[];
  /** Alarms that proved to be an instrument's error. Until they did, the windows took them for an excess. */
  readonly #mistaken: Alarm[];
  /** The loss alarms, each with its excess by day. */
  readonly #excess: Map<Alarm, Integral[]>;
  /** The same over the time in service alone. */
  readonly #inService: Map<Alarm, Integral>;
  readonly #judgedDays = new Set<number>();

  constructor(line: PeriodLine, alarms: readonly Alarm[], period: Period) {
    this.#metered = line.metered;
    this.#mistaken = alarms.filter(
      (alarm) => alarm.line === line.id && alarm.kind === 'excess-loss' && isInstrumentError(alarm),
    );
    this.#onMeters = alarms.filter(
      ({ kind, tag, section, line: id }) =>
        kind === 'instrument' && (tag === null ? id === line.id && section === null : line.balanceTags.includes(tag)),
    );
    const own = alarms.filter((alarm) => alarm.line === line.id && isLossAlarm(alarm));
    this.#excess = new Map(own.map((alarm) => [alarm, period.days.map(() => new Integral())]));
    this.#inService = new Map(own.map((alarm) => [alarm, new Integral()]));
  }

  /** Whether the window's balance rests on an instrument under alarm. */
  isSuspect(window: Span): boolean {
    return this.#onMeters.some((alarm) => standsIn(alarm, window));
  }

  add(window: AccountWindow, dayIndex: number, seconds: number): void {
    const suspect = this.isSuspect(window);
    if (suspect) this.suspectS += seconds * coveredShare(window);
    const hasNormal = this.#metered
      ? window.expectedW !== null
      : window.baselineW !== null && !hasReason(window, 'learning');
    const judged = hasNormal && !isOutOfService(window);
    if (judged) this.judgedS += seconds;
    if (judged || isOutOfService(window)) this.#judgedDays.add(dayIndex);

    if (this.#excess.size > 0) this.#putDown(window, dayIndex, seconds, suspect);
  }

  /** Each alarm's energy by day, in GJ. An alarm whose excess sums to less than nothing has cost nothing. */
  byAlarm(): Map<Alarm, (number | null)[]> {
    const entries = [...this.#excess].map(([alarm, days]): [Alarm, (number | null)[]] => {
      const cost = (sumOfKnown(days, (day) => day.energyGJ) ?? 0) > 0;
      return [alarm, days.map(({ energyGJ }) => (energyGJ === null || cost ? energyGJ : 0))];
    });
    return new Map(entries);
  }

  /** By the alarm's id: its mean excess over the time in service in which that is known. */
  meanExcessW(): [id: string, excessW: number][] {
    return [...this.#inService].map(([{ id }, { mean }]) => [id, Math.max(mean ?? 0, 0)]);
  }

  /** Null on a day in which the line had no normal to be compared with. */
  byDay(dayCount: number): (number | null)[] {
    const alarms = [...this.byAlarm().values()];
    return Array.from(
      { length: dayCount },
      (_, index) =>
        sumOfKnown(alarms, (days) => days[index] ?? null) ??
        (this.judgedS > 0 && this.#judgedDays.has(index) ? 0 : null),
    );
  }

  /** A section's alarm takes the section's excess. The line's alarms share what is left, by their size. */
  #putDown(window: AccountWindow, dayIndex: number, seconds: number, suspect: boolean): void {
    const standing = [...this.#excess.keys()].filter((alarm) => standsIn(alarm, window));
    const book = (alarm: Alarm, excessW: number, forS: number): void => {
      this.#excess.get(alarm)?.[dayIndex]?.add(excessW, forS);
      if (!isOutOfService(window)) this.#inService.get(alarm)?.add(excessW, forS);
    };
    let claimedW = 0;
    for (const { id, lossW, baselineW } of window.sections) {
      const alarm = standing.find(({ section }) => section === id);
      if (!alarm || lossW === null || baselineW === null) continue;
      book(alarm, lossW - baselineW, seconds);
      claimedW += lossW - baselineW;
    }
    const excessW = suspect ? null : lineExcessW(window);
    if (excessW === null) return;
    const ofLine = standing.filter(({ section }) => section === null);
    const size = (alarm: Alarm): number => Math.max(alarm.excessW ?? 0, 1);
    const mistaken = this.#mistaken.filter(
      (alarm) => standsIn(alarm, window) && window.endMs < (alarm.diagnosis?.atMs ?? 0),
    );
    for (const alarm of ofLine)
      book(
        alarm,
        ((excessW - claimedW) * size(alarm)) / (sumOfKnown([...ofLine, ...mistaken], size) ?? 1),
        seconds * coveredShare(window),
      );
  }
}
