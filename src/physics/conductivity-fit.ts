import type { Conductivity } from './conduction.js';
import { solveLinear } from './linear.js';

/** λ in W/(m·K) at a mean temperature in °C, as data sheets list it. */
export type ConductivityPoint = readonly [temperatureC: number, conductivityWPerMK: number];

/** The parabola with the least relative errors at points of different temperatures; a line for two, a constant for one. */
export function fitConductivity(points: readonly ConductivityPoint[]): Conductivity {
  const powers = [0, 1, 2].slice(0, points.length);
  const sum = (term: (t: number, lambda: number) => number): number =>
    points.reduce((total, [t, lambda]) => total + term(t, lambda) / lambda ** 2, 0);
  const [a0 = 0, a1 = 0, a2 = 0] = solveLinear(
    powers.map((i) => [...powers.map((j) => sum((t) => t ** (i + j))), sum((t, lambda) => lambda * t ** i)]),
  );
  return { a0, a1, a2 };
}
