/** The same pipe insulated to standard. Kruczek (2013), section 4.1. */

import { outerDiameterM } from '../physics/conduction.js';
import { toCelsius } from '../physics/constants.js';
import type { Correlation } from '../physics/convection.js';
import { isInWind } from '../physics/laying.js';
import { findRoot } from '../physics/roots.js';
import { lossPerMetreW, type PipeSection, type Surroundings, surfaceLoss } from '../physics/section.js';
import type { Standard } from '../plant/retrofit/standard.js';
import { misfitOf } from '../plant/schema/laying.js';

/** A pipe with a fixed insulation resistance in m·K/W, or with the λ(T) of its layers. */
export interface Insulated {
  section: PipeSection;
  resistance: number | 'design';
}

export interface ToStandard extends Insulated {
  basis: 'permitted-loss' | 'thickness' | 'design';
}

/** Nominal sizes and their outside diameters differ by rounding. */
const SIZE_TOLERANCE = 1.005;

/** Of the rows that cover a pipe, the one for the smallest size, and then for the coolest fluid. */
export function rowFor<Row extends { upToM?: number; upToK?: number }>(
  rows: readonly Row[],
  section: PipeSection,
  fluidK: number,
): Row | undefined {
  const diameterM = section.pipeDiameterM ?? section.jacketDiameterM;
  const limit = (value: number | undefined): number => value ?? Number.MAX_VALUE;
  return rows
    .filter((row) => diameterM / SIZE_TOLERANCE <= limit(row.upToM) && fluidK <= limit(row.upToK) + 1e-9)
    .sort((a, b) => limit(a.upToM) - limit(b.upToM) || limit(a.upToK) - limit(b.upToK))[0];
}

/** Eqs. 2 to 6: the insulation's share of the overall resistance that the permitted loss stands for. */
function fromPermittedLoss(
  section: PipeSection,
  lossWPerM: number,
  fluidK: number,
  around: Surroundings,
  correlation: Correlation,
): ToStandard | string {
  const surplusWPerM = (surfaceK: number): number =>
    lossPerMetreW(surfaceLoss(section, surfaceK, around, correlation)) - lossWPerM;
  if (!(surplusWPerM(fluidK) > 0)) {
    return `Even a bare pipe would stay below the permitted ${lossWPerM.toFixed(0)} W/m. Check the standard's "loss".`;
  }
  const surfaceK = findRoot(surplusWPerM, around.airK, fluidK);
  return { section, resistance: (fluidK - surfaceK) / lossWPerM, basis: 'permitted-loss' };
}

/** Eqs. 7 to 11. */
function fromThickness(section: PipeSection, standard: Standard): ToStandard | string {
  const conductivity = section.layers?.[0]?.conductivity;
  const { thicknessM } = standard;
  const layers = standard.layers ?? (conductivity && thicknessM ? [{ thicknessM, conductivity }] : undefined);
  if (section.pipeDiameterM === undefined) {
    return 'A standard thickness needs the pipe that it covers. Add "pipeDiameter" to the section.';
  }
  if (!layers)
    return 'The standard gives a thickness, but the section names no material. Give the standard "insulation".';
  const jacketDiameterM = standard.jacketDiameterM ?? outerDiameterM(section.pipeDiameterM, layers);
  const renewed = { ...section, layers, jacketDiameterM };
  return misfitOf(renewed)
    ? `The standard's jacket of ${(jacketDiameterM * 1000).toFixed(0)} mm does not fit where the section lies. Give it a thinner standard.`
    : { section: renewed, resistance: 'design', basis: 'thickness' };
}

/**
 * The section as its standard wants it, or a sentence that says why that is unknown. Without a standard, it is the
 * section as designed. A permitted loss is stated for the standard's own weather, across the pipe;
 * a sheltered section keeps the surroundings that it was seen in.
 */
export function toStandard(
  section: PipeSection,
  standards: readonly Standard[] | undefined,
  fluidK: number,
  correlation: Correlation,
  around: Surroundings,
): ToStandard | string {
  if (!standards) {
    return section.layers?.length
      ? { section, resistance: 'design', basis: 'design' }
      : 'There is no design insulation to compare with. Add a "standard".';
  }
  const standard = rowFor(standards, section, fluidK);
  if (!standard) return `No row of "standard" covers this pipe at ${toCelsius(fluidK).toFixed(0)} °C. Add one.`;
  const renewed = { ...section, emissivity: standard.emissivity ?? section.emissivity };
  if (standard.lossWPerM === undefined) return fromThickness(renewed, standard);
  const { rated } = standard;
  const weather = { airK: rated.airK, radiantK: rated.airK, windMPerS: rated.windMPerS, windAngleFactor: 1 };
  return fromPermittedLoss(
    { ...renewed, layers: undefined, jacketDiameterM: standard.jacketDiameterM ?? section.jacketDiameterM },
    standard.lossWPerM,
    rated.fluidK ?? fluidK,
    isInWind(section) ? { ...around, ...weather } : around,
    correlation,
  );
}
