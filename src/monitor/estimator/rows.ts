/** One window of a line as equations that are linear in its unknowns. */

import { sum, sumOf } from '../../base/statistics.js';
import { boilingPointK, saturatedAt } from '../../physics/steam.js';
import type { Line } from '../../plant/plant.js';
import { CONDENSING_SUPERHEAT_K } from '../balance/balance.js';
import type { LineResult } from '../hours/evaluate.js';
import { HEAT_CAPACITY_J_PER_KG_K } from '../windows/profile.js';
import type { StreamMeans } from '../windows/stream-integral.js';
import type { Climate } from './climate.js';
import { coldShares } from './climate.js';
import type { Flowing, Yardsticks } from './flows.js';
import { meanEnthalpyOf, pressureOf, throughputOf } from './flows.js';
import type { Layout } from './layout.js';
import type { Linear } from './linear.js';
import { addLinear, linear, put } from './linear.js';
import type { Walls } from './walls.js';

/** A reading of a channel. Its `base` is what perfect instruments would show less what these do, so the sum should be 0. */
export interface Row extends Linear {
  ms: number;
  /** What its noise is in proportion to, and what a fault in it is measured against: a flow, or a fall in temperature. */
  size: number;
  whole: number;
  /** The deviation of what meters at their cut-off may hide, beyond its unknowns. */
  unseen: number;
  /** An error that doesn't grow with the time, such as a totalizer's last count, times that time in seconds. */
  rough: number;
  /** It holds a thermometer against the boiling point, which says nothing of how noisy the cooling is. */
  saturated: boolean;
}

/** The share of an unseen flow that may come or go from one reading to the next. A round judgement. */
const UNSEEN_AT_ONCE = 0.1;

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

/** The enthalpy of the condensate, wherever steam is saturated or stands still. */
function liquidOf(
  { line, balance, profile }: LineResult,
  pressurePa: number | null,
  throughput: number,
  condenses: boolean,
): number | null {
  if (!balance || line.fluid !== 'steam' || pressurePa === null) return null;
  const stands = profile.flowKgPerS.some(
    (flow, index) => Math.abs(flow) < 0.01 * throughput && line.sections[index]?.standby !== 'cold',
  );
  const liquid = balance.condensateJPerKg === null && (stands || condenses) ? saturatedAt(pressurePa, 0) : undefined;
  return liquid?.ok ? liquid.enthalpyJPerKg : balance.condensateJPerKg;
}

/** `flows` is empty in a window without a balance. With `condenses`, the line does so whatever its thermometers read. */
export function partsOf(
  layout: Layout,
  result: LineResult,
  yardsticks: Yardsticks,
  climate: Climate,
  walls: Walls,
  flows: readonly Flowing[],
  condenses: boolean,
): Parts {
  const { line } = layout;
  const throughput = throughputOf(flows);
  const pressurePa = flows.length > 0 ? pressureOf(result) : null;
  const lostJPerKg = throughput > 0 ? meanEnthalpyOf(flows) : yardsticks.enthalpyJPerKg;
  const firstW = yardsticks.flowKgPerS * lostJPerKg;
  const [wall, leak, unmetered, instruments, missing] = [
    linear(layout),
    linear(layout),
    linear(layout),
    linear(layout),
    linear(layout),
  ];
  addLinear(wall, walls.shared, sum(walls.sectionW));
  put(wall, layout.wall.bend, sum(walls.bendW));
  put(wall, layout.wall.angle, sum(walls.angleW));
  for (const [index, lossW] of walls.sectionW.entries()) put(wall, layout.stretches[index] as number, lossW);
  for (const { tail } of layout.channels) put(wall, tail, sum(walls.sectionW));
  // A steam leak is choked, and goes as the pressure. Water goes as its root.
  const pressed = pressurePa && yardsticks.pressurePa ? pressurePa / yardsticks.pressurePa : 1;
  for (const place of layout.leaks) put(leak, place, firstW * (line.fluid === 'steam' ? pressed : Math.sqrt(pressed)));
  if (layout.cold.length > 0)
    for (const [term, share] of coldShares(climate).entries())
      put(unmetered, layout.cold[term] as number, firstW * share);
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
  for (const lost of [leak, unmetered]) addLinear(missing, lost, 1 / lostJPerKg);
  return {
    wall,
    leak,
    unmetered,
    instruments,
    missing,
    lostJPerKg,
    liquidJPerKg: liquidOf(result, pressurePa, throughput, condenses),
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
  const unseen = sumOf(flows, (each) => each.unseen);
  by[layout.unseen] = unseen;
  // A historian's deadband and a transmitter's noise don't fall with the load.
  const size = Math.hypot(...flows.map(({ noise }) => noise), 0.4 * yardsticks.flowKgPerS);
  const row = {
    base,
    by,
    ms,
    size,
    whole,
    unseen: UNSEEN_AT_ONCE * unseen,
    rough: (Math.hypot(...flows.map(({ rough }) => rough)) * (window.endMs - window.startMs)) / 1000,
    saturated: false,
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
