/** Where the site's lines and links stand in its diagram. */
import type { StreamReply } from '../../../http/types.js';
import { type Placed, type Placing, place, type Size, textWidth, type Wire } from '../../components/diagram/layout.js';
import { placePipes, type Shape } from '../../components/diagram/pipes.js';

/** With more lines than this, their boxes hold no pipes. */
export const MOST_DRAWN = 6;
/** The text's size in rem. A drawing that would need less goes without its pipes, or scrolls. */
const FONT = { least: 0.66, usual: 0.83 };
const FRAME = { padding: 0.7, title: 2.1, leastWidth: 36 };
const SMALL_BOX = { width: 13.4, height: 4.9 };

export interface Drawn {
  id: string;
  shape: Shape;
  streams: readonly StreamReply[];
}

/** Lines that links join. */
interface Group {
  placed: Placed;
  /** Each link as the line that it leaves, and its place among that line's streams. An upward one is laid out backwards. */
  links: { from: string; index: number; upward: boolean }[];
  pipes: Map<string, Placed>;
}

/** A link's steam is metered at the pressure of the line that it leaves. */
export function pressureOf({ streams }: Drawn): number | null {
  const own = streams.filter(({ link, role, kind }) => !link || role === 'consumers' || kind === 'turbine');
  return own.find(({ pressurePa }) => pressurePa !== null)?.pressurePa ?? null;
}

/** Lines at about one pressure keep the plant file's order. */
const levelOf = (line: Drawn): number => Number((pressureOf(line) ?? 0).toPrecision(2));

function linkedGroups(lines: readonly Drawn[]): Drawn[][] {
  const left = new Map(lines.map((line) => [line.id, line]));
  const groups: Drawn[][] = [];
  for (const first of left.values()) {
    const group = new Set([first]);
    for (const { id, streams } of group) {
      left.delete(id);
      for (const { link } of streams) if (link && left.has(link.line)) group.add(left.get(link.line) as Drawn);
    }
    groups.push(lines.filter((line) => group.has(line)));
  }
  return groups;
}

function placeGroup(lines: readonly Drawn[], withPipes: boolean, roomEm: number): Group {
  const pipes = new Map(withPipes ? lines.map(({ id, shape, streams }) => [id, placePipes(shape, streams)]) : []);
  const width = Math.max(FRAME.leastWidth, ...[...pipes.values()].map((each) => each.width)) + 2 * FRAME.padding;
  const sizeOf = (id: string): Size =>
    withPipes ? { width, height: (pipes.get(id) as Placed).height + FRAME.title + FRAME.padding } : SMALL_BOX;
  const order = lines.map(({ id }) => id);
  const links = lines.flatMap(({ id, streams }) =>
    streams.flatMap(({ link, role }, index) => {
      if (!link || role !== 'consumers') return [];
      const label = { width: Math.max(textWidth(link.id), 5) + 0.5, height: 2.4 };
      const upward = withPipes && order.indexOf(link.line) < order.indexOf(id);
      return {
        from: id,
        index,
        upward,
        wire: upward ? { from: link.line, to: id, label } : { from: id, to: link.line, label },
      };
    }),
  );
  const wires: Wire[] = links.map(({ wire }) => wire);
  // Wires that are never drawn give each wide box a row of its own.
  for (const [at, to] of withPipes ? order.slice(1).entries() : [])
    if (!wires.some((wire) => wire.from === order[at] && wire.to === to)) wires.push({ from: order[at] as string, to });
  const sizes = new Map(lines.map(({ id }) => [id, sizeOf(id)]));
  const tried = (sideways: boolean, align?: Placing['align']): Placed =>
    place(sizes, wires, { sideways, along: 2, across: 1, align });
  const narrowest = (all: Placed[]): Placed => all.sort((a, b) => Math.round(a.width - b.width))[0] as Placed;
  const down = narrowest(([undefined, 'UR', 'UL', 'DR', 'DL'] as const).map((align) => tried(false, align)));
  return { placed: down.width <= roomEm || withPipes ? down : narrowest([down, tried(true)]), links, pipes };
}

export function placeSite(lines: readonly Drawn[], roomRem: number): { groups: Group[]; fontRem: number } {
  const groups = linkedGroups(lines.toSorted((a, b) => levelOf(b) - levelOf(a)));
  const tried = (withPipes: boolean): { groups: Group[]; fontRem: number } => {
    const placed = groups.map((group) => placeGroup(group, withPipes, roomRem / FONT.least));
    return {
      groups: placed,
      fontRem: Math.min(FONT.usual, roomRem / Math.max(...placed.map((each) => each.placed.width))),
    };
  };
  const full = lines.length <= MOST_DRAWN ? tried(true) : undefined;
  const chosen = full && full.fontRem >= FONT.least ? full : tried(false);
  return { ...chosen, fontRem: Math.max(chosen.fontRem, FONT.least) };
}
