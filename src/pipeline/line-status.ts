import type { Fit } from '../monitor/fit/fit.js';
import { plantFileBasis } from '../monitor/line-basis.js';
import type { Correlation } from '../physics/convection.js';
import type { Line, Plant } from '../plant/plant.js';
import type { Store } from '../store/store.js';

/** What has been learned about a line, for pages, reports and studies. */
export interface LineStatus {
  /** The correlation in use. */
  correlation: Correlation;
  /** The accepted fit that it comes from: the line's own or the site's. Null for the plant file's. */
  fit: Fit | null;
  /** Of the convective coefficient: relative, 95 %. */
  convectionUncertainty: number;
  /** Whether the line is still learning its meters' offset and its normal scatter. */
  learning: boolean;
  /** How far the learning has come, from 0 to 1. */
  learnedShare: number;
  /** The missing mass that the meters show on a tight line, as a share of the inflow. */
  meterOffsetShare: number | null;
  /** Gaps that have stood from the first day and exceed the instruments' accuracy, each as a sentence. */
  findings: string[];
}

/** As it stood at a moment; by default, now. It only reads the record, so any process may call it. */
export function lineStatus(
  plant: Plant,
  _store: Store,
  line: Line,
  _atMs: number = Number.MAX_SAFE_INTEGER,
): LineStatus {
  const { correlation, convectionUncertainty } = plantFileBasis(plant, line);
  return {
    correlation,
    fit: null,
    convectionUncertainty,
    learning: true,
    learnedShare: 0,
    meterOffsetShare: null,
    findings: [],
  };
}
