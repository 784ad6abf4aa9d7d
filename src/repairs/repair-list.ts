/** From the record and the plant file to the sections to re-insulate, in order of payback. */

import { ALL_TIME } from '../base/time.js';
import { type Placed, placedSections } from '../insulation/observation.js';
import type { SurveyReading } from '../insulation/reading.js';
import { gatherWarnings, type Warning } from '../insulation/warnings.js';
import { toCelsius } from '../physics/constants.js';
import { isInWind } from '../physics/laying.js';
import type { Plant } from '../plant/plant.js';
import { repairOf } from '../plant/repair.js';
import type { Money } from '../plant/schema/retrofit.js';
import type { Price } from '../plant/yaml/fields.js';
import type { Store } from '../store/store.js';
import { PlantYear } from '../studies/retrofit/annual-loss.js';
import { appraise, emptyRow, type Known, type RepairRow, type Terms } from '../studies/retrofit/appraisal.js';
import { type Curve, curvesOf } from '../studies/retrofit/curves.js';
import type { Finance } from '../studies/retrofit/economics.js';
import { type BudgetChoice, chooseWithin, ranked, type Totals, totalsOf } from '../studies/retrofit/ranking.js';
import type { WeatherYear } from '../studies/weather-year/weather-year.js';
import { heatPriceOf } from '../surveys/line-steam.js';
import { trapItems } from '../surveys/traps/results.js';
import { type Achieved, achievedSaving, nothingAchieved } from './achieved.js';
import { assumptionsOf, repairAssumptions } from './assumptions.js';
import { EvidenceFinder } from './evidence.js';
import { knownWithin, type Sources } from './known.js';
import { readRecorded } from './recorded.js';
import { fittingRepairs, hotSpotRepairs, trapRepairs } from './spots.js';
import { type ChosenYear, type WeatherSource, yearWithoutFile } from './weather.js';
import type { RepairItem } from './work-list.js';
import { inOrder, sectionRepairs } from './work-list.js';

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
  /** Sections, hot spots, bare fittings, traps and leaks, best first. */
  repairs: RepairItem[];
  repairTotals: Totals;
  /** New insulation alone, for every section without its hot spots: best first, and then those that can't be ranked. */
  sections: RepairRow[];
  totals: Totals;
  /** Of all `repairs`. */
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
  const before = knownWithin(plant, placed, { startMs: ALL_TIME.startMs, endMs: repair.startMs }, sources, 'seen');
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
  const known = knownWithin(
    plant,
    placed,
    { ...ALL_TIME, startMs: repair?.endMs ?? ALL_TIME.startMs },
    sources,
    'sound',
  );
  return repair && (typeof known === 'string' || known.basis === 'design')
    ? 'Repaired, and not surveyed since.'
    : known;
}

function financeOf({ retrofit: { discountRate, priceGrowth, life } }: Plant): Finance {
  return { discountRate, priceGrowth, lifeYears: life };
}

function emptyList(plant: Plant, reason: string): RepairList {
  return {
    site: plant.site.name,
    simulated: plant.site.simulated,
    reason,
    weather: null,
    finance: financeOf(plant),
    repairs: [],
    repairTotals: totalsOf([]),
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

/** Adds the open traps and leaks, and puts all in order. `spots` are the other small repairs. */
function withRepairs(plant: Plant, store: Store, list: RepairList, { spots, year, terms, money }: Rest): RepairList {
  const items = trapItems(plant, store, { nowMs: Date.now(), airK: year?.weather.airK });
  const whole = sectionRepairs(list.sections);
  const all = [...whole, ...spots, ...trapRepairs(plant, items, terms)];
  // A section that saves nothing is no repair, but its price still tells that the budget can be used.
  const idle = list.sections.filter(({ savingGJ }) => (savingGJ ?? 0) <= 0).map((row) => ({ ...row, id: row.section }));
  const budget = money ? chooseWithin([...all, ...idle], money) : null;
  const chosen = new Set(whole.filter((repair) => repair.chosen).map(({ id }) => id));
  const repairs = inOrder(plant, all);
  return {
    ...list,
    repairs,
    repairTotals: totalsOf(repairs),
    sections: list.sections.map((row) => ({ ...row, chosen: budget && chosen.has(row.section) })),
    budget,
    assumptions: [...list.assumptions, ...repairAssumptions(repairs, money && budget)],
  };
}

interface Rest {
  spots: RepairItem[];
  year?: PlantYear;
  terms: Terms;
  money: Money | undefined;
}

function termsOf(plant: Plant, store: Store, { cost }: RepairOptions): Terms {
  const prices = new Map(plant.lines.map((line) => [line, heatPriceOf(plant, store, line, Date.now())]));
  return { finance: financeOf(plant), heatPrice: (line) => prices.get(line), cost };
}

export function repairList(plant: Plant, store: Store, options: RepairOptions = {}): RepairList {
  const terms = termsOf(plant, store, options);
  const money = options.budget ?? plant.retrofit.budget;
  const withoutSections = (reason: string): RepairList =>
    withRepairs(plant, store, emptyList(plant, reason), { spots: [], terms, money });
  const placed = [...placedSections(plant).values()];
  if (placed.length === 0) return withoutSections('The plant file has no sections. Add them to its lines.');
  const finder = new EvidenceFinder(plant, store);
  const recorded = readRecorded(plant, store, !options.weather && typeof plant.retrofit.weather !== 'object');
  const readingsOf = (list: Placed[]): SurveyReading[] =>
    list.flatMap(({ section }) => finder.readings.get(section.id) ?? []);
  const outdoors = readingsOf(placed.filter(({ section }) => isInWind(section)));
  const chosen: ChosenYear | undefined = options.weather
    ? { source: 'file', year: options.weather }
    : yearWithoutFile(plant, recorded, outdoors.length > 0 ? outdoors : readingsOf(placed));
  if (!chosen) return withoutSections('There is no survey yet, and no weather. Import a survey.');

  const list = emptyList(plant, 'No section has a known saving. Import a survey, or see the reason for each section.');
  const year = new PlantYear(plant, chosen.year, recorded.tagMeanK);
  const sources = { finder, recorded, year };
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
  const spots = placed.flatMap((each) =>
    [hotSpotRepairs, fittingRepairs].flatMap((of) => of(plant, each, sources, terms)),
  );
  const bySection: RepairList = {
    ...list,
    reason: sections.some(({ rank }) => rank !== null) ? null : list.reason,
    weather: weatherOf(chosen, year),
    sections,
    totals: totalsOf(sections),
    repaired: placed.flatMap((each) => repairedOf(plant, store, each, sources, terms)),
    curves: options.curves ? curvesOf(plant, known, year) : [],
    assumptions: assumptionsOf(plant, { year, known, sections }),
    warnings: gatherWarnings(plant, known.flatMap(surveyed)),
  };
  return withRepairs(plant, store, bySection, { spots, year, terms, money });
}
