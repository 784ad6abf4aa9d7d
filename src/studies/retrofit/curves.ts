/** Loss, relative loss and annual loss against the jacket's temperature. Kruczek (2013), Figs. 5 to 7. */
import { findRoot } from '../../physics/roots.js';
import { impliedResistance, lossPerMetreW, type SurfaceLoss, surfaceLoss } from '../../physics/section.js';
import type { Plant } from '../../plant/plant.js';
import { annualLoss, type PlantYear } from './annual-loss.js';
import { type Known, periodsOf } from './appraisal.js';

export interface CurvePoint {
  /** Of the jacket above the air. */
  differenceK: number;
  jacketLossWPerM: number;
  relativeLoss: number | null;
  annualLossGJPerM: number;
}

/** One section in the weather that it was seen in, as its jacket might have read. */
export interface Curve {
  section: string;
  diameterM: number;
  points: CurvePoint[];
  asItIs: CurvePoint;
  /** Where this jacket would lose as much as the standard's. */
  toStandard: CurvePoint | null;
}

const MOST_CURVES = 5;
const STEPS = 14;

function curveOf(plant: Plant, known: Known, year: PlantYear): Curve {
  const { section, seen, correlation, assessment } = known.state;
  const periods = periodsOf(plant, known, year);
  const standardWPerM = assessment.standard?.jacketLossWPerM;
  const lossAt = (differenceK: number): SurfaceLoss =>
    surfaceLoss(section, seen.around.airK + differenceK, seen.around, correlation);
  const pointAt = (differenceK: number): CurvePoint => {
    const surface = lossAt(differenceK);
    const resistance = impliedResistance(seen.fluidK, surface);
    return {
      differenceK,
      jacketLossWPerM: lossPerMetreW(surface),
      relativeLoss: standardWPerM ? lossPerMetreW(surface) / standardWPerM : null,
      annualLossGJPerM: annualLoss({ section, resistance }, periods, correlation).jacketGJPerM,
    };
  };
  const hottestK = seen.fluidK - seen.around.airK;
  const standardK =
    standardWPerM && findRoot((differenceK) => lossPerMetreW(lossAt(differenceK)) - standardWPerM, 0, hottestK);
  const widestK = Math.min(hottestK, Math.max(20, 1.5 * assessment.differenceK, 1.5 * (standardK ?? 0)));
  // Closer together at the cool end, where the curves bend.
  const differencesK = Array.from({ length: STEPS }, (_, step) => widestK * ((step + 1) / STEPS) ** 2);
  return {
    section: section.id,
    diameterM: section.pipeDiameterM ?? section.jacketDiameterM,
    points: differencesK.filter((differenceK) => lossPerMetreW(lossAt(differenceK)) > 0).map(pointAt),
    asItIs: pointAt(assessment.differenceK),
    toStandard: standardK ? pointAt(standardK) : null,
  };
}

/** A curve for each pipe size, from the first section of that size that has been seen. */
export function curvesOf(plant: Plant, inOrder: readonly Known[], year: PlantYear): Curve[] {
  const bySize = new Map<number, Known>();
  for (const known of inOrder) {
    const { pipeDiameterM, jacketDiameterM, layers } = known.state.section;
    const sizeMm = Math.round(1000 * (pipeDiameterM ?? jacketDiameterM));
    if (known.basis !== 'design' && layers?.length !== 0 && !bySize.has(sizeMm)) bySize.set(sizeMm, known);
  }
  return [...bySize.values()].slice(0, MOST_CURVES).map((known) => curveOf(plant, known, year));
}
