/**
 * A forgiving first look at a plant file. The schema checks references against it, so that a reference is checked
 * even when the thing that it names has mistakes of its own.
 */

import { type Dimension, findUnit, type Unit } from '../../base/units.js';
import { STANDARD_ATMOSPHERE_PA } from '../../physics/constants.js';
import { readQuantity } from './fields.js';
import type { Finding, Path } from './yaml-file.js';

export const TAG_DIMENSIONS: readonly Dimension[] = [
  'mass flow',
  'pressure',
  'temperature',
  'heat flow',
  'speed',
  'angle',
  'rain rate',
  'share',
  'mass',
  'energy',
  'length',
  'volume flow',
  'volume',
  'state',
];

/** An orifice that sends its raw differential pressure is told from a pressure gauge by `meter.differential`. */
export function tagUnit(tag: unknown, atmospherePa?: number): Unit | undefined {
  const { unit, meter } = keysOf(tag);
  return findUnit(
    String(unit),
    'differential' in keysOf(meter) ? ['pressure difference'] : TAG_DIMENSIONS,
    atmospherePa,
  );
}

/** What a tag in this unit stands for in the plant file. Every kind of flow meter gives a mass flow. */
export function measuredBy(unit: Unit): Dimension {
  const dimension = rateOf(unit) ?? unit.dimension;
  return dimension === 'volume flow' || dimension === 'pressure difference' ? 'mass flow' : dimension;
}

/** What a totalizer's count turns into. */
const RATES: Partial<Record<Dimension, Dimension>> = {
  mass: 'mass flow',
  volume: 'volume flow',
  energy: 'heat flow',
  length: 'rain rate',
};

export function rateOf(unit: Unit): Dimension | undefined {
  return RATES[unit.dimension];
}

export interface Outline {
  /** The whole file, unchecked. */
  raw: Record<string, unknown>;
  atmospherePa: number;
  /** What each tag measures; undefined where its unit is wrong. */
  tags: ReadonlyMap<string, Dimension | undefined>;
}

export function keysOf(value: unknown): Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Record<string, unknown>) : {};
}

export function itemsOf(value: unknown): Record<string, unknown>[] {
  return Array.isArray(value) ? value.map(keysOf) : [];
}

export function outlineOf(data: unknown): Outline {
  const raw = keysOf(data);
  const atmosphere = readQuantity(String(keysOf(raw.site).atmosphere), 'pressure');
  const tags = Object.entries(keysOf(raw.tags)).map(([name, tag]): [string, Dimension | undefined] => {
    const unit = tagUnit(tag);
    return [name, unit && measuredBy(unit)];
  });
  return {
    raw,
    atmospherePa: typeof atmosphere === 'number' ? atmosphere : STANDARD_ATMOSPHERE_PA,
    tags: new Map(tags),
  };
}

/** A finding for each item whose `id` an earlier one already has. */
export function repeatedIds(kind: string, items: readonly { item: Record<string, unknown>; path: Path }[]): Finding[] {
  const seen = new Set<unknown>();
  return items.flatMap(({ item: { id }, path }) => {
    const repeated = typeof id === 'string' && seen.has(id);
    seen.add(id);
    return repeated
      ? [{ path: [...path, 'id'], message: `Another ${kind} is already called "${id}". Give each its own id.` }]
      : [];
  });
}
