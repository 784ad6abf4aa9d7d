import type { Layer } from '../../physics/conduction.js';

/** One row of a standard: a permitted loss (case 1), or a thickness (case 2). */
export interface Standard {
  /** The row holds for pipes and fluids up to these. */
  upToM?: number;
  upToK?: number;
  lossWPerM?: number;
  /** The conditions for which the permitted loss is stated. Without `fluidK`, the fluid as it runs. */
  rated: { fluidK?: number; airK: number; windMPerS: number };
  layers?: readonly Layer[];
  /** Of the material that is on the pipe now. */
  thicknessM?: number;
  jacketDiameterM?: number;
  emissivity?: number;
}
