import { celsius } from '../../physics/constants.js';
import { type Correlation, convection } from '../../physics/convection.js';
import { isInWind } from '../../physics/laying.js';
import { radiationCoefficient } from '../../physics/radiation.js';
import type { LineResult } from '../hours/evaluate.js';

const TYPICAL_JACKET_K = 20;
const MOST_RAIN_SHARE = 0.2;

/** The most that rain can add to the baseline, by holding the jackets at the air's temperature. */
export function rainShare({ line, window, weather }: LineResult, correlation: Correlation): number {
  let moreW = 0;
  for (const [index, section] of line.sections.entries()) {
    const { baselineW, fluidC, windAngleFactor } = window.sections[index] ?? {};
    if (!weather || !baselineW || !fluidC || !windAngleFactor || !isInWind(section)) continue;
    const { airK, windMPerS } = weather;
    const exposure = {
      diameterM: section.jacketDiameterM,
      surfaceK: airK + TYPICAL_JACKET_K,
      airK,
      windMPerS,
      windAngleFactor,
    };
    const surfaceWPerM2K =
      convection(correlation, exposure).coefficientWPerM2K +
      radiationCoefficient(section.emissivity, exposure.surfaceK, airK);
    const jacketK = baselineW / (surfaceWPerM2K * Math.PI * section.jacketDiameterM * section.lengthM);
    moreW += baselineW * Math.min(Math.abs(jacketK / (celsius(fluidC) - airK)), MOST_RAIN_SHARE);
  }
  return moreW / (window.baselineW || Number.POSITIVE_INFINITY);
}
