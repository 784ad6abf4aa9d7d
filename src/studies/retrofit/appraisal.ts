/** One section's year as it is and to standard, and what the difference is worth. Kruczek (2013), eqs. 21 and 26. */

import { CLASS_LIMITS } from '../../base/conventions.js';
import { meanOf, sumOf } from '../../base/statistics.js';
import { isoOrNull } from '../../base/time.js';
import { jacketUncertaintyShare } from '../../insulation/assessment.js';
import type { Observation, Placed } from '../../insulation/observation.js';
import { designFluidK, operationOf, type SectionState, settingOf } from '../../insulation/section-state.js';
import { type Insulated, rowFor, type ToStandard } from '../../insulation/standard.js';
import { toCelsius } from '../../physics/constants.js';
import type { Line, Plant } from '../../plant/plant.js';
import type { Price } from '../../plant/yaml/fields.js';
import { annualLoss, type PlantYear, type SubPeriod } from './annual-loss.js';
import {
  discountedPayback,
  type Finance,
  internalRate,
  netPresentValue,
  type PaybackClass,
  paybackClass,
  simplePayback,
} from './economics.js';

/** A section, and what its present state is known from. */
export interface Known {
  state: SectionState;
  basis: 'survey' | 'sensor' | 'design';
  /** Null for the design. */
  seenAtMs: number | null;
  /** Through the year, unless there is a heating curve. */
  fluidK: number;
}

/** Amounts of heat, money and CO₂ are for a year, except `investment` and `npv`. An unknown value is null. */
export interface RepairRow {
  rank: number | null;
  section: string;
  line: string;
  lengthM: number;
  basis: Known['basis'] | null;
  seenAt: string | null;
  hours: number | null;
  /** Its mean over those hours. */
  fluidC: number | null;
  resistanceMKPerW: number | null;
  standard: ToStandard['basis'] | null;
  /** With supports and fittings, like `standardLossGJ`. */
  annualLossGJ: number | null;
  standardLossGJ: number | null;
  /** Q_Ax and Q_Ast: a metre of the plain jacket. */
  annualLossGJPerM: number | null;
  standardLossGJPerM: number | null;
  /** Q_Ax over Q_Ast. */
  relativeLoss: number | null;
  /** Negative where the section is better than its standard. */
  savingGJ: number | null;
  /** Expanded, k = 2. */
  savingUncertaintyGJ: number | null;
  savingMoney: number | null;
  savingCo2Kg: number | null;
  currency: string | null;
  investment: number | null;
  /** The most that a metre may cost for the repair to pay back within class B. */
  affordableCostPerM: number | null;
  paybackYears: number | null;
  /** The longer end is null when the saving may be nothing. */
  paybackRangeYears: [number, number | null] | null;
  class: PaybackClass | null;
  npv: number | null;
  /** A year, as a fraction. */
  irr: number | null;
  discountedPaybackYears: number | null;
  /** Whether it is in the best set for the budget. Null without a budget. */
  chosen: boolean | null;
  /** Why a figure is null. */
  reasons: string[];
}

export interface Terms {
  finance: Finance;
  /** Of a joule, today. */
  heatPrice(line: Line): Price | undefined;
  /** Instead of the plant file's costs. */
  cost?: Price | undefined;
}

export function emptyRow(line: string, section: { id: string; lengthM: number }, reasons: string[]): RepairRow {
  return {
    rank: null,
    section: section.id,
    line,
    lengthM: section.lengthM,
    basis: null,
    seenAt: null,
    hours: null,
    fluidC: null,
    resistanceMKPerW: null,
    standard: null,
    annualLossGJ: null,
    standardLossGJ: null,
    annualLossGJPerM: null,
    standardLossGJPerM: null,
    relativeLoss: null,
    savingGJ: null,
    savingUncertaintyGJ: null,
    savingMoney: null,
    savingCo2Kg: null,
    currency: null,
    investment: null,
    affordableCostPerM: null,
    paybackYears: null,
    paybackRangeYears: null,
    class: null,
    npv: null,
    irr: null,
    discountedPaybackYears: null,
    chosen: null,
    reasons,
  };
}

export function asItIs({ state, basis }: Known): Insulated {
  return {
    section: state.section,
    resistance: basis === 'design' ? 'design' : (state.assessment.resistanceMKPerW ?? 0),
  };
}

export function periodsOf(plant: Plant, { state, fluidK }: Known, year: PlantYear): SubPeriod[] {
  return year.periods(state.section, operationOf(plant, state), fluidK);
}

/** The reading's error scales the whole present loss of the jacket; γ's scales only the saving. */
function savingUncertaintyGJ({ assessment, section }: SectionState, jacketGJPerM: number, savingGJ: number): number {
  const gamma = assessment.contributions.find(({ input }) => input === 'localLossFactor');
  const gammaShare = (assessment.coverageFactor * (gamma?.standardUncertainty ?? 0)) / section.localLossFactor;
  const lengthM = section.localLossFactor * section.lengthM + (section.fittings?.insulatedM ?? 0);
  return Math.hypot(jacketUncertaintyShare(assessment) * jacketGJPerM * lengthM, gammaShare * savingGJ);
}

function heatRow(plant: Plant, known: Known, year: PlantYear): RepairRow {
  const { state, basis } = known;
  const { section, toStandard, correlation } = state;
  const periods = periodsOf(plant, known, year);
  const hours = sumOf(periods, (period) => period.hours);
  const now = annualLoss(asItIs(known), periods, correlation);
  const row: RepairRow = {
    ...emptyRow(state.line.id, section, []),
    basis,
    seenAt: isoOrNull(known.seenAtMs),
    hours: Number(hours.toFixed(3)),
    fluidC:
      hours > 0
        ? toCelsius(
            meanOf(
              periods,
              (period) => period.fluidK,
              (period) => period.hours,
            ),
          )
        : null,
    resistanceMKPerW: state.assessment.resistanceMKPerW,
    annualLossGJ: now.totalGJ,
    annualLossGJPerM: now.jacketGJPerM,
  };
  if (typeof toStandard === 'string') return { ...row, reasons: [toStandard] };
  if (basis === 'design' && toStandard.basis === 'design')
    return { ...row, reasons: ['Not surveyed, so this is the loss as designed and the saving is unknown.'] };
  const renewed = annualLoss(toStandard, periods, correlation);
  const savingGJ = now.totalGJ - renewed.totalGJ;
  const { co2KgPerJ } = plant.site;
  return {
    ...row,
    standard: toStandard.basis,
    standardLossGJ: renewed.totalGJ,
    standardLossGJPerM: renewed.jacketGJPerM,
    relativeLoss: renewed.jacketGJPerM > 0 ? now.jacketGJPerM / renewed.jacketGJPerM : null,
    savingGJ,
    savingUncertaintyGJ: basis === 'design' ? null : savingUncertaintyGJ(state, now.jacketGJPerM, savingGJ),
    savingCo2Kg: co2KgPerJ === undefined ? null : savingGJ * 1e9 * co2KgPerJ,
    reasons: [
      ...(basis === 'design' ? ['Not surveyed: it is taken as designed, so the saving has no range.'] : []),
      ...(savingGJ > 0 ? [] : ['New insulation would save nothing, so it never pays back.']),
      ...(co2KgPerJ === undefined ? ['The CO₂ is unknown. Add "co2" to "site".'] : []),
    ],
  };
}

export function costPerMetre(plant: Plant, placed: Placed, seen: Observation, terms: Terms): Price | undefined {
  const rows = settingOf(plant, placed, 'cost');
  return terms.cost ?? (rows && rowFor(rows, placed.section, designFluidK(plant, placed, seen))?.cost);
}

function costOf(plant: Plant, state: SectionState, heat: Price | undefined, terms: Terms): Price | string {
  const cost = costPerMetre(plant, state, state.seen, terms);
  if (!cost) {
    return settingOf(plant, state, 'cost')
      ? 'No row of "cost" covers this pipe, so the payback is unknown. Add one.'
      : 'The cost of a repair is unknown, and so is the payback. Add "cost" under "retrofit", such as "120 EUR/m".';
  }
  return heat && heat.currency !== cost.currency
    ? `The repair is priced in ${cost.currency} and the heat in ${heat.currency}. Write both in one currency.`
    : cost;
}

/** `range` is that of the saving. */
export function paybackOf(
  investment: number,
  saving: number,
  range: readonly [low: number, high: number] | null,
  finance: Finance,
): Partial<RepairRow> {
  const paybackYears = simplePayback(investment, saving);
  const soonest = range && simplePayback(investment, range[1]);
  return {
    paybackYears,
    paybackRangeYears: soonest === null ? null : [soonest, simplePayback(investment, range?.[0] ?? 0)],
    class: paybackClass(paybackYears),
    npv: netPresentValue(investment, saving, finance),
    irr: internalRate(investment, saving, finance),
    discountedPaybackYears: discountedPayback(investment, saving, finance),
  };
}

export function appraise(plant: Plant, known: Known, year: PlantYear, terms: Terms): RepairRow {
  const row = heatRow(plant, known, year);
  const { savingGJ, savingUncertaintyGJ: uncertaintyGJ, lengthM } = row;
  if (savingGJ === null) return row;
  const heat = terms.heatPrice(known.state.line);
  const cost = costOf(plant, known.state, heat, terms);
  if (typeof cost === 'string') row.reasons.push(cost);
  else Object.assign(row, { investment: cost.amount * lengthM, currency: cost.currency });
  if (!heat) return { ...row, reasons: [...row.reasons, 'The price of heat is unknown. Add "heatPrice" to "site".'] };

  const perGJ = heat.amount * 1e9;
  const savingMoney = savingGJ * perGJ;
  const range =
    uncertaintyGJ === null
      ? null
      : ([savingMoney - uncertaintyGJ * perGJ, savingMoney + uncertaintyGJ * perGJ] as const);
  return {
    ...row,
    savingMoney,
    currency: heat.currency,
    affordableCostPerM: (CLASS_LIMITS.B * Math.max(savingMoney, 0)) / lengthM,
    ...(row.investment === null ? {} : paybackOf(row.investment, savingMoney, range, terms.finance)),
  };
}
