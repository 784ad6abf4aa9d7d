/** A window's wall loss, before the unknowns that correct it. */

import { clamp, sum } from '../../base/statistics.js';
import { isInWind } from '../../physics/laying.js';
import { ANY_DIRECTION_FACTOR } from '../../physics/wind.js';
import type { LineResult } from '../hours/evaluate.js';
import { designConductance } from '../windows/profile.js';
import type { Climate } from './climate.js';
import { USUAL } from './climate.js';
import type { Yardsticks } from './flows.js';
import { USUAL_FLUID } from './flows.js';
import type { Layout } from './layout.js';
import type { Linear } from './linear.js';
import { linear, put } from './linear.js';

/** The wall loss of each section before any unknown, with the factors that all sections share. */
export interface Walls {
  sectionW: number[];
  /** By section: the factor of the bend, which follows its own temperature. */
  bendW: number[];
  /** By section: the factor of the wind's angle to it. */
  angleW: number[];
  /** For each watt of a section's loss. */
  shared: Linear;
}

/** Roughly, the outer film's resistance over that in a usual wind. Radiation passes a quarter as much as such a wind. */
function filmOf({ windMPerS }: Climate, windAngleFactor: number): number {
  return 1 / (0.25 + windAngleFactor * Math.sqrt((windMPerS + 0.5) / (USUAL.windMPerS + 0.5)));
}

/** Undefined where the fluid's temperature is unknown. */
export function wallsOf(
  layout: Layout,
  result: LineResult,
  yardsticks: Yardsticks,
  climate: Climate,
): Walls | undefined {
  const { line, window, balance, streams, ambientK } = result;
  let perKelvinW = 0;
  const firstW: number[] = [];
  const lossW = (index: number, key: string, differenceK: number, knownW: () => number): number => {
    yardsticks.sections[key] ??= {
      conductance: knownW() / Math.max(differenceK, 1),
      differenceK: Math.max(differenceK, 1),
    };
    const first = yardsticks.sections[key];
    firstW[index] = first.conductance * first.differenceK;
    perKelvinW += first.conductance;
    return first.conductance * differenceK;
  };
  const usualK = streams.find(({ temperatureK }) => temperatureK !== null)?.temperatureK ?? USUAL_FLUID[line.fluid].atK;
  const sectionW = line.sections.map((section, index) => {
    const [read, fluidK] = [window.sections[index], result.fluidK[index] ?? (balance ? usualK : Number.NaN)];
    const differenceK = fluidK - (ambientK[index] ?? climate.airK);
    if (read?.lossW === 0 || section.standby === 'cold' || Number.isNaN(differenceK))
      return Number.isNaN(differenceK) && section.standby === undefined ? Number.NaN : 0;
    return lossW(index, section.key, differenceK, () =>
      Math.max(read?.lossW ?? 1.5 * designConductance(section) * differenceK, 1),
    );
  });
  if (line.sections.length === 0 && balance) {
    const shownW =
      balance.condensateJPerKg === null ? (balance.coolingW ?? balance.measuredW) : 0.02 * balance.consumersW;
    sectionW.push(lossW(0, line.key, usualK - climate.airK, () => Math.max(shownW, 0.003 * balance.consumersW, 1)));
  }
  const totalW = sum(sectionW);
  if (!(Math.abs(totalW) > 0)) return undefined;
  const shared = linear(layout, 1);
  const { level, wind, jackets, weather, air, seasons } = layout.wall;
  const inWind = line.sections.length === 0 || line.sections.some(isInWind);
  put(shared, level, 1);
  put(shared, weather, 1);
  put(shared, seasons, 1);
  put(shared, air, clamp(((climate.airK - USUAL.airK) * perKelvinW) / totalW, -1, 1));
  if (inWind) put(shared, wind, Math.sqrt((USUAL.windMPerS + 0.5) / (climate.windMPerS + 0.5)) - 1);
  if (inWind) put(shared, jackets, clamp(((climate.jacketsK - USUAL.jacketsK) * perKelvinW) / totalW, -1, 1));
  const bendW = sectionW.map((ownW, at) =>
    ownW === 0 ? ownW : ownW * clamp((firstW[at] as number) / ownW - 1, -1, 1),
  );
  const angleW = sectionW.map((ownW, at) => {
    const factor = isInWind(line.sections[at] ?? {}) ? window.sections[at]?.windAngleFactor : null;
    return factor ? ownW * (filmOf(climate, factor) - filmOf(climate, ANY_DIRECTION_FACTOR)) : 0;
  });
  return { sectionW, bendW, angleW, shared };
}
