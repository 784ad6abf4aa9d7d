/** Searches over a layer's thickness. Below the critical radius a loss rises with it, so none assumes a steady fall. */
import { findRoot } from '../../physics/roots.js';

/** From 0 to the most, each about a quarter more than the last. */
function ladder(mostM: number): number[] {
  return [0, ...Array.from({ length: 56 }, (_, step) => mostM * 1.25 ** (step - 55))];
}

/** The least thickness, from `fromM` on, at which the excess is at most zero. Null if there is none up to `mostM`. */
export function leastThicknessM(excess: (thicknessM: number) => number, mostM: number, fromM = 0): number | null {
  // A criterion may be infinite on a bare pipe, and the root finder needs finite values.
  const bounded = (thicknessM: number): number => Math.min(excess(thicknessM), 1e6);
  if (bounded(fromM) <= 1e-9) return fromM;
  let thinM = fromM;
  for (const thickM of ladder(mostM).filter((each) => each > fromM)) {
    // A jacket can meet the limit that bare steel misses by its emissivity alone. No root lies between the two.
    if (bounded(thickM) <= 0) return thinM === 0 ? thickM : findRoot(bounded, thinM, thickM, 1e-12);
    thinM = thickM;
  }
  return null;
}

/** The thickness at which a cost is least: the best rung of the ladder, narrowed by golden sections. */
export function cheapestThicknessM(cost: (thicknessM: number) => number, mostM: number): number {
  const rungs = ladder(mostM);
  const costs = rungs.map(cost);
  const best = costs.indexOf(Math.min(...costs));
  if (best <= 0) return 0;
  let lowM = rungs[best - 1] ?? 0;
  let highM = rungs[best + 1] ?? mostM;
  while (highM - lowM > 1e-8) {
    const stepM = 0.382 * (highM - lowM);
    if (cost(lowM + stepM) < cost(highM - stepM)) highM -= stepM;
    else lowM += stepM;
  }
  return (lowM + highM) / 2;
}

/** The most thickness, up to `mostM`, that still fits. */
export function thickestFittingM(fits: (thicknessM: number) => boolean, mostM: number): number {
  if (fits(mostM)) return mostM;
  let lowM = 0;
  let highM = mostM;
  while (highM - lowM > 1e-6) {
    const middleM = (lowM + highM) / 2;
    if (fits(middleM)) lowM = middleM;
    else highM = middleM;
  }
  return lowM;
}
