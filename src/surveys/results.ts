/** The record's surveys, worked out with the correlation that each line now uses. */

import { InputError } from '../base/errors.js';
import { sectionList } from '../base/remarks.js';
import { suggest } from '../base/suggest.js';
import { iso } from '../base/time.js';
import type { Assessment } from '../insulation/assessment.js';
import { observationOf, placedSections } from '../insulation/observation.js';
import { splitJacket, supportsOf } from '../insulation/parts.js';
import type { Profile } from '../insulation/profile.js';
import { profilesOf } from '../insulation/profile.js';
import type { SurveyReading } from '../insulation/reading.js';
import { type InUse, sectionState, unfittedNote } from '../insulation/section-state.js';
import { type HistoryPoint, historyOf, type Trend, trendOf, type Visit } from '../insulation/trend.js';
import { gatherWarnings, readingWarnings, type Warning, type WarningCode } from '../insulation/warnings.js';
import { toCelsius } from '../physics/constants.js';
import { sectionLoss, surfaceLoss } from '../physics/section.js';
import { COVERAGE_FACTOR } from '../physics/uncertainty.js';
import { lineStatus } from '../pipeline/record/line-status.js';
import type { Line, Plant } from '../plant/plant.js';
import type { Store } from '../store/store.js';
import { heatPriceOf } from './line-steam.js';
import { unknownSurvey } from './listing.js';

export interface SectionResult extends Assessment {
  section: string;
  line: string;
  survey: string;
  time: string;
  correlation: string;
  pieces: {
    surfaceC: number;
    positionM: number | null;
    hot: boolean;
    image: string | null;
    region: string | null;
    maxC: number | null;
  }[];
  /** The jacket without its hot spots. `surfaceC` and the losses are of the whole section. */
  soundSurfaceC: number;
  /** `excessW` is over the sound jacket in the survey's weather, and `costPerHour` is of that. */
  hotSpots: {
    positionM: number | null;
    lengthM: number;
    surfaceC: number;
    excessW: number;
    costPerHour: number | null;
    currency: string | null;
  }[];
  /** Where the survey measured them. `lossW` above then takes `lossEachW` in place of `plantFileEachW`. */
  supports: {
    surfaceC: number;
    areaM2: number;
    lossEachW: number;
    count: number | null;
    plantFileEachW: number | null;
  } | null;
  standardDeviationOfMeanK: number | null;
  /** The conditions that the table did not give, and where they came from. */
  filledIn: NonNullable<SurveyReading['filledIn']>;
  warnings: WarningCode[];
  /** Every survey of the section up to this one, oldest first. */
  history: HistoryPoint[];
  trend: Trend | null;
}

export interface SurveyResults {
  site: string;
  simulated: boolean;
  sections: SectionResult[];
  /** The jacket's temperature along each line. */
  profiles: Profile[];
  warnings: Warning[];
  notes: string[];
}

/** Looks each line's correlation up once. */
export function correlationsInUse(plant: Plant, store: Store): (line: Line) => InUse {
  const known = new Map<Line, InUse>();
  const lookUp = (line: Line): InUse => {
    const { correlation, fit, convectionUncertainty } = lineStatus(plant, store, line);
    const inUse = { correlation, fitUncertainty: fit ? convectionUncertainty / COVERAGE_FACTOR : null };
    known.set(line, inUse);
    return inUse;
  };
  return (line) => known.get(line) ?? lookUp(line);
}

/** Each section's readings, oldest first. */
export function readingsBySection(store: Store): Map<string, SurveyReading[]> {
  const bySection = new Map<string, SurveyReading[]>();
  for (const reading of store.surveys.readings())
    bySection.set(reading.section, [...(bySection.get(reading.section) ?? []), reading]);
  return bySection;
}

type Parts = Pick<SectionResult, 'soundSurfaceC' | 'hotSpots' | 'supports' | 'lossW' | 'reasons'>;

/** Beyond this share, the plant file's loss of a support is worth correcting. */
const SUPPORTS_DIFFER = 0.25;

function partsOf(plant: Plant, store: Store, { reading, state }: Visit): Parts {
  const { section, line, seen, correlation, assessment } = state;
  const { sound, hotSpots } = splitJacket(section, reading, seen, correlation);
  const price = hotSpots.length > 0 ? heatPriceOf(plant, store, line, reading.timeMs) : undefined;
  const measured = supportsOf(section, reading, seen);
  const count = section.supports?.count ?? null;
  const surface = surfaceLoss(section, seen.surfaceK, seen.around, correlation);
  const withoutW = sectionLoss({ ...section, supports: undefined }, surface, seen.fluidK, seen.around)?.lossW ?? 0;
  const plantFileEachW = count && assessment.lossW !== null ? (assessment.lossW - withoutW) / count : null;
  const reasons = [...assessment.reasons];
  if (measured && plantFileEachW === null)
    reasons.push('The measured supports are not in the loss. Add "supports" with their "count" to the section.');
  else if (measured && Math.abs((plantFileEachW ?? 0) / measured.lossW - 1) > SUPPORTS_DIFFER)
    reasons.push(
      `A support lost ${measured.lossW.toFixed(0)} W, where the plant file gives ${plantFileEachW?.toFixed(0)} W. The live model and the year follow the plant file: write the measured figure as the "loss" of "supports".`,
    );
  return {
    soundSurfaceC: toCelsius(sound.surfaceK),
    hotSpots: hotSpots.map(({ positionM = null, standsForM, surfaceK, excessW }) => ({
      positionM,
      lengthM: standsForM,
      surfaceC: toCelsius(surfaceK),
      excessW,
      costPerHour: price ? 3600 * excessW * price.amount : null,
      currency: price?.currency ?? null,
    })),
    supports: measured
      ? {
          surfaceC: toCelsius(measured.surfaceK),
          areaM2: measured.areaM2,
          lossEachW: measured.lossW,
          count,
          plantFileEachW,
        }
      : null,
    lossW: measured && count ? withoutW + count * measured.lossW : assessment.lossW,
    reasons,
  };
}

function resultOf(plant: Plant, store: Store, visits: readonly Visit[], { reading, state }: Visit): SectionResult {
  return {
    section: reading.section,
    line: state.line.id,
    survey: reading.surveyId,
    time: iso(reading.timeMs),
    correlation: state.fitUncertainty === null ? state.correlation.name : 'fit',
    ...state.assessment,
    ...partsOf(plant, store, { reading, state }),
    pieces: (reading.pieces ?? [{ surfaceK: reading.surfaceK }]).map(
      ({ surfaceK, positionM = null, hot = false, image }) => ({
        surfaceC: toCelsius(surfaceK),
        positionM,
        hot,
        image: image?.name ?? null,
        region: image?.region ?? null,
        maxC: image ? toCelsius(image.maxK) : null,
      }),
    ),
    standardDeviationOfMeanK: reading.standardDeviationOfMeanK ?? null,
    filledIn: reading.filledIn ?? {},
    warnings: readingWarnings(plant, state.section, reading),
    history: historyOf(visits, state),
    trend: trendOf(visits),
  };
}

/** Each section's newest reading, or its reading in one survey. */
export function surveyResults(
  plant: Plant,
  store: Store,
  only: { survey?: string; section?: string } = {},
): SurveyResults {
  const sections = placedSections(plant);
  const problem = only.survey === undefined ? undefined : unknownSurvey(store, only.survey);
  if (problem) throw new InputError(problem);
  if (only.section !== undefined && !sections.has(only.section))
    throw new InputError(`The plant file has no section "${only.section}". ${suggest(only.section, sections.keys())}`);

  const inUse = correlationsInUse(plant, store);
  const bySection = readingsBySection(store);
  const shown = [...sections].flatMap(([id, placed]) => {
    const readings = (only.section ?? id) === id ? (bySection.get(id) ?? []) : [];
    const visits = readings
      .slice(0, readings.findLastIndex(({ surveyId }) => (only.survey ?? surveyId) === surveyId) + 1)
      .map((reading) => ({
        reading,
        state: sectionState(
          plant,
          placed,
          observationOf(plant, placed.section, reading, inUse(placed.line).correlation),
          inUse(placed.line),
        ),
      }));
    const last = visits.at(-1);
    return last ? [{ ...last, result: resultOf(plant, store, visits, last) }] : [];
  });

  const notes = unfittedNote(shown.map(({ state }) => state));
  if (shown.some(({ result }) => result.standard?.basis === 'design'))
    notes.push('Where the plant file sets no "standard", a section is compared with its own design insulation.');
  const gone = [...bySection.keys()].filter((id) => !sections.has(id));
  if (gone.length > 0) notes.push(`Surveyed, but not in the plant file: ${sectionList(gone)}.`);
  return {
    site: plant.site.name,
    simulated: plant.site.simulated,
    sections: shown.map(({ result }) => result),
    profiles: profilesOf(
      plant.lines,
      shown.map(({ reading }) => reading),
    ),
    warnings: gatherWarnings(
      plant,
      shown.map(({ reading }) => reading),
    ),
    notes,
  };
}
