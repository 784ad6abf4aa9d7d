/** A line's loss day by day: what was measured, and the gaps filled by rule. */

import { sumOfKnown } from '../../base/statistics.js';
import { hasReason } from '../../monitor/windows/reasons.js';
import type { LossWindow } from '../../store/month-windows.js';
import type { LineAccount } from '../../store/report.js';
import { type Day, overlapS, type Period } from '../common/month.js';
import { AccountSums } from './reconciled.js';
import { type PeriodLine, secondsIn } from './roster.js';
import { Integral, ratio } from './sums.js';

export interface LedgerDay extends Day {
  /** In which the line existed. */
  seconds: number;
  measured: Integral;
  sums: AccountSums;
  vented: Integral;
  /** The heat and the mass that enter, while both are known. */
  inletHeat: Integral;
  inletMass: Integral;
  model: Integral;
  /** The model, without the windows in which the meters show a shutdown. */
  workingModel: Integral;
  air: Integral;
  wind: Integral;
  outOfServiceS: number;
  /** Time without a balance, in which the line is taken to have stayed shut down. */
  shutGapS: number;
}

/** Coverage is a quotient, so a sum of covered seconds can miss the day's length by rounding. */
const ROUNDING_S = 1e-6;

export const isOutOfService = (window: LossWindow): boolean => hasReason(window, 'out-of-service');

/** The share of a window in which the balance is known. */
export const coveredShare = (window: LossWindow): number => (window.measuredW === null ? 0 : (window.coverage ?? 0));

export function gapS(day: LedgerDay): number {
  const seconds = day.seconds - day.measured.seconds;
  return seconds > ROUNDING_S ? seconds : 0;
}

/** The part of a day's gaps in which the line may have been in service. */
const openGapS = (day: LedgerDay): number => Math.max(gapS(day) - day.shutGapS, 0);

/** The time in which the line was, or may have been, in service. */
export const openS = (day: LedgerDay): number => Math.max(day.seconds - day.outOfServiceS - day.shutGapS, 0);

export class Ledger {
  readonly line: PeriodLine;
  readonly days: LedgerDay[];
  /** The end of the last measured window, if the line was out of service in it. */
  #shutUntilMs: number | undefined;
  /** When the model first showed a loss after that, while the meters said nothing. */
  #warmFromMs = Number.POSITIVE_INFINITY;
  #cursor = 0;

  constructor(line: PeriodLine, period: Period) {
    this.line = line;
    this.days = period.days.map((day) => ({
      ...day,
      seconds: secondsIn(line, day),
      measured: new Integral(),
      sums: new AccountSums(),
      vented: new Integral(),
      inletHeat: new Integral(),
      inletMass: new Integral(),
      model: new Integral(),
      workingModel: new Integral(),
      air: new Integral(),
      wind: new Integral(),
      outOfServiceS: 0,
      shutGapS: 0,
    }));
  }

  /**
   * Takes windows oldest first. One that straddles midnight is shared out by time, and `visit` is told of each part.
   * One outside the period counts only as evidence of a shutdown.
   */
  add(window: LossWindow, visit?: (dayIndex: number, seconds: number) => void): void {
    const covered = coveredShare(window);
    const shut = covered > 0 && isOutOfService(window);
    if (covered > 0) {
      this.#endShutGap(shut ? window.startMs : Math.min(window.startMs, this.#warmFromMs));
      this.#shutUntilMs = shut ? window.endMs : undefined;
    } else if ((window.modelW ?? 0) > 0) this.#warmFromMs = Math.min(this.#warmFromMs, window.startMs);
    const cold = this.#shutUntilMs !== undefined && this.#warmFromMs > window.startMs;

    while ((this.days[this.#cursor]?.endMs ?? Number.POSITIVE_INFINITY) <= window.startMs) this.#cursor++;
    for (let index = this.#cursor; ; index++) {
      const day = this.days[index];
      if (!day || day.startMs >= window.endMs) return;
      const seconds = overlapS(window, day);
      day.measured.add(window.measuredW, seconds * covered);
      day.vented.add(window.ventedW, seconds * covered);
      if (window.sourcesW !== null && window.inflowKgPerS && !shut) {
        day.inletHeat.add(window.sourcesW + (window.boilersW ?? 0), seconds * covered);
        day.inletMass.add(window.inflowKgPerS, seconds * covered);
      }
      if (!cold) day.sums.add(window, seconds, seconds * covered);
      day.model.add(window.modelW, seconds);
      day.air.add(window.airC, seconds);
      day.wind.add(window.windMPerS, seconds);
      if (shut) {
        day.outOfServiceS += seconds * covered;
        day.shutGapS += seconds * (1 - covered);
      } else day.workingModel.add(window.modelW, seconds);
      visit?.(index, seconds);
    }
  }

  /** After the last window. A line last seen shut down stays so until something shows that it is warm. */
  close(): void {
    this.#endShutGap(this.#warmFromMs);
  }

  seconds(read: (day: LedgerDay) => number): number {
    return sumOfKnown(this.days, read) ?? 0;
  }

  /** A shutdown says nothing about the loss in service, so it can't fill a gap that reaches beyond it. */
  get rule(): LineAccount['estimateRule'] {
    const measuredS = this.seconds((day) => day.measured.seconds);
    if (this.#workingS('mean') > ROUNDING_S || (measuredS > 0 && this.seconds(openGapS) <= ROUNDING_S)) return 'mean';
    return this.#workingS('model') > 0 ? 'model' : null;
  }

  /** The time in service that the rule's estimate rests on. */
  get workingS(): number {
    return this.#workingS(this.rule);
  }

  /** With which the line's steam entered each day, or else over the period. */
  enthalpies(): (number | null)[] {
    const of = (days: readonly LedgerDay[]): number | null =>
      ratio(
        sumOfKnown(days, (day) => day.inletHeat.energyGJ),
        sumOfKnown(days, (day) => day.inletMass.energyGJ),
      );
    const whole = of(this.days);
    return this.days.map((day) => of([day]) ?? whole);
  }

  /** Each day's estimate for its gaps, in GJ. */
  estimates(): (number | null)[] {
    const { rule, workingS } = this;
    if (rule === null) return this.days.map(() => null);
    const knownGJ = sumOfKnown(this.days, (day) => (rule === 'mean' ? day.measured : day.workingModel).energyGJ);
    const meanGJPerS = workingS > ROUNDING_S ? (ratio(knownGJ, workingS) ?? 0) : 0;
    return this.days.map((day) =>
      rule === 'mean'
        ? meanGJPerS * openGapS(day)
        : (day.workingModel.energyGJ ?? 0) + meanGJPerS * Math.max(openGapS(day) - day.workingModel.seconds, 0),
    );
  }

  #workingS(rule: LineAccount['estimateRule']): number {
    return this.seconds((day) =>
      rule === 'model' ? day.workingModel.seconds : day.measured.seconds - day.outOfServiceS,
    );
  }

  #endShutGap(endMs: number): void {
    const startMs = this.#shutUntilMs ?? endMs;
    if (startMs < endMs)
      for (const day of this.days)
        day.shutGapS += secondsIn(this.line, {
          startMs: Math.max(startMs, day.startMs),
          endMs: Math.min(endMs, day.endMs),
        });
    this.#shutUntilMs = undefined;
    this.#warmFromMs = Number.POSITIVE_INFINITY;
  }
}
