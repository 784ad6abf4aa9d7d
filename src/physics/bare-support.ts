import { lossPerMetreW, type Surroundings, surfaceLoss } from './section.js';

/**
 * What a support gives off, in W, from the measured temperature of its bare steel (T_b of Kostov et al., Table 1):
 * F·(α·(T_b − T_air) + ε·σ·(T_b⁴ − T_r⁴)). α is Churchill's for a cylinder of that area which is as long as it is
 * wide. Such a body has no axis, so the wind's angle doesn't count.
 */
export function bareSupportLossW(
  { surfaceK, areaM2, emissivity }: { surfaceK: number; areaM2: number; emissivity: number },
  around: Surroundings,
): number {
  const sizeM = Math.sqrt(areaM2 / Math.PI);
  const body = { lengthM: sizeM, jacketDiameterM: sizeM, emissivity, localLossFactor: 1 };
  return sizeM * lossPerMetreW(surfaceLoss(body, surfaceK, { ...around, windAngleFactor: 1 }, { name: 'churchill' }));
}
