/** A night hour as the fit needs it: the wall loss from the balance, and the model as a cheap function of C and m. */

import { observationOf } from '../../insulation/observation.js';
import type { SurveyReading } from '../../insulation/reading.js';
import { airAt } from '../../physics/air.js';
import { type Correlation, freeConvection } from '../../physics/convection.js';
import { isInWind } from '../../physics/laying.js';
import {
  lossPerMetreW,
  type SurfaceLoss,
  type Surroundings,
  sectionLoss,
  solveSurface,
  surfaceLoss,
} from '../../physics/section.js';
import type { Line, Plant, Section } from '../../plant/plant.js';
import { type Hour, surroundingsInHour } from '../hours/hour.js';
import { surveyedResistance } from '../hours/resistances.js';
import { MIN_FIT_WIND_M_PER_S } from '../model/surroundings.js';
import { localFactor } from './nusselt-points.js';

/** One measured jacket: it loses the larger of `perNusseltW`·C·Re^m and `freeW`, and `radiativeW`. */
export interface Term {
  sensed: boolean;
  perNusseltW: number;
  lnReynolds: number;
  freeW: number;
  radiativeW: number;
  /** The jacket above the air. */
  differenceK: number;
  /** Standard uncertainty of the jacket's temperature. */
  deviationK: number;
}

export interface FitPoint {
  startMs: number;
  windows: number;
  wallW: number;
  /** 95 %. */
  wallUncertaintyW: number;
  windMPerS: number;
  terms: Term[];
  supportsW: number;
  /** Sections that say nothing about the wind: those known from their design alone, and those that are sheltered. */
  assumedW: number;
}

/** Where a section's jacket temperature comes from throughout one fit. */
export type JacketSource = 'sensor' | SurveyReading | null;

function sensorDeviationK(plant: Plant, { surfaceTemperature }: Section): number {
  const accuracy = surfaceTemperature.map((signal) =>
    'tag' in signal ? plant.tags.get(signal.tag)?.accuracy : undefined,
  )[0];
  return (accuracy && 'amount' in accuracy ? accuracy.amount : 1) / 2 / Math.sqrt(surfaceTemperature.length);
}

function termOf(
  section: Section,
  surface: SurfaceLoss,
  around: Surroundings,
  metres: number,
  sensed: boolean,
  deviationK: number,
): Term {
  const air = airAt(around.airK, around.atmospherePa);
  const differenceK = surface.surfaceK - around.airK;
  const diameterM = section.jacketDiameterM;
  return {
    perNusseltW: metres * Math.PI * differenceK * around.windAngleFactor * air.conductivityWPerMK,
    lnReynolds: Math.log((Math.max(around.windMPerS, 0.01) * diameterM) / air.kinematicViscosityM2PerS),
    freeW: metres * Math.PI * diameterM * differenceK * freeConvection(differenceK, diameterM),
    radiativeW: metres * surface.radiativeWPerM,
    differenceK,
    sensed,
    deviationK,
  };
}

/** Adds a section to a point. Returns false when the hour lacks something that it needs. */
function addSection(
  point: FitPoint,
  plant: Plant,
  section: Section,
  hour: Hour,
  source: JacketSource,
  start: Correlation,
): boolean {
  const read = hour.sections[section.key];
  if (section.standby !== undefined && (read?.fluidK ?? null) === null) return true;
  if (!read || (source === 'sensor' && read.surfaceK === null)) return false;
  const around = surroundingsInHour(plant, section, read);
  const survey = source === 'sensor' ? null : source;
  const resistance = (survey && surveyedResistance(plant, section, survey, start)?.resistanceMKPerW) ?? 'design';
  const solved = (): SurfaceLoss | null =>
    read.fluidK === null ? null : solveSurface(section, read.fluidK, resistance, around, start);
  const surface = source === 'sensor' ? surfaceLoss(section, read.surfaceK ?? 0, around, start) : solved();
  const loss = surface && sectionLoss(section, surface, read.fluidK, around);
  if (!surface || !loss) return false;
  const metres = section.lengthM * localFactor(section);
  const jacketW = metres * lossPerMetreW(surface);
  point.supportsW += loss.lossW - jacketW;
  if (isInWind(section)) point.windMPerS = around.windMPerS;
  if (!isInWind(section) || (source !== 'sensor' && resistance === 'design')) {
    point.assumedW += jacketW;
  } else if (survey) {
    // The hour's loss is in proportion to the survey's, because both pass through the same resistance.
    const then = observationOf(plant, section, survey).around;
    const surveyed = surfaceLoss(section, survey.surfaceK, then, start);
    point.terms.push(
      termOf(section, surveyed, then, jacketW / lossPerMetreW(surveyed), false, survey.surfaceUncertaintyK),
    );
  } else {
    point.terms.push(termOf(section, surface, around, metres, true, sensorDeviationK(plant, section)));
  }
  return true;
}

/**
 * Null unless the hour has a balance, wind, and a jacket above the air for each sensor. `start` is the correlation for
 * the small parts that the fit leaves fixed, such as supports by eq. 10.
 */
export function fitPointOf(
  plant: Plant,
  line: Line,
  hour: Hour,
  sources: readonly JacketSource[],
  start: Correlation,
): FitPoint | null {
  const { wall, startMs, windows } = hour;
  if (!wall || wall.wallW < -wall.uncertaintyW) return null;
  const point: FitPoint = {
    startMs,
    windows,
    wallW: wall.wallW,
    wallUncertaintyW: wall.uncertaintyW,
    windMPerS: 0,
    terms: [],
    supportsW: 0,
    assumedW: 0,
  };
  if (!line.sections.every((section, index) => addSection(point, plant, section, hour, sources[index] ?? null, start)))
    return null;
  const usable =
    point.windMPerS > MIN_FIT_WIND_M_PER_S &&
    point.terms.length > 0 &&
    point.terms.every(({ differenceK }) => differenceK > 0);
  return usable ? point : null;
}
