/** From the pieces of a section, each with its own thermogram, to one reading. Kruczek (2013), section 5. */

import { mean, standardDeviationOfMean } from '../base/statistics.js';
import { HOUR_MS } from '../base/time.js';
import type { Surroundings } from '../physics/section.js';
import type { Plant, Section } from '../plant/plant.js';
import { equivalentK, markHot, sized } from './hot-spots.js';
import { observationOf, placedSections } from './observation.js';
import type { Piece, SurveyReading } from './reading.js';

/** One row of a survey table, with all its conditions known. */
export interface PieceReading
  extends Omit<SurveyReading, 'surveyId' | 'surfaceK' | 'pieces' | 'standardDeviationOfMeanK'> {
  piece: Piece;
}

/** Rows of one section that lie further apart than this are separate visits. */
const VISIT_GAP_MS = 12 * HOUR_MS;

const CALM_M_PER_S = 0.5;

/** Directions don't average, but εψ does, and it is linear in cos 2θ and sin 2θ. An unknown direction has both at 0. */
function windOf(visit: readonly PieceReading[]): Pick<SurveyReading, 'windDirectionRad' | 'windAxial' | 'windChanged'> {
  const directions = visit.map((row) => row.windDirectionRad);
  const speeds = visit.map((row) => Math.max(row.windMPerS, CALM_M_PER_S));
  const changed = Math.max(...speeds) > 2 * Math.min(...speeds) ? { windChanged: true } : {};
  if (new Set(directions).size === 1) return { windDirectionRad: directions[0] ?? null, ...changed };
  const part = (of: (angle: number) => number): number =>
    mean(directions.map((each) => (each === null ? 0 : of(2 * each))));
  return { windDirectionRad: null, windAxial: [part(Math.cos), part(Math.sin)], ...changed };
}

function readingOf(
  plant: Plant,
  section: Section,
  visit: readonly [PieceReading, ...PieceReading[]],
): Omit<SurveyReading, 'surveyId'> {
  const over = (value: (row: PieceReading) => number): number => mean(visit.map(value));
  const aroundOf = (row: Omit<PieceReading, 'piece'>): Surroundings =>
    observationOf(plant, section, { ...row, surfaceK: 0 }).around;
  const correlation = plant.convection;
  const pieces = markHot(
    section,
    visit.map((row) => ({ piece: row.piece, around: aroundOf(row) })),
    correlation,
  );
  // A hot spot of known length is no sample of the rest, so it adds no scatter.
  const samples = pieces.filter(({ hot, lengthM }) => !hot || lengthM === undefined);
  const standardDeviationOfMeanK = standardDeviationOfMean(samples.map(({ surfaceK }) => surfaceK));
  const reading = {
    section: section.id,
    timeMs: visit[0].timeMs,
    // The camera's error is the same on every piece, so it does not average out.
    surfaceUncertaintyK: Math.hypot(
      over((row) => row.surfaceUncertaintyK),
      standardDeviationOfMeanK ?? 0,
    ),
    fluidK: over((row) => row.fluidK),
    airK: over((row) => row.airK),
    radiantK: over((row) => row.radiantK),
    windMPerS: over((row) => row.windMPerS),
    ...windOf(visit),
    returnK: visit[0].returnK,
    pieces,
    ...(pieces.length > 1 && { summed: true }),
    standardDeviationOfMeanK,
    raining: visit.some((row) => row.raining),
    clearSky: visit.some((row) => row.clearSky),
    filledIn: Object.assign({}, ...visit.map((row) => row.filledIn)),
  };
  return { ...reading, surfaceK: equivalentK(section, sized(pieces, section.lengthM), aroundOf(reading), correlation) };
}

/** One reading for each visit to a section, oldest first. The order of the rows does not matter. */
export function joinPieces(plant: Plant, rows: readonly PieceReading[]): Omit<SurveyReading, 'surveyId'>[] {
  const visits: [PieceReading, ...PieceReading[]][] = [];
  const open = new Map<string, PieceReading[]>();
  for (const row of rows.toSorted(
    (a, b) =>
      a.timeMs - b.timeMs || a.piece.surfaceK - b.piece.surfaceK || (a.piece.positionM ?? 0) - (b.piece.positionM ?? 0),
  )) {
    const visit = open.get(row.section);
    if (visit && row.timeMs - (visit.at(-1)?.timeMs ?? 0) <= VISIT_GAP_MS) {
      visit.push(row);
    } else {
      const next: [PieceReading] = [row];
      visits.push(next);
      open.set(row.section, next);
    }
  }
  const sections = placedSections(plant);
  return visits.flatMap((visit) => {
    const placed = sections.get(visit[0].section);
    return placed ? readingOf(plant, placed.section, visit) : [];
  });
}
