import type { Fit } from '../../monitor/fit/fit.js';
import { correlationInUse } from '../../monitor/learning/knowledge.js';
import { learnedShare } from '../../monitor/learning/subjects.js';
import type { Correlation } from '../../physics/convection.js';
import type { Line, Plant } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';
import { IN_FORCE_AFTER_MS } from './daily-job.js';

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
export function lineStatus(plant: Plant, store: Store, line: Line, atMs: number = Number.MAX_SAFE_INTEGER): LineStatus {
  const knowledge = store.learning.knowledge(line.id, atMs - IN_FORCE_AFTER_MS);
  const { correlation, fitId, convectionUncertainty } = correlationInUse(plant, line, knowledge);
  const acceptedMs = store.learning.acceptedMs(line.id, atMs);
  const share = learnedShare(line, knowledge, { acceptedMs, exclusions: [] });
  return {
    correlation,
    fit: (fitId && store.fits.get(fitId)) || null,
    convectionUncertainty,
    learning: share < 1,
    learnedShare: share,
    meterOffsetShare: knowledge?.meterOffsetShare ?? null,
    findings: share < 1 ? [] : (knowledge?.findings ?? []),
  };
}
