/** The points of Kostov's Fig. 3: the Nusselt number that the balance implies, against the Reynolds number. */

import { airAt } from '../../physics/air.js';
import { celsius } from '../../physics/constants.js';
import { isInWind } from '../../physics/laying.js';
import { sectionLoss, surfaceLoss } from '../../physics/section.js';
import type { Line, Plant, Section } from '../../plant/plant.js';
import { MIN_FIT_WIND_M_PER_S } from '../model/surroundings.js';
import type { LineWindow, SectionWindow } from '../windows/line-window.js';
import { hasReason } from '../windows/reasons.js';

export interface NusseltPoint {
  startMs: number;
  reynolds: number;
  /** Nu / εψ. */
  nusselt: number;
  windMPerS: number;
  /** α_k / εψ. */
  convectionWPerM2K: number;
}

/** Whether a window is whole, dry, steady and windy. */
function suitsFit(window: LineWindow): boolean {
  const windy = (window.windMPerS ?? 0) > MIN_FIT_WIND_M_PER_S;
  return window.quality === 'good' && windy && !hasReason(window, 'unsteady') && !hasReason(window, 'negative-loss');
}

/** The loss of the plain jacket times this is the loss with valves and fixings. */
export function localFactor({ localLossFactor, fittings, lengthM }: Section): number {
  return localLossFactor + (fittings?.insulatedM ?? 0) / lengthM;
}

/** A measured section's loss apart from convection, and its convective loss for each W/(m²·K) of α_k / εψ. */
function measuredSection(
  plant: Plant,
  section: Section,
  read: SectionWindow,
  window: LineWindow,
): { otherW: number; exposureM2K: number } {
  const airK = celsius(window.airC ?? 0);
  const around = {
    airK,
    radiantK: celsius(window.radiantC ?? 0),
    windMPerS: window.windMPerS ?? 0,
    windAngleFactor: read.windAngleFactor ?? 1,
  };
  const surface = surfaceLoss(section, celsius(read.surfaceC ?? 0), around, plant.convection);
  const metres = section.lengthM * localFactor(section);
  const lossW =
    sectionLoss(section, surface, read.fluidC === null ? null : celsius(read.fluidC), around)?.lossW ?? Number.NaN;
  return {
    otherW: lossW - metres * surface.convectiveWPerM,
    exposureM2K: metres * Math.PI * section.jacketDiameterM * (surface.surfaceK - airK) * around.windAngleFactor,
  };
}

/**
 * α_k from the balance (Kostov et al. 2022, eq. 14), with the length-weighted diameter of the measured sections.
 * `measured` is the paper's whole balance, and is null unless every jacket in the wind was measured: a temperature
 * predicted from the correlation would make a fit confirm itself. `wall` is for display: the wall loss less stored heat,
 * with the sections that have no sensor taken as modelled.
 */
export function nusseltPoint(
  plant: Plant,
  line: Line,
  window: LineWindow,
  loss: 'measured' | 'wall' = 'measured',
): NusseltPoint | null {
  const { measuredW, wallW, storedW, airC, windMPerS } = window;
  if (!suitsFit(window) || measuredW === null || airC === null || windMPerS === null) return null;
  let convectiveW = loss === 'wall' ? (wallW ?? measuredW) - (storedW ?? 0) : measuredW;
  let exposureM2K = 0;
  let lengthM = 0;
  let diameterLengthM2 = 0;
  for (const section of line.sections) {
    const read = window.sections.find(({ id }) => id === section.id);
    if (!read || read.lossW === null || (read.basis !== 'sensor' && isInWind(section) && loss === 'measured'))
      return null;
    if (read.basis !== 'sensor' || !isInWind(section)) {
      convectiveW -= read.lossW;
      continue;
    }
    const measured = measuredSection(plant, section, read, window);
    convectiveW -= measured.otherW;
    exposureM2K += measured.exposureM2K;
    lengthM += section.lengthM;
    diameterLengthM2 += section.jacketDiameterM * section.lengthM;
  }
  if (!(convectiveW > 0 && exposureM2K > 0)) return null;
  const convectionWPerM2K = convectiveW / exposureM2K;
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
