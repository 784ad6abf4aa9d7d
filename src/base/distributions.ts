/** Student's and Fisher's distributions. Their library has 400 files, so it is loaded only when a command needs it. */
import { createRequire } from 'node:module';
import type FCdf from '@stdlib/stats-base-dists-f-cdf';
import type TQuantile from '@stdlib/stats-base-dists-t-quantile';

const require = createRequire(import.meta.url);

/** The daily fit asks for the same few again and again, and each takes a search. */
const quantiles = new Map<string, number>();

export function tQuantile(probability: number, freedom: number): number {
  const key = `${probability} ${freedom}`;
  if (!quantiles.has(key))
    quantiles.set(key, (require('@stdlib/stats-base-dists-t-quantile') as typeof TQuantile)(probability, freedom));
  return quantiles.get(key) as number;
}

export function fCdf(value: number, freedomAbove: number, freedomBelow: number): number {
  return (require('@stdlib/stats-base-dists-f-cdf') as typeof FCdf)(value, freedomAbove, freedomBelow);
}
