/** One pipe in one set of conditions: the figures that `loss` gives, and that `thickness` holds against its limits. */

import { REQUIRED_EFFICIENCY } from '../../insulation/assessment.js';
import { drynessAt, isSaturatedSteam, outletEnthalpy } from '../../physics/carrier.js';
import { meanConductivity } from '../../physics/conduction.js';
import { celsius, toCelsius } from '../../physics/constants.js';
import { ductResistance, isUnderground } from '../../physics/laying.js';
import { conductionOf } from '../../physics/pipe.js';
import {
  impliedResistance,
  lossPerMetreW,
  type PipeSection,
  type SurfaceLoss,
  sectionLoss,
  solveSurface,
  stripped,
  strippedCorrelation,
  surfaceLoss,
} from '../../physics/section.js';
import { degrees, methodName, modelWarnings, rangeWarning } from './remarks.js';
import type { CaseSetting } from './setting.js';

/** What Ciobanca et al. recommend for water. */
const WATER_M_PER_S = { min: 0.5, max: 3 };

export interface LayerResult {
  material: string | null;
  thicknessM: number;
  innerC: number;
  outerC: number;
  /** The mean between those temperatures. */
  conductivityWPerMK: number;
}

export interface RunResult {
  /** Over the section's length; with a flow, as the fluid cools along it. */
  lossW: number | null;
  velocityMPerS: number | null;
  outletC: number | null;
  temperatureDropK: number | null;
  outletDryness: number | null;
  condensateKgPerS: number | null;
}

export interface PipeLoss extends RunResult {
  /** At the inlet, with local losses and a return pipe. Negative for a pipe that gains heat. */
  lossWPerM: number;
  convectiveWPerM: number | null;
  radiativeWPerM: number | null;
  localWPerM: number;
  supplyLossWPerM: number | null;
  returnLossWPerM: number | null;
  heatFluxWPerM2: number;
  surfaceC: number;
  fluidC: number | null;
  ductAirC: number | null;
  dewPointC: number | null;
  jacketDiameterM: number;
  /** From the fluid to the surface. */
  resistanceMKPerW: number | null;
  surfaceCoefficientWPerM2K: number | null;
  layers: LayerResult[];
  bareLossWPerM: number | null;
  efficiency: number | null;
  convection: string;
  regime: 'forced' | 'free' | null;
  outOfRange: boolean;
  warnings: string[];
}

export interface Solved {
  surface: SurfaceLoss;
  /** All that the section loses, and this pipe's part of it. */
  lossWPerM: number;
  ownWPerM: number;
}

/** A support's stated loss holds at the inlet. Further on it follows the difference between fluid and air. */
function sectionAt({ section, around, fluidK: inletK }: CaseSetting, fluidK: number | null): PipeSection {
  const { supports } = section;
  if (!supports || !('lossW' in supports) || fluidK === null || inletK === null || fluidK === inletK) return section;
  const share = Math.abs(inletK - around.airK) > 1e-9 ? Math.abs((fluidK - around.airK) / (inletK - around.airK)) : 0;
  return { ...section, supports: { ...supports, lossW: supports.lossW * share } };
}

function withLocalLosses(setting: CaseSetting, surface: SurfaceLoss | null, fluidK: number | null): Solved {
  const { section, around } = setting;
  const loss = surface && sectionLoss(sectionAt(setting, fluidK), surface, fluidK, around);
  if (!surface || !loss) throw new Error("The section's build or its fluid temperature is unknown.");
  const returnWPerM = section.returnPipe?.counted ? (surface.returnPipe?.lossWPerM ?? 0) : 0;
  // An ideal surface on bare steel loses without limit, and γ − 1 = 0 times that is not a number.
  const lossWPerM = Number.isFinite(lossPerMetreW(surface)) ? loss.lossW / section.lengthM : lossPerMetreW(surface);
  return { surface, lossWPerM, ownWPerM: lossWPerM - returnWPerM * section.localLossFactor };
}

/** The section as designed, with the fluid at a temperature. */
export function solveAt(setting: CaseSetting, fluidK: number): Solved {
  const { section, around, correlation } = setting;
  return withLocalLosses(setting, solveSurface(section, fluidK, 'design', around, correlation), fluidK);
}

/** The same pipes without insulation. Null where that is unknown, or without limit. */
export function solveBare(setting: CaseSetting): Solved | null {
  const bare = stripped(setting.section);
  if (!bare || setting.fluidK === null) return null;
  const other = bare.returnPipe;
  const returnPipe = other && { ...other, layers: [], jacketDiameterM: other.pipeDiameterM ?? other.jacketDiameterM };
  const correlation = strippedCorrelation(setting.section, setting.correlation);
  const solved = solveAt(
    { ...setting, correlation, section: { ...setting.section, ...bare, returnPipe } },
    setting.fluidK,
  );
  return Number.isFinite(solved.lossWPerM) ? solved : null;
}

/** The fluid along the section, for a loss per metre that depends on the fluid's temperature. */
function runOf(setting: CaseSetting, inlet: Solved, ownWPerM: (fluidK: number) => number): RunResult {
  const { section, carrier, flowKgPerS, fluidK } = setting;
  const run: RunResult = {
    lossW: null,
    velocityMPerS: null,
    outletC: null,
    temperatureDropK: null,
    outletDryness: null,
    condensateKgPerS: null,
  };
  if (flowKgPerS && carrier?.densityKgPerM3 && section.pipeDiameterM) {
    const boreM = section.pipeDiameterM - 2 * (section.wallThicknessM ?? 0);
    run.velocityMPerS = flowKgPerS / carrier.densityKgPerM3 / ((Math.PI * boreM ** 2) / 4);
  }
  if (!section.hasLength) return run;
  run.lossW = inlet.lossWPerM * section.lengthM;
  if (!carrier || fluidK === null) return run;
  const { saturation, inletJPerKg } = carrier;
  if (!flowKgPerS) {
    if (saturation && isSaturatedSteam(carrier))
      run.condensateKgPerS =
        (Math.max(inlet.ownWPerM, 0) * section.lengthM) / (saturation.vapourJPerKg - saturation.liquidJPerKg);
    return run;
  }
  const outletJPerKg = outletEnthalpy(carrier, flowKgPerS, section.lengthM, ownWPerM);
  run.lossW = flowKgPerS * (inletJPerKg - outletJPerKg) + (inlet.lossWPerM - inlet.ownWPerM) * section.lengthM;
  run.outletC = toCelsius(carrier.temperatureK(outletJPerKg));
  run.temperatureDropK = carrier.temperatureK(inletJPerKg) - carrier.temperatureK(outletJPerKg);
  if (carrier.name === 'steam') {
    run.outletDryness = drynessAt(carrier, outletJPerKg);
    run.condensateKgPerS = flowKgPerS * Math.max(drynessAt(carrier, inletJPerKg) - run.outletDryness, 0);
  }
  return run;
}

function layersOf({ section, fluidK }: CaseSetting, surfaceK: number): LayerResult[] {
  const facesK = fluidK === null ? undefined : conductionOf(section, fluidK, surfaceK)?.temperaturesK;
  if (!facesK) return [];
  return (section.layers ?? []).map(({ material, thicknessM, conductivity }, index) => {
    const [innerK = surfaceK, outerK = surfaceK] = facesK.slice(index);
    const conductivityWPerMK = meanConductivity(conductivity, innerK, outerK);
    return {
      material: material ?? null,
      thicknessM,
      innerC: toCelsius(innerK),
      outerC: toCelsius(outerK),
      conductivityWPerMK,
    };
  });
}

function useWarnings({ section, carrier, dewPointK }: CaseSetting, loss: Omit<PipeLoss, 'warnings'>): string[] {
  const { efficiency, velocityMPerS: speed, outletC, outletDryness } = loss;
  const warnings: string[] = [];
  if (efficiency !== null && efficiency < 0)
    warnings.push('The pipe loses more than it would bare: the insulation adds more surface than resistance.');
  else if (
    efficiency !== null &&
    efficiency < REQUIRED_EFFICIENCY &&
    section.layers?.length !== 0 &&
    !isUnderground(section.laying)
  )
    warnings.push('The insulation efficiency is below the 80 % that Ciobanca et al. cite as the minimum.');
  if (dewPointK !== null && celsius(loss.surfaceC) < dewPointK - 1e-6)
    warnings.push(`The surface is below the dew point of ${degrees(dewPointK)}, so it will be wet.`);
  if (carrier?.name === 'water' && speed !== null && (speed < WATER_M_PER_S.min || speed > WATER_M_PER_S.max))
    warnings.push('The velocity is outside the 0.5 to 3 m/s that is usual for water.');
  if (outletDryness === 0) warnings.push('All the steam condenses before the outlet.');
  if (carrier?.name !== 'other' && outletC !== null && outletC < 1e-6)
    warnings.push('The water starts to freeze before the outlet.');
  return warnings;
}

/** From a measured surface, as in Ciobanca's eq. 18. The resistance that it implies carries on along the run. */
function measured(setting: CaseSetting, surfaceK: number): { inlet: Solved; ownWPerM: (fluidK: number) => number } {
  const { section, around, correlation, fluidK } = setting;
  const inlet = withLocalLosses(setting, surfaceLoss(section, surfaceK, around, correlation), fluidK);
  const resistance = impliedResistance(fluidK ?? surfaceK, inlet.surface);
  const ownWPerM = (atK: number): number =>
    Number.isFinite(resistance)
      ? withLocalLosses(setting, solveSurface(section, atK, resistance, around, correlation), atK).ownWPerM
      : 0;
  return { inlet, ownWPerM };
}

const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);

export function pipeLoss(setting: CaseSetting): PipeLoss {
  const { section, around, correlation, fluidK, conditions } = setting;
  const readK = conditions.surfaceTemperature;
  const { inlet, ownWPerM } =
    readK === undefined
      ? { inlet: solveAt(setting, fluidK ?? Number.NaN), ownWPerM: (atK: number) => solveAt(setting, atK).ownWPerM }
      : measured(setting, readK);
  const { surface, lossWPerM } = inlet;
  const plainWPerM = lossPerMetreW(surface);
  const returnWPerM = surface.returnPipe?.lossWPerM;
  const { laying } = section;
  const inAir = !isUnderground(laying);
  const split = inAir && around.surfaceWPerM2K === undefined;
  const perimeterM = Math.PI * section.jacketDiameterM;
  const bare = solveBare(setting);
  const designed = fluidK === null || readK !== undefined ? null : conductionOf(section, fluidK, surface.surfaceK);
  const loss: Omit<PipeLoss, 'warnings'> = {
    lossWPerM,
    convectiveWPerM: split ? surface.convectiveWPerM : null,
    radiativeWPerM: split ? surface.radiativeWPerM : null,
    localWPerM: lossWPerM - plainWPerM - (section.returnPipe?.counted ? (returnWPerM ?? 0) : 0),
    supplyLossWPerM: returnWPerM === undefined ? null : plainWPerM,
    returnLossWPerM: returnWPerM ?? null,
    heatFluxWPerM2: plainWPerM / perimeterM,
    surfaceC: toCelsius(surface.surfaceK),
    fluidC: fluidK === null ? null : toCelsius(fluidK),
    ductAirC:
      inAir || laying.kind === 'buried'
        ? null
        : toCelsius(around.airK + (plainWPerM + (returnWPerM ?? 0)) * ductResistance(laying)),
    dewPointC: setting.dewPointK === null ? null : toCelsius(setting.dewPointK),
    jacketDiameterM: section.jacketDiameterM,
    resistanceMKPerW:
      designed?.resistanceMKPerW ?? (fluidK === null ? null : finite(impliedResistance(fluidK, surface))),
    surfaceCoefficientWPerM2K: inAir
      ? finite(around.surfaceWPerM2K ?? plainWPerM / perimeterM / (surface.surfaceK - around.airK))
      : null,
    layers: readK === undefined ? layersOf(setting, surface.surfaceK) : [],
    bareLossWPerM: bare?.lossWPerM ?? null,
    efficiency: bare && Math.abs(bare.lossWPerM) > 1e-9 ? 1 - lossWPerM / bare.lossWPerM : null,
    ...runOf(setting, inlet, ownWPerM),
    convection: methodName(section, around, correlation),
    regime: split && around.convectionWPerM2K === undefined ? surface.regime : null,
    outOfRange: surface.outOfRange,
  };
  const bareRange = bare?.surface.outOfRange
    ? [rangeWarning(stripped(section) ?? section, around, strippedCorrelation(section, correlation))]
    : [];
  const warnings = [
    ...setting.assumptions,
    ...modelWarnings(section, fluidK, surface, around, correlation),
    ...bareRange,
    ...useWarnings(setting, loss),
  ];
  return { ...loss, warnings: [...new Set(warnings)] };
}
