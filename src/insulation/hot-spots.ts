/** A reading as the sum of its pieces: what each stands for, and which are hot spots. */
import { meanOf, sum, sumOf } from '../base/statistics.js';
import type { Correlation } from '../physics/convection.js';
import { findRoot } from '../physics/roots.js';
import { lossPerMetreW, type PipeSection, type Surroundings, surfaceLoss } from '../physics/section.js';
import type { Piece } from './reading.js';

/** A hot spot loses this many times what the section's middling piece does, and is this much further above the air. */
const HOT = { times: 2, aboveK: 5 };

export type SizedPiece = Piece & { standsForM: number };

/** From halfway to the piece before to halfway to the next. Equal shares, unless all have a position. */
function reachesM(pieces: readonly Piece[], sectionM: number): number[] {
  const positions = pieces.flatMap(({ positionM }) => positionM ?? []);
  if (positions.length < pieces.length) return pieces.map(() => 1);
  return positions.map((own) => {
    const before = Math.max(...positions.filter((other) => other < own), -own);
    const after = Math.min(...positions.filter((other) => other > own), Math.max(2 * sectionM - own, own));
    return (after - before) / 2 / positions.filter((other) => other === own).length;
  });
}

/**
 * Each piece with the length that it stands for, which add up to the section's. A stated length holds, and the pieces
 * without one share the rest. Where all state one, the sound pieces stand for what was not seen too.
 */
export function sized(pieces: readonly Piece[], sectionM: number): SizedPiece[] {
  const unstated = pieces.filter(({ lengthM }) => lengthM === undefined);
  const hasSound = unstated.some(({ hot }) => !hot);
  const sharing = pieces.filter((piece) => unstated.includes(piece) || !(hasSound || piece.hot));
  const reaches = reachesM(sharing, sectionM);
  const weights = sharing.map(
    ({ lengthM }, index) => (unstated.length > 0 ? undefined : lengthM) ?? reaches[index] ?? 0,
  );
  const fixedM = sumOf(pieces, (piece) => (sharing.includes(piece) ? 0 : (piece.lengthM ?? 0)));
  const restM = Math.max(sectionM - fixedM, 0);
  return pieces.map((piece) => {
    const weight = weights[sharing.indexOf(piece)];
    const standsForM =
      weight === undefined ? (piece.lengthM ?? 0) * Math.min(sectionM / fixedM, 1) : (restM * weight) / sum(weights);
    return { ...piece, standsForM };
  });
}

/** A piece in the weather that it was seen in. */
export interface Glimpse {
  piece: Piece;
  around: Surroundings;
}

/** The pieces, with the hot ones marked. Each is judged in its own wind, so that a lull makes no hot spot. */
export function markHot(section: PipeSection, glimpses: readonly Glimpse[], correlation: Correlation): Piece[] {
  const lengths = sized(
    glimpses.map(({ piece }) => piece),
    section.lengthM,
  );
  const seen = glimpses.map(({ piece, around }, index) => ({
    piece,
    riseK: piece.surfaceK - around.airK,
    lossWPerM: lossPerMetreW(surfaceLoss(section, piece.surfaceK, around, correlation)),
    lengthM: lengths[index]?.standsForM ?? 0,
  }));
  // The median by count or by length, whichever is lower: many short rows may be of hot spots alone.
  const rising = seen.toSorted((a, b) => a.lossWPerM - b.lossWPerM);
  const middling = rising.find(
    (_, index) =>
      2 * (index + 1) >= rising.length ||
      2 * sumOf(rising.slice(0, index + 1), ({ lengthM }) => lengthM) >= section.lengthM,
  );
  return seen.map(({ piece, riseK, lossWPerM }) =>
    middling && lossWPerM >= HOT.times * middling.lossWPerM && riseK >= middling.riseK + HOT.aboveK
      ? { ...piece, hot: true }
      : piece,
  );
}

/**
 * The one temperature at which the jacket would lose what these pieces do together. The loss rises faster than the
 * temperature, so this lies above their mean.
 */
export function equivalentK(
  section: PipeSection,
  pieces: readonly SizedPiece[],
  around: Surroundings,
  correlation: Correlation,
): number {
  const lossAt = (surfaceK: number): number => lossPerMetreW(surfaceLoss(section, surfaceK, around, correlation));
  const isSized = pieces.some(({ standsForM }) => standsForM > 0);
  const wanted = meanOf(
    pieces,
    ({ surfaceK }) => lossAt(surfaceK),
    ({ standsForM }) => (isSized ? standsForM : 1),
  );
  const surfacesK = pieces.map(({ surfaceK }) => surfaceK);
  return findRoot((surfaceK) => lossAt(surfaceK) - wanted, Math.min(...surfacesK), Math.max(...surfacesK));
}
