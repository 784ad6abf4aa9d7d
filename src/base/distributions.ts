/** Student's and Fisher's distributions. Their library has 400 files, so it is loaded only when a command needs it. */
import { createRequire } from 'node:module';
import type FCdf from '@stdlib/stats-base-dists-f-cdf';
import type TQuantile from '@stdlib/stats-base-dists-t-quantile';

const require = createRequire(import.meta.url);

export function tQuantile(probability: number, freedom: number): number {
  return (require('@stdlib/stats-base-dists-t-quantile') as typeof TQuantile)(probability, freedom);
}

export function fCdf(value: number, freedomAbove: number, freedomBelow: number): number {
  return (require('@stdlib/stats-base-dists-f-cdf') as typeof FCdf)(value, freedomAbove, freedomBelow);
}
