/** An hour of a line's steady running. It holds measurements only, so that any correlation can be tried on it later. */

import { HOUR_MS, MINUTE_MS } from '../../base/time.js';
import { celsius } from '../../physics/constants.js';
import { isInWind } from '../../physics/laying.js';
import type { Surroundings } from '../../physics/section.js';
import type { Plant, Section } from '../../plant/plant.js';
import type { LineResult } from './evaluate.js';

/** Wind is averaged as it acts on a jacket, with a typical exponent. */
const WIND_EXPONENT = 0.6;
const SHORTEST_MS = 20 * MINUTE_MS;
/** A quantity counts for an hour when it was known for this share of the hour's steady time. */
const KNOWN_SHARE = 0.8;

export interface SectionHour extends Omit<Surroundings, 'atmospherePa'> {
  fluidK: number | null;
  /** A jacket reading, by night and dry. */
  surfaceK: number | null;
  /** It was read while the section was in alarm, so it is no part of its normal. */
  inAlarm?: true;
}

/** The wall loss as the balance shows it. */
export interface ShownWall {
  wallW: number;
  /** 95 %. */
  uncertaintyW: number;
  /** The share of the time in which the cooling alone gave it, with no missing mass to allow for. */
  separates: number;
}

export interface Hour {
  startMs: number;
  windows: number;
  /** Null where the balance can't be trusted, or a fault stands. */
  wall: ShownWall | null;
  /** By key. */
  sections: Record<string, SectionHour>;
}

/** A running mean of each of some numbers. */
interface Mean<Value> {
  ms: number;
  value: Value;
}

interface SectionMeans {
  around?: Mean<{ airK: number; radiantK: number; wind: number; angledWind: number; returnK: number }>;
  fluid?: Mean<{ fluidK: number }>;
  jacket?: Mean<{ differenceK: number; exposure: number }>;
  inAlarm?: true;
}

/** The hour that is being filled. It is plain data, so that it survives a restart. */
export interface OpenHour {
  startMs: number;
  ms: number;
  windows: number;
  wall?: Mean<ShownWall>;
  sections: Record<string, SectionMeans>;
}

/** Takes `value` over; don't use it afterwards. */
function add<Value extends Record<keyof Value, number>>(
  mean: Mean<Value> | undefined,
  value: Value,
  ms: number,
): Mean<Value> {
  if (!mean) return { ms, value };
  mean.ms += ms;
  const means = mean.value as Record<keyof Value, number>;
  for (const key in value) means[key] += (ms / mean.ms) * (value[key] - means[key]);
  return mean;
}

export function openHour(timeMs: number): OpenHour {
  return { startMs: Math.floor(timeMs / HOUR_MS) * HOUR_MS, ms: 0, windows: 0, sections: {} };
}

/** `standingOf` says whether a section's jacket reading can be trusted. */
export function addToHour(
  hour: OpenHour,
  { line, window, surroundings }: LineResult,
  wall: ShownWall | null,
  standingOf: (section: Section) => 'sound' | 'in-alarm' | 'in-doubt',
): void {
  const ms = window.endMs - window.startMs;
  hour.ms += ms;
  hour.windows++;
  if (wall) hour.wall = add(hour.wall, wall, ms);
  for (const [index, section] of line.sections.entries()) {
    const around = surroundings[index];
    const read = window.sections[index];
    if (!around || !read) continue;
    const means = hour.sections[section.key] ?? {};
    hour.sections[section.key] = means;
    const { airK, radiantK, returnK = 0 } = around;
    const wind = around.windMPerS ** WIND_EXPONENT;
    const angledWind = wind * around.windAngleFactor;
    means.around = add(means.around, { airK, radiantK, wind, angledWind, returnK }, ms);
    if (read.fluidC !== null) means.fluid = add(means.fluid, { fluidK: celsius(read.fluidC) }, ms);
    if (read.basis !== 'sensor' || read.surfaceC === null || standingOf(section) === 'in-doubt') continue;
    if (standingOf(section) === 'in-alarm') means.inAlarm = true;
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
      inAlarm: means.inAlarm,
    };
  }
  return {
    startMs: hour.startMs,
    windows: hour.windows,
    wall: known(hour.wall) ?? null,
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
