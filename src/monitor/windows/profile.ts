/** The fluid's temperature and pressure all along a line, from the few points at which they are measured. */

import { celsius } from '../../physics/constants.js';
import { designResistance } from '../../physics/section.js';
import { boilingPointK } from '../../physics/steam.js';
import { nodeAfter } from '../../plant/catalogue/tree.js';
import type { Line, Section } from '../../plant/plant.js';
import { closesBalance } from '../../plant/streams.js';

/** A stream as the line feels it. NaN is unknown. */
export interface Joint {
  position: number;
  enters: boolean;
  /** Not negative. */
  flowKgPerS: number;
  idle: boolean;
  temperatureK: number;
  pressurePa: number;
}

export interface Profile {
  nodeK: number[];
  nodePa: number[];
  /** At the middle of each section. */
  sectionK: number[];
  /** Through each section, away from the head. */
  flowKgPerS: number[];
}

export const HEAT_CAPACITY_J_PER_KG_K = { steam: 2300, water: 4200 };

/** The air's temperature as far as the balance knows it. It only shapes the profile where no thermometer does. */
export const TYPICAL_AIR_K = celsius(10);

/** Of an insulated pipe whose build is unknown. */
const TYPICAL_CONDUCTANCE_W_PER_MK = 1;

const conductances = new WeakMap<Section, number>();

/** Roughly what a section loses for each kelvin above its surroundings, in W/K. */
export function designConductance(section: Section): number {
  let conductance = conductances.get(section);
  if (conductance === undefined) {
    const inner = designResistance(section, celsius(200), celsius(30));
    const outer = 1 / (Math.PI * section.jacketDiameterM * 12);
    conductance = section.lengthM * (inner === null ? TYPICAL_CONDUCTANCE_W_PER_MK : 1 / (inner + outer));
    conductances.set(section, conductance);
  }
  return conductance;
}

/** The unmetered users whose place and flow are stated. They keep the steam moving in a branch that no meter sees. */
export function unmeteredJoints({ unmetered, sections, streams }: Line): Joint[] {
  if (unmetered.length === 0) return [];
  return unmetered.flatMap(({ flow: flowKgPerS, after }) =>
    !flowKgPerS || after === undefined || streams.some(closesBalance)
      ? []
      : {
          position: nodeAfter(sections, after),
          enters: false,
          flowKgPerS,
          idle: false,
          temperatureK: Number.NaN,
          pressurePa: Number.NaN,
        },
  );
}

type Tree = Pick<Line, 'parents' | 'order'>;

function byNode({ parents }: Tree, value: number): number[] {
  const values: number[] = [];
  for (let node = 0; node <= parents.length; node++) values.push(value);
  return values;
}

/** By node, the mean of the joints there, each by its flow. */
function meansAt(line: Line, joints: readonly Joint[], key: 'temperatureK' | 'pressurePa'): number[] {
  const means = byNode(line, Number.NaN);
  const weights = byNode(line, 0);
  for (const { position, idle, flowKgPerS, temperatureK, pressurePa } of joints) {
    const value = key === 'temperatureK' ? temperatureK : pressurePa;
    if (Number.isNaN(value)) continue;
    const weight = (!idle && flowKgPerS) || 1;
    const before = weights[position] as number;
    weights[position] = before + weight;
    means[position] = before
      ? (means[position] as number) + ((value - (means[position] as number)) * weight) / (before + weight)
      : value;
  }
  return means;
}

/** Fills in the unknown nodes: by `distances` between two known ones, and level beyond the last. */
function interpolated(line: Line, known: readonly number[], distances: readonly number[]): number[] {
  const { order, parents } = line;
  const aheadValue = [...known];
  const ahead = known.map((value) => (Number.isNaN(value) ? Number.POSITIVE_INFINITY : 0));
  for (let at = order.length - 1; at >= 0; at--) {
    const index = order[at] as number;
    const parent = parents[index] as number;
    const distance = (ahead[index + 1] as number) + (distances[index] as number);
    if (distance >= (ahead[parent] as number)) continue;
    ahead[parent] = distance;
    aheadValue[parent] = aheadValue[index + 1] as number;
  }
  const values = [...aheadValue];
  // Until a known node has been passed, there is nothing to start from.
  const anchored = known.map((value) => !Number.isNaN(value));
  for (const index of order) {
    const parent = parents[index] as number;
    const [from, distance, beyond] = [values[parent] as number, distances[index] as number, ahead[index + 1] as number];
    anchored[index + 1] ||= anchored[parent] as boolean;
    if (beyond === Number.POSITIVE_INFINITY) values[index + 1] = from;
    else if (beyond > 0 && anchored[parent])
      values[index + 1] = from + (((aheadValue[index + 1] as number) - from) * distance) / (distance + beyond);
  }
  return values;
}

export function sectionFlows(
  line: Tree,
  joints: readonly Pick<Joint, 'position' | 'enters' | 'flowKgPerS'>[],
): number[] {
  const beyond = byNode(line, 0);
  for (const { position, enters, flowKgPerS } of joints)
    beyond[position] = (beyond[position] as number) + (enters ? -flowKgPerS : flowKgPerS);
  for (const index of line.order.toReversed()) {
    const parent = line.parents[index] as number;
    beyond[parent] = (beyond[parent] as number) + (beyond[index + 1] as number);
  }
  return beyond.slice(1);
}

/** The sections that carry flow, each with the node that it comes from and goes to, so that none is before its feeder. */
export function downstream(line: Tree, flowKgPerS: readonly number[]): { index: number; from: number; to: number }[] {
  const { order, parents } = line;
  const back = order.filter((index) => (flowKgPerS[index] as number) < 0).reverse();
  return [
    ...back.map((index) => ({ index, from: index + 1, to: parents[index] as number })),
    ...order
      .filter((index) => (flowKgPerS[index] as number) >= 0)
      .map((index) => ({ index, from: parents[index] as number, to: index + 1 })),
  ];
}

/** What the temperatures would be with the insulation as designed: the inflows mix, and cool on their way. */
function designed(line: Line, inflows: readonly Joint[], flows: readonly number[]): number[] {
  const nodeK = meansAt(line, inflows, 'temperatureK');
  const arriving = byNode(line, 0);
  for (const { position, flowKgPerS, temperatureK } of inflows)
    if (!Number.isNaN(temperatureK)) arriving[position] = (arriving[position] as number) + flowKgPerS;
  for (const { index, from, to } of downstream(line, flows)) {
    const flow = Math.abs(flows[index] as number);
    const units = designConductance(line.sections[index] as Section) / (flow * HEAT_CAPACITY_J_PER_KG_K[line.fluid]);
    const arrivesK =
      TYPICAL_AIR_K + ((nodeK[from] as number) - TYPICAL_AIR_K) * Math.exp(flow > 0 ? -Math.min(units, 1) : 0);
    if (Number.isNaN(arrivesK)) continue;
    const before = arriving[to] as number;
    arriving[to] = before + flow;
    nodeK[to] =
      before > 0 ? (nodeK[to] as number) + ((arrivesK - (nodeK[to] as number)) * flow) / (before + flow) : arrivesK;
  }
  return interpolated(
    line,
    nodeK,
    flows.map(() => 1),
  );
}

/**
 * On a trunk the profile is straight between the thermometers. On a network the flows differ too much for that: the
 * designed cooling gives its shape, and the thermometers its size. Steam that stands still is saturated.
 */
export function profileOf(line: Line, joints: readonly Joint[]): Profile {
  const { sections, parents, fluid } = line;
  const flowKgPerS = sectionFlows(line, joints);
  const flowing = joints.filter(({ idle, temperatureK }) => !idle && !Number.isNaN(temperatureK));
  // An idle stream's thermometer sits in a dead leg, so it counts only where there is nothing better.
  const telling = flowing.length > 0 || line.fluidTemperature ? flowing : joints;
  // A boiler that joins part-way has its own temperature, not the line's.
  const inLine = ({ enters, position }: Joint): boolean => !enters || position === 0;
  const lengths = sections.map(({ lengthM }) => lengthM);
  const byFlow = !line.isTrunk && flowing.length > 0 && !flowKgPerS.some(Number.isNaN);
  const inflows = byFlow ? flowing.filter(({ enters }) => enters) : [];
  const shapeK = inflows.length > 0 ? designed(line, inflows, flowKgPerS) : undefined;
  const departures = meansAt(
    line,
    telling.filter((joint) => (shapeK ? !joint.enters : inLine(joint))),
    'temperatureK',
  ).map((atK, node) => atK - (shapeK?.[node] ?? 0));
  for (const { position } of inflows)
    if ((position === 0 || (flowKgPerS[position - 1] as number) <= 0) && Number.isNaN(departures[position]))
      departures[position] = 0;
  const distances = byFlow
    ? sections.map((section, index) => designConductance(section) / (Math.abs(flowKgPerS[index] as number) + 1e-6))
    : lengths;
  const nodeK = interpolated(line, departures, distances).map((moreK, node) =>
    shapeK ? (shapeK[node] as number) + (moreK || 0) : moreK,
  );
  const nodePa = line.isTrunk ? [] : interpolated(line, meansAt(line, joints, 'pressurePa'), lengths);
  const leastKgPerS = Math.min(line.idleFlowKgPerS, 0.01 * Math.max(...joints.map((joint) => joint.flowKgPerS)));
  const boilingK = nodePa.map((pressurePa) => (fluid === 'steam' ? (boilingPointK(pressurePa) ?? 0) : 0));
  for (const [node, atK] of boilingK.entries()) nodeK[node] = Math.max(nodeK[node] as number, atK);
  const allStands = !line.isTrunk && joints.every(({ idle }) => idle);
  const sectionK = sections.map(({ standby }, index) => {
    const meanK = ((nodeK[parents[index] as number] as number) + (nodeK[index + 1] as number)) / 2;
    const stands =
      standby !== undefined || allStands || (byFlow && Math.abs(flowKgPerS[index] as number) <= leastKgPerS);
    return (stands && !Number.isNaN(meanK) && boilingK[index + 1]) || meanK;
  });
  return { nodeK, nodePa, sectionK, flowKgPerS };
}
