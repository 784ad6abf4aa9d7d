/** Quantities that are linear in a line's unknowns. */
import type { Layout } from './layout.js';

/** A quantity as `base` plus each unknown times its factor in `by`. */
export interface Linear {
  base: number;
  by: number[];
}

const zeros: number[][] = [];

export function linear({ unknowns: { length } }: Layout, base = 0): Linear {
  // A list that has held fractions is stored as such, and needn't be converted when it gets its first.
  zeros[length] ??= Array.from({ length }, () => 0.5).fill(0);
  return { base, by: zeros[length].slice() };
}

export function put({ by }: Linear, place: number, amount: number): void {
  if (place >= 0) by[place] = (by[place] as number) + amount;
}

export function addLinear(to: Linear, { base, by }: Linear, factor: number): void {
  to.base += factor * base;
  for (let place = 0; place < by.length; place++)
    to.by[place] = (to.by[place] as number) + factor * (by[place] as number);
}

export function linearValue({ base, by }: Linear, values: readonly number[]): number {
  let total = base;
  for (let place = 0; place < by.length; place++) total += (by[place] as number) * (values[place] as number);
  return total;
}
