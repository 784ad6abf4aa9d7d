/** One loss alarm's life as in ISA-18.2: a filter, an on-delay, a deadband and an off-delay. It moves only on data. */
import { HOUR_MS, MINUTE_MS, type Span } from '../../base/time.js';

export interface Timing {
  /** The filter's time constant. */
  filterMs: number;
  onDelayMs: number;
  offDelayMs: number;
  /** Whether the on-delay runs slower while the level is only just above the threshold, as noise is. */
  graded?: boolean;
}

export interface Evidence {
  excessW: number;
  /** The excess over its threshold: above 1 is abnormal. */
  ratio: number;
}

/** Plain data, so that it survives a restart. */
export interface Detector {
  active: boolean;
  /** The filtered ratio. */
  level: number;
  /** When the level last left the normal range; null while it is there. */
  sinceMs: number | null;
  /** How long the level has been on the far side: above the threshold, or once active, below the deadband. */
  delayMs: number;
  /** Over the last hours. */
  excessW: number;
  /** Over the time since `sinceMs` in which there was an excess. */
  excessJ: number;
  excessMs: number;
  meanRatio: number;
  /** The excess has been there from the line's first days. */
  standing?: boolean;
  /** For a section: the share by which its resistance has fallen, over the last hours. */
  fall?: number;
  /** The means of the short windows that have not been judged yet. */
  gathered?: Evidence & { ms: number };
  /** How much was known when it was raised: see `sightOf`. */
  sight?: number;
}

export type Change = 'raised' | 'updated' | 'cleared' | undefined;

/** A spike counts as no more than this, so that it can't outlast the on-delay in the filter. */
const CLIP = 3;
const GATHERED_MS = 10 * MINUTE_MS;
const SLOWEST = 0.05;
const FULL_SPEED_ABOVE = 0.35;
const NORMAL_LEVEL = 0.5;
const HIGHEST_CLEARING_LEVEL = 0.8;
const SHOWN_OVER_MS = 2 * HOUR_MS;

export function withDelays(timing: Timing, { onDelay, offDelay }: { onDelay?: number; offDelay?: number }): Timing {
  return {
    filterMs: timing.filterMs,
    graded: timing.graded && onDelay === undefined,
    onDelayMs: onDelay ?? timing.onDelayMs,
    offDelayMs: offDelay ?? timing.offDelayMs,
  };
}

export function quietDetector(): Detector {
  return { active: false, level: 0, sinceMs: null, delayMs: 0, excessW: 0, excessJ: 0, excessMs: 0, meanRatio: 0 };
}

/** Counts an excess towards the alarm's figures, without moving its state. */
export function accrue(detector: Detector, { excessW, ratio }: Evidence, ms: number): void {
  detector.excessMs += ms;
  detector.excessJ += (excessW * ms) / 1000;
  detector.meanRatio += ((ratio - detector.meanRatio) * ms) / detector.excessMs;
  detector.excessW +=
    (excessW - detector.excessW) * Math.max(ms / detector.excessMs, 1 - Math.exp(-ms / SHOWN_OVER_MS));
}

/** With `mayRaise` false, an active alarm can go on or clear, but no new one is raised. */
export function step(
  detector: Detector,
  evidence: Evidence,
  { startMs, endMs }: Span,
  timing: Timing,
  mayRaise = true,
): Change {
  const ms = endMs - startMs;
  const { ratio } = evidence;
  detector.level += (1 - Math.exp(-ms / timing.filterMs)) * (Math.min(Math.max(ratio, -1), CLIP) - detector.level);
  if (!detector.active) {
    if (detector.level <= NORMAL_LEVEL) Object.assign(detector, quietDetector(), { level: detector.level });
    else detector.sinceMs ??= startMs;
    if (detector.sinceMs !== null) accrue(detector, evidence, ms);
    if (detector.level <= 1) detector.delayMs = 0;
    else if (ratio > NORMAL_LEVEL)
      detector.delayMs += timing.graded ? ms * Math.min(SLOWEST + (detector.level - 1) / FULL_SPEED_ABOVE, 1) : ms;
    // One window is never enough, however long it is.
    const needed = Math.max(timing.onDelayMs, timing.onDelayMs > 0 ? 2 * ms : ms);
    if (!mayRaise || detector.delayMs < needed) return undefined;
    Object.assign(detector, { active: true, delayMs: 0 });
    return 'raised';
  }
  // A marginal fault gets a wide deadband, so that it doesn't chatter. A large one clears when most of it has gone.
  const clearingLevel = Math.min(Math.max(detector.meanRatio / 2, NORMAL_LEVEL), HIGHEST_CLEARING_LEVEL);
  if (detector.level >= clearingLevel) {
    detector.delayMs = 0;
    accrue(detector, evidence, ms);
    return 'updated';
  }
  detector.delayMs += ms;
  if (detector.delayMs < timing.offDelayMs) return undefined;
  detector.active = false;
  return 'cleared';
}

/** Like `step`, but short windows are averaged first. Their noise is large, and clipping it would leave a standing level. */
export function stepGathered(
  detector: Detector,
  evidence: Evidence,
  { startMs, endMs }: Span,
  timing: Timing,
  mayRaise: boolean,
): Change {
  const before = detector.gathered ?? { ms: 0, excessW: 0, ratio: 0 };
  const ms = before.ms + endMs - startMs;
  const mean = (key: keyof Evidence): number => evidence[key] + (before.ms / ms) * (before[key] - evidence[key]);
  const gathered = { ms, excessW: mean('excessW'), ratio: mean('ratio') };
  const isDue = ms >= Math.min(GATHERED_MS, timing.onDelayMs / 2);
  detector.gathered = isDue ? undefined : gathered;
  return isDue ? step(detector, gathered, { startMs: endMs - ms, endMs }, timing, mayRaise) : undefined;
}
