const AXIAL_REDUCTION = 0.54;

/**
 * Share of the cross-flow heat transfer that remains when the wind meets the pipe at an angle.
 * εψ = 1 − 0.54·cos²ψ: 1 across the pipe, 0.46 along it. Kostov et al. (2022), eq. 6.
 */
export function windAngleFactor(angleToAxisRad: number): number {
  return 1 - AXIAL_REDUCTION * Math.cos(angleToAxisRad) ** 2;
}

/** εψ averaged over all directions, for a wind or a pipe whose direction is unknown. */
export const ANY_DIRECTION_FACTOR = 1 - AXIAL_REDUCTION / 2;

/**
 * The exact mean of εψ over a period, for a pipe of any bearing, from the period's means of cos 2θ and sin 2θ
 * of the wind direction θ: cos²(θ − b) = (1 + cos 2θ·cos 2b + sin 2θ·sin 2b) / 2.
 */
export function meanWindAngleFactor(meanCos2: number, meanSin2: number, bearingRad: number): number {
  const alignment = meanCos2 * Math.cos(2 * bearingRad) + meanSin2 * Math.sin(2 * bearingRad);
  return 1 - (AXIAL_REDUCTION * (1 + alignment)) / 2;
}

/** The wind at another height by the power law v ∝ z^0.25, the usual exponent for built-up ground. */
export function windAtHeight(windMPerS: number, measuredAtM: number, wantedAtM: number): number {
  return windMPerS * (wantedAtM / measuredAtM) ** 0.25;
}
