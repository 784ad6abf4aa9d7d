/** The fluid in a pipe as it gives up heat. The pressure is taken as constant along the run. */
import { ZERO_CELSIUS_K } from './constants.js';
import { REGION_1_MAX_K, region1, region2 } from './if97.js';
import { findRoot } from './roots.js';
import { type FluidState, saturatedAt } from './steam.js';

export interface Carrier {
  name: 'steam' | 'water' | 'other';
  inletJPerKg: number;
  /** At the inlet; null where it isn't known. */
  densityKgPerM3: number | null;
  heatCapacityJPerKgK: number | null;
  temperatureK: (enthalpyJPerKg: number) => number;
  /** At the boiling point, the liquid's. */
  enthalpyJPerKg: (temperatureK: number) => number;
  /** The ends of the condensing range, where the pressure has one. */
  saturation?: { boilingK: number; liquidJPerKg: number; vapourJPerKg: number };
}

export function constantCarrier(inletK: number, heatCapacityJPerKgK: number, densityKgPerM3: number | null): Carrier {
  const temperatureK = (enthalpyJPerKg: number): number => enthalpyJPerKg / heatCapacityJPerKgK;
  return {
    name: 'other',
    inletJPerKg: inletK * heatCapacityJPerKgK,
    densityKgPerM3,
    heatCapacityJPerKgK,
    temperatureK,
    enthalpyJPerKg: (atK) => atK * heatCapacityJPerKgK,
  };
}

/** Water or steam by IAPWS-IF97, or null above 16.5 MPa, where cooling would lead it into region 3. */
export function waterCarrier(inlet: FluidState): Carrier | null {
  const { pressurePa } = inlet;
  const liquid = saturatedAt(pressurePa, 0);
  const vapour = saturatedAt(pressurePa, 1);
  if (!liquid.ok || !vapour.ok) return null;
  const boilingK = Math.min(liquid.temperatureK, REGION_1_MAX_K);
  const temperatureK = (wanted: number): number => {
    if (wanted > vapour.enthalpyJPerKg)
      return findRoot((atK) => region2(pressurePa, atK).enthalpyJPerKg - wanted, boilingK, 1073.15);
    if (wanted >= liquid.enthalpyJPerKg) return boilingK;
    return findRoot((atK) => region1(pressurePa, atK).enthalpyJPerKg - wanted, ZERO_CELSIUS_K, boilingK);
  };
  return {
    name: inlet.phase === 'liquid' ? 'water' : 'steam',
    inletJPerKg: inlet.enthalpyJPerKg,
    densityKgPerM3: 1 / inlet.volumeM3PerKg,
    heatCapacityJPerKgK: inlet.heatCapacityJPerKgK,
    temperatureK,
    enthalpyJPerKg: (atK) =>
      (atK > boilingK ? region2 : region1)(pressurePa, Math.max(atK, ZERO_CELSIUS_K)).enthalpyJPerKg,
    saturation: { boilingK, liquidJPerKg: liquid.enthalpyJPerKg, vapourJPerKg: vapour.enthalpyJPerKg },
  };
}

/** The mass share of vapour: 1 for superheated steam and 0 for water. */
export function drynessAt({ saturation }: Carrier, enthalpyJPerKg: number): number {
  if (!saturation) return 0;
  const share = (enthalpyJPerKg - saturation.liquidJPerKg) / (saturation.vapourJPerKg - saturation.liquidJPerKg);
  return Math.min(Math.max(share, 0), 1);
}

/** Dry or wet, so that any loss condenses some of it. */
export function isSaturatedSteam({ name, saturation, inletJPerKg }: Carrier): boolean {
  return name === 'steam' && saturation !== undefined && inletJPerKg <= saturation.vapourJPerKg + 1;
}

const STEPS = 48;

/**
 * The enthalpy at the end of a run: ṁ·dh/dx = −q(T). Each step is the exact solution for a loss that is linear in
 * the enthalpy, so a trickle through a long pipe settles at its surroundings and doesn't overshoot.
 */
export function outletEnthalpy(
  carrier: Carrier,
  flowKgPerS: number,
  lengthM: number,
  lossWPerM: (fluidK: number) => number,
): number {
  const { liquidJPerKg = Number.NaN, vapourJPerKg = Number.NaN } = carrier.saturation ?? {};
  let enthalpy = carrier.inletJPerKg;
  for (let leftM = lengthM, step = 0; leftM > lengthM * 1e-12 && step < 2 * STEPS; step++) {
    const loss = lossWPerM(carrier.temperatureK(enthalpy));
    if (loss === 0) break;
    const nudge = -Math.sign(loss) * 10;
    const slope = (lossWPerM(carrier.temperatureK(enthalpy + nudge)) - loss) / nudge;
    const decayPerM = Math.max(slope, 1e-12) / flowKgPerS;
    const fallPerM = loss / flowKgPerS;
    let stepM = Math.min(leftM, lengthM / STEPS);
    let next = enthalpy + (fallPerM * Math.expm1(-decayPerM * stepM)) / decayPerM;
    // The loss has a kink where condensing begins or ends, so a step stops there.
    const edges = loss > 0 ? [vapourJPerKg, liquidJPerKg] : [liquidJPerKg, vapourJPerKg];
    const edge = edges.find((each) => (each - enthalpy) * (each - next) < 0);
    if (edge !== undefined) {
      stepM = -Math.log1p(((edge - enthalpy) * decayPerM) / fallPerM) / decayPerM;
      next = edge;
    }
    enthalpy = next;
    leftM -= stepM;
  }
  return enthalpy;
}

/**
 * The time in seconds for a standing pipe to cool between two temperatures: ∫ C·dT/q(T), with C in J/(m·K).
 * Infinity if it never gets there.
 */
export function coolingTimeS(
  capacityJPerMK: number,
  fromK: number,
  toK: number,
  lossWPerM: (fluidK: number) => number,
): number {
  let lower = lossWPerM(toK);
  if (!(lower > 0)) return Number.POSITIVE_INFINITY;
  const stepK = (fromK - toK) / 16;
  let timeS = 0;
  for (let step = 1; step <= 16; step++) {
    const upper = lossWPerM(toK + step * stepK);
    const logMean = upper > lower * (1 + 1e-9) ? (upper - lower) / Math.log(upper / lower) : lower;
    timeS += (capacityJPerMK * stepK) / logMean;
    lower = upper;
  }
  return timeS;
}
