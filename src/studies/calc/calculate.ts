import { outlineOf } from '../../plant/outline.js';
import { suggest } from '../../plant/suggest.js';
import { YamlFile } from '../../plant/yaml-file.js';
import type { Calculation, Calculator } from './calculator.js';
import { calculateSurvey } from './survey.js';

const CALCULATORS: ReadonlyMap<string, Calculator> = new Map<string, Calculator>([['survey', calculateSurvey]]);

/** Runs the calculator that the text of a case names. Throws an InputError that lists every mistake. */
export function calculateCase(source: string, name = 'case.yaml', environment: NodeJS.ProcessEnv = {}): Calculation {
  const file = new YamlFile(name, source, environment);
  const outline = outlineOf(file.data);
  const wanted = outline.raw.calculate;
  const calculator = typeof wanted === 'string' ? CALCULATORS.get(wanted) : undefined;
  if (calculator) return calculator(file, outline);
  const message =
    typeof wanted === 'string'
      ? `There is no calculator "${wanted}". ${suggest(wanted, CALCULATORS.keys())}`
      : `Missing. Start the case with one of: ${[...CALCULATORS.keys()].map((each) => `"calculate: ${each}"`).join(', ')}.`;
  throw file.errorFor([{ path: ['calculate'], message }]);
}
