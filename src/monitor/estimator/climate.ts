/** The weather that the estimator carries from window to window. */

import { clamp, meanOf } from '../../base/statistics.js';
import { HOUR_MS } from '../../base/time.js';
import { celsius } from '../../physics/constants.js';
import { isInWind } from '../../physics/laying.js';
import type { Line, Plant } from '../../plant/plant.js';
import type { LineResult } from '../hours/evaluate.js';
import { jacketReadingK } from '../model/surface-model.js';
import type { WindowInputs } from '../windows/inputs.js';
import { signalValue } from '../windows/inputs.js';
import { COLD_MEMORIES_H, COLD_TERMS } from './priors.js';

/** The site's weather as it bears on every line. */
export interface Climate {
  airK: number;
  /** The air's mean over each of `COLD_MEMORIES_H`. */
  meansK: number[];
  windMPerS: number;
  /** How far the site's jackets stand above the air, which shows sun and rain without any gauge. */
  jacketsK: number;
  /** By section key: how far a jacket usually stands above that mean, so that the mean stays put when one drops out. */
  jacketOffsetsK: Record<string, number>;
}

/** Round figures about which the weather's terms are taken. Any others would do. */
export const USUAL = { airK: celsius(10), windMPerS: 3, jacketsK: 15 };

/** The offsets are the mean of about this long, which evens out sun and wind. */
const OFFSET_MEMORY_H = 72;

/** The jackets in the open air, by section key, over the air. Those of a line that `rests` show that, and not the weather. */
function jacketsOf(
  plant: Plant,
  inputs: WindowInputs,
  results: readonly LineResult[],
  airK: number,
  rests: (line: Line) => boolean,
): [string, number][] {
  const jackets: [string, number][] = [];
  for (const { line, window } of results) {
    if (rests(line)) continue;
    line.sections.forEach((section, index) => {
      const isHot = isInWind(section) && window.sections[index]?.lossW !== 0;
      const readK = isHot ? jacketReadingK(plant, section, inputs, null) : null;
      if (readK !== null) jackets.push([section.key, readK - airK]);
    });
  }
  return jackets;
}

export function climateAfter(
  before: Climate | null,
  plant: Plant,
  inputs: WindowInputs,
  results: readonly LineResult[],
  rests: (line: Line) => boolean,
): Climate {
  const airK = signalValue(plant, inputs, plant.weather?.airTemperature) ?? before?.airK ?? USUAL.airK;
  const hours = (inputs.endMs - inputs.startMs) / HOUR_MS;
  const jackets = jacketsOf(plant, inputs, results, airK, rests);
  let offsetsK = before?.jacketOffsetsK ?? {};
  const known = jackets.filter(([key]) => Object.hasOwn(offsetsK, key));
  const meanK = meanOf(
    known.length > 0 ? known : jackets,
    ([key, aboveK]) => aboveK - (known.length > 0 ? (offsetsK[key] as number) : 0),
  );
  if (known.length < jackets.length || Math.floor(inputs.endMs / HOUR_MS) > Math.floor(inputs.startMs / HOUR_MS)) {
    const moved = jackets.map(([key, aboveK]) => {
      const wasK = Object.hasOwn(offsetsK, key) ? (offsetsK[key] as number) : aboveK - meanK;
      return [key, wasK + (aboveK - meanK - wasK) / OFFSET_MEMORY_H];
    });
    offsetsK = { ...offsetsK, ...Object.fromEntries(moved) };
  }
  return {
    airK,
    meansK: COLD_MEMORIES_H.map(
      (memoryH, at) => airK + ((before?.meansK[at] ?? airK) - airK) * Math.exp(-hours / memoryH),
    ),
    windMPerS: results[0]?.weather?.windMPerS ?? before?.windMPerS ?? USUAL.windMPerS,
    jacketsK: jackets.length > 0 ? clamp(meanK, -10, 80) : (before?.jacketsK ?? USUAL.jacketsK),
    jacketOffsetsK: offsetsK,
  };
}

export function coldShares({ meansK }: Climate): number[] {
  const below = (memory: number, belowC: number): number =>
    Math.max(celsius(belowC) - (meansK[memory] as number), 0) / 10;
  const shares = COLD_TERMS.map(({ belowC, memory }) => below(memory, belowC));
  return COLD_TERMS.map(({ less }, term) => (shares[term] as number) - (less ? (shares[0] as number) : 0));
}
