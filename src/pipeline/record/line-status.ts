import { groupsOf } from '../../base/statistics.js';
import type { Assessment, MeterEstimate } from '../../monitor/alarms/findings.js';
import type { Fit } from '../../monitor/fit/fit.js';
import { correlationInUse } from '../../monitor/fit/knowledge.js';
import type { Correlation } from '../../physics/convection.js';
import type { Line, Plant } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';
import { Timeline } from '../versions/timeline.js';

/** What has been learned about a line, for pages, reports and studies. */
export interface LineStatus extends Assessment {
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
  /** With which its steam enters, for a price by the tonne. */
  enthalpyJPerKg: number | null;
}

/** Callers ask for one line after another, and the versions change seldom. */
const timelines = new WeakMap<Store, { revision: number; timeline: Timeline }>();

export function timelineOf(plant: Plant, store: Store): Timeline {
  const { revision } = store.progress.get();
  const known = timelines.get(store);
  const timeline =
    known?.revision === revision && known.timeline.today === plant ? known.timeline : new Timeline(plant, store);
  timelines.set(store, { revision, timeline });
  return timeline;
}

/** As it stood at the end of the day that holds a moment; by default, now. It only reads the record, so any process may call it. */
export function lineStatus(plant: Plant, store: Store, line: Line, atMs: number = Number.MAX_SAFE_INTEGER): LineStatus {
  const day = store.learning.day(timelineOf(plant, store).keyOf('line', line.id), atMs) ?? {};
  const { correlation, fitId, convectionUncertainty } = correlationInUse(plant, line, day);
  const learns =
    line.streams.length > 0 || line.sections.some(({ surfaceTemperature }) => surfaceTemperature.length > 0);
  const {
    learnedShare = learns ? 0 : 1,
    findings = [],
    caveats = [],
    leak = null,
    meters = [],
    meterOffsetShare = null,
    enthalpyJPerKg = null,
  } = day;
  const learning = learnedShare < 1;
  const fit = (fitId && store.fits.get(fitId)) || null;
  return {
    correlation,
    fit,
    convectionUncertainty,
    learning,
    learnedShare,
    meterOffsetShare,
    findings,
    caveats,
    leak,
    meters,
    enthalpyJPerKg,
  };
}

export interface MeterRecord extends MeterEstimate {
  lines: string[];
}

/** The instrument shop's list: each flow or heat meter's estimated error, the worst that can be checked first. */
export function meterList(plant: Plant, store: Store, atMs?: number): MeterRecord[] {
  const all = plant.lines.flatMap((line) =>
    lineStatus(plant, store, line, atMs).meters.map((meter) => ({ ...meter, line: line.id })),
  );
  const clearness = ({ checkable, error, errorUncertainty }: MeterEstimate): number =>
    Number(checkable) * (1 + Math.abs(error) / errorUncertainty);
  return groupsOf(all, ({ tag }) => tag)
    .map((group) => {
      const { tag, error, errorUncertainty } = group.toSorted(
        (a, b) => a.errorUncertainty - b.errorUncertainty,
      )[0] as MeterEstimate;
      return {
        tag,
        lines: group.map(({ line }) => line),
        error,
        errorUncertainty,
        checkable: group.some(({ checkable }) => checkable),
      };
    })
    .sort((a, b) => clearness(b) - clearness(a));
}
