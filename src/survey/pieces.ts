/** From the pieces of a section, each with its own thermogram, to one reading. Kruczek (2013), section 5. */
import { HOUR_MS } from '../time.js';
import type { Piece, SurveyReading } from './reading.js';

/** One row of a survey table, with all its conditions known. */
export interface PieceReading
  extends Omit<SurveyReading, 'surveyId' | 'surfaceK' | 'pieces' | 'standardDeviationOfMeanK'> {
  piece: Piece;
}

/** Rows of one section that lie further apart than this are separate visits. */
const VISIT_GAP_MS = 12 * HOUR_MS;

export function mean(values: readonly number[]): number {
  const first = values[0] ?? Number.NaN;
  // Taken about the first value, so that equal values give exactly that value.
  return first + values.reduce((sum, value) => sum + (value - first), 0) / values.length;
}

/** The experimental standard deviation of the mean, s/√n. Null for a single value. GUM, 4.2.3. */
export function standardDeviationOfMean(values: readonly number[]): number | null {
  const { length } = values;
  const centre = mean(values);
  const squares = values.reduce((sum, value) => sum + (value - centre) ** 2, 0);
  return length > 1 ? Math.sqrt(squares / (length - 1) / length) : null;
}

function meanDirectionRad(directions: readonly number[]): number | null {
  const east = mean(directions.map(Math.sin));
  const north = mean(directions.map(Math.cos));
  if (new Set(directions).size < 2) return directions[0] ?? null;
  // Opposite winds meet a pipe at the same angle, so either of them will do.
  if (Math.hypot(east, north) < 1e-6) return directions[0] ?? null;
  return (Math.atan2(east, north) + 2 * Math.PI) % (2 * Math.PI);
}

function readingOf(visit: readonly [PieceReading, ...PieceReading[]]): Omit<SurveyReading, 'surveyId'> {
  const over = (value: (row: PieceReading) => number): number => mean(visit.map(value));
  const surfacesK = visit.map(({ piece }) => piece.surfaceK);
  const standardDeviationOfMeanK = standardDeviationOfMean(surfacesK);
  return {
    section: visit[0].section,
    timeMs: visit[0].timeMs,
    surfaceK: mean(surfacesK),
    // The camera's error is the same on every piece, so it does not average out.
    surfaceUncertaintyK: Math.hypot(
      over((row) => row.surfaceUncertaintyK),
      standardDeviationOfMeanK ?? 0,
    ),
    fluidK: over((row) => row.fluidK),
    airK: over((row) => row.airK),
    radiantK: over((row) => row.radiantK),
    windMPerS: over((row) => row.windMPerS),
    windDirectionRad: meanDirectionRad(visit.flatMap((row) => row.windDirectionRad ?? [])),
    returnK: visit[0].returnK,
    pieces: visit.map(({ piece }) => piece),
    standardDeviationOfMeanK,
    raining: visit.some((row) => row.raining),
    clearSky: visit.some((row) => row.clearSky),
    filledIn: Object.assign({}, ...visit.map((row) => row.filledIn)),
  };
}

/** One reading for each visit to a section, oldest first. The order of the rows does not matter. */
export function joinPieces(rows: readonly PieceReading[]): Omit<SurveyReading, 'surveyId'>[] {
  const visits: [PieceReading, ...PieceReading[]][] = [];
  const open = new Map<string, PieceReading[]>();
  for (const row of rows.toSorted((a, b) => a.timeMs - b.timeMs || a.piece.surfaceK - b.piece.surfaceK)) {
    const visit = open.get(row.section);
    if (visit && row.timeMs - (visit.at(-1)?.timeMs ?? 0) <= VISIT_GAP_MS) {
      visit.push(row);
    } else {
      const next: [PieceReading] = [row];
      visits.push(next);
      open.set(row.section, next);
    }
  }
  return visits.map(readingOf);
}
