import { type ConvectionCurve, type Correlation, convectionCurve } from './convection.js';
import { isUnderground, type Laying, ownResistance, sharedResistance, type Underground } from './laying.js';
import { balancedSurfaceK, conductionOf, type Pipe, STEEL_EMISSIVITY } from './pipe.js';
import { radiantFluxWPerM2 } from './radiation.js';
import { type Supports, supportLossW } from './supports.js';

/** The other pipe in the same trench, duct or chamber. */
export interface ReturnPipe extends Pipe {
  /** Between the axes. Only a buried pair depends on it. */
  spacingM: number;
  /** Whether its loss is part of the section's. If not, it only warms the ground. */
  counted: boolean;
}

/** One entry of the valves and flanges that make up `bareM`. */
export interface BareFitting {
  name?: string;
  count: number;
  /** Of one. */
  equivalentM: number;
  /** From the section's start. */
  positionM?: number;
}

/** A stretch of pipe with one build. The live loop, surveys, annual studies and calculators all share this model. */
export interface PipeSection extends Pipe {
  lengthM: number;
  emissivity: number;
  /** Of the steel, for bare fittings and for the same pipe without insulation. */
  pipeEmissivity?: number;
  supports?: Supports;
  /** γ: the loss with valves, flanges and fixings over the loss of the plain jacket. Kruczek (2013), eq. 1. */
  localLossFactor: number;
  /** Valves and flanges, as the length of this pipe that loses as much: with its insulation, and without. */
  fittings?: { insulatedM: number; bareM: number; bare?: readonly BareFitting[] };
  /** Overhead where it is absent. */
  laying?: Laying;
  returnPipe?: ReturnPipe;
}

export interface Surroundings {
  /** Underground, the undisturbed soil's temperature. */
  airK: number;
  radiantK: number;
  windMPerS: number;
  /** εψ. */
  windAngleFactor: number;
  atmospherePa?: number;
  /** Convection and radiation together, instead of a correlation. Infinity holds the surface at the air's temperature. */
  surfaceWPerM2K?: number;
  /** The convective coefficient alone, instead of a correlation. */
  convectionWPerM2K?: number;
  /** The fluid in the return pipe. Without it, that pipe is left out. */
  returnK?: number;
}

export interface SurfaceLoss {
  surfaceK: number;
  /** Underground, or with a given surface coefficient, this is the whole loss and the radiative one is 0. */
  convectiveWPerM: number;
  radiativeWPerM: number;
  convectionWPerM2K: number;
  regime: 'forced' | 'free';
  outOfRange: boolean;
  /** The other pipe of a pair underground. */
  returnPipe?: { surfaceK: number; lossWPerM: number };
}

export interface SectionLoss {
  lossW: number;
  convectiveW: number;
  radiativeW: number;
  /** All local losses: the supports, the fittings and the share that γ adds. */
  supportsW: number;
}

/** Where the solver starts: a usual jacket in a light wind. */
const TYPICAL_W_PER_M2K = 12;

function curveOf(section: PipeSection, around: Surroundings, correlation: Correlation): ConvectionCurve {
  const given = around.convectionWPerM2K;
  if (given !== undefined) return () => ({ coefficientWPerM2K: given, regime: 'free', outOfRange: false });
  return convectionCurve(correlation, {
    diameterM: section.jacketDiameterM,
    airK: around.airK,
    windMPerS: around.windMPerS,
    windAngleFactor: around.windAngleFactor,
    atmospherePa: around.atmospherePa,
    emissivity: section.emissivity,
    bare: section.layers?.length === 0,
  });
}

function inAir(section: PipeSection, surfaceK: number, around: Surroundings, curve: ConvectionCurve): SurfaceLoss {
  const { coefficientWPerM2K, regime, outOfRange } = curve(surfaceK);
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

function unsplit(surfaceK: number, lossWPerM: number, convectionWPerM2K: number): SurfaceLoss {
  return {
    surfaceK,
    convectiveWPerM: lossWPerM,
    radiativeWPerM: 0,
    convectionWPerM2K,
    regime: 'free',
    outOfRange: false,
  };
}

/** Kujawa and Stachel, eqs. 5 to 14, from this pipe's jacket outwards. */
function inGround(section: PipeSection, laying: Underground, surfaceK: number, around: Surroundings): SurfaceLoss {
  const { returnPipe } = section;
  const own = ownResistance(laying, section.jacketDiameterM);
  const aloneWPerM = (surfaceK - around.airK) / own;
  const coefficient = laying.kind === 'buried' ? 1 / (Math.PI * section.jacketDiameterM * own) : laying.surfaceWPerM2K;
  if (!returnPipe || around.returnK === undefined) return unsplit(surfaceK, aloneWPerM, coefficient);

  // With this jacket's temperature fixed, the return pipe sees warmer ground behind a smaller resistance.
  const shared = sharedResistance(laying, returnPipe.spacingM);
  const warmedK = around.airK + shared * aloneWPerM;
  const conductanceWPerMK = 1 / (ownResistance(laying, returnPipe.jacketDiameterM) - (shared * shared) / own);
  const flowWPerM = (atK: number): number => (atK - warmedK) * conductanceWPerMK;
  const outside = { flowWPerM, coldestK: warmedK, hottestK: warmedK, conductanceWPerMK };
  const otherK = balancedSurfaceK(returnPipe, around.returnK, 'design', outside);
  const loss = unsplit(surfaceK, aloneWPerM - (shared / own) * flowWPerM(otherK), coefficient);
  loss.returnPipe = { surfaceK: otherK, lossWPerM: flowWPerM(otherK) };
  return loss;
}

/** What the outer surface gives off at a known temperature. Kostov et al. (2022), eqs. 1 and 13. */
export function surfaceLoss(
  section: PipeSection,
  surfaceK: number,
  around: Surroundings,
  correlation: Correlation,
): SurfaceLoss {
  if (isUnderground(section.laying)) return inGround(section, section.laying, surfaceK, around);
  const given = around.surfaceWPerM2K;
  if (given === undefined) return inAir(section, surfaceK, around, curveOf(section, around, correlation));
  return unsplit(surfaceK, given * Math.PI * section.jacketDiameterM * (surfaceK - around.airK), given);
}

/** Of this pipe's plain jacket: without local losses, and without a return pipe. */
export function lossPerMetreW(surface: SurfaceLoss): number {
  return surface.convectiveWPerM + surface.radiativeWPerM;
}

/** The insulation resistance in m·K/W that a surface reading implies. Kruczek (2013), eqs. 15 to 18. */
export function impliedResistance(fluidK: number, surface: SurfaceLoss): number {
  return (fluidK - surface.surfaceK) / lossPerMetreW(surface);
}

/** The resistance in m·K/W from the fluid to the jacket as designed, or null when the build is unknown. */
export function designResistance(section: PipeSection, fluidK: number, surfaceK: number): number | null {
  return conductionOf(section, fluidK, surfaceK)?.resistanceMKPerW ?? null;
}

/** Underground, or with a given coefficient. */
function solveUnsplit(
  section: PipeSection,
  fluidK: number,
  resistance: number | 'design',
  around: Surroundings,
  correlation: Correlation,
): SurfaceLoss {
  const { airK, returnK = airK, surfaceWPerM2K } = around;
  if (surfaceWPerM2K === Number.POSITIVE_INFINITY && !isUnderground(section.laying)) {
    const resistanceMKPerW = resistance === 'design' ? (designResistance(section, fluidK, airK) ?? 0) : resistance;
    return unsplit(airK, fluidK === airK ? 0 : (fluidK - airK) / resistanceMKPerW, surfaceWPerM2K);
  }
  const flowWPerM = (atK: number): number => lossPerMetreW(surfaceLoss(section, atK, around, correlation));
  const surfaceK = balancedSurfaceK(section, fluidK, resistance, {
    flowWPerM,
    coldestK: Math.min(airK, returnK),
    hottestK: Math.max(airK, returnK),
    conductanceWPerMK: flowWPerM(airK + 1) - flowWPerM(airK),
  });
  return surfaceLoss(section, surfaceK, around, correlation);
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
  if (isUnderground(section.laying) || around.surfaceWPerM2K !== undefined)
    return solveUnsplit(section, fluidK, resistance, around, correlation);
  const { airK, radiantK } = around;
  const { emissivity } = section;
  const curve = curveOf(section, around, correlation);
  const perimeterM = Math.PI * section.jacketDiameterM;
  const surfaceK = balancedSurfaceK(section, fluidK, resistance, {
    flowWPerM: (atK) =>
      perimeterM * (curve(atK).coefficientWPerM2K * (atK - airK) + radiantFluxWPerM2(emissivity, atK, radiantK)),
    coldestK: Math.min(airK, radiantK),
    hottestK: Math.max(airK, radiantK),
    conductanceWPerMK: perimeterM * TYPICAL_W_PER_M2K,
  });
  return inAir(section, surfaceK, around, curve);
}

/** The same pipe in the same place without its insulation, or null when its diameter is unknown. */
export function stripped(section: PipeSection): PipeSection | null {
  if (section.pipeDiameterM === undefined) return null;
  const emissivity = section.pipeEmissivity ?? STEEL_EMISSIVITY;
  return { ...section, jacketDiameterM: section.pipeDiameterM, layers: [], emissivity };
}

/** For the section stripped of its insulation. A power law is a fit to jackets, and says nothing about hot bare steel. */
export function strippedCorrelation(section: PipeSection, correlation: Correlation): Correlation {
  return 'c' in correlation && section.layers?.length !== 0 ? { name: 'churchill' } : correlation;
}

/** A fit to jackets says nothing about hot bare steel, so bare fittings always follow Churchill. */
function bareFittingWPerM(section: PipeSection, fluidK: number | null, around: Surroundings): number | null {
  const bare = stripped(section);
  const surface = bare && fluidK !== null ? solveSurface(bare, fluidK, 'design', around, { name: 'churchill' }) : null;
  return surface && lossPerMetreW(surface);
}

/**
 * The whole section: convection + radiation + local losses. Kostov et al. (2022), eq. 12.
 * Null when the fluid temperature is unknown and the supports follow eq. 10, or there are bare fittings.
 */
export function sectionLoss(
  section: PipeSection,
  surface: SurfaceLoss,
  fluidK: number | null,
  around: Surroundings,
): SectionLoss | null {
  const { supports, fittings } = section;
  const returnWPerM = section.returnPipe?.counted ? (surface.returnPipe?.lossWPerM ?? 0) : 0;
  const convectiveW = (surface.convectiveWPerM + returnWPerM) * section.lengthM;
  const radiativeW = surface.radiativeWPerM * section.lengthM;
  let supportsW = (section.localLossFactor - 1) * (convectiveW + radiativeW);
  if (supports && 'lossW' in supports) {
    // A support carries heat from the warmer side to the colder. A fluid of unknown temperature is taken as hot.
    const differenceK = fluidK === null ? 1 : fluidK - around.airK;
    if (Math.abs(differenceK) > 1e-9) supportsW += Math.sign(differenceK) * supports.count * supports.lossW;
  } else if (supports) {
    if (fluidK === null) return null;
    supportsW += supports.count * supportLossW(supports.design, fluidK, around.airK, surface.convectionWPerM2K);
  }
  if (fittings) {
    const bareWPerM = fittings.bareM > 0 ? bareFittingWPerM(section, fluidK, around) : 0;
    if (bareWPerM === null) return null;
    supportsW += fittings.insulatedM * lossPerMetreW(surface) + fittings.bareM * bareWPerM;
  }
  return { lossW: convectiveW + radiativeW + supportsW, convectiveW, radiativeW, supportsW };
}
