/** What the page and the report both draw of the temperature along a line. */
import { mean } from './statistics.js';

interface Stretch {
  startM: number;
  endM: number;
  pieces: readonly { distanceM: number | null; surfaceC: number; hot: boolean }[];
}

export type ProfilePoint = [distanceM: number, surfaceC: number];

/** Sound pieces without a position become a level line over the section, and such hot spots stand at its middle. */
export function profileMarks({ startM, endM, pieces }: Stretch): Record<'placed' | 'level' | 'hot', ProfilePoint[]> {
  const pointsOf = (some: Stretch['pieces']): ProfilePoint[] =>
    some.map(({ distanceM, surfaceC }) => [distanceM ?? (startM + endM) / 2, surfaceC]);
  const unplaced = pieces.filter(({ distanceM, hot }) => !hot && distanceM === null).map(({ surfaceC }) => surfaceC);
  return {
    placed: pointsOf(pieces.filter(({ distanceM, hot }) => !hot && distanceM !== null)),
    level: unplaced.length === 0 ? [] : [startM, endM].map((distanceM) => [distanceM, mean(unplaced)]),
    hot: pointsOf(pieces.filter(({ hot }) => hot)),
  };
}
