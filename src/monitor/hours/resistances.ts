/** The insulation resistance that a section's jacket readings and surveys imply under a correlation. */

import { biweight, groupsOf, meanOf, spreadOf } from '../../base/statistics.js';
import { observationOf } from '../../insulation/observation.js';
import type { SurveyReading } from '../../insulation/reading.js';
import type { Correlation } from '../../physics/convection.js';
import { impliedResistance, lossPerMetreW, surfaceLoss } from '../../physics/section.js';
import type { Plant, Section } from '../../plant/plant.js';
import { MIN_FIT_WIND_M_PER_S } from '../model/surroundings.js';
import { type Hour, surroundingsInHour } from './hour.js';
import { nightsOf } from './nights.js';

/** Of a survey's resistance, beside the error of its temperature: the wind, the emissivity and the choice of spots. */
const SURVEY_DEVIATION = 0.06;

export interface SensedResistance {
  resistanceMKPerW: number;
  /** Of the conductance, relative: the standard deviation of an hour, and of a night's mean. */
  hourScatter: number;
  nightScatter: number;
  nights: number;
  /** The typical wind in which it was read. */
  windMPerS: number;
}

export interface SurveyedResistance {
  timeMs: number;
  resistanceMKPerW: number;
  /** Relative standard uncertainty. */
  deviation: number;
}

export function hasJacketReading(section: Section, hour: Hour): boolean {
  const read = hour.sections[section.key];
  return read !== undefined && read.surfaceK !== null && read.fluidK !== null;
}

/** A robust mean of the conductance, over the hours with wind if there are any. */
export function sensedResistance(
  plant: Plant,
  section: Section,
  hours: readonly Hour[],
  correlation: Correlation,
): SensedResistance | undefined {
  const all: { startMs: number; conductance: number; windMPerS: number }[] = [];
  for (const { startMs, sections } of hours) {
    const read = sections[section.key];
    if (!read || read.surfaceK === null || read.fluidK === null) continue;
    const surface = surfaceLoss(section, read.surfaceK, surroundingsInHour(plant, section, read), correlation);
    const conductance = lossPerMetreW(surface) / (read.fluidK - read.surfaceK);
    if (conductance > 0 && Number.isFinite(conductance)) all.push({ startMs, conductance, windMPerS: read.windMPerS });
  }
  const windy = all.filter(({ windMPerS }) => windMPerS > MIN_FIT_WIND_M_PER_S);
  const points = windy.length >= all.length / 4 ? windy : all;
  if (points.length === 0) return undefined;
  const { middle, deviation } = spreadOf(points.map(({ conductance }) => conductance));
  const mean = meanOf(
    points,
    ({ conductance }) => conductance,
    ({ conductance }) => biweight(conductance - middle, Math.max(deviation, 0.02 * middle)),
  );
  const nightOf = nightsOf(points.map(({ startMs }) => startMs));
  const nights = groupsOf([...points.entries()], ([index]) => nightOf[index]).map((night) =>
    meanOf(night, ([, point]) => point.conductance),
  );
  return {
    resistanceMKPerW: 1 / mean,
    hourScatter: deviation / mean,
    nightScatter: spreadOf(nights).deviation / mean,
    nights: nights.length,
    windMPerS: spreadOf(points.map(({ windMPerS }) => windMPerS)).middle,
  };
}

/** Kruczek (2013), eqs. 15 to 18. Undefined when the reading implies no resistance. */
export function surveyedResistance(
  plant: Plant,
  section: Section,
  reading: SurveyReading,
  correlation: Correlation,
): SurveyedResistance | undefined {
  const surface = surfaceLoss(section, reading.surfaceK, observationOf(plant, section, reading).around, correlation);
  const resistanceMKPerW = impliedResistance(reading.fluidK, surface);
  if (!(resistanceMKPerW >= 0 && Number.isFinite(resistanceMKPerW))) return undefined;
  const deviation = Math.hypot(
    reading.surfaceUncertaintyK / Math.max(Math.abs(reading.surfaceK - reading.airK), 0.1),
    SURVEY_DEVIATION,
  );
  return { timeMs: reading.timeMs, resistanceMKPerW, deviation };
}

/** The latest at a time, from a list that is oldest first. Before the first survey, that one is the best there is. */
export function surveyAt<Survey extends { timeMs: number }>(
  surveys: readonly Survey[],
  timeMs: number,
): Survey | undefined {
  return surveys.findLast((survey) => survey.timeMs <= timeMs) ?? surveys[0];
}
