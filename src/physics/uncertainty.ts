/** The GUM budget of a surveyed loss. Kruczek (2013), eqs. 23 to 25. */
import type { Correlation } from './convection.js';
import { type PipeSection, type Surroundings, surfaceLoss } from './section.js';

export const COVERAGE_FACTOR = 2;

/** The seven inputs of the paper's Table 1, in its order, and the convective coefficient as a relative input. */
const BUDGET_INPUTS = [
  'localLossFactor',
  'jacketDiameter',
  'emissivity',
  'windSpeed',
  'surfaceTemperature',
  'airTemperature',
  'radiantTemperature',
  'convection',
] as const;

export type BudgetInput = (typeof BUDGET_INPUTS)[number];

/** Standard uncertainties in SI. */
export type Uncertainties = Record<BudgetInput, number>;

export interface Contribution {
  input: BudgetInput;
  /** In SI, like its uncertainty. */
  value: number;
  standardUncertainty: number;
  /** The sensitivity times the standard uncertainty, with its sign. */
  contributionWPerM: number;
  /** Of the combined variance, from 0 to 1. */
  share: number;
}

export interface Budget {
  /** With the local losses that γ adds. */
  lossWPerM: number;
  standardUncertaintyWPerM: number;
  coverageFactor: number;
  expandedUncertaintyWPerM: number;
  contributions: Contribution[];
}

/** A central difference over this share of the uncertainty stands in for the derivative. */
const STEP = 1e-3;

export function uncertaintyBudget(
  section: PipeSection,
  surfaceK: number,
  around: Surroundings,
  correlation: Correlation,
  uncertainties: Uncertainties,
): Budget {
  const values: Record<BudgetInput, number> = {
    localLossFactor: section.localLossFactor,
    jacketDiameter: section.jacketDiameterM,
    emissivity: section.emissivity,
    windSpeed: around.windMPerS,
    surfaceTemperature: surfaceK,
    airTemperature: around.airK,
    radiantTemperature: around.radiantK,
    convection: 1,
  };
  const lossWPerM = (at: typeof values): number => {
    const surface = surfaceLoss(
      { ...section, jacketDiameterM: at.jacketDiameter, emissivity: at.emissivity },
      at.surfaceTemperature,
      { ...around, airK: at.airTemperature, radiantK: at.radiantTemperature, windMPerS: Math.max(at.windSpeed, 0) },
      correlation,
    );
    return at.localLossFactor * (at.convection * surface.convectiveWPerM + surface.radiativeWPerM);
  };
  const contributionOf = (input: BudgetInput): number => {
    const moved = (share: number): number =>
      lossWPerM({ ...values, [input]: values[input] + share * uncertainties[input] });
    const slope = (moved(STEP) - moved(-STEP)) / (2 * STEP);
    if (input !== 'windSpeed' || slope !== 0) return slope;
    // In calm air the derivative is zero, yet a breath of wind within the uncertainty may already take over.
    return (moved(COVERAGE_FACTOR) - moved(0)) / COVERAGE_FACTOR;
  };
  const parts = BUDGET_INPUTS.map((input) => ({ input, contributionWPerM: contributionOf(input) }));
  const combinedWPerM = Math.hypot(...parts.map((part) => part.contributionWPerM));
  return {
    lossWPerM: lossWPerM(values),
    standardUncertaintyWPerM: combinedWPerM,
    coverageFactor: COVERAGE_FACTOR,
    expandedUncertaintyWPerM: COVERAGE_FACTOR * combinedWPerM,
    contributions: parts.map(({ input, contributionWPerM }) => ({
      input,
      value: values[input],
      standardUncertainty: uncertainties[input],
      contributionWPerM,
      share: combinedWPerM > 0 ? (contributionWPerM / combinedWPerM) ** 2 : 0,
    })),
  };
}

/** As a plant file or a case states them. */
export type StatedUncertainties = Omit<Uncertainties, 'localLossFactor' | 'convection'> & Partial<Uncertainties>;

/** γ is uncertain by Table 1's 0.05, unless it is 1: then local losses are counted otherwise, or not at all. */
export function uncertaintiesFor(section: PipeSection, stated: StatedUncertainties, convection = 0): Uncertainties {
  return {
    ...stated,
    localLossFactor: stated.localLossFactor ?? (section.localLossFactor > 1 ? 0.05 : 0),
    convection: stated.convection ?? convection,
  };
}
