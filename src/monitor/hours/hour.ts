/** An hour of a line's steady running. It holds measurements only, so that any correlation can be tried on it later. */

import { HOUR_MS, MINUTE_MS } from '../../base/time.js';
import { celsius } from '../../physics/constants.js';
import { isInWind } from '../../physics/laying.js';
import type { Surroundings } from '../../physics/section.js';
import type { Plant, Section } from '../../plant/plant.js';
import { surroundingsOf } from '../model/surroundings.js';
import type { WindowInputs } from '../windows/inputs.js';
import type { LineResult } from './evaluate.js';
import type { Flows } from './flows.js';

/** Wind is averaged as it acts on a jacket, with a typical exponent. */
const WIND_EXPONENT = 0.6;
const SHORTEST_MS = 20 * MINUTE_MS;
/** A quantity counts for an hour when it was known for this share of the hour's steady time. */
const KNOWN_SHARE = 0.8;

export interface SectionHour extends Omit<Surroundings, 'atmospherePa'> {
  fluidK: number | null;
  /** A jacket reading, by night and dry. */
  surfaceK: number | null;
}

export interface Hour {
  startMs: number;
  windows: number;
  flows: Flows | null;
  modelUncertaintyW: number | null;
  /** The inlet's temperature above the air's, which the loss follows where there is no model. */
  driveK: number | null;
  sections: Record<string, SectionHour>;
}

/** A running mean of every number in a tree of objects and lists. */
interface Mean<Value> {
  ms: number;
  value: Value;
}

interface SectionMeans {
  around?: Mean<{ airK: number; radiantK: number; wind: number; angledWind: number; returnK: number }>;
  fluid?: Mean<{ fluidK: number }>;
  jacket?: Mean<{ differenceK: number; exposure: number }>;
}

/** The hour that is being filled. It is plain data, so that it survives a restart. */
export interface OpenHour {
  startMs: number;
  ms: number;
  windows: number;
  flows?: Mean<Flows>;
  model?: Mean<{ uncertaintyW: number }>;
  drive?: Mean<{ driveK: number }>;
  sections: Record<string, SectionMeans>;
}

type Tree = { [key: string]: number | boolean | Tree };

function blend(mean: Tree, next: Tree, share: number): void {
  for (const key in next) {
    const from = mean[key];
    const to = next[key] as Tree[string];
    if (typeof from === 'number') mean[key] = from + share * ((to as number) - from);
    else if (typeof from === 'object') blend(from, to as Tree, share);
    else mean[key] = from === undefined ? to : from && to;
  }
}

/** Takes `value` over; don't use it afterwards. */
function add<Value extends object>(mean: Mean<Value> | undefined, value: Value, ms: number): Mean<Value> {
  if (!mean) return { ms, value };
  mean.ms += ms;
  blend(mean.value as Tree, value as Tree, ms / mean.ms);
  return mean;
}

export function openHour(timeMs: number): OpenHour {
  return { startMs: Math.floor(timeMs / HOUR_MS) * HOUR_MS, ms: 0, windows: 0, sections: {} };
}

export function driveOf({ line, streams, weather }: LineResult): number | null {
  const inletK = streams.find(
    (stream, index) => stream.temperatureK !== null && line.streams[index]?.role !== 'consumers',
  )?.temperatureK;
  return weather && inletK ? inletK - weather.airK : null;
}

/** `flows` is null when the balance can't be trusted, and `trusts` says which sections' readings can. */
export function addToHour(
  hour: OpenHour,
  plant: Plant,
  inputs: WindowInputs,
  result: LineResult,
  flows: Flows | null,
  trusts: (section: Section) => boolean,
): void {
  const { line, window, weather } = result;
  const ms = window.endMs - window.startMs;
  const driveK = driveOf(result);
  hour.ms += ms;
  hour.windows++;
  if (flows) hour.flows = add(hour.flows, flows, ms);
  if (window.modelUncertaintyW !== null) hour.model = add(hour.model, { uncertaintyW: window.modelUncertaintyW }, ms);
  if (driveK !== null) hour.drive = add(hour.drive, { driveK }, ms);
  for (const [index, section] of line.sections.entries()) {
    const around = surroundingsOf(plant, section, weather, inputs);
    const read = window.sections[index];
    if (!around || !read) continue;
    const means = hour.sections[section.id] ?? {};
    hour.sections[section.id] = means;
    const { airK, radiantK, returnK = 0 } = around;
    const wind = around.windMPerS ** WIND_EXPONENT;
    const angledWind = wind * around.windAngleFactor;
    means.around = add(means.around, { airK, radiantK, wind, angledWind, returnK }, ms);
    if (read.fluidC !== null) means.fluid = add(means.fluid, { fluidK: celsius(read.fluidC) }, ms);
    if (read.basis !== 'sensor' || read.surfaceC === null || !trusts(section)) continue;
    const differenceK = celsius(read.surfaceC) - airK;
    means.jacket = add(means.jacket, { differenceK, exposure: differenceK * angledWind }, ms);
  }
}

/** Undefined when too little of the hour was steady. */
export function closeHour(hour: OpenHour): Hour | undefined {
  if (hour.ms < SHORTEST_MS) return undefined;
  const known = <Value>(mean: Mean<Value> | undefined): Value | undefined =>
    mean && mean.ms >= KNOWN_SHARE * hour.ms ? mean.value : undefined;
  const sections: Hour['sections'] = {};
  for (const [id, means] of Object.entries(hour.sections)) {
    const around = known(means.around);
    if (!around) continue;
    const jacket = known(means.jacket);
    // A gust cools the jacket, so the mean of their product is less than the product of their means.
    const angledWind = jacket && jacket.differenceK > 1 ? jacket.exposure / jacket.differenceK : around.angledWind;
    sections[id] = {
      airK: around.airK,
      radiantK: around.radiantK,
      windMPerS: around.wind ** (1 / WIND_EXPONENT),
      windAngleFactor: around.wind > 0 ? angledWind / around.wind : 1,
      returnK: around.returnK || undefined,
      fluidK: known(means.fluid)?.fluidK ?? null,
      surfaceK: jacket ? around.airK + jacket.differenceK : null,
    };
  }
  return {
    startMs: hour.startMs,
    windows: hour.windows,
    flows: known(hour.flows) ?? null,
    modelUncertaintyW: known(hour.model)?.uncertaintyW ?? null,
    driveK: known(hour.drive)?.driveK ?? null,
    sections,
  };
}

export function surroundingsInHour(
  plant: Plant,
  section: Section,
  { airK, radiantK, windMPerS, windAngleFactor, returnK }: SectionHour,
): Surroundings {
  return {
    airK,
    radiantK,
    windMPerS: isInWind(section) ? windMPerS : 0,
    windAngleFactor,
    returnK,
    atmospherePa: plant.site.atmospherePa,
  };
}
