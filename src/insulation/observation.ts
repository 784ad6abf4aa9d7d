import type { Correlation } from '../physics/convection.js';
import { isInWind } from '../physics/laying.js';
import type { Surroundings } from '../physics/section.js';
import { ANY_DIRECTION_FACTOR, meanWindAngleFactor, windAngleFactor } from '../physics/wind.js';
import type { Line, Plant, Section } from '../plant/plant.js';
import { equivalentK, sized } from './hot-spots.js';
import type { SurveyReading } from './reading.js';

/** A jacket's temperature and the conditions that it was seen in, by a camera or by a sensor. */
export interface Observation {
  surfaceK: number;
  surfaceUncertaintyK: number;
  fluidK: number;
  around: Surroundings;
}

/** A section and its place in the plant. */
export interface Placed {
  line: Line;
  section: Section;
  index: number;
}

/** By section id, in the plant file's order. */
export function placedSections(plant: Plant): Map<string, Placed> {
  return new Map(
    plant.lines.flatMap((line) => line.sections.map((section, index) => [section.id, { line, section, index }])),
  );
}

/** εψ of a section in a wind whose direction may be unknown. */
function angleFactorOf(section: Section, { windDirectionRad, windAxial }: Omit<SurveyReading, 'surveyId'>): number {
  if (!isInWind(section)) return 1;
  if (section.bearingRad === undefined) return ANY_DIRECTION_FACTOR;
  if (windAxial) return meanWindAngleFactor(...windAxial, section.bearingRad);
  return windDirectionRad === null ? ANY_DIRECTION_FACTOR : windAngleFactor(windDirectionRad - section.bearingRad);
}

/** With a correlation, the pieces are summed anew by it. */
export function observationOf(
  plant: Plant,
  section: Section,
  reading: Omit<SurveyReading, 'surveyId'>,
  correlation?: Correlation,
): Observation {
  const { summed, pieces = [], surfaceUncertaintyK, fluidK, airK, radiantK, windMPerS, returnK } = reading;
  const { atmospherePa } = plant.site;
  const angleFactor = angleFactorOf(section, reading);
  const around = { airK, radiantK, windMPerS, windAngleFactor: angleFactor, atmospherePa, returnK };
  const surfaceK =
    summed && correlation
      ? equivalentK(section, sized(pieces, section.lengthM), around, correlation)
      : reading.surfaceK;
  return { surfaceK, surfaceUncertaintyK, fluidK, around };
}
