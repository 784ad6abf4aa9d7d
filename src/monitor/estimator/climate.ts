/** The weather that the estimator carries from window to window. */

import { clamp, mean } from '../../base/statistics.js';
import { HOUR_MS } from '../../base/time.js';
import { celsius } from '../../physics/constants.js';
import { isInWind } from '../../physics/laying.js';
import type { Plant } from '../../plant/plant.js';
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
}

/** Round figures about which the weather's terms are taken. Any others would do. */
export const USUAL = { airK: celsius(10), windMPerS: 3, jacketsK: 15 };

export function climateAfter(
  before: Climate | null,
  plant: Plant,
  inputs: WindowInputs,
  results: readonly LineResult[],
): Climate {
  const airK = signalValue(plant, inputs, plant.weather?.airTemperature) ?? before?.airK ?? USUAL.airK;
  const hours = (inputs.endMs - inputs.startMs) / HOUR_MS;
  const jackets = results.flatMap(({ line }) =>
    line.sections.flatMap((section) => (isInWind(section) ? (jacketReadingK(plant, section, inputs, null) ?? []) : [])),
  );
  return {
    airK,
    meansK: COLD_MEMORIES_H.map(
      (memoryH, at) => airK + ((before?.meansK[at] ?? airK) - airK) * Math.exp(-hours / memoryH),
    ),
    windMPerS: results[0]?.weather?.windMPerS ?? before?.windMPerS ?? USUAL.windMPerS,
    jacketsK: jackets.length > 0 ? clamp(mean(jackets) - airK, -10, 80) : (before?.jacketsK ?? USUAL.jacketsK),
  };
}

export function coldShares({ meansK }: Climate): number[] {
  const below = (memory: number, belowC: number): number =>
    Math.max(celsius(belowC) - (meansK[memory] as number), 0) / 10;
  const shares = COLD_TERMS.map(({ belowC, memory }) => below(memory, belowC));
  return COLD_TERMS.map(({ less }, term) => (shares[term] as number) - (less ? (shares[0] as number) : 0));
}
