/** What a repair list rests on, in sentences for its reader. */

import { sectionList } from '../base/remarks.js';
import { operationOf, unfittedNote } from '../insulation/section-state.js';
import { toCelsius } from '../physics/constants.js';
import { isInWind } from '../physics/laying.js';
import type { Plant } from '../plant/plant.js';
import { type PlantYear, pipeHeightM } from '../studies/retrofit/annual-loss.js';
import type { Known, RepairRow } from '../studies/retrofit/appraisal.js';
import type { BudgetChoice } from '../studies/retrofit/ranking.js';
import type { FluidFrom } from './known.js';
import { TRAP_LIFE_YEARS } from './spots.js';
import type { RepairItem } from './work-list.js';

interface Grounds {
  year: PlantYear;
  known: readonly (Known & { fluidFrom: FluidFrom })[];
  sections: readonly RepairRow[];
}

const percent = (share: number): string => `${Number((100 * share).toFixed(2))} %`;

function weatherSentences(plant: Plant, year: PlantYear): string[] {
  const { name, windHeightM, notes = [] } = year.weather;
  const scaled =
    windHeightM === pipeHeightM(plant) ? '' : `, scaled from ${windHeightM} m to the pipes at ${pipeHeightM(plant)} m`;
  const means = `mean air ${toCelsius(year.meanAirK).toFixed(1)} °C, mean wind ${year.meanWindMPerS.toFixed(1)} m/s${scaled}`;
  return [[`Weather from ${name}: ${means}.`, ...notes].join(' ')];
}

export function assumptionsOf(plant: Plant, { year, known, sections }: Grounds): string[] {
  const about = (applies: (each: Grounds['known'][number]) => unknown, sentence: string): string[] => {
    const ids = known.filter(applies).map(({ state }) => state.section.id);
    if (ids.length === 0) return [];
    return [`${ids.length === sections.length ? 'All sections' : sectionList(ids)}: ${sentence}`];
  };
  const { discountRate, priceGrowth, life } = plant.retrofit;
  const runsAlways = ({ state }: Known): boolean => {
    const { hours, season, heatingBelowK } = operationOf(plant, state);
    return (hours ?? season ?? heatingBelowK) === undefined;
  };
  const sentences: [applies: unknown, sentence: string][] = [
    [
      sections.some(({ npv }) => npv !== null),
      `NPV, IRR and discounted payback take a life of ${life} years, a discount rate of ${percent(discountRate)} and a heat price that changes by ${percent(priceGrowth)} a year.`,
    ],
    [
      sections.some(({ savingGJ, class: known }) => (savingGJ ?? 0) > 0 && known === null),
      'Sections without a payback are ranked by their saving on a metre.',
    ],
    [
      true,
      'Rain, wet insulation, sunshine and the night sky are left out. Kruczek (2013) found real annual losses 30 to 40 % above this kind of forecast, so paybacks are likely to be shorter.',
    ],
  ];
  return [
    ...weatherSentences(plant, year),
    ...about(
      ({ state: { toStandard }, basis }) =>
        basis !== 'design' && typeof toStandard !== 'string' && toStandard.basis === 'design',
      'no "standard" is set, so a repair restores the design insulation.',
    ),
    ...about(runsAlways, 'no "operation" is set, so the pipe is hot for all 8760 hours.'),
    ...about(({ fluidFrom }) => fluidFrom === 'record', "the fluid is at the record's mean temperature all year."),
    ...about(({ fluidFrom }) => fluidFrom === 'survey', "the fluid is at the survey's temperature all year."),
    ...about(
      ({ basis }) => basis === 'sensor',
      "the state is that of the jacket sensor's last three nights, not of a survey.",
    ),
    ...about(
      ({ state }) => !isInWind(state.section),
      "sheltered, so the year follows the room's or the ground's temperature by month.",
    ),
    ...unfittedNote(known.filter(({ basis }) => basis !== 'design').map(({ state }) => state)),
    ...sentences.filter(([applies]) => applies).map(([, sentence]) => sentence),
  ];
}

/** `budget` is undefined when none was given, and null when it could not be used. */
export function repairAssumptions(repairs: readonly RepairItem[], budget: BudgetChoice | null | undefined): string[] {
  const has = (...kinds: RepairItem['kind'][]): boolean => repairs.some(({ kind }) => kinds.includes(kind));
  const sentences: [applies: unknown, sentence: string][] = [
    [
      has('hot-spot'),
      "A hot spot is mended to the state of the sound jacket beside it, and is not in its section's figures.",
    ],
    [has('fitting'), 'A bare valve or flange gets a cover of 50 mm at 0.06 W/(m·K).'],
    [
      has('trap', 'leak'),
      `A trap or a leak loses as it was found in all the hours that its line runs, and its repair lasts ${TRAP_LIFE_YEARS} years. Its range is the span of the published methods.`,
    ],
    [budget === null, 'The budget is not used, because no repair has both a cost and a price of heat.'],
    [budget, 'The set for the budget saves the most money a year, among the repairs whose NPV is positive.'],
    [budget?.proven === false, 'There are too many combinations to try them all, so a slightly better set may exist.'],
  ];
  return repairs.length > 0 || budget ? sentences.filter(([applies]) => applies).map(([, sentence]) => sentence) : [];
}
