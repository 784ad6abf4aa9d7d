/** What the samples of one window come down to. It is kept for good, so a recompute needs no raw samples. */

import { sumOf } from '../../base/statistics.js';
import type { Span } from '../../base/time.js';
import { finish, type Work } from '../../base/work.js';
import type { Line, Plant, Signal, Tag } from '../../plant/plant.js';
import { tagSi } from '../../plant/plant.js';
import { termsOf, valueFrom } from './flow-meter.js';
import { reason } from './reasons.js';
import type { SampleBuffer, Series } from './series.js';
import { formulaSteps, type Steps, stepsOf } from './steps.js';
import { type BalanceIntegral, fingerprintOf, integrateStreams } from './stream-integral.js';
import { sameStats, statsOf, type TagStats } from './tag-stats.js';

export interface WindowInputs extends Span {
  /** Only the tags of which some sample, good or bad, reaches into the window. */
  tags: Map<string, TagStats>;
  /** By line id. */
  balances: Map<string, BalanceIntegral>;
}

/** The samples of a tag that bear on a span. */
export type SeriesOf = (tag: Tag, span: Span) => Series | undefined;

/** The lines whose balance is wanted, and the tags wanted besides theirs. */
export interface Selection {
  lines: readonly Line[];
  tags: Iterable<string>;
}

const TAGS_PER_PAUSE = 50;

/** The tags on which a line's balance rests. */
export function streamTags({ balanceTags, borrowedTags }: Line): readonly string[] {
  return borrowedTags.length > 0 ? [...balanceTags, ...borrowedTags] : balanceTags;
}

/** Whether a tag's last value is what its formula gives. The means can't tell, unless the formula is a sum. */
function followsFormula(plant: Plant, tag: Tag, { tags }: WindowInputs): boolean {
  const lastOf = (name: string): number => tags.get(name)?.last ?? Number.NaN;
  const given = valueFrom(plant, tag, (input) => tagSi(input, lastOf(input.name)));
  // Last values are kept in 32 bits.
  const size = Math.abs(given) + sumOf(termsOf(plant, tag, lastOf), ({ slope, reading }) => Math.abs(slope * reading));
  return Math.abs(tagSi(tag, lastOf(tag.name)) - given) <= 3e-7 * size;
}

/** With each formula worked out from its inputs' means, where the samples were stored without it or under another. */
export function withFormulas(plant: Plant, inputs: WindowInputs): WindowInputs {
  const tags = new Map(inputs.tags);
  const stepsOfMean = (name: string): Steps | undefined => {
    const tag = plant.tags.get(name) as Tag;
    const stats = inputs.tags.get(name);
    if (tag.formula !== undefined) return formulaSteps(plant, tag, stepsOfMean);
    return (
      stats && { times: [inputs.startMs], values: [stats.mean], fresh: stats.fresh, bad: false, impossible: false }
    );
  };
  for (const tag of plant.tags.values()) {
    const steps = tag.formula === undefined || followsFormula(plant, tag, inputs) ? undefined : stepsOfMean(tag.name);
    if (steps) tags.set(tag.name, statsOf(tag, steps, inputs));
  }
  return { ...inputs, tags };
}

/** Line by line, so that the steps of thousands of tags are never in memory together. */
export function* aggregating(
  plant: Plant,
  seriesOf: SeriesOf,
  span: Span,
  { lines, tags }: Selection = { lines: plant.lines, tags: plant.tags.keys() },
): Work<WindowInputs> {
  const inputs: WindowInputs = { startMs: span.startMs, endMs: span.endMs, tags: new Map(), balances: new Map() };
  const read = (name: string): Steps | undefined => {
    const tag = plant.tags.get(name);
    if (!tag) return undefined;
    const series = tag.formula === undefined ? seriesOf(tag, span) : undefined;
    const steps = tag.formula === undefined ? series && stepsOf(tag, series, span) : formulaSteps(plant, tag, read);
    if (steps && !inputs.tags.has(name)) inputs.tags.set(name, statsOf(tag, steps, span));
    return steps;
  };
  for (const line of lines) {
    const steps = new Map<string, Steps>();
    for (const name of streamTags(line)) {
      const found = read(name);
      if (found) steps.set(name, found);
    }
    if (steps.size > 0) inputs.balances.set(line.id, integrateStreams(plant, line, steps, span));
    yield;
  }
  let count = 0;
  for (const name of tags) {
    if (inputs.tags.has(name)) continue;
    read(name);
    if (++count % TAGS_PER_PAUSE === 0) yield;
  }
  return inputs;
}

export function aggregate(plant: Plant, buffer: SampleBuffer, span: Span): WindowInputs {
  return finish(aggregating(plant, ({ name }) => buffer.series.get(name), span));
}

/** A line's integral: the stored one if the plant file still means the same by it, else one from the tags' averages. */
export function balanceIntegral(plant: Plant, line: Line, inputs: WindowInputs): BalanceIntegral {
  const stored = inputs.balances.get(line.id);
  if (stored?.fingerprint === fingerprintOf(plant, line)) return stored;
  const steps = new Map<string, Steps>();
  let coverage = 1;
  let varied = false;
  for (const name of streamTags(line)) {
    const stats = inputs.tags.get(name);
    if (!stats?.coverage) continue;
    steps.set(name, { times: [inputs.startMs], values: [stats.mean], fresh: true, bad: false, impossible: false });
    coverage = Math.min(coverage, stats.coverage);
    varied ||= stats.min !== stats.max;
  }
  const integral = integrateStreams(plant, line, steps, inputs);
  integral.coverage *= coverage;
  if (varied && integral.coverage > 0) integral.reasons.push(reason('from-averages'));
  return integral;
}

/**
 * Lays fresh inputs over stored ones, tag by tag. Returns the stored object itself when nothing changes.
 * `complete` says that the fresh ones were made from every sample that the stored ones were made from. If not,
 * a tag is replaced only by something at least as well founded.
 */
export function mergeInputs(plant: Plant, stored: WindowInputs, fresh: WindowInputs, complete: boolean): WindowInputs {
  const tags = new Map(stored.tags);
  for (const [name, stats] of fresh.tags) {
    const old = tags.get(name);
    const better = !old || (stats.fresh === old.fresh ? stats.coverage >= old.coverage : stats.fresh);
    if (complete || better) tags.set(name, stats);
  }
  let changed = [...tags].some(([name, stats]) => !sameStats(stats, stored.tags.get(name)));
  const balances = new Map(stored.balances);
  for (const line of plant.lines) {
    const allFrom = (source: WindowInputs): boolean =>
      streamTags(line).every((name) => sameStats(tags.get(name), source.tags.get(name)));
    const integral = fresh.balances.get(line.id);
    if (integral && allFrom(fresh)) {
      changed ||= JSON.stringify(integral) !== JSON.stringify(balances.get(line.id));
      balances.set(line.id, integral);
    } else if (!allFrom(stored)) {
      balances.delete(line.id);
    }
  }
  return changed ? { startMs: stored.startMs, endMs: stored.endMs, tags, balances } : stored;
}

/** A signal's mean over the window, or its last value in it, in SI. Null when it is unknown. */
export function signalValue(
  plant: Plant,
  inputs: WindowInputs,
  signal: Signal | undefined,
  which: 'mean' | 'last' = 'mean',
): number | null {
  if (!signal) return null;
  if ('constant' in signal) return signal.constant;
  const stats = inputs.tags.get(signal.tag);
  const tag = plant.tags.get(signal.tag);
  return stats?.coverage && tag ? tagSi(tag, stats[which]) : null;
}

/** A moment without any tag, in which only the plant file's constants are known. */
export function noInputs(timeMs: number): WindowInputs {
  return { startMs: timeMs, endMs: timeMs, tags: new Map(), balances: new Map() };
}

/** The window as if some tags had sent nothing. A line that has them itself keeps its balance as it was worked out. */
export function withoutTags(plant: Plant, inputs: WindowInputs, names: readonly string[]): WindowInputs {
  const balances = new Map(inputs.balances);
  for (const { id, balanceTags, borrowedTags } of plant.lines)
    if (names.some((name) => borrowedTags.includes(name) && !balanceTags.includes(name))) balances.delete(id);
  return { ...inputs, balances, tags: new Map([...inputs.tags].filter(([name]) => !names.includes(name))) };
}
