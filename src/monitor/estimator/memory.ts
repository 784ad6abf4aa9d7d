/** What the estimator carries for a line: how it begins, follows the model, and survives an edit of the plant file. */

import { createHash } from 'node:crypto';
import { Z_95 } from '../../base/statistics.js';
import { DAY_MS } from '../../base/time.js';
import type { LineResult } from '../hours/evaluate.js';
import type { LineWindow } from '../windows/line-window.js';
import type { Filter } from './filter.js';
import type { Load, Yardsticks } from './flows.js';
import { yardsticksOf } from './flows.js';
import type { DayBook } from './hindsight.js';
import type { Layout } from './layout.js';
import type { Linear } from './linear.js';
import { addLinear, linear, linearValue } from './linear.js';
import type { Noise } from './noise.js';
import type { ModelGap, Outlook } from './outlook.js';
import { WALL } from './priors.js';
import type { Parts, Row } from './rows.js';

export type Held = Row & { sinceMs: number; sign: number };

export interface ChannelState {
  noise: Noise;
  piece: Row | null;
  hour: Row | null;
  held: Held | null;
  /** The last row that the filter took. */
  last: Row | null;
  /** The mean of the last few pieces, which the filter has yet to take. */
  recent: Row | null;
}

export function newChannel(noise: Noise): ChannelState {
  return { noise, piece: null, hour: null, held: null, last: null, recent: null };
}

/** What is carried for a line. Its rows and its outlook are in the order of `keys`. */
export interface LineMemory {
  keys: string;
  yardsticks: Yardsticks;
  firstMs: number;
  loads: Load[];
  /** The least and the most that has flowed, and the time in which the line has been judged. */
  leastKgPerS: number;
  mostKgPerS: number;
  judgedMs: number;
  judgedUntilMs: number;
  /** The missing mass that is no condensate, as a share of the flow. */
  missingShare: number;
  /** The steam is believed to reach its boiling point. */
  condenses: boolean;
  day: DayBook;
  parts: Pick<Parts, 'wall' | 'leak'> | null;
  model: ModelGap | null;
  outlook: Outlook | null;
  channels: Record<string, ChannelState>;
}

function signatureOf({ unknowns, line }: Layout): string {
  return createHash('sha256')
    .update(
      JSON.stringify([
        unknowns.map(({ key }) => key),
        line.streams.map(({ id }) => id),
        line.sections.map(({ key }) => key),
      ]),
    )
    .digest('base64url')
    .slice(0, 12);
}

export function newMemory(layout: Layout, result: LineResult): LineMemory {
  const yardsticks = yardsticksOf(result);
  const { flowKgPerS } = yardsticks;
  return {
    keys: signatureOf(layout),
    yardsticks,
    firstMs: result.window.startMs,
    loads: [],
    leastKgPerS: flowKgPerS,
    mostKgPerS: flowKgPerS,
    judgedMs: 0,
    judgedUntilMs: result.window.startMs,
    missingShare: 0,
    condenses: false,
    day: {},
    parts: null,
    model: null,
    outlook: null,
    channels: {},
  };
}

/** Drops what is in the order of another layout. */
export function refit(memory: LineMemory, layout: Layout, filter: Filter): void {
  const { line, unknowns } = layout;
  const keys = signatureOf(layout);
  if (memory.keys === keys) return;
  const channels = Object.entries(memory.channels).map(([key, { noise }]) => [key, newChannel(noise)]);
  Object.assign(memory, {
    keys,
    loads: [],
    parts: null,
    model: null,
    outlook: null,
    channels: Object.fromEntries(channels),
  });
  // Pipe that was added or taken away changes the wall loss on paper only.
  const known = Object.keys(memory.yardsticks.sections);
  if (line.sections.length > 0 && known.join() !== line.sections.map(({ key }) => key).join())
    for (const { key, fault } of unknowns) if (fault === 'insulation') filter.loosen(key, WALL.level);
  for (const key of known)
    if (key !== line.key && !line.sections.some((section) => section.key === key))
      delete memory.yardsticks.sections[key];
}

/** The mass that a sound line's meters leave missing now, with their error that lasts for days. */
export function missingKgPerS({ outlook, channels }: LineMemory, layout: Layout, parts: Parts): number {
  const values = outlook?.values ?? [];
  const balance = layout.channels.find(({ stream }) => stream === null);
  const slowKgPerS = balance
    ? (channels[balance.key]?.last?.by[balance.slow] ?? 0) * (values[balance.slow] as number)
    : 0;
  return linearValue(parts.missing, values) + slowKgPerS;
}

/** The model's gap is the mean of about this long, which evens out its errors by day and by night. */
const MODEL_MEAN_MS = DAY_MS;

export function followModel(memory: LineMemory, layout: Layout, window: LineWindow, wall: Linear): void {
  if (window.modelW === null) return;
  const ms = window.endMs - window.startMs;
  const share = memory.model ? Math.max(ms / MODEL_MEAN_MS, ms / (window.endMs - memory.firstMs)) : 1;
  memory.model ??= { ...linear(layout), deviationW: 0, meanW: window.modelW, riseW: 0 };
  memory.model.riseW = window.modelW - memory.model.meanW;
  memory.model.meanW += share * memory.model.riseW;
  addLinear(memory.model, memory.model, -share);
  addLinear(memory.model, wall, share);
  memory.model.base -= share * window.modelW;
  memory.model.deviationW += share * ((window.modelUncertaintyW ?? 0) / Z_95 - memory.model.deviationW);
}
