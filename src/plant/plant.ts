/** The plant as the rest of the program sees it: checked, in SI, with its references resolved. */

import { type Dimension, fromSi } from '../base/units.js';
import { celsius } from '../physics/constants.js';
import { type LineSettings, STREAM_LISTS } from './schema/line.js';
import type { PlantSettings } from './schema/plant.js';
import { type Signal, tagsOf } from './schema/signal.js';
import type { TagSettings } from './schema/tags.js';
import { sectionSignals } from './signals.js';
import { AIR_RANGE } from './yaml/fields.js';

export type { Section } from './schema/section.js';
export type { Signal } from './schema/signal.js';

export interface Tag extends Omit<TagSettings, 'staleAfterMs' | 'min' | 'max'> {
  name: string;
  staleAfterMs: number;
  /** What the instrument can truly read, in its own unit; for a totalizer, per second. */
  min: number;
  max: number;
}

export type Stream = LineSettings['sources'][number] & {
  role: (typeof STREAM_LISTS)[number];
  /** How many sections lie upstream of the point where the stream joins or leaves. */
  position: number;
};

export interface Line extends Omit<LineSettings, (typeof STREAM_LISTS)[number] | 'idleFlow'> {
  streams: Stream[];
  idleFlowKgPerS: number;
  /** The tags of the streams. */
  balanceTags: string[];
  /** Every tag that the line reads, the weather's included. */
  tags: string[];
}

export interface Plant
  extends Omit<PlantSettings, 'window' | 'lateness' | 'staleAfter' | 'keepSamples' | 'tags' | 'lines'> {
  /** The plant file's folder, from which relative paths in it start. */
  folder: string;
  windowMs: number;
  latenessMs: number;
  keepSamplesMs: number;
  /** The longest time for which any tag's value holds. */
  longestHoldMs: number;
  tags: ReadonlyMap<string, Tag>;
  lines: Line[];
}

/** In SI. Beyond these, a reading is a broken instrument or a placeholder such as −9999. */
const POSSIBLE: Partial<Record<Dimension, readonly [number, number]>> = {
  temperature: [celsius(-90), celsius(1000)],
  pressure: [100, 200e6],
  'mass flow': [-1e4, 1e4],
  'heat flow': [-2e10, 2e10],
  speed: [0, 75],
  angle: [-2 * Math.PI, 3 * Math.PI],
  'rain rate': [0, 1e-3],
};

function resolveTag(name: string, settings: TagSettings, plant: PlantSettings): Tag {
  const isAir = tagsOf([plant.weather?.airTemperature]).includes(name);
  const [low, high] = isAir
    ? [AIR_RANGE.min, AIR_RANGE.max]
    : (POSSIBLE[settings.measures] ?? [-Number.MAX_VALUE, Number.MAX_VALUE]);
  return {
    ...settings,
    name,
    staleAfterMs: settings.staleAfterMs ?? plant.staleAfter,
    min: settings.min ?? fromSi(low, settings.unit),
    max: settings.max ?? fromSi(high, settings.unit),
  };
}

export function streamSignals(stream: Stream): (Signal | undefined)[] {
  return [stream.flow, stream.pressure, stream.temperature, stream.heat];
}

function resolveLine(settings: LineSettings, plant: PlantSettings): Line {
  const { sources: _sources, boilers: _boilers, consumers: _consumers, idleFlow, ...line } = settings;
  const streams = STREAM_LISTS.flatMap((role) =>
    settings[role].map((stream): Stream => {
      const byDefault = role === 'consumers' ? line.sections.length : 0;
      const position =
        stream.after === undefined ? byDefault : line.sections.findIndex(({ id }) => id === stream.after) + 1;
      return { ...stream, role, position };
    }),
  );
  const balance = streams.flatMap(streamSignals);
  const model = [line.fluidTemperature, ...line.sections.flatMap((section) => sectionSignals(section, plant.weather))];
  return {
    ...line,
    streams,
    idleFlowKgPerS: idleFlow,
    balanceTags: tagsOf(balance),
    tags: tagsOf(line.sections.length > 0 ? [...balance, ...model] : balance),
  };
}

export function resolvePlant(settings: PlantSettings, folder: string): Plant {
  const { window, lateness, staleAfter, keepSamples, ...rest } = settings;
  const tags = Object.entries(settings.tags).map(([name, tag]) => resolveTag(name, tag, settings));
  return {
    ...rest,
    folder,
    windowMs: window,
    latenessMs: lateness,
    keepSamplesMs: keepSamples,
    longestHoldMs: tags.reduce((longest, tag) => Math.max(longest, tag.staleAfterMs), 0),
    tags: new Map(tags.map((tag) => [tag.name, tag])),
    lines: settings.lines.map((line) => resolveLine(line, settings)),
  };
}
