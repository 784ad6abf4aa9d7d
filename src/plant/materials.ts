import type { Conductivity } from '../physics/conduction.js';

export interface Material {
  conductivity: Conductivity;
  /** Service temperatures, where the source gives them. */
  minK?: number;
  maxK?: number;
  source: string;
}

export const MATERIALS: ReadonlyMap<string, Material> = new Map([
  ['mineral-wool-shell', { conductivity: { a0: 0.059, a1: 0.000186, a2: 0 }, source: 'Ciobanca et al.' }],
  ['mineral-wool-mat', { conductivity: { a0: 0.051, a1: 0.00016, a2: 0 }, source: 'Ciobanca et al.' }],
  ['glass-wool', { conductivity: { a0: 0.047, a1: 0.00031, a2: 0 }, source: 'Ciobanca et al.' }],
]);
