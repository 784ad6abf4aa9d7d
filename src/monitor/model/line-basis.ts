import type { Correlation } from '../../physics/convection.js';

/** Insulation resistances in m·K/W, each as the correlation in use makes it. */
export interface SectionResistances {
  lastNight?: number;
  survey?: number;
  accepted?: number | 'design';
}

/** What is known about a line, beyond the plant file, when a window is evaluated. */
export interface LineBasis {
  correlation: Correlation;
  fitId: string | null;
  /** Of the convective coefficient: relative, 95 %. */
  convectionUncertainty: number;
  sections: ReadonlyMap<string, SectionResistances>;
  /** The missing mass that the meters show on a tight line, as a share of the inflow. */
  meterOffsetShare: number;
  /** The line's tags that are known to be stuck. */
  frozen: readonly string[];
}

/** The named correlations differ threefold in wind, so one that has not been fitted to the site is little more than a guess. */
export const UNFITTED_UNCERTAINTY = 1;
