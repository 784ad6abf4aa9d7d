/** Sums in which an unknown is not a zero, and money in which currencies are never added. */
import type { Price } from '../../plant/yaml/fields.js';
import type { Costed, Money } from '../../store/report.js';

export const GJ = 1e9;
export const HOUR_S = 3600;

export function times(a: number | null, b: number | null | undefined): number | null {
  return a === null || b == null ? null : a * b;
}

export function ratio(part: number | null, whole: number | null): number | null {
  return part === null || whole === null || whole <= 0 ? null : part / whole;
}

export function addMoney(amounts: readonly Money[]): Money[] {
  const byCurrency = new Map<string, number>();
  for (const { amount, currency } of amounts) byCurrency.set(currency, (byCurrency.get(currency) ?? 0) + amount);
  return [...byCurrency].map(([currency, amount]) => ({ amount, currency }));
}

export function moneyOf(energyGJ: number | null, price: Price | undefined): Money[] {
  return energyGJ === null || !price ? [] : [{ amount: energyGJ * GJ * price.amount, currency: price.currency }];
}

/** `whole` says that all of the energy had a price. */
export function costed(amounts: readonly Money[], whole: boolean): Costed {
  const costs = addMoney(amounts);
  const only = whole && costs.length === 1 ? costs[0] : undefined;
  return { cost: only?.amount ?? null, currency: only?.currency ?? null, costs };
}

/** A quantity integrated over the time in which it is known. */
export class Integral {
  seconds = 0;
  #sum = 0;

  add(value: number | null, seconds: number): void {
    if (value === null) return;
    this.#sum += value * seconds;
    this.seconds += seconds;
  }

  /** Of a power in watts. */
  get energyGJ(): number | null {
    return this.seconds > 0 ? this.#sum / GJ : null;
  }

  get mean(): number | null {
    return this.seconds > 0 ? this.#sum / this.seconds : null;
  }
}
