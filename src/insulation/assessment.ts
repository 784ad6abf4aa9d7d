/** What one look at a jacket says about a section. Kruczek (2013), sections 4.1, 4.2 and 5. */
import { toCelsius } from '../physics/constants.js';
import type { Correlation } from '../physics/convection.js';
import {
  designResistance,
  impliedResistance,
  lossPerMetreW,
  type PipeSection,
  type Surroundings,
  sectionLoss,
  solveSurface,
  stripped,
  strippedCorrelation,
  surfaceLoss,
} from '../physics/section.js';
import { type Budget, type BudgetInput, type Uncertainties, uncertaintyBudget } from '../physics/uncertainty.js';
import type { ToStandard } from './standard.js';

/** Ciobanca et al., from the Romanian regulations. */
export const REQUIRED_EFFICIENCY = 0.8;

/** The same pipe to standard, in the same weather. Eqs. 12 to 14. */
export interface StandardResult {
  basis: ToStandard['basis'];
  resistanceMKPerW: number | null;
  surfaceC: number;
  differenceK: number;
  jacketLossWPerM: number;
  lossWPerM: number;
}

export interface Assessment extends Budget {
  surfaceC: number;
  airC: number;
  radiantC: number;
  fluidC: number | null;
  windMPerS: number;
  windAngleFactor: number;
  /** Eq. 16. */
  differenceK: number;
  convectionWPerM2K: number;
  /** Eq. 15. */
  surfaceResistanceMKPerW: number;
  /** Eq. 17: the plain jacket, without γ. */
  jacketLossWPerM: number;
  /** The whole section, with its supports and fittings. */
  lossW: number | null;
  /** Of the insulation, eq. 18. */
  resistanceMKPerW: number | null;
  standard: StandardResult | null;
  /** ξ, eq. 22. */
  relativeLoss: number | null;
  bareLossWPerM: number | null;
  /** (q₀ − q)/q₀ against the bare pipe, from 0 to 1. Ciobanca et al., eq. 1. */
  efficiency: number | null;
  meetsEfficiency: boolean | null;
  /** Why a figure is null. */
  reasons: string[];
}

export interface Sighting {
  section: PipeSection;
  surfaceK: number;
  fluidK: number | null;
  around: Surroundings;
  correlation: Correlation;
}

function standardResult(pipe: ToStandard, fluidK: number, { around, correlation }: Sighting): StandardResult | null {
  const surface = solveSurface(pipe.section, fluidK, pipe.resistance, around, correlation);
  return (
    surface && {
      basis: pipe.basis,
      resistanceMKPerW:
        pipe.resistance === 'design' ? designResistance(pipe.section, fluidK, surface.surfaceK) : pipe.resistance,
      surfaceC: toCelsius(surface.surfaceK),
      differenceK: surface.surfaceK - around.airK,
      jacketLossWPerM: lossPerMetreW(surface),
      lossWPerM: pipe.section.localLossFactor * lossPerMetreW(surface),
    }
  );
}

function bareLossWPerM({ section, fluidK, around, correlation }: Sighting): number | null {
  const bare = stripped(section);
  const surface =
    bare && fluidK !== null
      ? solveSurface(bare, fluidK, 'design', around, strippedCorrelation(section, correlation))
      : null;
  return surface && lossPerMetreW(surface);
}

/** `toStandard` is the section to standard, or the reason why that is unknown. */
export function assess(sighting: Sighting, uncertainties: Uncertainties, toStandard: ToStandard | string): Assessment {
  const { section, surfaceK, fluidK, around, correlation } = sighting;
  const surface = surfaceLoss(section, surfaceK, around, correlation);
  const jacketLossWPerM = lossPerMetreW(surface);
  const standard =
    typeof toStandard === 'string' || fluidK === null ? null : standardResult(toStandard, fluidK, sighting);
  const bareWPerM = bareLossWPerM(sighting);
  const efficiency = bareWPerM ? 1 - jacketLossWPerM / bareWPerM : null;
  const reasons = typeof toStandard === 'string' ? [toStandard] : [];
  if (section.pipeDiameterM === undefined) reasons.push('The efficiency needs the bare pipe. Add "pipeDiameter".');
  return {
    ...uncertaintyBudget(section, surfaceK, around, correlation, uncertainties),
    surfaceC: toCelsius(surfaceK),
    airC: toCelsius(around.airK),
    radiantC: toCelsius(around.radiantK),
    fluidC: fluidK === null ? null : toCelsius(fluidK),
    windMPerS: around.windMPerS,
    windAngleFactor: around.windAngleFactor,
    differenceK: surfaceK - around.airK,
    convectionWPerM2K: surface.convectionWPerM2K,
    surfaceResistanceMKPerW: (surfaceK - around.airK) / jacketLossWPerM,
    jacketLossWPerM,
    lossW: sectionLoss(section, surface, fluidK, around)?.lossW ?? null,
    resistanceMKPerW: fluidK === null ? null : impliedResistance(fluidK, surface),
    standard,
    relativeLoss: standard && jacketLossWPerM / standard.jacketLossWPerM,
    bareLossWPerM: bareWPerM,
    efficiency,
    meetsEfficiency: efficiency === null ? null : efficiency >= REQUIRED_EFFICIENCY,
    reasons,
  };
}

/** The expanded uncertainty that some of the inputs give the loss, as a share of it. */
export function uncertaintyShare(
  { contributions, coverageFactor, lossWPerM }: Budget,
  counts: (input: BudgetInput) => boolean,
): number {
  const parts = contributions.filter(({ input }) => counts(input));
  return (coverageFactor * Math.hypot(...parts.map((part) => part.contributionWPerM))) / lossWPerM;
}

/** That of the plain jacket's loss, and so of the resistance. γ is no part of it. */
export function jacketUncertaintyShare(budget: Budget): number {
  return uncertaintyShare(budget, (input) => input !== 'localLossFactor');
}
