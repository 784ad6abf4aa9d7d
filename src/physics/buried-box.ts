import { solveLinear } from './linear.js';

const PANELS_PER_SIDE = 8;

/** A straight piece of the outline: along x at depth `at`, or along the depth at x = `at`. */
interface Panel {
  level: boolean;
  at: number;
  /** The side of `at` on which the soil lies. */
  outward: 1 | -1;
  from: number;
  to: number;
}

/** Panels that shorten towards the ends, where the heat flux crowds. */
function side(level: boolean, at: number, outward: 1 | -1, from: number, to: number): Panel[] {
  const edge = (index: number): number =>
    from + ((to - from) * (1 - Math.cos((Math.PI * index) / PANELS_PER_SIDE))) / 2;
  return Array.from({ length: PANELS_PER_SIDE }, (_, index) => ({
    level,
    at,
    outward,
    from: edge(index),
    to: edge(index + 1),
  }));
}

/** ∫ ln r along a panel, with r the distance from a point. */
function logIntegral({ level, at, from, to }: Panel, x: number, depth: number): number {
  const along = level ? x : depth;
  const across = Math.abs((level ? depth : x) - at);
  const primitive = (s: number): number =>
    s === 0 ? 0 : s * Math.log(Math.hypot(s, across)) - s + across * Math.atan2(s, across);
  return primitive(to - along) - primitive(from - along);
}

/** The angle under which a point sees a panel: positive from the box's side of it. */
function subtended({ level, at, outward, from, to }: Panel, x: number, depth: number): number {
  const along = level ? x : depth;
  const across = outward * (at - (level ? depth : x));
  return across === 0 ? 0 : Math.atan((to - along) / across) - Math.atan((from - along) / across);
}

/**
 * The conduction shape factor per metre, q = S·λ·ΔT, of a long box below an isothermal ground surface. `liningM` is
 * the thickness of soil that resists as much as what lies between the box's air and its outline.
 * Handbook fits and equivalent diameters are 10 % or more off for shallow or wide boxes, so this solves for the flux
 * through half the outline by boundary elements, with their images in the axis and in the surface.
 */
export function buriedBoxShapeFactor(widthM: number, heightM: number, depthM: number, liningM = 0): number {
  const topM = depthM - heightM / 2;
  const bottomM = depthM + heightM / 2;
  const panels = [
    ...side(true, topM, -1, 0, widthM / 2),
    ...side(false, widthM / 2, 1, topM, bottomM),
    ...side(true, bottomM, 1, 0, widthM / 2),
  ];
  const influence = (panel: Panel, x: number, depth: number): number =>
    (liningM * subtended(panel, x, depth) - logIntegral(panel, x, depth)) / (2 * Math.PI);
  const rows = panels.map((own) => {
    const middle = (own.from + own.to) / 2;
    const [x, depth] = own.level ? [middle, own.at] : [own.at, middle];
    const warming = (panel: Panel, atX: number): number => influence(panel, atX, depth) - influence(panel, atX, -depth);
    return [...panels.map((panel) => warming(panel, x) + warming(panel, -x) + (panel === own ? liningM / 2 : 0)), 1];
  });
  const fluxes = solveLinear(rows);
  return 2 * panels.reduce((sum, { from, to }, index) => sum + (fluxes[index] ?? 0) * (to - from), 0);
}
