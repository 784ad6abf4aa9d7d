import { solveLinear } from './linear.js';

const PANELS_PER_SIDE = 8;

/** A straight piece of the outline: along x at depth `at`, or along the depth at x = `at`. */
interface Panel {
  level: boolean;
  at: number;
  from: number;
  to: number;
}

/** Panels that shorten towards the ends, where the heat flux crowds. */
function side(level: boolean, at: number, from: number, to: number): Panel[] {
  const edge = (index: number): number =>
    from + ((to - from) * (1 - Math.cos((Math.PI * index) / PANELS_PER_SIDE))) / 2;
  return Array.from({ length: PANELS_PER_SIDE }, (_, index) => ({ level, at, from: edge(index), to: edge(index + 1) }));
}

/** ∫ ln r along a panel, with r the distance from a point. */
function logIntegral({ level, at, from, to }: Panel, x: number, depth: number): number {
  const along = level ? x : depth;
  const across = Math.abs((level ? depth : x) - at);
  const primitive = (s: number): number =>
    s === 0 ? 0 : s * Math.log(Math.hypot(s, across)) - s + across * Math.atan2(s, across);
  return primitive(to - along) - primitive(from - along);
}

/**
 * The conduction shape factor per metre, q = S·λ·ΔT, of a long isothermal box below an isothermal ground surface.
 * Handbook fits and equivalent diameters are 10 % or more off for shallow or wide boxes, so this places heat sources
 * along half the outline, mirrors them in the axis and in the surface, and makes the outline isothermal.
 */
export function buriedBoxShapeFactor(widthM: number, heightM: number, depthM: number): number {
  const topM = depthM - heightM / 2;
  const bottomM = depthM + heightM / 2;
  const panels = [
    ...side(true, topM, 0, widthM / 2),
    ...side(false, widthM / 2, topM, bottomM),
    ...side(true, bottomM, 0, widthM / 2),
  ];
  const rows = panels.map(({ level, at, from, to }) => {
    const [x, depth] = level ? [(from + to) / 2, at] : [at, (from + to) / 2];
    const warming = (panel: Panel, atX: number): number =>
      (logIntegral(panel, atX, -depth) - logIntegral(panel, atX, depth)) / (2 * Math.PI);
    return [...panels.map((panel) => warming(panel, x) + warming(panel, -x)), 1];
  });
  const fluxes = solveLinear(rows);
  return 2 * panels.reduce((sum, { from, to }, index) => sum + (fluxes[index] ?? 0) * (to - from), 0);
}
