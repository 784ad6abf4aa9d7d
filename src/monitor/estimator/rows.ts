/** One window of a line as equations that are linear in its unknowns. */

import { clamp, mean, meanOf, sum, sumOf } from '../../base/statistics.js';
import type { Span } from '../../base/time.js';
import { DAY_MS, HOUR_MS } from '../../base/time.js';
import { celsius } from '../../physics/constants.js';
import { isInWind } from '../../physics/laying.js';
import { boilingPointK, saturatedAt } from '../../physics/steam.js';
import type { Line, Plant } from '../../plant/plant.js';
import type { Stream } from '../../plant/streams.js';
import { CONDENSING_SUPERHEAT_K } from '../balance/balance.js';
import type { LineResult } from '../hours/evaluate.js';
import { densityExponent, meterParts } from '../windows/flow-meter.js';
import type { WindowInputs } from '../windows/inputs.js';
import { designConductance, HEAT_CAPACITY_J_PER_KG_K } from '../windows/profile.js';
import type { StreamMeans } from '../windows/stream-integral.js';
import type { Layout } from './layout.js';
import { tagOfSignal } from './layout.js';
import { COLD_TERMS, METER } from './priors.js';

/** A quantity as `base` plus each unknown times its factor in `by`. */
export interface Linear {
  base: number;
  by: number[];
}

/** A reading of a channel. Its `base` is what perfect instruments would show less what these do, so the sum should be 0. */
export interface Row extends Linear {
  ms: number;
  /** What its noise is in proportion to, and what a fault in it is measured against: a flow, or a fall in temperature. */
  size: number;
  whole: number;
  /** The deviation of what meters at their cut-off may hide. */
  unseen: number;
  /** An error that doesn't grow with the time, such as a totalizer's last count, times that time in seconds. */
  rough: number;
}

/** The parts of a window's balance in W, and the mass that goes missing in kg/s. */
export interface Parts {
  wall: Linear;
  leak: Linear;
  unmetered: Linear;
  instruments: Linear;
  missing: Linear;
  /** Of the steam that leaks or goes to unmetered users. */
  lostJPerKg: number;
  /** Null unless some of the steam condenses. */
  liquidJPerKg: number | null;
}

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

/** The site's weather as it bears on every line. */
export interface Climate {
  airK: number;
  /** The air's mean over each of `COLD_MEMORIES_H`. */
  meansK: number[];
  windMPerS: number;
  /** How far the site's jackets stand above the air, which shows sun and rain without any gauge. */
  jacketsK: number;
}

/** Round figures about which the weather's terms are taken. Any others would do, as would these enthalpies for a heat meter. */
export const USUAL = { airK: celsius(10), windMPerS: 3, jacketsK: 15 };
const USUAL_FLUID = {
  steam: { atK: celsius(200), enthalpyJPerKg: 2.8e6 },
  water: { atK: celsius(90), enthalpyJPerKg: 3.8e5 },
};

const zeros: number[][] = [];

export function linear({ unknowns: { length } }: Layout, base = 0): Linear {
  // A list that has held fractions is stored as such, and needn't be converted when it gets its first.
  zeros[length] ??= Array.from({ length }, () => 0.5).fill(0);
  return { base, by: zeros[length].slice() };
}

export function put({ by }: Linear, place: number, amount: number): void {
  if (place >= 0) by[place] = (by[place] as number) + amount;
}

export function addLinear(to: Linear, { base, by }: Linear, factor: number): void {
  to.base += factor * base;
  for (let place = 0; place < by.length; place++)
    to.by[place] = (to.by[place] as number) + factor * (by[place] as number);
}

export function linearValue({ base, by }: Linear, values: readonly number[]): number {
  let total = base;
  for (let place = 0; place < by.length; place++) total += (by[place] as number) * (values[place] as number);
  return total;
}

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

/** A link that enters the line is gauged on the other line. */
const isGaugedHere = ({ link }: Stream): boolean => (link?.end ?? 'from') === 'from';

function gaugedMean({ line, streams }: LineResult, of: (stream: StreamMeans) => number | null): number | null {
  const values = streams.flatMap((stream, index) => (isGaugedHere(line.streams[index] as Stream) && of(stream)) || []);
  return values.length > 0 ? mean(values) : null;
}

const pressureOf = (result: LineResult): number | null => gaugedMean(result, ({ pressurePa }) => pressurePa);

/** What the density goes as. */
const densityOf = ({ pressurePa, temperatureK }: StreamMeans): number | null =>
  pressurePa !== null && temperatureK !== null ? pressurePa / temperatureK : null;

/**
 * A gauge's noise is in the compensated flow too, so it would pass for a wrong compensation, and that for a leak. So a
 * meter's density is the line's, times a ratio that is the mean of this long.
 */
const DENSITY_RATIO_MS = DAY_MS;

function steadyDensity(load: Load, own: number | null, ofLine: number | null, { startMs, endMs }: Span): number {
  if (!own || !ofLine) return own ?? 0;
  const ratio = load.densityRatio ?? own / ofLine;
  load.densityRatio = ratio + ((own / ofLine - ratio) * (endMs - startMs)) / DENSITY_RATIO_MS;
  return ratio * ofLine;
}

export function yardsticksOf(result: LineResult): Yardsticks {
  const flows = flowsOf(result);
  const enthalpyJPerKg = meanOf(
    flows,
    (each) => each.enthalpyJPerKg,
    ({ flowKgPerS }) => Math.abs(flowKgPerS),
  );
  return { flowKgPerS: throughputOf(flows), pressurePa: pressureOf(result), enthalpyJPerKg, sections: {}, meters: {} };
}

/** The wall loss of each section before any unknown, with the factors that all sections share. */
export interface Walls {
  sectionW: number[];
  /** For each watt of a section's loss. */
  shared: Linear;
}

/** Undefined where the fluid's temperature is unknown. */
export function wallsOf(
  layout: Layout,
  result: LineResult,
  yardsticks: Yardsticks,
  climate: Climate,
): Walls | undefined {
  const { line, window, balance, streams, ambientK } = result;
  let [firstW, perKelvinW] = [0, 0];
  const lossW = (key: string, differenceK: number, knownW: () => number): number => {
    yardsticks.sections[key] ??= {
      conductance: knownW() / Math.max(differenceK, 1),
      differenceK: Math.max(differenceK, 1),
    };
    const first = yardsticks.sections[key];
    firstW += first.conductance * first.differenceK;
    perKelvinW += first.conductance;
    return first.conductance * differenceK;
  };
  const usualK = streams.find(({ temperatureK }) => temperatureK !== null)?.temperatureK ?? USUAL_FLUID[line.fluid].atK;
  const sectionW = line.sections.map((section, index) => {
    const [read, fluidK] = [window.sections[index], result.fluidK[index] ?? (balance ? usualK : Number.NaN)];
    const differenceK = fluidK - (ambientK[index] ?? climate.airK);
    if (read?.lossW === 0 || section.standby === 'cold' || Number.isNaN(differenceK))
      return Number.isNaN(differenceK) && section.standby === undefined ? Number.NaN : 0;
    return lossW(section.key, differenceK, () =>
      Math.max(read?.lossW ?? 1.5 * designConductance(section) * differenceK, 1),
    );
  });
  if (line.sections.length === 0 && balance) {
    const shownW =
      balance.condensateJPerKg === null ? (balance.coolingW ?? balance.measuredW) : 0.02 * balance.consumersW;
    sectionW.push(lossW(line.key, usualK - climate.airK, () => Math.max(shownW, 0.003 * balance.consumersW, 1)));
  }
  const totalW = sum(sectionW);
  if (!(Math.abs(totalW) > 0)) return undefined;
  const shared = linear(layout, 1);
  const { level, wind, jackets, weather, bend } = layout.wall;
  const inWind = line.sections.length === 0 || line.sections.some(isInWind);
  put(shared, level, 1);
  put(shared, weather, 1);
  put(shared, bend, wind < 0 ? 1 : clamp(firstW / totalW - 1, -1, 1));
  if (inWind) put(shared, wind, Math.sqrt((USUAL.windMPerS + 0.5) / (climate.windMPerS + 0.5)) - 1);
  if (inWind) put(shared, jackets, clamp(((climate.jacketsK - USUAL.jacketsK) * perKelvinW) / totalW, -1, 1));
  return { sectionW, shared };
}

/** A reading carries the same noise as the imbalance, and would pass for a change of load. So it must move this far to count. */
const LEAST_LOAD_CHANGE = 0.015;

/**
 * A transmitter shows 0 below about a twelfth of its range. So a flow that has dwindled to 0 may go on unseen, for some
 * hours; one that stopped from higher up has really stopped. These are shares of the range.
 */
const CUT_OFF = { dwindling: 0.17, unseen: 0.06, memoryH: 12 };

/** What is carried for a stream: the flow that last counted, and what its meter may hide if it shows 0. */
export interface Load {
  flowKgPerS: number;
  unseenKgPerS: number;
  /** The meter's last reading, and when that last changed. */
  reading?: number;
  densityRatio?: number;
  movedMs?: number;
}

/** Updates a load's unseen flow, and returns as much of it as bears on this window. */
function unseenFlow(load: Load, flowKgPerS: number, rangeKgPerS: number, { startMs, endMs }: Span): number {
  const share = Math.abs(flowKgPerS) / rangeKgPerS;
  if (flowKgPerS === 0) load.unseenKgPerS *= Math.exp((startMs - endMs) / HOUR_MS / CUT_OFF.memoryH);
  else load.unseenKgPerS = share < CUT_OFF.dwindling ? CUT_OFF.unseen * rangeKgPerS : 0;
  return flowKgPerS === 0 ? load.unseenKgPerS : 0;
}

/** `loads` is updated. */
export function flowingOf(
  plant: Plant,
  layout: Layout,
  result: LineResult,
  inputs: WindowInputs,
  yardsticks: Yardsticks,
  climate: Climate,
  loads: Load[],
): Flowing[] {
  const { line } = layout;
  const flows = flowsOf(result);
  const lineDensity = gaugedMean(result, densityOf);
  const imbalance = sumOf(flows, ({ flowKgPerS }) => flowKgPerS);
  const squares = sumOf(flows, ({ flowKgPerS }) => flowKgPerS ** 2);
  return flows.map(({ flowKgPerS, enthalpyJPerKg }, index): Flowing => {
    const stream = line.streams[index] as Stream;
    const means = result.streams[index] as StreamMeans;
    const { temperatureK } = means;
    // The flow as it is when the imbalance has been shared out among the meters.
    const reconciled =
      flowKgPerS - (clamp(imbalance / Math.sqrt(squares), -0.05, 0.05) * flowKgPerS ** 2) / Math.sqrt(squares) || 0;
    loads[index] ??= { flowKgPerS: reconciled, unseenKgPerS: 0 };
    const carried = loads[index];
    if (Math.abs(reconciled - carried.flowKgPerS) > LEAST_LOAD_CHANGE * Math.abs(reconciled))
      carried.flowKgPerS = reconciled;
    const load = carried.flowKgPerS;
    const error = linear(layout);
    put(error, layout.constants[index] as number, load);
    const inward = stream.role === 'consumers' ? -1 : 1;
    const perAmount = inward / (stream.heat ? enthalpyJPerKg : 1);
    const density = steadyDensity(carried, densityOf(means), isGaugedHere(stream) ? lineDensity : null, inputs);
    const meter = tagOfSignal(plant, stream.flow);
    const rangeKgPerS =
      meter?.meter?.rangeKgPerS ?? METER.assumedRange * (yardsticks.meters[meter?.key ?? '']?.flowKgPerS ?? 0);
    const unseen = unseenFlow(carried, flowKgPerS, rangeKgPerS, inputs);
    let [noise, rough] = [0, 0];
    const reading = meter && inputs.tags.get(meter.name)?.last;
    if (carried.reading !== undefined && (reading !== carried.reading || reading === 0)) carried.movedMs = inputs.endMs;
    carried.reading = reading;
    for (const part of meterParts(plant, stream.flow ?? stream.heat, flowKgPerS / perAmount, inputs)) {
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
    return { flowKgPerS, enthalpyJPerKg, error, noise: Math.sqrt(noise), rough, unseen };
  });
}

/** The enthalpy of the condensate, wherever steam is saturated or stands still. */
function liquidOf(
  { line, balance, profile }: LineResult,
  pressurePa: number | null,
  throughput: number,
): number | null {
  if (!balance || line.fluid !== 'steam' || pressurePa === null) return null;
  const stands = profile.flowKgPerS.some(
    (flow, index) => Math.abs(flow) < 0.01 * throughput && line.sections[index]?.standby !== 'cold',
  );
  const liquid = balance.condensateJPerKg === null && stands ? saturatedAt(pressurePa, 0) : undefined;
  return liquid?.ok ? liquid.enthalpyJPerKg : balance.condensateJPerKg;
}

function coldShares({ meansK }: Climate): number[] {
  const below = (memory: number, belowC: number): number =>
    Math.max(celsius(belowC) - (meansK[memory] as number), 0) / 10;
  return COLD_TERMS.map(({ belowC, memory, less }) => below(memory, belowC) - (less ? below(0, belowC) : 0));
}

/** `flows` is empty in a window without a balance. */
export function partsOf(
  layout: Layout,
  result: LineResult,
  yardsticks: Yardsticks,
  climate: Climate,
  walls: Walls,
  flows: readonly Flowing[],
): Parts {
  const { line } = layout;
  const throughput = throughputOf(flows);
  const pressurePa = flows.length > 0 ? pressureOf(result) : null;
  const lostJPerKg =
    throughput > 0
      ? meanOf(
          flows,
          (each) => each.enthalpyJPerKg,
          ({ flowKgPerS }) => Math.abs(flowKgPerS),
        )
      : yardsticks.enthalpyJPerKg;
  const firstW = yardsticks.flowKgPerS * lostJPerKg;
  const [wall, leak, unmetered, instruments, missing] = [
    linear(layout),
    linear(layout),
    linear(layout),
    linear(layout),
    linear(layout),
  ];
  addLinear(wall, walls.shared, sum(walls.sectionW));
  for (const [index, lossW] of walls.sectionW.entries()) put(wall, layout.stretches[index] as number, lossW);
  for (const { tail } of layout.channels) put(wall, tail, sum(walls.sectionW));
  // A steam leak is choked, and goes as the pressure. Water goes as its root.
  const pressed = pressurePa && yardsticks.pressurePa ? pressurePa / yardsticks.pressurePa : 1;
  for (const place of layout.leaks) put(leak, place, firstW * (line.fluid === 'steam' ? pressed : Math.sqrt(pressed)));
  if (layout.cold.length > 0)
    for (const [term, share] of coldShares(climate).entries())
      put(layout.declaresCold ? unmetered : leak, layout.cold[term] as number, firstW * share);
  for (const [index, { flow, accuracy }] of line.unmetered.entries()) {
    const usualW = flow === undefined ? 0.03 * firstW : flow * lostJPerKg;
    const place = layout.steady[index] as number;
    if (place >= 0) unmetered.base += usualW;
    put(unmetered, place, usualW * (flow === undefined ? 1 : accuracy));
  }
  for (const [index, { error, enthalpyJPerKg, flowKgPerS }] of flows.entries()) {
    addLinear(instruments, error, enthalpyJPerKg);
    addLinear(missing, error, 1);
    if (isSuperheated(line, result.streams[index] as StreamMeans))
      put(instruments, layout.thermometers[index] as number, flowKgPerS * HEAT_CAPACITY_J_PER_KG_K[line.fluid]);
  }
  const bent = throughput > 0 ? yardsticks.flowKgPerS * Math.min((throughput / yardsticks.flowKgPerS - 1) ** 2, 4) : 0;
  put(instruments, layout.bend, bent * lostJPerKg);
  put(missing, layout.bend, bent);
  for (const lost of [leak, unmetered]) addLinear(missing, lost, 1 / lostJPerKg);
  return {
    wall,
    leak,
    unmetered,
    instruments,
    missing,
    lostJPerKg,
    liquidJPerKg: liquidOf(result, pressurePa, throughput),
  };
}

/** Whether a thermometer tells the enthalpy. In water it always does. */
export function isSuperheated({ fluid }: Line, { pressurePa, temperatureK }: StreamMeans): boolean {
  if (pressurePa === null || temperatureK === null) return false;
  return fluid === 'water' || temperatureK - (boilingPointK(pressurePa) ?? 0) >= CONDENSING_SUPERHEAT_K;
}

/**
 * The mass balance, in kg/s. Where steam condenses, the condensate is whatever closes the heat balance, so the two
 * become one: measured − missing mass × h_liquid = wall + stored + lost mass × (h − h_liquid). So it is with heat meters.
 */
export function balanceRow(
  layout: Layout,
  { window, balance, storedW }: LineResult,
  parts: Parts,
  flows: readonly Flowing[],
  yardsticks: Yardsticks,
): Row {
  const ms = (window.endMs - window.startMs) * (window.coverage ?? 1);
  const imbalance = sumOf(flows, ({ flowKgPerS }) => flowKgPerS);
  const whole = throughputOf(flows);
  const { base, by } = linear(layout);
  // A historian's deadband and a transmitter's noise don't fall with the load.
  const size = Math.hypot(...flows.map(({ noise }) => noise), 0.4 * yardsticks.flowKgPerS);
  const row = {
    base,
    by,
    ms,
    size,
    whole,
    unseen: sumOf(flows, ({ unseen }) => unseen),
    rough: (Math.hypot(...flows.map(({ rough }) => rough)) * (window.endMs - window.startMs)) / 1000,
  };
  const liquidJPerKg = balance?.coolingW === null ? 0 : parts.liquidJPerKg;
  if (liquidJPerKg === null) {
    addLinear(row, parts.missing, 1);
    row.base -= imbalance;
    return row;
  }
  const perW = 1 / (parts.lostJPerKg - liquidJPerKg);
  for (const part of [parts.wall, parts.leak, parts.unmetered, parts.instruments]) addLinear(row, part, perW);
  addLinear(row, parts.missing, -liquidJPerKg * perW);
  put(row, layout.wall.stored, sum(storedW) * perW);
  row.base += (sum(storedW) - (window.measuredW ?? 0) + imbalance * liquidJPerKg) * perW;
  return row;
}
