/** The order of repairs, and the best set of them for a budget. Kruczek (2013), section 6. */

import { InputError } from '../../base/errors.js';
import { sumOf } from '../../base/statistics.js';
import type { Money } from '../../plant/schema/retrofit.js';
import type { RepairRow } from './appraisal.js';
import { bestSet } from './best-set.js';

/** What a repair of any kind saves and costs. */
export type Worth = Pick<
  RepairRow,
  'savingGJ' | 'savingMoney' | 'savingCo2Kg' | 'currency' | 'investment' | 'npv' | 'chosen'
>;

/** Over the repairs that save something. A sum with an unknown part is null. */
export interface Totals {
  /** How many, of whatever kind. */
  sections: number;
  savingGJ: number | null;
  savingMoney: number | null;
  savingCo2Kg: number | null;
  investment: number | null;
  npv: number | null;
  paybackYears: number | null;
  currency: string | null;
}

export interface BudgetChoice extends Totals {
  amount: number;
  chosen: string[];
  /** False when there were too many combinations to rule them all out. */
  proven: boolean;
}

const LAST = Number.MAX_VALUE;

/** By payback. Where that is unknown, by the saving on a metre, which a payback would follow at equal costs. */
export function ranked(rows: readonly RepairRow[]): RepairRow[] {
  const perMetre = ({ savingGJ, lengthM }: RepairRow): number => (savingGJ === null ? -LAST : savingGJ / lengthM);
  return rows
    .toSorted((a, b) => (a.paybackYears ?? LAST) - (b.paybackYears ?? LAST) || Math.sign(perMetre(b) - perMetre(a)))
    .map((row, index) => ({ ...row, rank: row.savingGJ === null ? null : index + 1 }));
}

export function totalsOf(all: readonly Worth[]): Totals {
  const rows = all.filter(({ savingGJ }) => (savingGJ ?? 0) > 0);
  const [currency = null, another] = new Set((rows.length > 0 ? rows : all).flatMap((row) => row.currency ?? []));
  const sum = (key: 'savingGJ' | 'savingMoney' | 'savingCo2Kg' | 'investment' | 'npv'): number | null =>
    rows.some((row) => row[key] === null) || all.every((row) => row[key] === null)
      ? null
      : sumOf(rows, (row) => row[key] ?? 0);
  const [savingMoney = null, investment = null, npv = null] = another
    ? []
    : [sum('savingMoney'), sum('investment'), sum('npv')];
  return {
    sections: rows.length,
    savingGJ: sum('savingGJ'),
    savingMoney,
    savingCo2Kg: sum('savingCo2Kg'),
    investment,
    npv,
    paybackYears: investment !== null && savingMoney ? investment / savingMoney : null,
    currency: another ? null : currency,
  };
}

/** Marks the repairs that save most money a year, of those that are worth their cost. Null when none has a price. */
export function chooseWithin(rows: (Worth & { id: string })[], budget: Money): BudgetChoice | null {
  const priced = rows.filter(({ npv }) => npv !== null);
  const currencies = [...new Set(priced.map(({ currency }) => currency))];
  const currency = budget.currency ?? currencies[0] ?? null;
  if (priced.length === 0) return null;
  if (currencies.some((other) => other !== currency))
    throw new InputError(
      `The budget is in ${currency}, but repairs are priced in ${currencies.join(' and ')}. Use one currency.`,
    );
  const candidates = priced
    .filter(({ npv }) => (npv ?? 0) > 0)
    .map((row) => ({ row, investment: row.investment ?? 0, saving: row.savingMoney ?? 0 }));
  const { chosen, proven } = bestSet(candidates, budget.amount);
  const taken = new Set(chosen.map(({ row }) => row));
  for (const row of rows) row.chosen = taken.has(row);
  const set = rows.filter((row) => row.chosen);
  const nothing = { savingGJ: 0, savingMoney: 0, investment: 0, npv: 0 };
  return {
    amount: budget.amount,
    chosen: set.map(({ id }) => id),
    proven,
    ...totalsOf(set),
    ...(set.length === 0 ? nothing : {}),
    currency,
  };
}
