/** How a section's insulation has changed from survey to survey. */
import { mean } from '../base/statistics.js';
import { DAY_MS, iso } from '../base/time.js';
import { lossPerMetreW, solveSurface } from '../physics/section.js';
import type { BudgetInput } from '../physics/uncertainty.js';
import { type Assessment, uncertaintyShare } from './assessment.js';
import type { SurveyReading } from './reading.js';
import type { SectionState } from './section-state.js';

export interface Visit {
  reading: SurveyReading;
  state: SectionState;
}

export interface HistoryPoint {
  survey: string;
  time: string;
  lossWPerM: number;
  expandedUncertaintyWPerM: number;
  /** What that day's insulation would lose in the newest survey's weather, so that the surveys can be compared. */
  comparableLossWPerM: number | null;
  resistanceMKPerW: number | null;
  relativeLoss: number | null;
}

export interface Trend {
  /** Of the resistance since the survey before, as a share: −0.2 is a fifth less. */
  resistanceChange: number;
  /** Whether that change exceeds the two surveys' expanded uncertainty. */
  significant: boolean;
  /** The least-squares slope over all surveys. Null when they span less than 30 days. */
  resistanceMKPerWPerYear: number | null;
}

/** The errors of the other inputs are the same in every survey, so they cancel in a comparison. */
const INDEPENDENT: readonly BudgetInput[] = ['windSpeed', 'surfaceTemperature', 'airTemperature', 'radiantTemperature'];

function independentShare(assessment: Assessment): number {
  return uncertaintyShare(assessment, (input) => INDEPENDENT.includes(input));
}

/** `visits` are oldest first. */
export function historyOf(visits: readonly Visit[], newest: SectionState): HistoryPoint[] {
  const { section, seen, correlation } = newest;
  return visits.map(({ reading, state: { assessment } }) => {
    const { lossWPerM, expandedUncertaintyWPerM, resistanceMKPerW, relativeLoss } = assessment;
    const surface = solveSurface(section, seen.fluidK, resistanceMKPerW ?? 0, seen.around, correlation);
    return {
      survey: reading.surveyId,
      time: iso(reading.timeMs),
      lossWPerM,
      expandedUncertaintyWPerM,
      comparableLossWPerM: surface && section.localLossFactor * lossPerMetreW(surface),
      resistanceMKPerW,
      relativeLoss,
    };
  });
}

function slopePerYear(visits: readonly Visit[]): number | null {
  const years = visits.map(({ reading }) => reading.timeMs / (365.25 * DAY_MS));
  if ((Math.max(...years) - Math.min(...years)) * 365.25 < 30) return null;
  const centre = mean(years);
  const offsets = years.map((year) => year - centre);
  const products = visits.map(({ state }, index) => (state.assessment.resistanceMKPerW ?? 0) * (offsets[index] ?? 0));
  return mean(products) / mean(offsets.map((offset) => offset ** 2));
}

/** Null with a single survey, or after a bare pipe. */
export function trendOf(visits: readonly Visit[]): Trend | null {
  const [before, now] = visits.slice(-2).map(({ state }) => state.assessment);
  if (!before?.resistanceMKPerW || !now || now.resistanceMKPerW === null) return null;
  const ratio = now.resistanceMKPerW / before.resistanceMKPerW;
  return {
    resistanceChange: ratio - 1,
    significant: Math.abs(Math.log(ratio)) > Math.hypot(independentShare(before), independentShare(now)),
    resistanceMKPerWPerYear: slopePerYear(visits),
  };
}
