/** The plant as the rest of the program sees it: checked, in SI, with its references resolved. */

import { type Dimension, fromSi, toSi } from '../base/units.js';
import { celsius } from '../physics/constants.js';
import { parentsOf, walkingOrder } from './catalogue/tree.js';
import type { Description } from './description.js';
import { formulaTags } from './schema/formula.js';
import type { LineSettings, STREAM_LISTS } from './schema/line.js';
import type { PlantSettings } from './schema/plant.js';
import { type Signal, tagsOf } from './schema/signal.js';
import type { TagSettings } from './schema/tags.js';
import { sectionSignals } from './signals.js';
import type { Stream } from './streams.js';
import { borrows, streamSignals, streamsOf } from './streams.js';
import { AIR_RANGE } from './yaml/fields.js';
import { rateOf } from './yaml/outline.js';

export type { Section } from './schema/section.js';
export type { Signal } from './schema/signal.js';

export { type Stream, streamSignals } from './streams.js';

export interface Tag extends Omit<TagSettings, 'staleAfterMs' | 'min' | 'max'> {
  name: string;
  key: string;
  staleAfterMs: number;
  /** What the instrument can truly read, before `scale` and `offset`; for a totalizer, per second. */
  min: number;
  max: number;
}

export interface Line extends Omit<LineSettings, (typeof STREAM_LISTS)[number] | 'idleFlow'> {
  key: string;
  /** Its links' ends are among them. */
  streams: Stream[];
  /** The node at which each section starts: 0 is the head, and i + 1 the end of section i. */
  parents: number[];
  /** The sections' indexes, each after the one that feeds it. */
  order: number[];
  /** One pipe without links, on which every stream has its own state. */
  isTrunk: boolean;
  idleFlowKgPerS: number;
  /** The tags of the streams, with those that their formulas use. */
  balanceTags: string[];
  /** The tags of other lines that give the state or the flow of a link. */
  borrowedTags: string[];
  /** Every tag that the line reads, the weather's included, apart from the borrowed ones. */
  tags: string[];
}

/** What is learned about a line, a section or a tag is kept under its `key`: its first name, which a renaming leaves. */
export interface Plant
  extends Omit<PlantSettings, 'window' | 'lateness' | 'staleAfter' | 'keepSamples' | 'tags' | 'lines'> {
  /** The plant file's folder, from which relative paths in it start. */
  folder: string;
  description: Description;
  windowMs: number;
  latenessMs: number;
  keepSamplesMs: number;
  /** The longest time for which any tag's value holds. */
  longestHoldMs: number;
  tags: ReadonlyMap<string, Tag>;
  lines: Line[];
}

/** A value as it arrives, in the tag's unit. */
export function scaled({ scale, offset }: Tag, raw: number): number {
  return raw * scale + offset;
}

/** A value as it arrives, in SI. */
export function tagSi(tag: Tag, raw: number): number {
  return toSi(scaled(tag, raw), tag.unit);
}

/** In SI. Beyond these, a reading is a broken instrument or a placeholder such as −9999. */
const POSSIBLE: Partial<Record<Dimension, readonly [number, number]>> = {
  temperature: [celsius(-90), celsius(1000)],
  pressure: [100, 200e6],
  'mass flow': [-1e4, 1e4],
  'volume flow': [-1e3, 1e3],
  'pressure difference': [-1e6, 1e7],
  'heat flow': [-2e10, 2e10],
  speed: [0, 75],
  angle: [-2 * Math.PI, 3 * Math.PI],
  'rain rate': [0, 1e-3],
};

function resolveTag(name: string, settings: TagSettings, plant: PlantSettings): Tag {
  const isAir = tagsOf([plant.weather?.airTemperature]).includes(name);
  const [low, high] = isAir
    ? [AIR_RANGE.min, AIR_RANGE.max]
    : (POSSIBLE[rateOf(settings.unit) ?? settings.unit.dimension] ?? [-Number.MAX_VALUE, Number.MAX_VALUE]);
  const limits = [settings.min ?? fromSi(low, settings.unit), settings.max ?? fromSi(high, settings.unit)].map(
    (limit) => (limit - settings.offset) / settings.scale,
  );
  // V8 gives every object that begins with a spread a shape of its own, and reads such objects slowly.
  return {
    name,
    key: name,
    ...settings,
    staleAfterMs: settings.staleAfterMs ?? plant.staleAfter,
    min: limits[settings.scale > 0 ? 0 : 1] as number,
    max: limits[settings.scale > 0 ? 1 : 0] as number,
  };
}

/** The tags of some signals, each followed by those that its formula uses. */
function withInputs(signals: readonly (Signal | undefined)[], plant: PlantSettings): string[] {
  const names = new Set(tagsOf(signals));
  for (const name of names) for (const input of formulaTags(plant.tags[name]?.formula)) names.add(input);
  return [...names];
}

function resolveLine(settings: LineSettings, plant: PlantSettings): Line {
  const { sources: _sources, boilers: _boilers, consumers: _consumers, idleFlow, ...line } = settings;
  const streams = streamsOf(settings, plant);
  const parents = parentsOf(line.sections);
  const balance = streams.flatMap((stream) => [
    ...streamSignals(stream),
    stream.link?.outlet?.pressure,
    stream.link?.outlet?.temperature,
  ]);
  const model = [line.fluidTemperature, ...line.sections.flatMap((section) => sectionSignals(section, plant.weather))];
  return {
    key: line.id,
    ...line,
    streams,
    parents,
    order: walkingOrder(parents),
    isTrunk:
      parents.every((node, index) => node === index && !line.sections[index]?.standby) &&
      streams.every(
        ({ link, rest, heat, pressure, takesLineTemperature }) =>
          !link && !rest && !takesLineTemperature && (heat ?? pressure),
      ),
    idleFlowKgPerS: idleFlow,
    balanceTags: withInputs(balance, plant),
    borrowedTags: [],
    tags: withInputs(line.sections.length > 0 ? [...balance, ...model] : balance, plant),
  };
}

function withBorrowedTags(line: Line, _index: number, lines: readonly Line[]): Line {
  const reached = new Set([line]);
  for (const { streams } of reached)
    for (const { link } of streams.filter(borrows)) reached.add(lines.find(({ id }) => id === link?.line) as Line);
  const tags = new Set([...reached].flatMap(({ balanceTags }) => balanceTags));
  return { ...line, borrowedTags: [...tags].slice(line.balanceTags.length) };
}

export function resolvePlant(settings: PlantSettings, folder: string, description: Description): Plant {
  const { window, lateness, staleAfter, keepSamples, ...rest } = settings;
  const tags = Object.entries(settings.tags).map(([name, tag]) => resolveTag(name, tag, settings));
  return {
    ...rest,
    folder,
    description,
    windowMs: window,
    latenessMs: lateness,
    keepSamplesMs: keepSamples,
    longestHoldMs: tags.reduce((longest, tag) => Math.max(longest, tag.staleAfterMs), 0),
    tags: new Map(tags.map((tag) => [tag.name, tag])),
    lines: settings.lines.map((line) => resolveLine(line, settings)).map(withBorrowedTags),
  };
}
