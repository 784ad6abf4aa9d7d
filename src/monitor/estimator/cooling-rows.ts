/** How far the fluid has cooled on its way to each thermometer, in K, as equations in the line's unknowns. */

import { clamp, sum, sumOf } from '../../base/statistics.js';
import { nodeAfter } from '../../plant/catalogue/tree.js';
import { tagsOf } from '../../plant/schema/signal.js';
import type { LineResult } from '../hours/evaluate.js';
import { downstream, HEAT_CAPACITY_J_PER_KG_K, sectionFlows } from '../windows/profile.js';
import type { StreamMeans } from '../windows/stream-integral.js';
import { USUAL } from './climate.js';
import type { Flowing } from './flows.js';
import { throughputOf, USUAL_FLUID } from './flows.js';
import type { Layout } from './layout.js';
import { addLinear, linear, linearValue, put } from './linear.js';
import type { Parts, Row } from './rows.js';
import { isSuperheated } from './rows.js';
import type { Walls } from './walls.js';

/** Below this share of the line's flow, a pipe's steel lags by too many hours for its cooling to tell. */
const LEAST_FLOW_SHARE = 0.03;

/** A reading's noise, in K and as a share of the cooling. The learned noise is a multiple of these. */
const NOISE = { kelvin: 0.25, share: 0.01, ofStored: 0.25 };

/** Nobody knows where a leak is. On average, about this share of it has passed a section that carries the whole flow. */
const LEAK_PASSES = 0.5;

/** Within this much of saturation, or this share of the cooling, nothing says whether the steam gets there, unless it reads so far above or below. */
const NEAR_SATURATION = { kelvin: 3, share: 0.2, aboveK: 10, belowK: 2 };

/**
 * Steam cools no further than its boiling point, and there a thermometer can be checked against the pressure. Which
 * holds is decided by the prediction, since a wrong thermometer would decide it wrongly.
 */
function heedSaturation(
  { line, thermometers }: Layout,
  stream: number,
  chosen: number,
  means: StreamMeans,
  readK: number | undefined,
  row: Row,
  values?: readonly number[],
): Row | undefined {
  const place = thermometers[stream] as number;
  if (readK === undefined || !values) return isSuperheated(line, means) ? row : undefined;
  const offsetK = values[place] as number;
  const predictedK = Math.max(readK, 0) - offsetK - linearValue(row, values);
  const marginK = Math.max(NEAR_SATURATION.kelvin, NEAR_SATURATION.share * row.whole);
  // Here the choice of rows favours those that read high.
  if (predictedK < 2 * marginK) {
    row.size = Math.hypot(row.size, marginK / 6);
    put(row, chosen, marginK - Math.max(predictedK, 0) / 2);
  }
  if (readK > 0 && readK - offsetK >= NEAR_SATURATION.aboveK) return row;
  if (predictedK > -marginK - Math.max(readK - offsetK, 0) && readK > -NEAR_SATURATION.belowK)
    return predictedK > marginK && isSuperheated(line, means) ? row : undefined;
  const [gauge] = tagsOf([line.streams[stream]?.pressure]);
  const isOwn =
    gauge !== undefined && line.streams.filter(({ pressure }) => tagsOf([pressure]).includes(gauge)).length === 1;
  if (!isOwn) return undefined;
  row.by.fill(0);
  put(row, place, -1);
  return Object.assign(row, { base: readK, size: 2 * NOISE.kelvin, unseen: 0, saturated: true });
}

/**
 * Rows by channel; none where the stream has no flow. `values` are the believed unknowns. The cooling that was read must
 * not stand in for the believed one: meters that all read double would then explain any noise.
 */
export function coolingRows(
  layout: Layout,
  result: LineResult,
  walls: Walls,
  parts: Parts,
  flows: readonly Flowing[],
  values?: readonly number[],
): (Row | undefined)[] {
  const scale = values ? clamp(linearValue(parts.wall, values) / parts.wall.base, 0.2, 5) : 1;
  const { line } = layout;
  const capacity = HEAT_CAPACITY_J_PER_KG_K[line.fluid];
  const bare = line.sections.length === 0;
  const tree = bare ? { parents: [0], order: [0] } : line;
  const nodes = line.streams.map(({ position }, index) =>
    bare ? Number((flows[index]?.flowKgPerS ?? 0) < 0) : position,
  );
  const through = sectionFlows(
    tree,
    flows.map(({ flowKgPerS }, index) => ({ position: nodes[index] as number, enters: true, flowKgPerS })),
  );
  const steps = downstream(tree, through).reverse();
  const throughput = throughputOf(flows);
  const leastKgPerS = (line.fluid === 'steam' ? LEAST_FLOW_SHARE : 1e-4) * throughput;
  const arriving = new Array<number>(through.length + 1).fill(0);
  for (const { index, to } of steps) arriving[to] = (arriving[to] as number) + Math.abs(through[index] as number);
  for (const [index, { flowKgPerS }] of flows.entries())
    arriving[nodes[index] as number] = (arriving[nodes[index] as number] as number) + Math.max(flowKgPerS, 0);
  const ms = (result.window.endMs - result.window.startMs) * (result.window.coverage ?? 1);

  return layout.channels.map(({ stream, tail, profile, chosen }) => {
    const own = stream === null ? undefined : flows[stream];
    if (stream === null || !own || -own.flowKgPerS <= leastKgPerS) return undefined;
    const row: Row = { base: 0, by: linear(layout).by, ms, size: 0, whole: 0, unseen: 0, rough: 0, saturated: false };
    // Walking upstream: the share of this stream's fluid that has passed each node, and each section's part in its cooling.
    const shares = arriving.map((_, node) => Number(node === nodes[stream]));
    const fallK = through.map(() => 0);
    let storedK = 0;
    for (const { index, from, to } of steps) {
      const perW = (shares[to] as number) / ((arriving[to] as number) * capacity);
      if (!(perW > 0) || Math.abs(through[index] as number) <= leastKgPerS) continue;
      shares[from] = (shares[from] as number) + perW * capacity * Math.abs(through[index] as number);
      fallK[index] = perW * (walls.sectionW[index] as number);
      put(row, layout.wall.bend, perW * (walls.bendW[index] as number));
      put(row, layout.wall.angle, perW * (walls.angleW[index] as number));
      storedK += perW * (result.storedW[index] ?? 0);
      put(row, layout.stretches[index] as number, fallK[index] as number);
    }
    let [mixedJPerKg, mixed] = [0, 0];
    for (const [index, { flowKgPerS, enthalpyJPerKg }] of flows.entries()) {
      const share =
        flowKgPerS > 0
          ? ((shares[nodes[index] as number] as number) * flowKgPerS) / (arriving[nodes[index] as number] as number)
          : 0;
      mixedJPerKg += share * enthalpyJPerKg;
      mixed += share;
      put(row, layout.thermometers[index] as number, share);
    }
    if (!(mixed > 0.95)) return undefined;
    mixedJPerKg /= mixed;
    const cooledK = (mixedJPerKg - own.enthalpyJPerKg) / capacity;
    addLinear(row, walls.shared, sum(fallK));
    put(row, layout.thermometers[stream] as number, -1);
    put(row, tail, sum(walls.sectionW) / (-own.flowKgPerS * capacity));
    put(row, profile, (scale * sum(fallK)) ** 2 / (USUAL_FLUID[line.fluid].atK - USUAL.airK));
    put(row, layout.wall.stored, storedK);
    row.base += storedK - cooledK;

    // More flow than the meters show, through any section on the way, means less cooling.

    const perFlow = arriving.map(() => 0);
    for (const index of tree.order)
      perFlow[index + 1] =
        (perFlow[tree.parents[index] as number] as number) +
        ((scale * (fallK[index] as number)) / (through[index] as number) || 0);
    for (const [index, { error, flowKgPerS, enthalpyJPerKg }] of flows.entries()) {
      const node = nodes[index] as number;
      const intoMix =
        flowKgPerS > 0
          ? ((shares[node] as number) * (enthalpyJPerKg - mixedJPerKg)) / ((arriving[node] as number) * capacity)
          : 0;
      addLinear(row, error, intoMix - (perFlow[node] as number));
    }
    const anywhere = (-LEAK_PASSES * scale * sum(fallK)) / throughput;
    const { after } = line.unmetered[0] ?? {};
    addLinear(row, parts.leak, anywhere / parts.lostJPerKg);
    for (const { leak, stream: near } of layout.channels) {
      if (leak < 0 || near === null) continue;
      row.by[leak] = (-(perFlow[nodes[near] as number] as number) * (parts.leak.by[leak] as number)) / parts.lostJPerKg;
    }
    addLinear(
      row,
      parts.unmetered,
      (after === undefined || bare ? anywhere : -(perFlow[nodeAfter(line.sections, after)] as number)) /
        parts.lostJPerKg,
    );
    row.whole = Math.max(scale * sum(fallK), 1);
    row.unseen = (row.whole * sumOf(flows, ({ unseen }) => unseen)) / throughput;
    row.size = Math.hypot(NOISE.kelvin, NOISE.share * row.whole, NOISE.ofStored * storedK);
    return heedSaturation(layout, stream, chosen, result.streams[stream] as StreamMeans, own.superheatK, row, values);
  });
}
