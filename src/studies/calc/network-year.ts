/** A heat network's loss over a year, by the three methods of Kujawa and Stachel. */
import { mean, sumOf } from '../../base/statistics.js';
import { celsius } from '../../physics/constants.js';
import { isInWind, isUnderground } from '../../physics/laying.js';
import { type Surroundings, sectionLoss, solveSurface } from '../../physics/section.js';
import { ANY_DIRECTION_FACTOR } from '../../physics/wind.js';
import { DAYS_IN_MONTH } from '../../plant/retrofit/operation.js';
import type { WeatherYear } from '../weather-year/weather-year.js';
import type { Fail } from './calculator.js';
import type { CaseSection } from './case-section.js';
import type { Climate, ModernisationCase, Network } from './modernisation-case.js';
import { methodNote, modelWarnings } from './remarks.js';
import { checkConductivity, onCurve } from './setting.js';

const DAY_S = 86_400;
/** Supply and return together outside the heating season: the 110 °C of eq. 16. */
const SUMMER_SUM_K = 2 * celsius(55);

/** In joules. Eqs. 3, 4 and 15 to 17. */
export function nfosigwLossJ(
  parts: NonNullable<Network['nfosigw']>,
  season: NonNullable<ModernisationCase['nfosigw']>,
): number {
  return sumOf(parts, ({ length, lossCoefficient, ageing, surroundingTemperature: aroundK }) => {
    const heatingK = season.fluidTemperature + season.returnTemperature - 2 * aroundK;
    const kelvinDays = heatingK * season.heatingDays + (SUMMER_SUM_K - 2 * aroundK) * season.otherDays;
    return ageing * lossCoefficient * length * kelvinDays * DAY_S;
  });
}

/** A time in which nothing changes. */
export interface Spell {
  /** From 0. */
  month: number;
  seconds: number;
  heating: boolean;
  airK: number;
}

type Bin = { airK: number; hours: number };

function spread(month: number, days: number, heating: boolean, bins: readonly Bin[]): Spell[] {
  const hours = sumOf(bins, (bin) => bin.hours);
  const spells = bins.map(({ airK, hours: part }) => ({
    month,
    heating,
    airK,
    seconds: (days * DAY_S * part) / hours,
  }));
  return spells.filter(({ seconds }) => seconds > 0);
}

/** In steps of 1 K, as in the paper, each at the mean of its hours. */
function binsOf(temperaturesK: readonly number[]): Bin[] {
  const bins = new Map<number, Bin>();
  for (const airK of temperaturesK) {
    const bin = bins.get(Math.round(airK)) ?? { airK: 0, hours: 0 };
    bin.airK += (airK - bin.airK) / ++bin.hours;
    bins.set(Math.round(airK), bin);
  }
  return [...bins.values()];
}

/** A month of a weather year, of which the coldest days are the heating days. */
function monthOfYear(year: WeatherYear, month: number, heatingDays: number): { heating: Bin[]; other: Bin[] } {
  const hours = [...year.airK].filter((_, hour) => year.month[hour] === month + 1);
  const days = Array.from({ length: Math.ceil(hours.length / 24) }, (_, day) => hours.slice(24 * day, 24 * day + 24));
  days.sort((a, b) => mean(a) - mean(b));
  return {
    heating: binsOf(days.slice(0, Math.ceil(heatingDays)).flat()),
    other: binsOf(days.slice(Math.floor(heatingDays)).flat()),
  };
}

/** One spell for each month's heating days and one for its others, at their mean air temperature. */
function averaged(spells: readonly Spell[]): Spell[] {
  const merged = new Map<number, Spell>();
  for (const spell of spells) {
    const key = 2 * spell.month + Number(spell.heating);
    const { seconds = 0, airK = 0 } = merged.get(key) ?? {};
    const total = seconds + spell.seconds;
    merged.set(key, { ...spell, seconds: total, airK: (airK * seconds + spell.airK * spell.seconds) / total });
  }
  return [...merged.values()];
}

/** The year by each method. The exact one needs to know how the air temperature is spread within each month. */
export function spellsOf(
  climate: Climate,
  year: WeatherYear | undefined,
  fail: Fail,
): { exact: Spell[] | null; simplified: Spell[] } {
  if (!year && !climate.airTemperature)
    fail(['climate', 'airTemperature'], 'Missing. Write twelve monthly means, or give a weather year with --weather.');
  const spells = DAYS_IN_MONTH.flatMap((days, month) => {
    const heatingDays = climate.heatingDays[month] ?? 0;
    const mean = [{ airK: climate.airTemperature?.[month] ?? Number.NaN, hours: 1 }];
    const bins = year
      ? monthOfYear(year, month, heatingDays)
      : { heating: climate.hoursAt?.[month] ?? mean, other: mean };
    if (heatingDays > 0 && !bins.heating.some(({ hours }) => hours > 0))
      fail(
        ['climate', 'hoursAt', month],
        'This month has heating days. Write their hours, such as { 5 °C: 120, 10 °C: 240 }.',
      );
    return [...spread(month, heatingDays, true, bins.heating), ...spread(month, days - heatingDays, false, bins.other)];
  });
  return { exact: year || climate.hoursAt ? spells : null, simplified: averaged(spells) };
}

export interface PartLoss {
  id: string;
  /** In joules, from January. */
  monthlyJ: number[];
  notes: string[];
  warnings: string[];
}

function surroundingsIn(
  section: CaseSection,
  spell: Spell,
  climate: Climate,
  returnK: number | undefined,
  fail: Fail,
): Surroundings {
  const groundK = (): number =>
    climate.groundTemperature?.[spell.month] ??
    fail(
      ['climate', 'groundTemperature'],
      'Missing. Sections in the ground need it: write "8 °C", or twelve monthly values.',
    );
  const airK = isInWind(section) ? spell.airK : isUnderground(section.laying) ? groundK() : climate.roomTemperature;
  const windMPerS = isInWind(section)
    ? (climate.windSpeed ??
      fail(
        ['climate', 'windSpeed'],
        'Missing. Overhead sections need it: write the mean at the pipes, such as "3 m/s".',
      ))
    : 0;
  return { airK, radiantK: airK, windMPerS, windAngleFactor: ANY_DIRECTION_FACTOR, returnK };
}

/** Eq. 4 for each section of one network, on the section model. Without `summer`, it is shut down outside the season. */
export function partLosses(
  input: ModernisationCase & { climate: Climate },
  side: 'before' | 'after',
  spells: readonly Spell[],
  fail: Fail,
): PartLoss[] {
  const { climate, summer, convection } = input;
  const curve =
    input.heatingCurve ??
    fail(['heatingCurve'], 'Missing. Write points such as { air: 0 °C, fluid: 95 °C, return: 55 °C }.');
  const running = spells.filter(({ heating }) => heating || summer);
  const partOf = (section: CaseSection, list: 'sections' | 'returnSections', index: number): PartLoss => {
    const failHere: Fail = (path, message) => fail([side, list, index, ...path.slice(1)], message);
    if (!section.hasLength) failHere(['section', 'length'], 'Missing. Write it, such as "2462 m".');
    if (list === 'returnSections' && section.returnPipe)
      failHere(['section', 'returnPipe'], 'A pair belongs under "sections". Move it there.');
    const part: PartLoss = {
      id: section.id ?? `${list}[${index}]`,
      monthlyJ: DAYS_IN_MONTH.map(() => 0),
      notes: [],
      warnings: [],
    };
    let hottestK = 0;
    for (const spell of running) {
      const water =
        spell.heating || !summer ? onCurve(curve, spell.airK) : { fluidK: summer.fluid, returnK: summer.return };
      if (water.returnK === undefined && (section.returnPipe || list === 'returnSections'))
        fail(
          spell.heating ? ['heatingCurve', 0, 'return'] : ['summer', 'return'],
          'Missing. The return pipes need it: write it, such as "48 °C".',
        );
      const fluidK = (list === 'returnSections' ? water.returnK : undefined) ?? water.fluidK;
      const around = surroundingsIn(section, spell, climate, section.returnPipe && water.returnK, fail);
      if (fluidK > hottestK) checkConductivity(section, [fluidK, around.airK], failHere);
      const surface =
        solveSurface(section, fluidK, 'design', around, convection) ??
        failHere(['section', 'insulation'], 'Missing. Write the layers and "pipeDiameter".');
      const lossW = sectionLoss(section, surface, fluidK, around)?.lossW ?? Number.NaN;
      part.monthlyJ[spell.month] = (part.monthlyJ[spell.month] ?? 0) + lossW * spell.seconds;
      if (fluidK <= hottestK) continue;
      hottestK = fluidK;
      part.notes = [methodNote(section, around, convection)];
      part.warnings = modelWarnings(section, fluidK, surface, around, convection).map(
        (text) => `${side}, ${part.id}: ${text}`,
      );
    }
    return part;
  };
  return (['sections', 'returnSections'] as const).flatMap((list) =>
    (input[side][list] ?? []).map((section, index) => partOf(section, list, index)),
  );
}
