import { conduct, type Layer } from './conduction.js';
import { type Correlation, convection } from './convection.js';
import { radiantFluxWPerM2 } from './radiation.js';
import { findRoot } from './roots.js';
import { type Supports, supportLossW } from './supports.js';

/** A stretch of pipe with one build. The live loop, surveys, annual studies and calculators all share this model. */
export interface PipeSection {
  lengthM: number;
  /** Of the outer surface; the pipe's own diameter when it is bare. */
  jacketDiameterM: number;
  /** Outside diameter of the steel. Unknown when only the jacket was measured. */
  pipeDiameterM?: number;
  wallThicknessM?: number;
  /** Innermost first. Empty for a bare pipe, and absent when the build is unknown. */
  layers?: readonly Layer[];
  emissivity: number;
  supports?: Supports;
  /** γ: the loss with valves, flanges and fixings over the loss of the plain jacket. Kruczek (2013), eq. 1. */
  localLossFactor: number;
}

export interface Surroundings {
  airK: number;
  radiantK: number;
  windMPerS: number;
  /** εψ. */
  windAngleFactor: number;
  atmospherePa?: number;
}

export interface SurfaceLoss {
  surfaceK: number;
  convectiveWPerM: number;
  radiativeWPerM: number;
  convectionWPerM2K: number;
  regime: 'forced' | 'free';
  outOfRange: boolean;
}

export interface SectionLoss {
  lossW: number;
  convectiveW: number;
  radiativeW: number;
  /** All local losses: the supports and the share that γ adds. */
  supportsW: number;
}

/** What the outer surface gives off at a known temperature. Kostov et al. (2022), eqs. 1 and 13. */
export function surfaceLoss(
  section: PipeSection,
  surfaceK: number,
  around: Surroundings,
  correlation: Correlation,
): SurfaceLoss {
  const { coefficientWPerM2K, regime, outOfRange } = convection(correlation, {
    diameterM: section.jacketDiameterM,
    surfaceK,
    airK: around.airK,
    windMPerS: around.windMPerS,
    windAngleFactor: around.windAngleFactor,
    atmospherePa: around.atmospherePa,
    emissivity: section.emissivity,
    bare: section.layers?.length === 0,
  });
  const perimeterM = Math.PI * section.jacketDiameterM;
  return {
    surfaceK,
    convectiveWPerM: coefficientWPerM2K * perimeterM * (surfaceK - around.airK),
    radiativeWPerM: perimeterM * radiantFluxWPerM2(section.emissivity, surfaceK, around.radiantK),
    convectionWPerM2K: coefficientWPerM2K,
    regime,
    outOfRange,
  };
}

export function lossPerMetreW(surface: SurfaceLoss): number {
  return surface.convectiveWPerM + surface.radiativeWPerM;
}

/** The insulation resistance in m·K/W that a surface reading implies. Kruczek (2013), eqs. 15 to 18. */
export function impliedResistance(fluidK: number, surface: SurfaceLoss): number {
  return (fluidK - surface.surfaceK) / lossPerMetreW(surface);
}

/** The resistance in m·K/W of the insulation as designed, or null when the build is unknown. */
export function designResistance(section: PipeSection, fluidK: number, surfaceK: number): number | null {
  if (section.layers === undefined || section.pipeDiameterM === undefined) return null;
  return conduct(section.pipeDiameterM, section.layers, fluidK, surfaceK).resistanceMKPerW;
}

/**
 * The surface temperature at which the insulation passes what the surface gives off. Kruczek (2013), eq. 12.
 * Takes a resistance in m·K/W, or the design insulation, in which case the result is null if the build is unknown.
 */
export function solveSurface(
  section: PipeSection,
  fluidK: number,
  resistance: number | 'design',
  around: Surroundings,
  correlation: Correlation,
): SurfaceLoss | null {
  if (resistance === 'design' && section.layers === undefined) return null;
  const imbalanceK = (surfaceK: number): number => {
    const resistanceMKPerW = resistance === 'design' ? (designResistance(section, fluidK, surfaceK) ?? 0) : resistance;
    return fluidK - surfaceK - resistanceMKPerW * lossPerMetreW(surfaceLoss(section, surfaceK, around, correlation));
  };
  const coldestK = Math.min(fluidK, around.airK, around.radiantK);
  const hottestK = Math.max(fluidK, around.airK, around.radiantK);
  return surfaceLoss(section, findRoot(imbalanceK, coldestK, hottestK, 1e-7), around, correlation);
}

/**
 * The whole section: convection + radiation + local losses. Kostov et al. (2022), eq. 12.
 * Null when the supports follow eq. 10 and the fluid temperature is unknown.
 */
export function sectionLoss(
  section: PipeSection,
  surface: SurfaceLoss,
  fluidK: number | null,
  around: Surroundings,
): SectionLoss | null {
  const convectiveW = surface.convectiveWPerM * section.lengthM;
  const radiativeW = surface.radiativeWPerM * section.lengthM;
  let supportsW = (section.localLossFactor - 1) * (convectiveW + radiativeW);
  const { supports } = section;
  if (supports && 'lossW' in supports) {
    supportsW += supports.count * supports.lossW;
  } else if (supports) {
    if (fluidK === null) return null;
    supportsW += supports.count * supportLossW(supports.design, fluidK, around.airK, surface.convectionWPerM2K);
  }
  return { lossW: convectiveW + radiativeW + supportsW, convectiveW, radiativeW, supportsW };
}
