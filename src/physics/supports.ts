/** A support as Kostov et al. (2022), eq. 10, describe it. The exponents belong to one design and come from tests. */
export interface SupportDesign {
  /** δ, of the structural parts. */
  thicknessM: number;
  /** F, the uninsulated area. */
  areaM2: number;
  conductivityWPerMK: number;
  /** α_s. Without it, the convective coefficient of the jacket beside the support. */
  surfaceCoefficientWPerM2K?: number;
  exponents: { b: number; d: number; e: number };
}

/** `areaM2` is the bare steel of one, by which a survey turns its temperature into a loss. */
export type Supports = { count: number; areaM2?: number } & ({ lossW: number } | { design: SupportDesign });

/** q = α·δ²·ΔT·(λ/(δ·α))^b·(F/δ²)^d·(T_air/ΔT)^e in W, with ΔT between fluid and air. Kostov et al. (2022), eq. 10. */
export function supportLossW(design: SupportDesign, fluidK: number, airK: number, jacketCoefficient: number): number {
  const { thicknessM, areaM2, conductivityWPerMK, exponents } = design;
  const alpha = design.surfaceCoefficientWPerM2K ?? jacketCoefficient;
  const differenceK = fluidK - airK;
  if (differenceK === 0 || alpha === 0) return 0;
  return (
    alpha *
    thicknessM ** 2 *
    differenceK *
    (conductivityWPerMK / (thicknessM * alpha)) ** exponents.b *
    (areaM2 / thicknessM ** 2) ** exponents.d *
    (airK / Math.abs(differenceK)) ** exponents.e
  );
}
