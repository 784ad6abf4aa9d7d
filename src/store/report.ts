/** What report.json holds. The other formats are drawn from it alone. Energy is in GJ; an unknown value is null. */

import type { FORMATS } from '../base/conventions.js';
import type { Profile } from '../insulation/profile.js';
import type { AlarmCause, AlarmKind, AlarmRecord } from '../monitor/alarms/alarm.js';
import type { Assessment } from '../monitor/alarms/findings.js';
import type { FitRecord } from '../monitor/fit/fit.js';
import type { Basis } from '../monitor/windows/line-window.js';
import type { EnergyUnit } from '../plant/schema/reports.js';

export type Format = (typeof FORMATS)[number];

export type ReportFiles = Record<Format, Buffer>;

export const CONTENT_TYPES: Record<Format, string> = {
  html: 'text/html; charset=utf-8',
  pdf: 'application/pdf',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  json: 'application/json; charset=utf-8',
};

export interface Money {
  amount: number;
  currency: string;
}

export interface Costed {
  /** Null where some of the energy has no price, or the prices are in several currencies. */
  cost: number | null;
  currency: string | null;
  /** What has a price, by currency. */
  costs: Money[];
}

/** What `lossGJ` is made of. Wall and leak are the loss; the meters' error is the remainder. */
export interface BalanceParts {
  wallGJ: number;
  leakGJ: number;
  unmeteredGJ: number;
  condensateGJ: number;
  storedGJ: number;
  meterErrorGJ: number;
}

/** What a day, a line and the site each come to. */
export interface Losses extends Costed {
  /** The loss: wall and leak, by all that was known at the period's end. It covers the gaps too. */
  reconciledGJ: number | null;
  /** The part of it that falls in time without a balance. */
  reconciledGapGJ: number | null;
  /** The part of it on days without a price. */
  reconciledUnpricedGJ: number;
  /** Null where some of it has no price, or the prices are in several currencies. */
  reconciledCost: number | null;
  reconciledCosts: Money[];
  reconciledCo2Kg: number | null;
  account: BalanceParts | null;
  /** Steam let out through metered vents. It is no part of the loss. */
  ventedGJ: number | null;
  ventedCosts: Money[];
  /** The share of the time in which the balance is known, out of service included. */
  coverage: number;
  /** The covered time only. */
  measuredGJ: number | null;
  /** The gaps. */
  estimatedGJ: number | null;
  /** The meters' balance: measured plus estimated. `cost` and `co2Kg` are of this. */
  lossGJ: number | null;
  /** The part of `lossGJ` on days without a price. */
  unpricedGJ: number;
  co2Kg: number | null;
  modelGJ: number | null;
  baselineGJ: number | null;
  /** The excess while an alarm stood for it. */
  avoidableGJ: number | null;
}

export interface DayLosses extends Losses {
  date: string;
  /** For a line, those in which it existed. */
  hours: number;
  /** The share of the day in which the model is known. */
  modelCoverage: number;
}

export interface SiteDay extends DayLosses {
  airC: number | null;
  windMPerS: number | null;
}

export interface Account extends Losses {
  /** For the site, steam that passes a link counts once. */
  suppliedGJ: number | null;
  /** Without what is vented. */
  deliveredGJ: number | null;
  /** `measuredGJ` over `suppliedGJ`. */
  lossShare: number | null;
  /** Uncertainties are 95 % half-widths. */
  measuredUncertaintyGJ: number | null;
  lossUncertaintyGJ: number | null;
  reconciledUncertaintyGJ: number | null;
  wallGJ: number | null;
  imbalanceGJ: number | null;
  /** The part of `measuredGJ` that can't be split, as with heat meters. */
  unsplitGJ: number | null;
  convectiveGJ: number | null;
  radiativeGJ: number | null;
  supportsGJ: number | null;
  /** Measured less what a healthy line would show on these meters. It has a sign, and holds noise. */
  excessGJ: number | null;
  /** The model less the baseline. */
  insulationExcessGJ: number | null;
  avoidableCosts: Money[];
  avoidableCo2Kg: number | null;
}

/** How a line stood at the period's end. */
export interface LineStanding extends Pick<Assessment, 'findings' | 'caveats' | 'leak'> {
  /** In words, such as `Nu = 0.23·Re^0.56·εψ`. */
  correlation: string;
  /** Null for the plant file's correlation. */
  fit: FitRecord | null;
  learning: boolean;
}

export interface LineAccount extends Account, LineStanding {
  id: string;
  /** Of the period, those in which the line existed. */
  hours: number;
  /** Whether the line has a balance. */
  metered: boolean;
  /** Null without a rule that applies: the line has no data. */
  estimateRule: 'mean' | 'model' | null;
  coveredHours: number;
  /** Hours whose windows have no account, so that the meters' balance or the model stands in for the loss. */
  unreconciledHours: number;
  gapHours: number;
  outOfServiceHours: number;
  /** Covered hours in which an instrument alarm stood on the balance. */
  suspectHours: number;
  /** Hours in which the line had a learned normal to be compared with. */
  judgedHours: number;
  modelCoverage: number;
  wallUncertaintyGJ: number | null;
  modelUncertaintyGJ: number | null;
  /** The parts of `suppliedGJ` and `deliveredGJ` that pass links. */
  linkInGJ: number | null;
  linkOutGJ: number | null;
  days: DayLosses[];
}

export interface SectionAccount {
  id: string;
  line: string;
  lengthM: number;
  lossGJ: number;
  /** The mean while in service. */
  lossWPerM: number;
  surfaceC: number | null;
  /** Over the section's baseline. */
  excessGJ: number | null;
  /** The best basis that it had. */
  basis: Basis | null;
  alarmed: boolean;
}

export interface AlarmAccount extends Costed {
  id: string;
  kind: AlarmKind;
  line: string | null;
  section: string | null;
  tag: string | null;
  cause: AlarmCause | null;
  /** Null unless it was reached within the period. */
  diagnosis: AlarmRecord['diagnosis'];
  since: string;
  raisedAt: string;
  /** Null when it still stood at the period's end. */
  clearedAt: string | null;
  /** Whether it ended because a person accepted the state as normal. */
  accepted: boolean;
  /** From `since`, within the period and up to the last window. So is the energy. */
  hours: number;
  energyGJ: number | null;
  message: string;
}

export interface SuspectInstrument {
  tag: string;
  lines: string[];
  /** The length of the windows that it spoiled, or of its alarms if that is longer. */
  hours: number;
  /** Reason codes of windows, and `alarm`. */
  problems: string[];
}

export interface Comparison extends Costed {
  month: string;
  hours: number;
  coverage: number;
  lossGJ: number | null;
  reconciledGJ: number | null;
  reconciledCosts: Money[];
  airC: number | null;
  /** How this report's loss per hour stands to that month's, over `lines`: 0.05 is 5 % more. */
  change: number | null;
  /** The same for `reconciledGJ`. */
  reconciledChange: number | null;
  /** The same, had that month had this one's air temperature. Null where either is unknown. */
  correctedChange: number | null;
  /** The lines that have a loss by the same rule in both months. */
  lines: string[];
}

export interface Repair {
  /** What to do and where. Absent for a section's new insulation. */
  task?: string;
  /** The line's id, for a trap or a leak that has no section. */
  section: string;
  line: string;
  basis: 'survey' | 'sensor' | 'design' | null;
  surveyedAt: string | null;
  savingGJPerYear: number | null;
  savingPerYear: Money | null;
  investment: Money | null;
  paybackYears: number | null;
  paybackClass: string | null;
}

/** What a year would save. A fault that is also on the repair list counts once. */
export interface Recoverable {
  energyGJPerYear: number;
  costsPerYear: Money[];
  /** The part that has no price, and so is not in `costsPerYear`. */
  unpricedGJPerYear: number;
  /** The part from the repairs that are worth doing. The rest is from faults that stood at the period's end. */
  repairsGJPerYear: number;
}

/** A finished repair whose saving the record or a later survey bears out. */
export interface VerifiedRepair {
  /** Of traps and leaks, for which `section` is the line. */
  task?: string;
  section: string;
  repairedOn: string;
  /** When a trap or leak was found to have failed again, which ends its saving. */
  failedAgainOn?: string;
  basis: 'sensor' | 'survey' | 'balance';
  savingGJPerYear: number;
  savingPerYear: Money | null;
}

export interface YearMonth
  extends Pick<
    Account,
    'coverage' | 'reconciledGJ' | 'reconciledUncertaintyGJ' | 'reconciledCosts' | 'reconciledCo2Kg' | 'ventedGJ'
  > {
  month: string;
  /** Absent from reports of earlier versions. */
  reconciledUnpricedGJ?: number;
  wallGJ: number | null;
  leakGJ: number | null;
  airC: number | null;
  /** The month's share of the verified repairs' yearly savings. Null without any. */
  verifiedGJ: number | null;
}

export interface Action {
  title: string;
  /** `{energy}` in it stands for `energyGJ`, in the unit that is shown. */
  detail: string;
  energyGJ: number | null;
}

export interface Figures {
  month: string;
  /** Of the period: the whole month, or the month to date. */
  hours: number;
  complete: boolean;
  start: string;
  end: string;
  site: { name: string; timezone: string; simulated: boolean; co2KgPerGJ: number | null };
  total: Account;
  lines: LineAccount[];
  days: SiteDay[];
  airC: number | null;
  /** Null when that month has no data. */
  previousMonth: Comparison | null;
  previousYear: Comparison | null;
  /** The calendar year's months that have data, up to this one. */
  yearToDate: YearMonth[];
  /** Null where neither a fault nor a repair could have been known. */
  recoverable: Recoverable | null;
  verifiedRepairs: VerifiedRepair[];
  actions: Action[];
  /** Worst first. */
  sections: SectionAccount[];
  alarms: AlarmAccount[];
  instruments: SuspectInstrument[];
  repairs: Repair[];
  /** The weather behind the repair list, or why it is empty. Null for a plant without surveys. */
  repairsNote: string | null;
  /** The jacket's temperature along each line whose newest surveys have positions. Absent without any. */
  profiles?: Profile[];
  /** A price is by the GJ or by the tonne. */
  prices: { line: string | null; from: string; perGJ: number | null; perTonne?: number; currency: string }[];
  /** Those of `lines` that are no longer in the plant file. */
  retiredLines: string[];
}

export interface Report extends Figures {
  /** From 1. Null for a month to date, which isn't filed. */
  revision: number | null;
  replaces: { revision: number; madeAt: string; lossGJ: number | null; reconciledGJ?: number | null } | null;
  madeAt: string;
  energyUnit: EnergyUnit;
}

export type Headline = Pick<Account, 'lossGJ' | 'avoidableGJ' | 'costs' | 'co2Kg' | 'coverage'> &
  Partial<Pick<Account, 'reconciledGJ' | 'reconciledUncertaintyGJ' | 'reconciledCosts' | 'reconciledCo2Kg'>>;
