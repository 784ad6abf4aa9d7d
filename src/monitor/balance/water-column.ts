/**
 * Water takes minutes or hours to pass a line, so the thermometers at its ends don't say what it holds. Each section is
 * followed as a row of parcels that the flow pushes along, with the steel keeping step with the water.
 */

import { meanOf, sumOf } from '../../base/statistics.js';
import { SECOND_MS } from '../../base/time.js';
import type { Line, Section } from '../../plant/plant.js';
import type { Stream } from '../../plant/streams.js';
import type { Profile } from '../windows/profile.js';
import { designConductance, downstream, HEAT_CAPACITY_J_PER_KG_K } from '../windows/profile.js';
import type { StreamMeans } from '../windows/stream-integral.js';
import { heatCapacityJPerK } from './stored-heat.js';

/** From the head's end of the section: each parcel's share of the section, and its temperature. */
export type Parcels = [share: number, atK: number][];

/** By section key. */
export type WaterColumn = Record<string, Parcels>;

const MOST_PARCELS = 24;

const meanK = (parcels: Parcels): number =>
  meanOf(
    parcels,
    ([, atK]) => atK,
    ([share]) => share,
  );

/** What a section is taken to hold at first: a straight line between its ends. */
function straight(startK: number, endK: number): Parcels {
  return Array.from({ length: MOST_PARCELS }, (_, at) => [
    1 / MOST_PARCELS,
    startK + ((endK - startK) * (at + 0.5)) / MOST_PARCELS,
  ]);
}

/** Joins the neighbours whose difference holds the least heat. */
function thinned(parcels: Parcels): Parcels {
  while (parcels.length > MOST_PARCELS) {
    const costs = parcels
      .slice(1)
      .map(([share, atK], at) => Math.min(share, parcels[at]?.[0] ?? 0) * Math.abs(atK - (parcels[at]?.[1] ?? 0)));
    const at = costs.indexOf(Math.min(...costs));
    const pair = parcels.slice(at, at + 2);
    parcels.splice(at, 2, [sumOf(pair, ([share]) => share), meanK(pair)]);
  }
  return parcels;
}

/** Pushes in a parcel at the start, and returns what stays and what leaves at the end. */
function pushed(parcels: Parcels, entering: Parcels[number]): [stays: Parcels, leaves: Parcels] {
  const [stays, leaves]: [Parcels, Parcels] = [[], []];
  let room = 1;
  for (const [share, atK] of [entering, ...parcels]) {
    const inside = Math.min(share, room);
    room -= inside;
    if (inside > 0) stays.push([inside, atK]);
    if (share > inside) leaves.push([share - inside, atK]);
  }
  return [thinned(stays), leaves];
}

/**
 * The column after a window, and the heat that went into each section in W. `ambientK` is by section. Undefined where a
 * flow or a temperature is unknown.
 */
export function movedColumn(
  line: Line,
  before: WaterColumn | null,
  profile: Profile,
  streams: readonly StreamMeans[],
  ambientK: readonly (number | null)[],
  ms: number,
): { column: WaterColumn; sectionsW: number[] } | undefined {
  if (line.sections.length === 0 || [...profile.flowKgPerS, ...profile.nodeK].some(Number.isNaN)) return undefined;
  const arriving: Parcels[] = profile.nodeK.map(() => []);
  for (const [index, { flowKgPerS, temperatureK }] of streams.entries()) {
    const { role, position } = line.streams[index] as Stream;
    const inward = (role === 'consumers' ? -1 : 1) * (flowKgPerS ?? 0);
    if (inward > 0 && temperatureK !== null) arriving[position]?.push([inward, temperatureK]);
  }
  const column: WaterColumn = {};
  const sectionsW = line.sections.map(() => 0);
  for (const { index, from, to } of downstream(line, profile.flowKgPerS)) {
    const section = line.sections[index] as Section;
    const flowKgPerS = profile.flowKgPerS[index] as number;
    const capacityJPerK = heatCapacityJPerK(line, section, profile.sectionK[index] as number);
    const inletK = meanK(arriving[from] as Parcels) || (profile.nodeK[from] as number);
    const seconds = ms / SECOND_MS;
    const passed = (Math.abs(flowKgPerS) * HEAT_CAPACITY_J_PER_KG_K.water * seconds) / capacityJPerK;
    const old =
      before?.[section.key] ??
      straight(profile.nodeK[line.parents[index] as number] as number, profile.nodeK[index + 1] as number);
    // Parcels cool as designed. What matters here is how the heat that they hold changes, and that is little affected.
    const kept = (forS: number, atK: number): number =>
      atK + ((ambientK[index] ?? atK) - atK) * (1 - Math.exp((-designConductance(section) * forS) / capacityJPerK));
    const cooled: Parcels = old.map(([share, atK]) => [share, kept(seconds * Math.min(1, 1 / passed), atK)]);
    const [stays, leaves] = pushed(flowKgPerS < 0 ? cooled.reverse() : cooled, [
      passed,
      kept((seconds / 2) * Math.min(1, 1 / passed), inletK),
    ]);
    column[section.key] = flowKgPerS < 0 ? stays.reverse() : stays;
    if (leaves.length > 0 && flowKgPerS !== 0) arriving[to]?.push([Math.abs(flowKgPerS), meanK(leaves)]);
    if (before?.[section.key]) sectionsW[index] = (capacityJPerK * (meanK(stays) - meanK(old))) / seconds;
  }
  return { column, sectionsW };
}
