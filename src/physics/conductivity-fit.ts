import type { Conductivity } from './conduction.js';
import { solveLinear } from './linear.js';

/** λ in W/(m·K) at a mean temperature in °C, as data sheets list it. */
export type ConductivityPoint = readonly [temperatureC: number, conductivityWPerMK: number];

/**
 * The parabola with the least relative errors at points of different temperatures; a line for two, a constant for one.
 * A line too where the parabola bends down: that comes of rounded figures, and beyond them λ would fall as it heats.
 */
export function fitConductivity(points: readonly ConductivityPoint[], degree = 2): Conductivity {
  const powers = [0, 1, 2].slice(0, Math.min(points.length, degree + 1));
  const sum = (term: (t: number, lambda: number) => number): number =>
    points.reduce((total, [t, lambda]) => total + term(t, lambda) / lambda ** 2, 0);
  const [a0 = 0, a1 = 0, a2 = 0] = solveLinear(
    powers.map((i) => [...powers.map((j) => sum((t) => t ** (i + j))), sum((t, lambda) => lambda * t ** i)]),
  );
  return a2 < 0 ? fitConductivity(points, 1) : { a0, a1, a2 };
}

/** The fit, with the range in which it can be trusted. */
export function conductivityFrom(points: readonly ConductivityPoint[]): Conductivity {
  const temperaturesC = points.map(([t]) => t);
  return { ...fitConductivity(points), knownC: [Math.min(...temperaturesC), Math.max(...temperaturesC)] };
}
