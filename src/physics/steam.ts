import { ZERO_CELSIUS_K } from './constants.js';
import {
  boundary23PressurePa,
  CRITICAL_PRESSURE_PA,
  MIN_SATURATION_PRESSURE_PA,
  type PhaseProperties,
  REGION_1_MAX_K,
  region1,
  region2,
  saturationPressurePa,
  saturationTemperatureK,
} from './if97.js';

/** How far below saturation a thermometer on a steam line may read and still mean saturated steam. */
export const SATURATION_TOLERANCE_K = 10;

const MAX_PRESSURE_PA = 100e6;
const MAX_TEMPERATURE_K = 1073.15;
const MAX_SATURATION_PRESSURE_PA = saturationPressurePa(REGION_1_MAX_K);

export interface FluidState {
  ok: true;
  phase: 'liquid' | 'wet' | 'saturated' | 'superheated';
  pressurePa: number;
  temperatureK: number;
  enthalpyJPerKg: number;
  volumeM3PerKg: number;
  entropyJPerKgK: number;
  /** Null in wet steam, where it has no finite value. */
  heatCapacityJPerKgK: number | null;
}

export interface NoState {
  ok: false;
  /** `wrong-phase`: a steam line far below saturation, or a water line far above it. */
  problem: 'out-of-range' | 'wrong-phase';
}

const OUT_OF_RANGE: NoState = { ok: false, problem: 'out-of-range' };
const WRONG_PHASE: NoState = { ok: false, problem: 'wrong-phase' };

function state(phase: FluidState['phase'], pressurePa: number, temperatureK: number, of: PhaseProperties): FluidState {
  return {
    ok: true,
    phase,
    pressurePa,
    temperatureK,
    enthalpyJPerKg: of.enthalpyJPerKg,
    volumeM3PerKg: of.volumeM3PerKg,
    entropyJPerKgK: of.entropyJPerKgK,
    heatCapacityJPerKgK: of.heatCapacityJPerKgK,
  };
}

/** Water or steam at a pressure and temperature taken at face value: IAPWS-IF97 regions 1 and 2. */
export function fluidAt(at: { pressurePa: number; temperatureK: number }): FluidState | NoState {
  const { pressurePa, temperatureK } = at;
  const inRange =
    pressurePa > 0 &&
    pressurePa <= MAX_PRESSURE_PA &&
    temperatureK >= ZERO_CELSIUS_K &&
    temperatureK <= MAX_TEMPERATURE_K;
  if (!inRange) return OUT_OF_RANGE;
  if (temperatureK > REGION_1_MAX_K) {
    if (pressurePa > boundary23PressurePa(temperatureK)) return OUT_OF_RANGE;
  } else if (pressurePa > saturationPressurePa(temperatureK)) {
    return state('liquid', pressurePa, temperatureK, region1(pressurePa, temperatureK));
  }
  return state('superheated', pressurePa, temperatureK, region2(pressurePa, temperatureK));
}

/** The saturated mixture: dryness 1 is dry steam and 0 boiling water. Up to 16.529 MPa, where region 3 begins. */
export function saturatedAt(pressurePa: number, dryness: number): FluidState | NoState {
  const inRange =
    pressurePa >= MIN_SATURATION_PRESSURE_PA &&
    pressurePa <= MAX_SATURATION_PRESSURE_PA &&
    dryness >= 0 &&
    dryness <= 1;
  if (!inRange) return OUT_OF_RANGE;
  const temperatureK = saturationTemperatureK(pressurePa);
  if (dryness === 1) return state('saturated', pressurePa, temperatureK, region2(pressurePa, temperatureK));
  const liquid = region1(pressurePa, temperatureK);
  if (dryness === 0) return state('liquid', pressurePa, temperatureK, liquid);
  const vapour = region2(pressurePa, temperatureK);
  const mix = (key: keyof PhaseProperties): number => liquid[key] + dryness * (vapour[key] - liquid[key]);
  return {
    ok: true,
    phase: 'wet',
    pressurePa,
    temperatureK,
    enthalpyJPerKg: mix('enthalpyJPerKg'),
    volumeM3PerKg: mix('volumeM3PerKg'),
    entropyJPerKgK: mix('entropyJPerKgK'),
    heatCapacityJPerKgK: null,
  };
}

/** The saturation temperature, or null where there is none. */
export function boilingPointK(pressurePa: number): number | null {
  const exists = pressurePa >= MIN_SATURATION_PRESSURE_PA && pressurePa <= CRITICAL_PRESSURE_PA;
  return exists ? saturationTemperatureK(pressurePa) : null;
}

/**
 * The state on a steam line, read from instruments. With no thermometer, or one a little below saturation,
 * the steam is saturated at the given dryness; the liquid's enthalpy there would be wrong by 2 MJ/kg.
 */
export function steamAt(at: { pressurePa: number; temperatureK?: number; dryness?: number }): FluidState | NoState {
  const { pressurePa, temperatureK, dryness = 1 } = at;
  if (temperatureK === undefined) return saturatedAt(pressurePa, dryness);
  const boilingK = boilingPointK(pressurePa);
  // Where a dryness is stated, a reading just above saturation is the thermometer's error, not superheat.
  const marginK = dryness < 1 ? 2 : 1e-9;
  if (boilingK !== null && temperatureK <= boilingK + marginK) {
    return temperatureK < boilingK - SATURATION_TOLERANCE_K ? WRONG_PHASE : saturatedAt(pressurePa, dryness);
  }
  // Nearly every sample is plainly superheated, which needs no search for its region.
  if (boilingK !== null && temperatureK > boilingK + 1 && temperatureK <= REGION_1_MAX_K)
    return state('superheated', pressurePa, temperatureK, region2(pressurePa, temperatureK));
  const found = fluidAt({ pressurePa, temperatureK });
  return found.ok && found.phase === 'liquid' ? WRONG_PHASE : found;
}

/** The state on a hot-water line, read from instruments: a little above saturation still means water. */
export function waterAt(at: { pressurePa: number; temperatureK: number }): FluidState | NoState {
  const found = fluidAt(at);
  if (!found.ok || found.phase === 'liquid') return found;
  const boilingK = boilingPointK(at.pressurePa);
  const justAbove = boilingK !== null && at.temperatureK <= boilingK + SATURATION_TOLERANCE_K;
  return justAbove ? saturatedAt(at.pressurePa, 0) : WRONG_PHASE;
}

/** The temperature of steam with this enthalpy: that of saturation when it is wet, and NaN where there is none. */
export function steamTemperatureK(pressurePa: number, enthalpyJPerKg: number): number {
  const boilingK = boilingPointK(pressurePa) ?? Number.NaN;
  let temperatureK = boilingK;
  // The heat capacity falls as the steam warms, so Newton's steps from saturation never overshoot by much.
  for (let stepK = 1, pass = 0; Math.abs(stepK) > 1e-6 && pass < 20; pass++) {
    const state = region2(pressurePa, temperatureK);
    stepK = Math.max((enthalpyJPerKg - state.enthalpyJPerKg) / state.heatCapacityJPerKgK, boilingK - temperatureK);
    temperatureK += stepK;
  }
  return temperatureK;
}

/** The water that cools a flow of steam to an outlet's enthalpy: m·(h_in − h_out)/(h_out − h_water), and never below 0. */
export function sprayFlow(steamFlow: number, inletJPerKg: number, outletJPerKg: number, waterJPerKg: number): number {
  return Math.max((steamFlow * (inletJPerKg - outletJPerKg)) / (outletJPerKg - waterJPerKg), 0);
}
