/** A window's flows, and how each unknown of their meters would falsify them. */

import { clamp, meanOf, sumOf } from '../../base/statistics.js';
import type { Span } from '../../base/time.js';
import { HOUR_MS } from '../../base/time.js';
import { celsius } from '../../physics/constants.js';
import { boilingPointK } from '../../physics/steam.js';
import type { Plant } from '../../plant/plant.js';
import type { Stream } from '../../plant/streams.js';
import type { LineResult } from '../hours/evaluate.js';
import { densityExponent } from '../windows/flow-meter.js';
import type { WindowInputs } from '../windows/inputs.js';
import { signalValue } from '../windows/inputs.js';
import type { StreamMeans } from '../windows/stream-integral.js';
import type { Climate } from './climate.js';
import { USUAL } from './climate.js';
import type { Layout } from './layout.js';
import { tagOfSignal } from './layout.js';
import type { Linear } from './linear.js';
import { linear, put } from './linear.js';
import { METER } from './priors.js';

/** What a line's unknowns are measured against. It is noted when the line is first seen, and then never changes. */
export interface Yardsticks {
  flowKgPerS: number;
  pressurePa: number | null;
  enthalpyJPerKg: number;
  /** By section key: the loss for each kelvin above the surroundings, and that difference. */
  sections: Record<string, { conductance: number; differenceK: number }>;
  /** By tag key: the flow, and the pressure over the temperature, which the density goes as. */
  meters: Record<string, { flowKgPerS: number; density: number }>;
}

/** Round figures for a line whose instruments don't give its state, such as one with heat meters. */
export const USUAL_FLUID = {
  steam: { atK: celsius(200), enthalpyJPerKg: 2.8e6 },
  water: { atK: celsius(90), enthalpyJPerKg: 3.8e5 },
};

/** A stream in the balance. A heat meter's flow is its heat over a usual enthalpy. */
export interface Flowing {
  /** Into the line. */
  flowKgPerS: number;
  enthalpyJPerKg: number;
  /** How much more than the truth it shows going in. */
  error: Linear;
  noise: number;
  rough: number;
  unseen: number;
  /** As its instruments read. Undefined for water, and where they are lacking. */
  superheatK: number | undefined;
}

export function flowsOf({ line, streams }: LineResult): Pick<Flowing, 'flowKgPerS' | 'enthalpyJPerKg'>[] {
  const usual = USUAL_FLUID[line.fluid].enthalpyJPerKg;
  return streams.map(({ flowKgPerS, powerW }, index) => ({
    flowKgPerS: (line.streams[index]?.role === 'consumers' ? -1 : 1) * (flowKgPerS ?? powerW / usual),
    enthalpyJPerKg: flowKgPerS ? powerW / flowKgPerS : usual,
  }));
}

export function throughputOf(flows: readonly Pick<Flowing, 'flowKgPerS'>[]): number {
  return sumOf(flows, ({ flowKgPerS }) => Math.abs(flowKgPerS)) / 2;
}

export function meanEnthalpyOf(flows: readonly Pick<Flowing, 'flowKgPerS' | 'enthalpyJPerKg'>[]): number {
  return meanOf(
    flows,
    (each) => each.enthalpyJPerKg,
    ({ flowKgPerS }) => Math.abs(flowKgPerS),
  );
}

/** A link that enters the line is gauged on the other line. */
const isGaugedHere = ({ link }: Stream): boolean => (link?.end ?? 'from') === 'from';

export function pressureOf({ line, streams }: LineResult): number | null {
  const gauged = streams.filter(({ pressurePa }, at) => pressurePa && isGaugedHere(line.streams[at] as Stream));
  return gauged.length > 0 ? meanOf(gauged, ({ pressurePa }) => pressurePa as number) : null;
}

export function yardsticksOf(result: LineResult): Yardsticks {
  const flows = flowsOf(result);
  return {
    flowKgPerS: throughputOf(flows),
    pressurePa: pressureOf(result),
    enthalpyJPerKg: meanEnthalpyOf(flows),
    sections: {},
    meters: {},
  };
}

/**
 * A flow's reading carries the same noise as the imbalance, and so does the gauge that compensates it. That noise would
 * pass for a wrong gain or compensation, and those for a leak. So a flow must move by this share to count, and so must
 * a gauge against the line's others. A mean over time won't do: far down a line, the density follows each change of load.
 */
const LEAST_CHANGE = { flow: 0.015, pressure: 0.01 };

const held = (before: number, now: number, least: number): number =>
  Math.abs(now - before) > least * Math.abs(now) ? now : before;

/**
 * A transmitter shows 0 below about a twelfth of its range. So a flow that has dwindled to 0 may go on unseen, for some
 * hours; one that stopped from higher up has really stopped. These are shares of the range. So has one of which the
 * balance has missed next to nothing for some hours, and allowing for it any longer would only hide a leak.
 */
const CUT_OFF = { dwindling: 0.17, unseen: 0.06, memoryH: 12, stopped: { share: 0.2, afterH: 1.5, memoryH: 1 } };

/** What is carried for a stream: the flow and the pressure that last counted, and what its meter may hide if it shows 0. */
export interface Load {
  flowKgPerS: number;
  /** Over the line's. */
  pressure: number;
  unseenKgPerS: number;
  /** For how long it has shown 0. */
  silentH: number;
  /** As its instruments last read. */
  superheatK?: number;
}

/** Updates a load's unseen flow, and returns as much of it as bears on this window. */
function unseenFlow(
  load: Load,
  flowKgPerS: number,
  rangeKgPerS: number,
  missedShare: number,
  { startMs, endMs }: Span,
): number {
  if (flowKgPerS !== 0) {
    load.silentH = 0;
    load.unseenKgPerS = Math.abs(flowKgPerS) < CUT_OFF.dwindling * rangeKgPerS ? CUT_OFF.unseen * rangeKgPerS : 0;
    return 0;
  }
  const hours = (endMs - startMs) / HOUR_MS;
  const hasStopped = load.silentH >= CUT_OFF.stopped.afterH && Math.abs(missedShare) < CUT_OFF.stopped.share;
  load.silentH += hours;
  load.unseenKgPerS *= Math.exp(-hours / (hasStopped ? CUT_OFF.stopped : CUT_OFF).memoryH);
  return load.unseenKgPerS;
}

/** `loads` is updated. `missedShare` is how much of their unseen flow the balance has missed. */
export function flowingOf(
  plant: Plant,
  layout: Layout,
  result: LineResult,
  inputs: WindowInputs,
  yardsticks: Yardsticks,
  climate: Climate,
  loads: Load[],
  missedShare: number,
): Flowing[] {
  const { line } = layout;
  const flows = flowsOf(result);
  const linePa = pressureOf(result);
  const imbalance = sumOf(flows, ({ flowKgPerS }) => flowKgPerS);
  const squares = sumOf(flows, ({ flowKgPerS }) => flowKgPerS ** 2);
  return flows.map(({ flowKgPerS, enthalpyJPerKg }, index): Flowing => {
    const stream = line.streams[index] as Stream;
    const means = result.streams[index] as StreamMeans;
    const { temperatureK } = means;
    // The flow as it is when the imbalance has been shared out among the meters.
    const reconciled =
      flowKgPerS - (clamp(imbalance / Math.sqrt(squares), -0.05, 0.05) * flowKgPerS ** 2) / Math.sqrt(squares) || 0;
    loads[index] ??= { flowKgPerS: reconciled, pressure: 0, unseenKgPerS: 0, silentH: 0 };
    const carried = loads[index];
    carried.flowKgPerS = held(carried.flowKgPerS, reconciled, LEAST_CHANGE.flow);
    const load = carried.flowKgPerS;
    const commonPa = (isGaugedHere(stream) && linePa) || means.pressurePa;
    carried.pressure = held(carried.pressure, commonPa ? (means.pressurePa ?? 0) / commonPa : 0, LEAST_CHANGE.pressure);
    const density = commonPa && temperatureK ? (carried.pressure * commonPa) / temperatureK : 0;
    // The stream's own temperature is never below the boiling point, but a thermometer can be.
    const readK = signalValue(plant, inputs, stream.temperature) ?? temperatureK;
    const boilingK = line.fluid === 'steam' && means.pressurePa !== null ? boilingPointK(means.pressurePa) : null;
    const superheatK = readK !== null && boilingK ? readK - boilingK : undefined;
    carried.superheatK = superheatK;
    const error = linear(layout);
    put(error, layout.constants[index] as number, load);
    const inward = stream.role === 'consumers' ? -1 : 1;
    const perAmount = inward / (stream.heat ? enthalpyJPerKg : 1);
    const meter = tagOfSignal(plant, stream.flow);
    const rangeKgPerS =
      meter?.meter?.rangeKgPerS ?? METER.assumedRange * (yardsticks.meters[meter?.key ?? '']?.flowKgPerS ?? 0);
    const unseen = unseenFlow(carried, flowKgPerS, rangeKgPerS, missedShare, inputs);
    let [noise, rough] = [0, 0];
    for (const part of result.balance?.meters[index] ?? []) {
      const places = layout.meters.get(part.tag.name);
      rough += (part.roughness * Math.abs(perAmount)) / 2;
      if (!places || part.amount === 0 || flowKgPerS === 0 || load === 0) continue;
      const amount = (part.amount * perAmount * load) / flowKgPerS;
      yardsticks.meters[part.tag.key] ??= { flowKgPerS: Math.abs(amount), density };
      const first = yardsticks.meters[part.tag.key] as Yardsticks['meters'][string];
      const assumedKgPerS = METER.assumedRange * first.flowKgPerS;
      const perZero = part.tag.meter
        ? (inward * part.perZero * flowKgPerS) / load
        : (Math.sign(amount) * assumedKgPerS ** 2) / (2 * Math.max(Math.abs(amount), 0.1 * assumedKgPerS));
      put(error, places.gain, amount);
      put(error, places.bend, amount * Math.min(Math.abs(amount) / first.flowKgPerS - 1, 2));
      put(error, places.lasting, amount);
      put(error, places.offset, amount * part.accuracyShare);
      put(error, places.zero, perZero);
      put(error, places.zeroPerK, perZero * (climate.airK - USUAL.airK));
      if (density && first.density) put(error, places.density, amount * (density / first.density - 1));
      noise += (amount * clamp(part.accuracyShare / METER.usualAccuracy, 0.5, 4)) ** 2;
    }
    // A thermometer that reads high makes the compensation take the steam for thinner than it is.
    if (temperatureK !== null && line.fluid === 'steam' && stream.temperature && !stream.link?.outlet)
      put(error, layout.thermometers[index] as number, (-densityExponent(meter) * 1.2 * load) / temperatureK);
    return { flowKgPerS, enthalpyJPerKg, error, noise: Math.sqrt(noise), rough, unseen, superheatK };
  });
}
