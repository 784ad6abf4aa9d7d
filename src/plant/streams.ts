/** From a line's lists and the plant's links to one list of everything that enters and leaves it. */

import { endsOf, nodeAfter } from './catalogue/tree.js';
import type { Signal } from './plant.js';
import type { LineSettings, LinkSettings } from './schema/line.js';
import { STREAM_LISTS } from './schema/line.js';
import type { PlantSettings } from './schema/plant.js';

export interface LinkEnd {
  id: string;
  end: 'from' | 'to' | 'spray';
  reversible: boolean;
  /** The line at the other end, and the node of it. */
  line: string;
  position: number;
  /** Whether the link has a spray, which is then the next stream of the line that gets the steam. */
  sprayed: boolean;
  outlet?: LinkSettings['outlet'];
}

export interface Stream {
  id: string;
  role: (typeof STREAM_LISTS)[number];
  /** The node at which it joins or leaves: 0 is the head, and i + 1 the end of section i. */
  position: number;
  flow?: Signal;
  /** Its flow is whatever closes the mass balance. */
  rest: boolean;
  /** Without it, the line's. */
  pressure?: Signal;
  /** Without it, the line's if `takesLineTemperature`, else that of saturation. */
  temperature?: Signal;
  takesLineTemperature: boolean;
  dryness?: number;
  heat?: Signal;
  kind?: 'vent';
  link?: LinkEnd;
}

type Written = Omit<LineSettings['sources'][number], 'after'>;

function streamOf(
  { id, flow, pressure, temperature, dryness, heat, kind }: Written,
  role: Stream['role'],
  position: number,
  link?: LinkEnd,
): Stream {
  return {
    id,
    role,
    position,
    flow: flow === 'rest' ? undefined : flow,
    rest: flow === 'rest',
    pressure,
    temperature: temperature === 'line' ? undefined : temperature,
    takesLineTemperature: temperature === 'line' || !(heat || pressure || temperature),
    dryness,
    heat,
    kind,
    link,
  };
}

function nodeOf({ sections }: LineSettings, after: string | undefined, leaves: boolean): number {
  if (after !== undefined) return nodeAfter(sections, after);
  const ends = leaves ? endsOf(sections) : [];
  return ends.length === 1 ? (ends[0] as number) : 0;
}

function linkStreams(line: LineSettings, link: LinkSettings, lines: readonly LineSettings[]): Stream[] {
  if (link.from !== line.id && link.to !== line.id) return [];
  const [from, to] = [link.from, link.to].map((id) => lines.find((each) => each.id === id)) as [
    LineSettings,
    LineSettings,
  ];
  const [leaves, enters] = [nodeOf(from, link.after, true), nodeOf(to, link.enters, false)];
  const { id, spray, outlet, reversible = false } = link;
  const shared = { id, reversible, sprayed: spray !== undefined };
  if (line === from)
    return [streamOf(link, 'consumers', leaves, { ...shared, end: 'from', line: to.id, position: enters })];
  const other = { ...shared, outlet, line: from.id, position: leaves };
  const streams = [streamOf(link, 'sources', enters, { ...other, end: 'to' })];
  if (spray) streams.push(streamOf({ ...spray, id: `${id}.spray` }, 'sources', enters, { ...other, end: 'spray' }));
  return streams;
}

export function streamsOf(line: LineSettings, { lines, links }: PlantSettings): Stream[] {
  return [
    ...STREAM_LISTS.flatMap((role) =>
      line[role].map((stream) => streamOf(stream, role, nodeOf(line, stream.after, role === 'consumers'))),
    ),
    ...links.flatMap((link) => linkStreams(line, link, lines)),
  ];
}

export function streamSignals(stream: Stream): (Signal | undefined)[] {
  return [stream.flow, stream.pressure, stream.temperature, stream.heat];
}

/** Whether a stream is steam from another line, whose state or flow only that line's instruments give. */
export function borrows({ link, rest, pressure, takesLineTemperature }: Stream): boolean {
  return link !== undefined && (link.end === 'to' || link.reversible) && (rest || takesLineTemperature || !pressure);
}

/** Whether a stream's flow is what closes this line's mass balance. */
export function closesBalance({ rest, link }: Stream): boolean {
  return rest && link?.end !== 'to';
}
