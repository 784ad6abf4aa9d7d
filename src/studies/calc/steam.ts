/** `calculate: steam`: water and steam at a state, by IAPWS-IF97. */

import type { Figure } from '../../base/sheet.js';
import { drynessAt, waterCarrier } from '../../physics/carrier.js';
import { toCelsius } from '../../physics/constants.js';
import { saturationPressurePa } from '../../physics/if97.js';
import {
  boilingPointK,
  type FluidState,
  fluidAt,
  type NoState,
  SATURATION_TOLERANCE_K,
  saturatedAt,
  steamAt,
  waterAt,
} from '../../physics/steam.js';
import { choice, mapping, quantity, text } from '../../plant/yaml/fields.js';
import type { Outline } from '../../plant/yaml/outline.js';
import type { YamlFile } from '../../plant/yaml/yaml-file.js';
import { type Calculation, failIn } from './calculator.js';
import { atmosphere, atmosphereOf, share } from './conditions.js';
import { kelvin } from './loss-sheet.js';
import { degrees } from './remarks.js';

export interface SteamResult {
  phase: FluidState['phase'];
  /** Absolute. */
  pressurePa: number;
  temperatureC: number;
  /** Null above the critical pressure. */
  saturationC: number | null;
  superheatK: number | null;
  dryness: number | null;
  enthalpyJPerKg: number;
  entropyJPerKgK: number;
  volumeM3PerKg: number;
  densityKgPerM3: number;
  heatCapacityJPerKgK: number | null;
  latentHeatJPerKg: number | null;
  warnings: string[];
}

interface Given {
  fluid?: 'steam' | 'water';
  pressure?: number;
  temperatureK?: number;
  dryness?: number;
  enthalpy?: number;
}

const UNKNOWN: NoState = { ok: false, problem: 'out-of-range' };

/** Why there is no such state, for the reader. */
export function stateProblem({ problem }: NoState, pressurePa: number, fluid: string): string {
  return problem === 'wrong-phase'
    ? `At this pressure water boils at ${degrees(boilingPointK(pressurePa) ?? Number.NaN)}, so this is not ${fluid}. Check the pressure and the temperature.`
    : 'This state is outside IAPWS-IF97 regions 1, 2 and 4. They cover 0 to 800 °C and up to 100 MPa, except around the critical point, and saturation from 0.612 kPa to 16.5 MPa.';
}

export function fromEnthalpy(pressurePa: number, enthalpyJPerKg: number): FluidState | NoState {
  const boiling = saturatedAt(pressurePa, 0);
  const carrier = boiling.ok ? waterCarrier(boiling) : null;
  if (!carrier?.saturation) return UNKNOWN;
  const { liquidJPerKg, vapourJPerKg } = carrier.saturation;
  if (enthalpyJPerKg >= liquidJPerKg && enthalpyJPerKg <= vapourJPerKg)
    return saturatedAt(pressurePa, drynessAt(carrier, enthalpyJPerKg));
  const state = fluidAt({ pressurePa, temperatureK: carrier.temperatureK(enthalpyJPerKg) });
  return state.ok && Math.abs(state.enthalpyJPerKg - enthalpyJPerKg) < 1 ? state : UNKNOWN;
}

function stateOf({ fluid, pressure, temperatureK, dryness, enthalpy }: Given): FluidState | NoState {
  if (pressure !== undefined && enthalpy !== undefined) return fromEnthalpy(pressure, enthalpy);
  if (pressure === undefined || temperatureK === undefined)
    return saturatedAt(
      pressure ?? saturationPressurePa(temperatureK ?? Number.NaN),
      dryness ?? (fluid === 'water' ? 0 : 1),
    );
  const at = { pressurePa: pressure, temperatureK, dryness };
  if (fluid === 'water') return waterAt(at);
  return fluid === 'steam' || dryness !== undefined ? steamAt(at) : fluidAt(at);
}

function resultOf(state: FluidState, given: Given): SteamResult {
  const boilingK = boilingPointK(state.pressurePa);
  const carrier = waterCarrier(state);
  const belowK = boilingK === null ? Number.NaN : boilingK - state.temperatureK;
  const warnings: string[] = [];
  if (
    !given.fluid &&
    given.temperatureK !== undefined &&
    state.phase === 'liquid' &&
    belowK > 0 &&
    belowK <= SATURATION_TOLERANCE_K
  )
    warnings.push(
      'This is water just below its boiling point. If it is a reading on a steam line, add "fluid: steam".',
    );
  if (given.temperatureK !== undefined && Math.abs(given.temperatureK - state.temperatureK) > 0.05)
    warnings.push(
      `The temperature is taken as a reading of the saturated state, which is at ${degrees(state.temperatureK)}.`,
    );
  return {
    phase: state.phase,
    pressurePa: state.pressurePa,
    temperatureC: toCelsius(state.temperatureK),
    saturationC: boilingK === null ? null : toCelsius(boilingK),
    superheatK: state.phase === 'superheated' && boilingK !== null ? -belowK : null,
    dryness: carrier && belowK === 0 ? drynessAt(carrier, state.enthalpyJPerKg) : null,
    enthalpyJPerKg: state.enthalpyJPerKg,
    entropyJPerKgK: state.entropyJPerKgK,
    volumeM3PerKg: state.volumeM3PerKg,
    densityKgPerM3: 1 / state.volumeM3PerKg,
    heatCapacityJPerKgK: state.heatCapacityJPerKgK,
    latentHeatJPerKg: carrier?.saturation ? carrier.saturation.vapourJPerKg - carrier.saturation.liquidJPerKg : null,
    warnings,
  };
}

function figuresOf(result: SteamResult): Figure[] {
  const figures: Figure[] = [
    ['Phase', result.phase],
    ['Absolute pressure', result.pressurePa, 'pressure'],
    ['Temperature', kelvin(result.temperatureC), 'temperature'],
    ['Saturation temperature', kelvin(result.saturationC), 'temperature'],
    ['Superheat', result.superheatK, 'temperature difference'],
    ['Dryness', result.dryness, 'share'],
    ['Enthalpy', result.enthalpyJPerKg, 'specific energy'],
    ['Latent heat', result.latentHeatJPerKg, 'specific energy'],
    ['Entropy', result.entropyJPerKgK, 'specific heat'],
    ['Specific heat', result.heatCapacityJPerKgK, 'specific heat'],
    ['Density', result.densityKgPerM3, 'density'],
  ];
  return figures.filter(([, value]) => value !== null);
}

export function calculateSteam(file: YamlFile, outline: Outline): Calculation<SteamResult> {
  const temperature = quantity('temperature').optional();
  const conditionsSchema = mapping(
    {
      fluid: choice(['steam', 'water']).optional(),
      pressure: quantity('pressure', {}, atmosphereOf(outline)).optional(),
      temperature,
      fluidTemperature: temperature,
      dryness: share().optional(),
      enthalpy: quantity('specific energy').optional(),
      atmosphere: atmosphere.optional(),
    },
    (has, problem) => {
      const hasTemperature = has('temperature') || has('fluidTemperature');
      if (has('temperature') && has('fluidTemperature'))
        problem('This is another name for "temperature". Remove one.', 'fluidTemperature');
      if (has('enthalpy') && (hasTemperature || has('dryness') || !has('pressure')))
        problem('This goes with "pressure" alone.', 'enthalpy');
      else if (!has('pressure') && !hasTemperature)
        problem('Missing. Write it, such as "10 barg", or the "temperature" of saturated steam.', 'pressure');
    },
  );
  const { name, conditions } = file.parse(
    mapping({ calculate: text(), name: text().optional(), conditions: conditionsSchema }),
  );
  const given = { ...conditions, temperatureK: conditions.temperature ?? conditions.fluidTemperature };
  const state = stateOf(given);
  if (!state.ok) {
    if (given.pressure === undefined)
      return failIn(file)(
        ['conditions', conditions.temperature === undefined ? 'fluidTemperature' : 'temperature'],
        'We have saturated steam only from 0 to 350 °C. For superheated steam, add its "pressure".',
      );
    return failIn(file)(['conditions', 'pressure'], stateProblem(state, given.pressure, given.fluid ?? 'steam'));
  }
  const result = resultOf(state, given);
  return {
    result,
    sheet: {
      title: name ?? 'Water and steam',
      figures: figuresOf(result),
      tables: [],
      notes: ['By IAPWS-IF97.'],
      warnings: result.warnings,
    },
  };
}
