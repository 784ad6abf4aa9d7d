/** The points of Kostov's Fig. 3: the Nusselt number that the balance implies, against the Reynolds number. */
import { airAt } from '../../physics/air.js';
import { celsius } from '../../physics/constants.js';
import type { Line, Plant } from '../../plant/plant.js';
import type { LineWindow } from '../line-window.js';
import { hasReason } from '../reasons.js';

/** In less wind, free convection takes over and the power law doesn't apply. */
export const MIN_FIT_WIND_M_PER_S = 0.5;

export interface NusseltPoint {
  startMs: number;
  reynolds: number;
  /** Nu / εψ. */
  nusselt: number;
  windMPerS: number;
  /** α_k / εψ. */
  convectionWPerM2K: number;
}

/** Whether a window is whole, dry, steady and windy, and has a measured jacket temperature. */
export function suitsFit(window: LineWindow): boolean {
  return (
    window.quality === 'good' &&
    window.measuredW !== null &&
    (window.windMPerS ?? 0) > MIN_FIT_WIND_M_PER_S &&
    window.sections.some(({ basis }) => basis === 'sensor') &&
    !hasReason(window, 'unsteady') &&
    !hasReason(window, 'negative-loss')
  );
}

/**
 * α_k from the balance (Kostov et al. 2022, eq. 14), with the line's length-weighted diameter. Null unless every
 * section's jacket was measured: a temperature predicted from the correlation would make the fit confirm itself.
 * `loss` is the paper's whole balance, or the wall loss less stored heat, which meter bias hardly touches.
 */
export function nusseltPoint(
  plant: Plant,
  line: Line,
  window: LineWindow,
  loss: 'measured' | 'wall' = 'measured',
): NusseltPoint | null {
  const { measuredW, wallW, storedW, radiativeW, convectiveW, airC, windMPerS } = window;
  if (
    !suitsFit(window) ||
    measuredW === null ||
    radiativeW === null ||
    convectiveW === null ||
    airC === null ||
    windMPerS === null
  ) {
    return null;
  }
  let conductanceM2K = 0;
  let lengthM = 0;
  let diameterLengthM2 = 0;
  let weightedFactor = 0;
  for (const section of line.sections) {
    const read = window.sections.find(({ id }) => id === section.id);
    if (read?.basis !== 'sensor' || read.surfaceC === null || read.windAngleFactor === null) return null;
    const exposure = Math.PI * section.jacketDiameterM * section.lengthM * (read.surfaceC - airC);
    conductanceM2K += exposure * read.windAngleFactor;
    weightedFactor += section.lengthM * section.localLossFactor;
    lengthM += section.lengthM;
    diameterLengthM2 += section.jacketDiameterM * section.lengthM;
  }
  // The share that γ adds grows with the convective loss, so it is not taken off as a fixed amount.
  const gamma = weightedFactor / lengthM;
  const fixedSupportsW = (window.supportsW ?? 0) - (gamma - 1) * (convectiveW + radiativeW);
  const lossW = loss === 'wall' ? (wallW ?? measuredW) - (storedW ?? 0) : measuredW;
  const convectionWPerM2K = ((lossW - fixedSupportsW) / gamma - radiativeW) / conductanceM2K;
  if (!(convectionWPerM2K > 0 && conductanceM2K > 0)) return null;
  const air = airAt(celsius(airC), plant.site.atmospherePa);
  const diameterM = diameterLengthM2 / lengthM;
  return {
    startMs: window.startMs,
    reynolds: (windMPerS * diameterM) / air.kinematicViscosityM2PerS,
    nusselt: (convectionWPerM2K * diameterM) / air.conductivityWPerMK,
    windMPerS,
    convectionWPerM2K,
  };
}
