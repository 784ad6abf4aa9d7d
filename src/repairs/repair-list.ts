/** From the record and the plant file to the sections to re-insulate, in order of payback. */

import { ALL_TIME } from '../base/time.js';
import { type Placed, placedSections } from '../insulation/observation.js';
import type { SurveyReading } from '../insulation/reading.js';
import { gatherWarnings, type Warning } from '../insulation/warnings.js';
import { toCelsius } from '../physics/constants.js';
import { isInWind } from '../physics/laying.js';
import type { Plant } from '../plant/plant.js';
import type { Money } from '../plant/schema/retrofit.js';
import type { Price } from '../plant/yaml/fields.js';
import type { Store } from '../store/store.js';
import { PlantYear } from '../studies/retrofit/annual-loss.js';
import { appraise, emptyRow, type Known, type RepairRow, type Terms } from '../studies/retrofit/appraisal.js';
import { type Curve, curvesOf } from '../studies/retrofit/curves.js';
import type { Finance } from '../studies/retrofit/economics.js';
import { type BudgetChoice, chooseWithin, ranked, type Totals, totalsOf } from '../studies/retrofit/ranking.js';
import type { WeatherYear } from '../studies/weather-year/weather-year.js';
import { type Achieved, achievedSaving, nothingAchieved } from './achieved.js';
import { assumptionsOf } from './assumptions.js';
import { EvidenceFinder, repairOf } from './evidence.js';
import { knownWithin, type Sources } from './known.js';
import { readRecorded } from './recorded.js';
import { type ChosenYear, type WeatherSource, yearWithoutFile } from './weather.js';

export interface RepairOptions {
  /** A weather file's year. Reading one is asynchronous, so the caller passes even the plant file's: `plantWeather`. */
  weather?: WeatherYear | undefined;
  /** Instead of the plant file's, like `budget`. */
  cost?: Price | undefined;
  budget?: Money | undefined;
  /** Whether to work out the curves of Figs. 5 to 7. */
  curves?: boolean;
}

export interface Repaired extends Achieved {
  section: string;
  line: string;
  repairedOn: string;
  /** For a whole year. The achieved one is the forecast times `achievedShare`. */
  forecastGJPerYear: number | null;
  achievedGJPerYear: number | null;
  achievedMoneyPerYear: number | null;
  currency: string | null;
}

export interface RepairList {
  site: string;
  simulated: boolean;
  /** Why no section is ranked; null when some are. */
  reason: string | null;
  weather: { source: WeatherSource; name: string; meanAirC: number; meanWindMPerS: number } | null;
  finance: Finance;
  /** Best first, and then those that can't be ranked. */
  sections: RepairRow[];
  totals: Totals;
  budget: BudgetChoice | null;
  repaired: Repaired[];
  curves: Curve[];
  assumptions: string[];
  warnings: Warning[];
}

function repairedOf(plant: Plant, store: Store, placed: Placed, sources: Sources, terms: Terms): Repaired[] {
  const { section, line } = placed;
  const repair = repairOf(plant, section);
  if (!repair) return [];
  const before = knownWithin(plant, placed, { startMs: ALL_TIME.startMs, endMs: repair.startMs }, sources);
  const isSeen = typeof before !== 'string' && before.basis !== 'design';
  const forecast = isSeen ? appraise(plant, before, sources.year, terms) : emptyRow(line.id, section, []);
  const achieved = isSeen
    ? achievedSaving(plant, store, sources.finder, before, repair)
    : nothingAchieved('There is no survey and no sensor reading from before the repair to compare with.');
  const reached = (value: number | null): number | null =>
    value === null || achieved.achievedShare === null ? null : value * achieved.achievedShare;
  return [
    {
      section: section.id,
      line: line.id,
      repairedOn: section.retrofit?.repairedOn ?? '',
      ...achieved,
      forecastGJPerYear: forecast.savingGJ,
      achievedGJPerYear: reached(forecast.savingGJ),
      achievedMoneyPerYear: reached(forecast.savingMoney),
      currency: forecast.currency,
    },
  ];
}

/** What was seen before a repair no longer counts. */
function knownNow(plant: Plant, placed: Placed, sources: Sources): ReturnType<typeof knownWithin> {
  const repair = repairOf(plant, placed.section);
  const known = knownWithin(plant, placed, { ...ALL_TIME, startMs: repair?.endMs ?? ALL_TIME.startMs }, sources);
  return repair && (typeof known === 'string' || known.basis === 'design')
    ? 'Repaired, and not surveyed since.'
    : known;
}

function emptyList(plant: Plant, reason: string): RepairList {
  const { discountRate, priceGrowth, life: lifeYears } = plant.retrofit;
  return {
    site: plant.site.name,
    simulated: plant.site.simulated,
    reason,
    weather: null,
    finance: { discountRate, priceGrowth, lifeYears },
    sections: [],
    totals: totalsOf([]),
    budget: null,
    repaired: [],
    curves: [],
    assumptions: [],
    warnings: [],
  };
}

function weatherOf({ source }: ChosenYear, year: PlantYear): RepairList['weather'] {
  return { source, name: year.weather.name, meanAirC: toCelsius(year.meanAirK), meanWindMPerS: year.meanWindMPerS };
}

export function repairList(plant: Plant, store: Store, options: RepairOptions = {}): RepairList {
  const placed = [...placedSections(plant).values()];
  if (placed.length === 0) return emptyList(plant, 'The plant file has no sections. Add them to its lines.');
  const finder = new EvidenceFinder(plant, store);
  const recorded = readRecorded(plant, store, !options.weather && typeof plant.retrofit.weather !== 'object');
  const readingsOf = (list: Placed[]): SurveyReading[] =>
    list.flatMap(({ section }) => finder.readings.get(section.id) ?? []);
  const outdoors = readingsOf(placed.filter(({ section }) => isInWind(section)));
  const chosen: ChosenYear | undefined = options.weather
    ? { source: 'file', year: options.weather }
    : yearWithoutFile(plant, recorded, outdoors.length > 0 ? outdoors : readingsOf(placed));
  if (!chosen) return emptyList(plant, 'There is no survey yet, and no weather. Import a survey.');

  const list = emptyList(plant, 'No section has a known saving. Import a survey, or see the reason for each section.');
  const year = new PlantYear(plant, chosen.year, recorded.tagMeanK);
  const sources = { finder, recorded, year };
  const terms = { finance: list.finance, nowMs: Date.now(), cost: options.cost };
  const found = placed.map((each) => ({ ...each, known: knownNow(plant, each, sources) }));
  const sections = ranked(
    found.map(({ line, section, known }) =>
      typeof known === 'string' ? emptyRow(line.id, section, [known]) : appraise(plant, known, year, terms),
    ),
  );
  const byId = new Map(found.map(({ section, known }) => [section.id, known]));
  const known = sections.map(({ section }) => byId.get(section)).filter((each) => typeof each === 'object');
  const surveyed = ({ state, basis, seenAtMs }: Known): SurveyReading[] =>
    finder.readings.get(state.section.id)?.filter(({ timeMs }) => basis === 'survey' && timeMs === seenAtMs) ?? [];
  const money = options.budget ?? plant.retrofit.budget;
  const budget = money ? chooseWithin(sections, money) : null;
  return {
    ...list,
    reason: sections.some(({ rank }) => rank !== null) ? null : list.reason,
    weather: weatherOf(chosen, year),
    sections,
    totals: totalsOf(sections),
    budget,
    repaired: placed.flatMap((each) => repairedOf(plant, store, each, sources, terms)),
    curves: options.curves ? curvesOf(plant, known, year) : [],
    assumptions: assumptionsOf(plant, { year, known, sections, budget: money && budget }),
    warnings: gatherWarnings(plant, known.flatMap(surveyed)),
  };
}
