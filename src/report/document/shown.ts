/** The units in which a report is shown. MMBtu brings the other US units with it. */

import { type Dimension, findUnit, fromSi, type Unit } from '../../base/units.js';
import { celsius } from '../../physics/constants.js';
import type { EnergyUnit } from '../../plant/schema/reports.js';
import type { Account, Money, Repair, Report } from '../../store/report.js';
import {
  amountText,
  figure,
  figureWithin,
  moneyText,
  roughFigure,
  roughMoneyText,
  UNKNOWN,
  withUnit,
} from '../common/words.js';
import { GJ } from '../figures/sums.js';
import type { Column } from './blocks.js';

export class Measure {
  readonly symbol: string;
  readonly digits: number;
  readonly #unit: Unit;
  readonly #toSi: (value: number) => number;

  constructor(symbol: string, dimension: Dimension, digits: number, toSi = (value: number): number => value) {
    this.symbol = symbol;
    this.digits = digits;
    this.#unit = findUnit(symbol, [dimension]) as Unit;
    this.#toSi = toSi;
  }

  /** From the unit of report.json. */
  value(given: number | null): number | null {
    return given === null ? null : fromSi(this.#toSi(given), this.#unit);
  }

  figure(given: number | null): string {
    return figure(this.value(given), this.digits);
  }

  /** Rounded to what is known, given the share by which it may be out. */
  within(given: number | null, doubt: number | null): string {
    const value = this.value(given);
    return value && doubt ? figureWithin(value, Math.abs(value) * Math.min(doubt, 1)) : this.figure(given);
  }

  /** To two digits, for a forecast. */
  rough(given: number | null): string {
    return withUnit(roughFigure(this.value(given)), this.symbol);
  }

  text(given: number | null): string {
    return withUnit(this.figure(given), this.symbol);
  }
}

export type Shown = Record<'energy' | 'temperature' | 'wind' | 'length' | 'perLength' | 'co2', Measure>;

export function energyIn(unit: EnergyUnit, { total }: Pick<Report, 'total'>): Measure {
  return new Measure(unit, 'energy', Math.abs(total.lossGJ ?? 0) < 10 ? 3 : 1, (energyGJ) => energyGJ * GJ);
}

export function shownOf(report: Report): Shown {
  const us = report.energyUnit === 'MMBtu';
  const small = Math.abs(report.total.co2Kg ?? 0) < 1000;
  return {
    energy: energyIn(report.energyUnit, report),
    temperature: new Measure(us ? '°F' : '°C', 'temperature', 1, celsius),
    wind: new Measure(us ? 'mph' : 'm/s', 'speed', 1),
    length: new Measure(us ? 'ft' : 'm', 'length', 0),
    perLength: new Measure(us ? 'Btu/(h·ft)' : 'W/m', 'loss per length', 0),
    co2: new Measure(small ? 'kg' : 't', 'mass', 1),
  };
}

type Known = Pick<Account, 'reconciledGJ' | 'reconciledUncertaintyGJ'>;

/** The share by which a loss may be out. Its cost and its CO₂ are no better known. */
export const doubtOf = ({ reconciledGJ, reconciledUncertaintyGJ }: Known): number | null =>
  reconciledGJ && reconciledUncertaintyGJ ? reconciledUncertaintyGJ / Math.abs(reconciledGJ) : null;

/** The loss, or a part of it, to the loss's own last digit. */
export function lossFigure(energy: Measure, of: Known, energyGJ: number | null = of.reconciledGJ): string {
  const [value, uncertainty] = [energy.value(energyGJ), energy.value(of.reconciledUncertaintyGJ)];
  return value !== null && uncertainty ? figureWithin(value, uncertainty) : energy.figure(energyGJ);
}

export const lossRange = (energy: Measure, of: Known): string =>
  of.reconciledUncertaintyGJ === null ? UNKNOWN : `±${lossFigure(energy, of, of.reconciledUncertaintyGJ)}`;

export const amountWithin = (amount: number, doubt: number | null): string =>
  amount && doubt ? figureWithin(amount, Math.abs(amount) * Math.min(doubt, 1)) : amountText(amount);

export const lossCostText = (of: Known & { reconciledCosts: Money[] }): string =>
  moneyText(of.reconciledCosts, (amount) => amountWithin(amount, doubtOf(of)));

/** The two columns of a table of repairs that say what each saves in a year. */
export function savingColumns({ energy }: Pick<Shown, 'energy'>): (Column & {
  cell: (repair: Pick<Repair, 'savingGJPerYear' | 'savingPerYear'>) => string;
})[] {
  return [
    {
      title: 'Saving',
      unit: `${energy.symbol} a year`,
      cell: (repair) => roughFigure(energy.value(repair.savingGJPerYear)),
    },
    {
      title: 'Saving',
      unit: 'a year',
      cell: ({ savingPerYear }) => roughMoneyText(savingPerYear ? [savingPerYear] : []),
    },
  ];
}
