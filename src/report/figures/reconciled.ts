/** A line's loss, day by day: its windows' accounts, mended by hindsight, with the gaps filled. */
import { clamp, sum, sumOf, sumOfKnown } from '../../base/statistics.js';
import { type BookedDay, hindsight } from '../../monitor/estimator/hindsight.js';
import type { LossWindow } from '../../store/month-windows.js';
import { GJ, Integral, ratio } from './sums.js';

/** A day's sums over its time in service. */
export class AccountSums {
  readonly wall = new Integral();
  readonly leak = new Integral();
  readonly unmetered = new Integral();
  readonly uncertainty = new Integral();
  readonly condensate = new Integral();
  readonly stored = new Integral();
  coveredS = 0;
  unreconciledS = 0;

  /** A window that an earlier version left without an account gives its balance as the loss, or else its model. */
  add(window: LossWindow, seconds: number, coveredS: number): void {
    const { reconciledW, measuredW, modelW, imbalanceW } = window;
    const lossW = reconciledW ?? measuredW ?? modelW;
    if (lossW === null) return;
    const standInW = measuredW === null ? window.modelUncertaintyW : window.measuredUncertaintyW;
    const forS = reconciledW === null && measuredW !== null ? coveredS : seconds;
    const leakW = reconciledW === null ? clamp(imbalanceW ?? 0, 0, Math.max(lossW, 0)) : (window.leakW ?? 0);
    if (reconciledW === null) this.unreconciledS += forS;
    this.wall.add(lossW - leakW, forS);
    this.leak.add(leakW, forS);
    this.unmetered.add(window.unmeteredW ?? 0, forS);
    this.uncertainty.add(reconciledW === null ? standInW : window.reconciledUncertaintyW, forS);
    this.coveredS += coveredS;
    if (reconciledW === null) return;
    this.condensate.add(window.condensateW, coveredS);
    this.stored.add(window.storedW, coveredS);
  }
}

export interface ReconciledDay {
  wallGJ: number;
  leakGJ: number;
  unmeteredGJ: number;
  condensateGJ: number;
  storedGJ: number;
  uncertaintyGJ: number | null;
  /** Of wall and leak, what falls in time without a balance. */
  gapGJ: number;
}

export interface AccountDay {
  startMs: number;
  endMs: number;
  sums: AccountSums;
  /** The time in which the line may have been in service. */
  openS: number;
}

/** `booked` are the estimator's days within the period, so nothing later can move it. */
export function reconciledDays(days: readonly AccountDay[], booked: readonly BookedDay[]): ReconciledDay[] {
  const mended = hindsight(booked);
  const moreJ = days.map(({ startMs, endMs, sums }) =>
    sums.unreconciledS > 0
      ? undefined
      : mended[booked.findIndex((day) => day.startMs >= startMs && day.startMs < endMs)],
  );
  /** What is known of each day, and the period's mean for the rest of it. */
  const filled = (part: 'wall' | 'leak' | 'unmetered' | 'uncertainty' | 'condensate'): number[] => {
    const knownGJ = days.map(({ sums }, at) => {
      const thenGJ = sums[part].energyGJ;
      if (thenGJ === null || part === 'condensate') return thenGJ ?? 0;
      // A chilled line gains heat, so only a part that was negative may be so.
      return Math.max(thenGJ + (moreJ[at]?.[part] ?? 0) / GJ, Math.min(thenGJ, 0));
    });
    const meanGJPerS =
      ratio(
        sum(knownGJ),
        sumOf(days, ({ sums }) => sums[part].seconds),
      ) ?? 0;
    return days.map(
      ({ sums, openS }, at) => (knownGJ[at] as number) + meanGJPerS * Math.max(openS - sums[part].seconds, 0),
    );
  };
  const [wall, leak, unmetered, uncertainty, condensate] = (
    ['wall', 'leak', 'unmetered', 'uncertainty', 'condensate'] as const
  ).map(filled);
  const isKnown = (part: 'uncertainty' | 'wall'): boolean =>
    sumOfKnown(days, ({ sums }) => sums[part].energyGJ) !== null;
  const hasUncertainty = isKnown('uncertainty') || !isKnown('wall');
  return days.map(({ sums, openS }, at) => {
    const [wallGJ, leakGJ] = [wall?.[at] ?? 0, leak?.[at] ?? 0];
    return {
      wallGJ,
      leakGJ,
      unmeteredGJ: unmetered?.[at] ?? 0,
      condensateGJ: condensate?.[at] ?? 0,
      storedGJ: sums.stored.energyGJ ?? 0,
      uncertaintyGJ: hasUncertainty ? (uncertainty?.[at] ?? 0) : null,
      gapGJ: (wallGJ + leakGJ) * Math.max(1 - (ratio(sums.coveredS, openS) ?? 1), 0),
    };
  });
}
