/** From a period's sums to the bands of a Sankey diagram. */
import { sumOf } from '../../../base/statistics.js';
import type { HeatReply } from '../../../http/types.js';

type LineHeat = HeatReply['lines'][number];

export interface Band {
  /** A line's key starts with `line:`, so that no line's name can be taken for one of the ends. */
  source: string;
  target: string;
  energyGJ: number;
}

/** Where heat goes; and where it comes from when the part is negative. */
const ENDS = [
  ['deliveredGJ', 'Delivered', 'Returned'],
  ['linkOutGJ', 'To other lines', 'From other lines'],
  ['unmeteredGJ', 'Unmetered', 'Unmetered'],
  ['ventedGJ', 'Vented', 'Vented'],
  ['condensateGJ', 'Condensate', 'Condensate'],
  ['storedGJ', 'Stored', 'From the steel'],
  ['meterErrorGJ', 'Meter error', 'Meter error '],
  ['wallGJ', 'Wall loss', 'Gained'],
  ['leakGJ', 'Leak', 'Leak'],
] as const;

/** From the top down. The lines keep their own order. */
export const ORDER = [
  ...new Set(['Supplied', 'From other lines', ...ENDS.map(([, end]) => end), ...ENDS.map(([, , origin]) => origin)]),
];
export const LOST = ['Wall loss', 'Leak', 'Vented'];
const MOST_LINES = 7;
/** A smaller share of a picture is no line on any screen. */
const LEAST_SHARE = 1e-4;

/** The lines that lose most keep their names, and the others are added up. */
function grouped(lines: readonly LineHeat[]): [key: string, members: LineHeat[]][] {
  const lost = (line: LineHeat): number => (line.wallGJ ?? 0) + (line.leakGJ ?? 0) + (line.ventedGJ ?? 0);
  const ranked = lines.toSorted((a, b) => lost(b) - lost(a));
  const rest = ranked.length > MOST_LINES ? ranked.slice(MOST_LINES - 1) : [];
  const named = lines
    .filter((line) => !rest.includes(line))
    .map((line): [string, LineHeat[]] => [`line:${line.id}`, [line]]);
  return rest.length > 0 ? [...named, [`${rest.length} other lines`, rest]] : named;
}

/** Links end on the right and start again on the left, because a tie would make a loop. `lostOnly` leaves out all but the wall, the leaks and the vents, which are thin beside what is delivered. */
export function bandsOf({ lines }: HeatReply, lostOnly: boolean): Band[] {
  const bands: Band[] = [];
  const add = (source: string, target: string, energyGJ: number, back: [string, string] = [target, source]): void => {
    bands.push(
      energyGJ >= 0 ? { source, target, energyGJ } : { source: back[0], target: back[1], energyGJ: -energyGJ },
    );
  };
  for (const [key, members] of grouped(lines.filter(({ coverage }) => coverage > 0))) {
    const all = (read: (line: LineHeat) => number | null): number => sumOf(members, (line) => read(line) ?? 0);
    for (const [field, end, origin] of ENDS)
      if (!lostOnly || LOST.includes(end))
        add(
          key,
          end,
          all((line) => line[field]),
          [origin, key],
        );
    if (lostOnly) continue;
    add(
      'Supplied',
      key,
      all((line) => line.suppliedGJ),
      [key, 'Taken back'],
    );
    const unbalanced = all((line) =>
      line.suppliedGJ === null ? (line.wallGJ ?? 0) + (line.leakGJ ?? 0) + (line.unmeteredGJ ?? 0) : 0,
    );
    add('Not metered', key, unbalanced, [key, 'Taken back']);
    add(
      'From other lines',
      key,
      all((line) => line.linkInGJ),
    );
  }
  const mostGJ = Math.max(0, ...bands.map(({ energyGJ }) => energyGJ));
  return bands.filter(({ energyGJ }) => energyGJ > LEAST_SHARE * mostGJ);
}
