/** One line's account for a period, from its windows. */
import type { Alarm } from '../../monitor/alarms/alarm.js';
import type { Line, Plant } from '../../plant/plant.js';
import { heatPriceAt } from '../../plant/schema/heat-price.js';
import type { AccountWindow } from '../../store/month-windows.js';
import type { FitInUse, LineAccount, SectionAccount } from '../../store/report.js';
import type { Period } from '../common/month.js';
import { AvoidableLedger } from './avoidable.js';
import type { InstrumentLedger } from './instruments.js';
import { coveredShare, gapS, Ledger } from './ledger.js';
import { co2Of, dayLosses, monthLosses } from './losses.js';
import { SectionLedger } from './sections.js';
import { addMoney, HOUR_S, Integral, moneyOf, ratio, times } from './sums.js';

const less = (a: number | null, b: number | null): number | null => (a === null || b === null ? null : a - b);

/** The powers that are integrated over the whole period and not by day. */
class Parts {
  readonly supplied = new Integral();
  readonly delivered = new Integral();
  readonly measuredUncertainty = new Integral();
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
    this.delivered.add(window.consumersW, coveredS);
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
  readonly line: Line;
  readonly ledger: Ledger;
  readonly avoidable: AvoidableLedger;
  readonly #sections: SectionLedger;
  readonly #plant: Plant;
  readonly #instruments: InstrumentLedger;
  readonly #parts = new Parts();
  readonly #baseline: Integral[];

  constructor(plant: Plant, line: Line, period: Period, alarms: readonly Alarm[], instruments: InstrumentLedger) {
    this.line = line;
    this.ledger = new Ledger(period);
    this.avoidable = new AvoidableLedger(line, alarms, period);
    this.#sections = new SectionLedger(line);
    this.#plant = plant;
    this.#instruments = instruments;
    this.#baseline = period.days.map(() => new Integral());
  }

  /** Takes windows oldest first. */
  add(window: AccountWindow): void {
    this.ledger.add(window, (dayIndex, seconds) => {
      this.#parts.add(window, seconds, this.avoidable.isSuspect(window));
      this.#baseline[dayIndex]?.add(window.baselineW, seconds);
      this.avoidable.add(window, dayIndex, seconds);
      this.#sections.add(window, seconds);
      this.#instruments.add(window, seconds);
    });
  }

  account(status: FitInUse & { findings: string[] }): LineAccount {
    const { ledger, line } = this;
    const plant = this.#plant;
    const parts = this.#parts;
    const avoidable = this.avoidable.byDay(ledger.days.length);
    const extras = this.#baseline.map(({ energyGJ }, at) => ({
      baselineGJ: energyGJ,
      avoidableGJ: avoidable[at] ?? null,
    }));
    const days = dayLosses(plant, line, ledger, extras);
    const losses = monthLosses(days);
    const avoidableCosts = ledger.days.flatMap(({ startMs }, at) =>
      moneyOf(avoidable[at] ?? null, heatPriceAt(plant.site, line, startMs)),
    );
    return {
      id: line.id,
      ...losses,
      suppliedGJ: parts.supplied.energyGJ,
      deliveredGJ: parts.delivered.energyGJ,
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
      avoidableCo2Kg: co2Of(plant, losses.avoidableGJ),
      metered: line.streams.length > 0,
      estimateRule: ledger.rule,
      coveredHours: ledger.seconds((day) => day.measured.seconds) / HOUR_S,
      gapHours: ledger.seconds(gapS) / HOUR_S,
      outOfServiceHours: ledger.seconds((day) => day.outOfServiceS) / HOUR_S,
      suspectHours: this.avoidable.suspectS / HOUR_S,
      judgedHours: this.avoidable.judgedS / HOUR_S,
      modelCoverage: ledger.seconds((day) => day.model.seconds) / ledger.seconds((day) => day.seconds),
      ...status,
      days,
    };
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
    const inServiceS = ledger.seconds((day) => day.seconds - day.outOfServiceS - day.shutGapS);
    const known = byModel ? this.#parts.modelUncertainty : this.#parts.measuredUncertainty;
    return times(known.energyGJ, ratio(inServiceS, ledger.workingS) ?? 1);
  }
}
