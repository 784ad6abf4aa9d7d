/** The weather and the fluid at the moment of a reading: the table's, else the record's. */

import type { Placed } from '../insulation/observation.js';
import type { Condition, SurveyReading } from '../insulation/reading.js';
import { siteWeather, surroundingsOf } from '../monitor/model/surroundings.js';
import { fluidProfileK } from '../monitor/windows/fluid-profile.js';
import { noInputs, signalValue, type WindowInputs } from '../monitor/windows/inputs.js';
import { isInWind, isUnderground } from '../physics/laying.js';
import { boilingPointK } from '../physics/steam.js';
import { windAtHeight } from '../physics/wind.js';
import type { Plant, Signal } from '../plant/plant.js';
import { RowProblem } from './cells.js';
import type { MeasureName } from './columns.js';

export type ReadingConditions = Pick<
  SurveyReading,
  'fluidK' | 'airK' | 'radiantK' | 'windMPerS' | 'windDirectionRad' | 'returnK' | 'raining' | 'filledIn'
>;

/** A row's value in SI. */
export type Given = (name: MeasureName) => number | undefined;

type Known = Record<Condition, number | null> & {
  radiantK: number | null;
  windDirectionRad: number | null;
  returnK?: number | undefined;
  raining: boolean;
};

/** What a window's tags and the plant file's constants say. */
function knownFrom(plant: Plant, { line, section, index }: Placed, inputs: WindowInputs): Known {
  const fluidTemperature = fluidProfileK(plant, line, inputs)[index] ?? null;
  if (!isInWind(section)) {
    const around = surroundingsOf(plant, section, siteWeather(plant, inputs), inputs);
    const still = { windSpeed: 0, radiantK: null, windDirectionRad: null, raining: false };
    return { ...still, fluidTemperature, airTemperature: around?.airK ?? null, returnK: around?.returnK };
  }
  const { weather } = plant;
  const read = (signal: Signal | undefined): number | null => signalValue(plant, inputs, signal);
  const windMPerS = read(weather?.windSpeed);
  return {
    fluidTemperature,
    airTemperature: read(weather?.airTemperature),
    windSpeed:
      weather && windMPerS !== null
        ? windAtHeight(windMPerS, weather.windHeightM ?? weather.pipeHeightM, weather.pipeHeightM)
        : null,
    radiantK: read(weather?.radiantTemperature),
    windDirectionRad: read(weather?.windDirection),
    raining: (read(weather?.rain) ?? 0) > 0,
  };
}

/** `recorded` is the record's window at the time, if it has one. */
export function conditionsOf(
  plant: Plant,
  placed: Placed,
  timeMs: number,
  given: Given,
  recorded: WindowInputs | undefined,
): ReadingConditions {
  const constants = knownFrom(plant, placed, noInputs(timeMs));
  const known = recorded ? knownFrom(plant, placed, recorded) : constants;
  const filledIn: NonNullable<ReadingConditions['filledIn']> = {};
  const settle = (condition: Condition, value: number | undefined, column: MeasureName = condition): number => {
    if (value !== undefined) return value;
    const found = known[condition];
    if (found === null) {
      throw new RowProblem(
        `There is no ${column}, and the record has none for that time. Add it to the table, or replay that day's history first.`,
      );
    }
    filledIn[condition] = found === constants[condition] ? 'plant-file' : 'record';
    return found;
  };

  const { line, section } = placed;
  const pressurePa = line.fluid === 'steam' ? given('fluidPressure') : undefined;
  const saturatedK = pressurePa === undefined ? null : boilingPointK(pressurePa);
  // A pressure tells only that the steam is at least saturated, so any known temperature comes first.
  const fluidK = settle(
    'fluidTemperature',
    given('fluidTemperature') ?? (known.fluidTemperature === null ? (saturatedK ?? undefined) : undefined),
  );
  const ambient = isUnderground(section.laying) ? 'groundTemperature' : 'airTemperature';
  const airK = settle('airTemperature', given(ambient), ambient);
  if (!isInWind(section)) {
    const radiantK = isUnderground(section.laying) ? airK : (given('radiantTemperature') ?? airK);
    const returnK = section.returnPipe && (given('returnTemperature') ?? known.returnK);
    return { fluidK, airK, radiantK, windMPerS: 0, windDirectionRad: null, returnK, filledIn };
  }
  const skyK = given('skyTemperature');
  return {
    fluidK,
    airK,
    // A pipe sees the sky above and the ground below, which is near the air's temperature. Kruczek (2013), section 5.
    radiantK: given('radiantTemperature') ?? (skyK === undefined ? (known.radiantK ?? airK) : (skyK + airK) / 2),
    windMPerS: settle('windSpeed', given('windSpeed')),
    windDirectionRad: given('windDirection') ?? known.windDirectionRad,
    raining: known.raining,
    filledIn,
  };
}
