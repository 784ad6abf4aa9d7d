/** What every calculator behind `steamloss calc` takes and gives. */

import type { Sheet } from '../../base/sheet.js';
import type { Outline } from '../../plant/yaml/outline.js';
import type { Path, YamlFile } from '../../plant/yaml/yaml-file.js';
import type { WeatherYear } from '../weather-year/weather-year.js';

export interface Calculation<Result extends object = object> {
  /** What `--json` prints: SI and °C, with the unit in each name, and the warnings. An unknown value is null. */
  result: Result;
  /** The figures for a reader, who chooses the units, with notes on the method that `result` lacks. */
  sheet: Sheet;
}

/** Parses the case with `file.parse`, and reports what it finds later with `throw file.errorFor(…)`. */
export type Calculator = (file: YamlFile, outline: Outline, year?: WeatherYear) => Calculation;

/** Ends a calculation with an error at a key of the case. */
export type Fail = (path: Path, message: string) => never;

export function failIn(file: YamlFile): Fail {
  return (path, message) => {
    throw file.errorFor([{ path, message }]);
  };
}
