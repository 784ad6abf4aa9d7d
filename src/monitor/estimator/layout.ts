/** Which unknowns explain a line's balance, which readings bear on them, and which faults could move them. */

import { sum } from '../../base/statistics.js';
import { celsius } from '../../physics/constants.js';
import type { Line, Plant, Section, Signal, Tag } from '../../plant/plant.js';
import { tagSi } from '../../plant/plant.js';
import { formulaTags } from '../../plant/schema/formula.js';
import type { Stream } from '../../plant/streams.js';
import { closesBalance } from '../../plant/streams.js';
import { thermometerOf } from '../balance/balance.js';
import { accuracyAt, formulaResult } from '../windows/flow-meter.js';
import type { Fault } from './priors.js';
import { COLD_TERMS, LEAK_DEVIATION, METER, THERMOMETER, UNMETERED_DRIFT_PER_YEAR, WALL } from './priors.js';

export interface Unknown {
  /** The same in every line that shares it, and through every edit of the plant file. */
  key: string;
  deviation: number;
  /** It wanders within its deviation, and forgets its value over this time. */
  memoryH?: number;
  /** It wanders without bound. */
  driftPerYear?: number;
  /** A step in it is a fault of this kind. */
  fault?: Fault;
  /** Its share of the line's faults of that kind. */
  share?: number;
  tag?: string;
  /** It bears on the flows, and only a balance may teach it. */
  ofFlow?: boolean;
  /** The sections of a stretch. */
  sections?: Section[];
}

/** A series of readings: the line's mass balance, or how far the fluid has cooled on its way to one thermometer. */
export interface Channel {
  key: string;
  /** The stream whose thermometer it is; null for the balance. */
  stream: number | null;
  lasting: number;
  slow: number;
  /** The pipe that only this thermometer sees. */
  tail: number;
  /** The error of the temperatures on the way, which grows with the cooling. */
  profile: number;
  /** By how much the readings that count near the boiling point are higher than the others. */
  chosen: number;
  /** A leak that begins near this thermometer, so that its steam has passed all the pipe before it. */
  leak: number;
}

export type MeterPlaces = Record<'gain' | 'bend' | 'offset' | 'zero' | 'zeroPerK' | 'density' | 'lasting', number>;

/** The numbers are places in `unknowns`, or −1 for one that the line doesn't have. */
export interface Layout {
  line: Line;
  unknowns: Unknown[];
  channels: Channel[];
  /** By the tag's name. */
  meters: Map<string, MeterPlaces>;
  /** By stream: the gain of a constant that stands in for a meter, and the error of its temperature. */
  constants: number[];
  thermometers: number[];
  /** By section. A line without sections counts as one. */
  stretches: number[];
  wall: Record<'level' | 'wind' | 'angle' | 'jackets' | 'weather' | 'seasons' | 'air' | 'bend' | 'stored', number>;
  /** A leak anywhere; and with it those near each thermometer. */
  leak: number;
  leaks: number[];
  /** The flow that meters at their cut-off hide. */
  unseen: number;
  cold: number[];
  /** By unmetered user. */
  steady: number[];
  declaresCold: boolean;
}

/** So that all unknowns have one shape, which is quicker to read. */
const UNSET = {
  key: '',
  deviation: 0,
  memoryH: undefined,
  driftPerYear: undefined,
  fault: undefined,
  share: undefined,
  tag: undefined,
  ofFlow: undefined,
  sections: undefined,
};

type Add = (unknown: Unknown) => number;

/** The key of the channel of a line's balance. */
export const balanceChannel = ({ key }: Line): string => `${key}/balance`;

export const tagOfSignal = (plant: Plant, signal: Signal | undefined): Tag | undefined =>
  signal && 'tag' in signal ? plant.tags.get(signal.tag) : undefined;

/** The flow or heat meters behind a stream, through any formula. */
export function metersOf(plant: Plant, { flow, heat }: Stream): Tag[] {
  const behind = (tag: Tag): Tag[] =>
    tag.formula === undefined ? [tag] : formulaTags(tag.formula).flatMap((name) => behind(plant.tags.get(name) as Tag));
  const whole = tagOfSignal(plant, flow ?? heat);
  return whole ? behind(whole).filter(({ measures }) => measures === whole.measures) : [];
}

/** Why the meters can't show missing steam, if they can't. */
export function whyNoLeakShows(plant: Plant, { streams }: Line): string | undefined {
  const rest = streams.find(closesBalance);
  if (rest) return `the flow of ${rest.id} is whatever closes the balance`;
  if (streams.length === 0) return 'it has no meters';
  if (streams.every((stream) => metersOf(plant, stream).length === 0)) return 'its flows are constants';
  // Any readings will do: if the balance closes for these, the same meters stand on both of its sides.
  const names = streams.flatMap((stream) => metersOf(plant, stream).map(({ name }) => name));
  const rawOf = (name: string): number => {
    const { formula } = plant.tags.get(name) as Tag;
    return formula === undefined ? 100 / (Math.PI + names.indexOf(name)) : formulaResult(plant, formula, rawOf);
  };
  const flows = streams.map(({ flow, role }) => {
    const tag = tagOfSignal(plant, flow);
    return (role === 'consumers' ? -1 : 1) * (tag ? tagSi(tag, rawOf(tag.name)) : Number.NaN);
  });
  return Math.abs(sum(flows)) < 1e-9 ? 'the same meters give what enters and what leaves' : undefined;
}

function addMeter(tag: Tag, line: Line, shared: boolean, add: Add): MeterPlaces {
  const { key, accuracy, meter } = tag;
  const isSteam = line.fluid === 'steam' && tag.measures === 'mass flow';
  const hasZero = meter ? meter.type === 'orifice' && meter.rangeKgPerS !== undefined : isSteam;
  const memoryH = METER.gainMemoryH;
  return {
    gain: add({
      key: `gain:${key}`,
      deviation: 'share' in accuracy ? Math.max(accuracy.share / 2, 1e-4) : METER.leastGain,
      memoryH,
      fault: 'meter',
      tag: tag.name,
    }),
    bend: add({ key: `bend:${key}`, deviation: METER.bend }),
    offset: 'share' in accuracy ? -1 : add({ key: `offset:${key}`, deviation: 0.5, memoryH }),
    zero: hasZero ? add({ key: `zero:${key}`, deviation: METER.zero, memoryH }) : -1,
    zeroPerK: hasZero ? add({ key: `zero-per-kelvin:${key}`, deviation: METER.zeroPerK }) : -1,
    density: isSteam ? add({ key: `density:${key}`, deviation: METER.density[meter ? 'declared' : 'undeclared'] }) : -1,
    // A shared meter's noise shows in both its lines, just as its fault would.
    lasting: shared ? add({ key: `lasting:${key}`, deviation: METER.lastingNoise, memoryH: 2 }) : -1,
  };
}

function addThermometer(plant: Plant, line: Line, stream: Stream, add: Add): number {
  const tag =
    stream.takesLineTemperature && !stream.link?.outlet ? undefined : tagOfSignal(plant, thermometerOf(line, stream));
  const { memoryH, unmeasuredK } = THERMOMETER;
  if (stream.link?.end === 'spray' || stream.heat) return -1;
  if (!tag)
    return stream.role === 'consumers'
      ? -1
      : add({ key: `state:${line.key}/${stream.id}`, deviation: unmeasuredK, memoryH: 30 * 24 });
  const deviation = Math.max(accuracyAt(tag, celsius(line.fluid === 'steam' ? 300 : 90)) / 2, 0.01);
  return add({ key: `thermometer:${tag.key}`, deviation, memoryH, fault: 'thermometer', tag: tag.name });
}

/** Sections between which nothing joins, leaves or branches carry one flow, so no thermometer can tell them apart. */
function addStretches(line: Line, add: Add, unknowns: Unknown[]): number[] {
  const stretch = (key: string): number =>
    add({
      key: `stretch:${key}`,
      deviation: WALL.stretch,
      driftPerYear: WALL.driftPerYear,
      fault: 'insulation',
      sections: [],
    });
  if (line.sections.length === 0) return [stretch(line.key)];
  const places: number[] = [];
  const joints = new Set(
    line.streams.filter(({ temperature, role }) => temperature || role !== 'consumers').map(({ position }) => position),
  );
  const children = new Map<number, number>();
  for (const node of line.parents) children.set(node, (children.get(node) ?? 0) + 1);
  for (const index of line.order) {
    const [section, node] = [line.sections[index] as Section, line.parents[index] as number];
    places[index] =
      node === 0 || joints.has(node) || children.get(node) !== 1 ? stretch(section.key) : (places[node - 1] as number);
    unknowns[places[index] as number]?.sections?.push(section);
  }
  return places;
}

export function layoutOf(plant: Plant, line: Line): Layout {
  const unknowns: Unknown[] = [];
  const add: Add = (unknown) => {
    const known = unknowns.findIndex(({ key }) => key === unknown.key);
    return known >= 0 ? known : unknowns.push({ ...UNSET, ...unknown }) - 1;
  };
  const own = (name: string, deviation: number, more: Partial<Unknown> = {}): number =>
    add({ key: `${name}:${line.key}`, deviation, ...more });
  const showsLeak = whyNoLeakShows(plant, line) === undefined;
  const channel = (key: string, stream: number | null): Channel => ({
    // Without this, a leak on a branch cools the steam just as if the branch's meter read low, and gets that name.
    leak:
      showsLeak && stream !== null && line.sections.length > 0
        ? add({ key: `leak:${key}`, deviation: 1e-6, fault: 'leak' })
        : -1,
    key,
    stream,
    lasting: add({ key: `lasting:${key}`, deviation: 1, memoryH: 2 }),
    slow: add({ key: `slow:${key}`, deviation: 1, memoryH: 4 * 24 }),
    profile: stream === null ? -1 : add({ key: `profile:${key}`, deviation: WALL.profile }),
    chosen: stream === null || line.fluid !== 'steam' ? -1 : add({ key: `chosen:${key}`, deviation: WALL.chosen }),
    tail:
      stream === null
        ? -1
        : add({ key: `tail:${key}`, deviation: WALL.tail[line.sections.length > 0 ? 'modelled' : 'unmodelled'] }),
  });
  const meters = new Map<string, MeterPlaces>();
  for (const stream of line.streams)
    for (const tag of metersOf(plant, stream))
      meters.set(tag.name, addMeter(tag, line, stream.link !== undefined && stream.link.end !== 'spray', add));
  for (const unknown of unknowns) unknown.ofFlow = showsLeak;
  // Without a mass balance, a wrong meter can't be told from a wall that has changed.
  if (!showsLeak) for (const { gain } of meters.values()) (unknowns[gain] as Unknown).fault = undefined;
  const thermometers = line.streams.map((stream) => addThermometer(plant, line, stream, add));
  const hasAir = plant.weather?.airTemperature !== undefined;
  const declaresCold = line.unmetered.some(({ follows }) => follows);
  const sensed = plant.lines.some(({ sections }) =>
    sections.some(({ surfaceTemperature }) => surfaceTemperature.length > 0),
  );
  const cools = line.streams.every(({ heat }) => !heat);
  const channels = [
    ...(showsLeak ? [channel(balanceChannel(line), null)] : []),
    ...line.streams.flatMap(({ role, temperature }, index) => {
      const tag = role === 'consumers' && cools ? tagOfSignal(plant, temperature) : undefined;
      const isFirst = thermometers.indexOf(thermometers[index] as number) === index;
      return tag && isFirst ? channel(`${line.key}/cooling/${tag.key}`, index) : [];
    }),
  ];
  const leak = showsLeak ? own('leak', LEAK_DEVIATION, { fault: 'leak', ofFlow: true }) : -1;
  const leaks = [leak, ...channels.map((each) => each.leak)].filter((place) => place >= 0);
  for (const place of leaks) (unknowns[place] as Unknown).share = 1 / leaks.length;
  return {
    line,
    unknowns,
    meters,
    thermometers,
    constants: line.streams.map((stream) =>
      (stream.flow ?? stream.heat) && metersOf(plant, stream).length === 0
        ? own(`gain:${stream.role}/${stream.id}`, METER.constantGain, { memoryH: 30 * 24 })
        : -1,
    ),
    channels,
    stretches: addStretches(line, add, unknowns),
    wall: {
      level: own('wall', WALL.level, { driftPerYear: WALL.driftPerYear }),
      wind: hasAir ? own('wind', WALL.wind) : -1,
      angle: plant.weather?.windDirection ? own('angle', WALL.angle) : -1,
      jackets: sensed ? own('jackets', 1) : -1,
      weather: own('weather', WALL.weather[sensed ? 'sensed' : 'unsensed'], { memoryH: WALL.weather.memoryH }),
      bend: own('wall-bend', WALL.bend),
      air: hasAir ? own('air', WALL.bend) : -1,
      seasons: own('seasons', WALL.seasons[hasAir ? 'withAir' : 'withoutAir'], { memoryH: WALL.seasons.memoryH }),
      stored: own('stored', WALL.stored.deviation, { memoryH: WALL.stored.memoryH }),
    },
    leak,
    leaks,
    unseen: showsLeak ? own('unseen', 1, { memoryH: METER.unseenMemoryH }) : -1,
    cold:
      showsLeak && hasAir && (declaresCold || line.fluid === 'steam')
        ? COLD_TERMS.map(({ deviation }, term) => own(`cold-${term}`, deviation, { ofFlow: true }))
        : [],
    steady: line.unmetered.map(({ id, flow, follows }) =>
      showsLeak && (flow !== undefined || (follows && !hasAir))
        ? own(`unmetered:${id}`, 0.5, {
            ofFlow: true,
            driftPerYear: flow === undefined ? 1 : 0.5 * UNMETERED_DRIFT_PER_YEAR,
          })
        : -1,
    ),
    declaresCold,
  };
}

/** The work and the memory of a step grow with the square of a group's unknowns. A larger network is estimated in parts. */
const MOST_UNKNOWNS = { usually: 400, onLargeSite: 280 };
const LARGE_SITE_LINES = 50;

const grouped = new WeakMap<Plant, Layout[][]>();

/** Lines that share a meter, with neighbours kept together. */
export function groupLayouts(plant: Plant): Layout[][] {
  const known = grouped.get(plant);
  if (known) return known;
  const layouts = plant.lines.filter(({ streams }) => streams.length > 0).map((line) => layoutOf(plant, line));
  const byMeter = new Map<string, Layout[]>();
  for (const layout of layouts)
    for (const name of layout.meters.keys()) byMeter.set(name, [...(byMeter.get(name) ?? []), layout]);
  const most = MOST_UNKNOWNS[layouts.length > LARGE_SITE_LINES ? 'onLargeSite' : 'usually'];
  const left = new Set(layouts);
  const groups: Layout[][] = [];
  for (const first of left) {
    const group = [first];
    const keys = new Set(first.unknowns.map(({ key }) => key));
    left.delete(first);
    for (const { meters } of group) {
      for (const other of [...meters.keys()].flatMap((name) => byMeter.get(name) ?? [])) {
        if (!left.has(other) || keys.size + other.unknowns.length > most) continue;
        left.delete(other);
        group.push(other);
        for (const { key } of other.unknowns) keys.add(key);
      }
    }
    groups.push(group);
  }
  grouped.set(plant, groups);
  return groups;
}
