import { InputError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import { outlineOf } from '../../plant/yaml/outline.js';
import { YamlFile } from '../../plant/yaml/yaml-file.js';
import type { WeatherYear } from '../weather-year/weather-year.js';
import type { Calculation, Calculator } from './calculator.js';
import { calculateLeak, type LeakResult } from './leak.js';
import { calculateLoss, type LossResult } from './loss.js';
import { calculateModernisation, type ModernisationResult } from './modernisation.js';
import { calculatePressureDrop, type PressureDropResult } from './pressure-drop.js';
import { calculateSteam, type SteamResult } from './steam.js';
import { calculateSurvey, type SurveyResult } from './survey.js';
import { calculateThickness, type ThicknessResult } from './thickness.js';

const CALCULATORS: ReadonlyMap<string, Calculator> = new Map<string, Calculator>([
  ['loss', calculateLoss],
  ['thickness', calculateThickness],
  ['modernisation', calculateModernisation],
  ['steam', calculateSteam],
  ['survey', calculateSurvey],
  ['leak', calculateLeak],
  ['pressure-drop', calculatePressureDrop],
]);

export interface CaseOptions {
  /** What messages call the case. */
  name?: string;
  /** For `${NAME}` in the case. Empty by default, so that a case from a stranger can read nothing. */
  environment?: Record<string, string | undefined>;
  /** The weather for `modernisation`, instead of the case's monthly air temperatures. */
  year?: WeatherYear;
}

/** Runs the calculator that the text of a case names. Throws an InputError that lists every mistake. */
export function calculateCase(
  source: string,
  { name = 'case.yaml', environment = {}, year }: CaseOptions = {},
): Calculation {
  const file = new YamlFile(name, source, environment);
  const outline = outlineOf(file.data);
  const wanted = outline.raw.calculate;
  const calculator =
    typeof wanted === 'string' ? CALCULATORS.get(wanted.replace('modernization', 'modernisation')) : undefined;
  if (year && calculator && calculator !== calculateModernisation)
    throw file.errorFor([
      { path: ['calculate'], message: 'Only "modernisation" uses a weather year. Leave the weather file out.' },
    ]);
  if (calculator) return calculator(file, outline, year);
  const message =
    typeof wanted === 'string'
      ? `There is no calculator "${wanted}". ${suggest(wanted, CALCULATORS.keys())}`
      : `Missing. Start the case with one of: ${[...CALCULATORS.keys()].map((each) => `"calculate: ${each}"`).join(', ')}.`;
  throw file.errorFor([{ path: ['calculate'], message }]);
}

/** For a case that was never a file, so that its mistakes are named by key alone. */
export function calculateData(data: object): Calculation {
  const source = JSON.stringify(data, (_, value: unknown) => (typeof value === 'number' ? String(value) : value));
  try {
    return calculateCase(source, { name: '' });
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message.replace(/^:\d+:\d+ +/gm, '')) : error;
  }
}

export interface Results {
  loss: LossResult;
  thickness: ThicknessResult;
  modernisation: ModernisationResult;
  steam: SteamResult;
  survey: SurveyResult;
  leak: LeakResult;
  'pressure-drop': PressureDropResult;
}

/** A case with the keys of a case file. Quantities are text with their unit, such as `'80 mm'`. */
export interface Case<Name extends keyof Results = keyof Results> {
  calculate: Name;
  [key: string]: unknown;
}

/** What `steamloss calc --json` prints, for a case or the YAML text of one. Throws an InputError for a wrong case. */
export function calculate<Name extends keyof Results>(input: Case<Name> | string): Results[Name] {
  return (typeof input === 'string' ? calculateCase(input) : calculateData(input)).result as Results[Name];
}
