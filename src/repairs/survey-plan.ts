/** Which sections to survey first. Kruczek (2013), section 3: by the likely cost of a metre's loss in a year. */
import { DateTime } from 'luxon';
import { sumOf } from '../base/statistics.js';
import { ALL_TIME, DAY_MS, isoOrNull } from '../base/time.js';
import { type Placed, placedSections } from '../insulation/observation.js';
import { operationOf } from '../insulation/section-state.js';
import { celsius } from '../physics/constants.js';
import type { PipeSection } from '../physics/section.js';
import type { Line, Plant } from '../plant/plant.js';
import { repairOf } from '../plant/repair.js';
import type { Store } from '../store/store.js';
import { annualLoss, PlantYear } from '../studies/retrofit/annual-loss.js';
import type { WeatherYear } from '../studies/weather-year/weather-year.js';
import { heatPriceOf } from '../surveys/line-steam.js';
import { EvidenceFinder } from './evidence.js';
import { fluidOf, type Sources } from './known.js';
import { readRecorded } from './recorded.js';
import { steadyYear, yearWithoutFile } from './weather.js';

export interface PlannedSection {
  /** Null where too little is known for an estimate. */
  rank: number | null;
  section: string;
  line: string;
  lengthM: number;
  ageYears: number | null;
  surveyedAt: string | null;
  /** A metre of the jacket in a year, as designed and as it probably is. */
  designLossGJPerM: number | null;
  likelyLossGJPerM: number | null;
  likelyCostPerM: number | null;
  currency: string | null;
  /** What sets the likely loss. `balance` is the line's wall loss, shared among its unseen sections by age. */
  evidence: 'sensor' | 'survey' | 'balance' | 'age' | null;
  /** Whether an insulation alarm stands on it. */
  alarmed: boolean;
  reasons: string[];
}

export interface SurveyPlan {
  site: string;
  simulated: boolean;
  /** Those under alarm, then those without a recent survey, then the rest. */
  sections: PlannedSection[];
  assumptions: string[];
}

/** Our assumptions. They set only the order of the walk. */
const AGEING_A_YEAR = 0.02;
const USUAL_AGE_YEARS = 15;
const USUAL_LAYER = { thicknessM: 0.1, conductivity: { a0: 0.06, a1: 0, a2: 0 } };
const RECENT_MS = 365 * DAY_MS;
const LIVE_MS = 7 * DAY_MS;

/** A build that is unknown is taken as a usual layer under the jacket. */
function designOf(section: PipeSection): PipeSection {
  if (section.layers) return section;
  const { jacketDiameterM } = section;
  const pipeDiameterM =
    section.pipeDiameterM ?? Math.max(jacketDiameterM - 2 * USUAL_LAYER.thicknessM, jacketDiameterM / 3);
  return { ...section, pipeDiameterM, layers: [{ ...USUAL_LAYER, thicknessM: (jacketDiameterM - pipeDiameterM) / 2 }] };
}

function ageOf(plant: Plant, { line, section }: Placed, nowMs: number): number | null {
  const repairedMs = repairOf(plant, section)?.endMs;
  const year = section.retrofit?.insulatedIn ?? line.retrofit?.insulatedIn ?? plant.retrofit.insulatedIn;
  if (repairedMs !== undefined) return Math.max(Math.floor((nowMs - repairedMs) / RECENT_MS), 0);
  return year === undefined ? null : Math.max(DateTime.fromMillis(nowMs).year - year, 0);
}

/** How many times their design the sections that nobody has seen must lose, for the last week's wall loss to add up. */
function unseenFactor(store: Store, line: Line): number | null {
  const endMs = store.inputs.extent()?.endMs ?? 0;
  const sums = { neededW: 0, designW: 0, ms: 0 };
  for (const window of store.windows.between({ startMs: endMs - LIVE_MS, endMs }, line.id)) {
    const { account, modelW, sections, quality } = window;
    if (!account || account.meterErrorW === null || modelW === null || quality !== 'good') continue;
    const designW = sumOf(sections, ({ basis, lossW }) => (basis === 'design' ? (lossW ?? 0) : 0));
    const ms = window.endMs - window.startMs;
    sums.neededW += ms * (account.wallW - modelW + designW);
    sums.designW += ms * designW;
    sums.ms += ms;
  }
  return sums.ms >= DAY_MS && sums.designW > 0 ? sums.neededW / sums.designW : null;
}

function planned(
  plant: Plant,
  store: Store,
  placed: Placed,
  { finder, recorded, year }: Sources,
  nowMs: number,
): PlannedSection {
  const { line, section } = placed;
  const since = { ...ALL_TIME, startMs: repairOf(plant, section)?.endMs ?? ALL_TIME.startMs };
  const evidence = finder.within(placed, since);
  const [fluidK] = fluidOf(plant, placed, recorded, evidence?.seen.fluidK) ?? [];
  const periods = fluidK === undefined ? undefined : year.periods(section, operationOf(plant, placed), fluidK);
  const lossOf = (resistance: number | 'design'): number | null =>
    periods
      ? annualLoss({ section: designOf(section), resistance }, periods, finder.inUse(line).correlation).jacketGJPerM
      : null;
  const [ageYears, designLossGJPerM] = [ageOf(plant, placed, nowMs), lossOf('design')];
  const ageing = section.layers?.length === 0 ? 1 : 1 + AGEING_A_YEAR * (ageYears ?? USUAL_AGE_YEARS);
  const reasons: [unknown, string][] = [
    [!periods, 'Its fluid temperature is unknown. Add "fluidTemperature" to its line.'],
    [periods && !section.layers, 'Its build is unknown, so its design is taken as usual mineral wool.'],
    [
      periods && !evidence && ageYears === null,
      `Its age is taken as ${USUAL_AGE_YEARS} years. Add "insulatedIn" under "retrofit".`,
    ],
  ];
  return {
    rank: null,
    section: section.id,
    line: line.id,
    lengthM: section.lengthM,
    ageYears,
    surveyedAt: isoOrNull(finder.survey(placed, since)?.timeMs ?? null),
    designLossGJPerM,
    likelyLossGJPerM: evidence ? lossOf(evidence.resistanceMKPerW) : designLossGJPerM && designLossGJPerM * ageing,
    likelyCostPerM: null,
    currency: null,
    evidence: periods ? (evidence?.basis ?? 'age') : null,
    alarmed: store.alarms.active().some((alarm) => alarm.section === section.id && alarm.kind === 'insulation'),
    reasons: reasons.filter(([applies]) => applies).map(([, reason]) => reason),
  };
}

function linePlan(
  plant: Plant,
  store: Store,
  line: Line,
  rows: readonly PlannedSection[],
  nowMs: number,
): PlannedSection[] {
  const unseen = rows.filter(({ evidence }) => evidence === 'age');
  const factor = unseen.length > 0 ? unseenFactor(store, line) : null;
  const byAge =
    sumOf(unseen, (row) => row.lengthM * (row.likelyLossGJPerM ?? 0)) /
    sumOf(unseen, (row) => row.lengthM * (row.designLossGJPerM ?? 0));
  const price = heatPriceOf(plant, store, line, nowMs);
  return rows.map((row) => {
    const isShared = factor !== null && unseen.includes(row);
    const likelyLossGJPerM = isShared
      ? Math.max(((row.likelyLossGJPerM ?? 0) * factor) / byAge || 0, row.designLossGJPerM ?? 0)
      : row.likelyLossGJPerM;
    return {
      ...row,
      likelyLossGJPerM,
      likelyCostPerM: price && likelyLossGJPerM !== null ? 1e9 * likelyLossGJPerM * price.amount : null,
      currency: price?.currency ?? null,
      evidence: isShared ? 'balance' : row.evidence,
    };
  });
}

export function surveyPlan(plant: Plant, store: Store, weather: WeatherYear | undefined, nowMs: number): SurveyPlan {
  const finder = new EvidenceFinder(plant, store);
  const recorded = readRecorded(plant, store, !weather && typeof plant.retrofit.weather !== 'object');
  const chosen =
    weather ??
    yearWithoutFile(plant, recorded, [])?.year ??
    steadyYear(plant, 'an assumed 10 °C and 3 m/s', celsius(10), 3);
  const sources = { finder, recorded, year: new PlantYear(plant, chosen, recorded.tagMeanK) };
  const placed = [...placedSections(plant).values()];
  const rows = plant.lines.flatMap((line) => {
    const own = placed.filter((each) => each.line === line).map((each) => planned(plant, store, each, sources, nowMs));
    return linePlan(plant, store, line, own, nowMs);
  });
  const known = rows.filter(({ likelyLossGJPerM }) => likelyLossGJPerM !== null);
  const isPriced = new Set(known.map(({ currency }) => currency)).size === 1 && known.every(({ currency }) => currency);
  const scoreOf = (row: PlannedSection): number => (isPriced ? row.likelyCostPerM : row.likelyLossGJPerM) ?? 0;
  const groupOf = ({ alarmed, surveyedAt, likelyLossGJPerM }: PlannedSection): number =>
    likelyLossGJPerM === null ? 3 : alarmed ? 0 : surveyedAt && nowMs - Date.parse(surveyedAt) < RECENT_MS ? 2 : 1;
  return {
    site: plant.site.name,
    simulated: plant.site.simulated,
    sections: rows
      .sort((a, b) => groupOf(a) - groupOf(b) || scoreOf(b) - scoreOf(a))
      .map((row, index) => ({ ...row, rank: row.likelyLossGJPerM === null ? null : index + 1 })),
    assumptions: [
      `Sections under alarm come first, and those surveyed within a year last. The order is otherwise by the likely ${isPriced ? 'cost' : 'loss'} of a metre in a year.`,
      `Where nothing has been measured, the loss is assumed to grow by ${100 * AGEING_A_YEAR} % of the design's with each year of age.`,
      `Weather from ${chosen.name}.`,
    ],
  };
}
