/** One line's account for a period, from its windows. */

import { sumOfKnown } from '../../base/statistics.js';
import type { Alarm } from '../../monitor/alarms/alarm.js';
import type { AccountWindow } from '../../store/month-windows.js';
import type { LineAccount, LineStanding, SectionAccount } from '../../store/report.js';
import { AvoidableLedger } from './avoidable.js';
import type { InstrumentLedger } from './instruments.js';
import { coveredShare, gapS, Ledger, openS } from './ledger.js';
import { addLosses, co2Of, type PricedDays } from './losses.js';
import type { PeriodLine, Roster } from './roster.js';
import { SectionLedger } from './sections.js';
import { addMoney, HOUR_S, Integral, moneyOf, ratio, times } from './sums.js';

const less = (a: number | null, b: number | null): number | null => (a === null || b === null ? null : a - b);

/** The powers that are integrated over the whole period and not by day. */
class Parts {
  readonly supplied = new Integral();
  readonly delivered = new Integral();
  readonly linkOut = new Integral();
  readonly measuredUncertainty = new Integral();
  readonly unlinkedUncertainty = new Integral();
  readonly wall = new Integral();
  readonly wallUncertainty = new Integral();
  readonly imbalance = new Integral();
  readonly unsplit = new Integral();
  readonly excess = new Integral();
  readonly modelUncertainty = new Integral();
  readonly convective = new Integral();
  readonly radiative = new Integral();
  readonly supports = new Integral();
  readonly insulationExcess = new Integral();

  /** A meter's bias is the same in every window, so uncertainties add up as the powers do, not in quadrature. */
  add(window: AccountWindow, seconds: number, suspect: boolean): void {
    const coveredS = seconds * coveredShare(window);
    this.supplied.add(window.sourcesW === null ? null : window.sourcesW + (window.boilersW ?? 0), coveredS);
    this.delivered.add(less(window.consumersW, window.ventedW ?? 0), coveredS);
    this.linkOut.add(window.linkOutW, coveredS);
    this.unlinkedUncertainty.add(window.unlinkedUncertaintyW ?? window.measuredUncertaintyW, coveredS);
    this.measuredUncertainty.add(window.measuredUncertaintyW, coveredS);
    this.wall.add(window.wallW, coveredS);
    this.wallUncertainty.add(window.wallUncertaintyW, coveredS);
    this.imbalance.add(window.imbalanceW, coveredS);
    this.unsplit.add(window.wallW === null ? window.measuredW : 0, coveredS);
    if (!suspect) this.excess.add(less(window.measuredW, window.expectedW), coveredS);
    this.modelUncertainty.add(window.modelUncertaintyW, seconds);
    this.convective.add(window.convectiveW, seconds);
    this.radiative.add(window.radiativeW, seconds);
    this.supports.add(window.supportsW, seconds);
    this.insulationExcess.add(less(window.modelW, window.baselineW), seconds);
  }
}

export class LineBook {
  readonly line: PeriodLine;
  /** What came in by links, by day. */
  readonly linkIn: Integral[];
  readonly ledger: Ledger;
  readonly avoidable: AvoidableLedger;
  readonly #sections: SectionLedger;
  readonly #roster: Roster;
  readonly #instruments: InstrumentLedger;
  readonly #parts = new Parts();
  readonly #baseline: Integral[];

  constructor(roster: Roster, line: PeriodLine, alarms: readonly Alarm[], instruments: InstrumentLedger) {
    const { period } = roster;
    this.line = line;
    this.linkIn = period.days.map(() => new Integral());
    this.ledger = new Ledger(line, period);
    this.avoidable = new AvoidableLedger(line, alarms, period);
    this.#sections = new SectionLedger(line);
    this.#roster = roster;
    this.#instruments = instruments;
    this.#baseline = period.days.map(() => new Integral());
  }

  /** Takes windows oldest first. */
  add(window: AccountWindow): void {
    this.ledger.add(window, (dayIndex, seconds) => {
      this.#parts.add(window, seconds, this.avoidable.isSuspect(window));
      this.#baseline[dayIndex]?.add(window.baselineW, seconds);
      this.linkIn[dayIndex]?.add(window.linkInW, seconds * coveredShare(window));
      this.avoidable.add(window, dayIndex, seconds);
      this.#sections.add(window, seconds);
      this.#instruments.add(window, seconds);
    });
  }

  /** What it passes on by links, in the mean. */
  get linkOutW(): number | null {
    return this.#parts.linkOut.mean;
  }

  /** The share of the balance's uncertainty that remains without the links' instruments. */
  get unlinkedShare(): number {
    return ratio(this.#parts.unlinkedUncertainty.energyGJ, this.#parts.measuredUncertainty.energyGJ) ?? 1;
  }

  account(priced: PricedDays, standing: LineStanding): LineAccount {
    const { ledger, line } = this;
    const parts = this.#parts;
    const avoidable = this.avoidable.byDay(ledger.days.length);
    const days = priced.days.map((day, at) => ({
      ...day,
      baselineGJ: this.#baseline[at]?.energyGJ ?? null,
      avoidableGJ: avoidable[at] ?? null,
    }));
    const losses = addLosses(days);
    const avoidableCosts = avoidable.flatMap((energyGJ, at) => moneyOf(energyGJ, priced.prices[at]));
    const avoidableCo2Kg = ledger.days.map(({ startMs }, at) => co2Of(this.#roster, startMs, avoidable[at] ?? null));
    return {
      id: line.id,
      hours: ledger.seconds((day) => day.seconds) / HOUR_S,
      ...losses,
      suppliedGJ: parts.supplied.energyGJ,
      deliveredGJ: parts.delivered.energyGJ,
      linkInGJ: sumOfKnown(this.linkIn, (day) => day.energyGJ),
      linkOutGJ: parts.linkOut.energyGJ,
      reconciledUncertaintyGJ: priced.uncertaintyGJ,
      lossShare: ratio(losses.measuredGJ, parts.supplied.energyGJ),
      measuredUncertaintyGJ: parts.measuredUncertainty.energyGJ,
      lossUncertaintyGJ: this.#lossUncertaintyGJ(),
      wallGJ: parts.wall.energyGJ,
      wallUncertaintyGJ: parts.wallUncertainty.energyGJ,
      imbalanceGJ: parts.imbalance.energyGJ,
      unsplitGJ: parts.unsplit.energyGJ,
      modelUncertaintyGJ: parts.modelUncertainty.energyGJ,
      convectiveGJ: parts.convective.energyGJ,
      radiativeGJ: parts.radiative.energyGJ,
      supportsGJ: parts.supports.energyGJ,
      excessGJ: parts.excess.energyGJ,
      insulationExcessGJ: this.#overBaseline(parts.insulationExcess.energyGJ),
      avoidableCosts: addMoney(avoidableCosts),
      avoidableCo2Kg: sumOfKnown(avoidableCo2Kg, (kg) => kg),
      metered: line.metered,
      estimateRule: ledger.rule,
      coveredHours: ledger.seconds((day) => day.measured.seconds) / HOUR_S,
      unreconciledHours: ledger.seconds((day) => day.sums.unreconciledS) / HOUR_S,
      gapHours: ledger.seconds(gapS) / HOUR_S,
      outOfServiceHours: ledger.seconds((day) => day.outOfServiceS) / HOUR_S,
      suspectHours: this.avoidable.suspectS / HOUR_S,
      judgedHours: this.avoidable.judgedS / HOUR_S,
      modelCoverage:
        ratio(
          ledger.seconds((day) => day.model.seconds),
          ledger.seconds((day) => day.seconds),
        ) ?? 0,
      ...standing,
      days,
    };
  }

  growthPerK(airC: number): number {
    return this.#sections.growthPerK(airC);
  }

  sectionAccounts(alarms: readonly Alarm[]): SectionAccount[] {
    return this.#sections.accounts(alarms).map((each) => ({ ...each, excessGJ: this.#overBaseline(each.excessGJ) }));
  }

  /** Until a normal is learned the baseline is the model itself, so their difference says nothing. */
  #overBaseline(excessGJ: number | null): number | null {
    return this.avoidable.judgedS === 0 && excessGJ === 0 ? null : excessGJ;
  }

  /** The estimate inherits the bias of what it is made from. */
  #lossUncertaintyGJ(): number | null {
    const { ledger } = this;
    if (ledger.rule === null) return null;
    const byModel = ledger.rule === 'model';
    const inServiceS = ledger.seconds(openS);
    const known = byModel ? this.#parts.modelUncertainty : this.#parts.measuredUncertainty;
    return times(known.energyGJ, ratio(inServiceS, ledger.workingS) ?? 1);
  }
}
