/**
 * What is given out. The filter knows the balance alone, with priors that are bells. Here the rest is added, on a
 * copy: that a case has one cause, what the surface model says, that a leak is never negative and often absent.
 * So nothing is counted twice, however often the model changes.
 */

import { cumulativeStdNormalProbability } from 'simple-statistics';
import { sumOf } from '../../base/statistics.js';
import type { PriorOf } from './cases.js';
import { weighCase } from './cases.js';
import type { Filter } from './filter.js';
import type { Belief, Evidence } from './gaussian.js';
import {
  addOuter,
  copyOf,
  evidenceOn,
  formValue,
  formVariance,
  observe,
  replaceBelief,
  selected,
  weigh,
} from './gaussian.js';
import type { Layout, Unknown } from './layout.js';
import type { Linear } from './linear.js';
import { LEAK_BEYOND_MODEL, STANDING_LEAK, UNDECLARED_TRACING } from './priors.js';
import type { Parts } from './rows.js';

/** A line's unknowns as they are believed now. */
export interface Outlook {
  /** In the order of the layout, without the cases. */
  values: number[];
  /** By the case's id, what it adds to each. */
  cases: Record<string, number[]>;
  /** Standard deviations: of the loss, of the leak, and of each unknown with its cases. */
  lossW: number;
  leakW: number;
  deviations: number[];
}

/** The recent mean of the wall loss less the model's, and the model's standard deviation. */
export interface ModelGap extends Linear {
  deviationW: number;
  /** The model's own recent mean, and how far its last window is above that. */
  meanW: number;
  riseW: number;
}

export interface Looking {
  layout: Layout;
  parts: Pick<Parts, 'wall' | 'leak'>;
  model: ModelGap | null;
}

function heedModel(filter: Filter, belief: Belief, { layout, model }: Looking): void {
  if (!model) return;
  const unseen = new Set(
    filter.state.cases.filter(({ inModel }) => !inModel).flatMap((found) => filter.placesOf(found)),
  );
  const whole = filter.formOf(layout, model.by);
  const form = { at: whole.at, by: whole.by.map((by, term) => (unseen.has(whole.at[term] as number) ? 0 : by)) };
  const gapW = model.base + formValue(form, belief.mean);
  // A model that the balance contradicts has left something out, and is believed the less for it.
  observe(belief, form, -model.base, Math.max(model.deviationW ** 2, (gapW / 2) ** 2 - formVariance(form, belief), 1));
}

/** Steam that follows the cold, on a line that declares none, must earn its place. */
function doubtTracing(filter: Filter, belief: Belief, { layout }: Looking): void {
  if (layout.declaresCold || layout.cold.length === 0) return;
  const unknowns = layout.cold.map((local) => layout.unknowns[local] as Unknown);
  const places = unknowns.map(({ key }) => filter.placeOf(key));
  const part = selected(belief, places);
  // Savage and Dickey: the odds against it are the density at 0 now over that density before any data.
  const chain = copyOf(part);
  const logRatio = sumOf([...unknowns.entries()], ([at, { deviation }]) => {
    const { residual, variance } = observe(chain, { at: [at], by: [1] }, 0, 1e-18);
    return Math.log(Math.sqrt(variance) / deviation) + residual ** 2 / variance / 2;
  });
  const chance =
    (part.mean[0] as number) > 0 ? 1 / (1 + ((1 - UNDECLARED_TRACING) / UNDECLARED_TRACING) * Math.exp(-logRatio)) : 0;
  if (chance > 1 - 1e-9) return;
  const mixed = {
    mean: part.mean.map((value) => chance * value),
    covariance: part.covariance.map((value) => chance * value),
  };
  addOuter(mixed, part.mean, part.mean, chance * (1 - chance));
  replaceBelief(belief, places, mixed);
}

function boundLeak(filter: Filter, belief: Belief, { layout }: Looking): void {
  const unknown = layout.unknowns[layout.leak];
  if (!unknown) return;
  const places = [filter.placeOf(unknown.key)];
  const { mean, variance } = weigh(
    STANDING_LEAK[layout.line.fluid],
    evidenceOn(belief, places, [{ centre: 0, variance: unknown.deviation ** 2 }])[0] as Evidence,
  );
  replaceBelief(belief, places, { mean: Float64Array.of(Math.max(mean, 0)), covariance: Float64Array.of(variance) });
}

/**
 * A steam line's wall loses something. Where the cooling doesn't follow the flow, as when it comes of a pressure drop
 * that no gauge shows, the filter may think otherwise. Returns by how much the loss had to be raised.
 */
function boundWall(filter: Filter, belief: Belief, { layout, parts: { wall } }: Looking): number {
  const form = filter.formOf(layout, wall.by);
  const wallW = wall.base + formValue(form, belief.mean);
  const deviationW = Math.max(Math.sqrt(formVariance(form, belief)), -wallW);
  const deviations = Math.max(wallW, 0) / deviationW;
  if (layout.line.fluid !== 'steam' || !(deviations < 3)) return 0;
  // The mean of the bell's positive part.
  const liftW =
    (deviationW * Math.exp(-(deviations ** 2) / 2)) /
    Math.sqrt(2 * Math.PI) /
    cumulativeStdNormalProbability(deviations);
  const moved = copyOf(belief);
  observe(moved, form, Math.max(wallW, 0) + liftW - wall.base, 0);
  belief.mean.set(moved.mean);
  return liftW;
}

export function outlooksOf(filter: Filter, lines: readonly Looking[], priorOf: PriorOf): Outlook[] {
  const belief = copyOf(filter.state.belief);
  for (const found of filter.state.cases) weighCase(filter, belief, found, priorOf);
  for (const heed of [heedModel, doubtTracing, boundLeak]) for (const line of lines) heed(filter, belief, line);
  const liftsW = lines.map((line) => boundWall(filter, belief, line));
  return lines.map(({ layout, parts: { wall, leak } }, index) => {
    const deviationOf = (by: readonly number[]): number => Math.sqrt(formVariance(filter.formOf(layout, by), belief));
    const valuesOf = (prefix: string): number[] =>
      layout.unknowns.map(({ key }) => belief.mean[filter.placeOf(prefix + key)] ?? 0);
    const none = layout.unknowns.map(() => 0);
    const beyondW = LEAK_BEYOND_MODEL * (leak.by[layout.leak] ?? 0);
    return {
      values: valuesOf(''),
      cases: Object.fromEntries(filter.state.cases.map(({ id }) => [id, valuesOf(`case ${id}/`)])),
      lossW: Math.hypot(
        deviationOf(wall.by.map((by, at) => by + (leak.by[at] as number))),
        beyondW,
        liftsW[index] as number,
      ),
      leakW: Math.hypot(deviationOf(leak.by), beyondW),
      deviations: layout.unknowns.map(({ fault }, at) => (fault === 'meter' ? deviationOf(none.with(at, 1)) : 0)),
    };
  });
}
