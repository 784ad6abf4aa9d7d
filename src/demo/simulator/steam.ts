/** What happens to steam in a section, and where two flows meet. */
import { region1, region2, saturationTemperatureK } from '../../physics/if97.js';

export interface Steam {
  flowKgPerS: number;
  pressurePa: number;
  temperatureK: number;
  enthalpyJPerKg: number;
}

export const NO_STEAM: Steam = { flowKgPerS: 0, pressurePa: 101_325, temperatureK: 293, enthalpyJPerKg: 0 };

export function heatW({ flowKgPerS, enthalpyJPerKg }: Steam): number {
  return flowKgPerS * enthalpyJPerKg;
}

export function withFlow({ pressurePa, temperatureK, enthalpyJPerKg }: Steam, flowKgPerS: number): Steam {
  return { flowKgPerS, pressurePa, temperatureK, enthalpyJPerKg };
}

/** Below the boiling point, as in a line that is shut, the enthalpy is that of saturated vapour. */
export function vapour(flowKgPerS: number, pressurePa: number, temperatureK: number): Steam {
  const { enthalpyJPerKg } = region2(pressurePa, Math.max(temperatureK, saturationTemperatureK(pressurePa)));
  return { flowKgPerS, pressurePa, temperatureK, enthalpyJPerKg };
}

export function densityOf(pressurePa: number, temperatureK: number): number {
  return 1 / region2(pressurePa, Math.max(temperatureK, saturationTemperatureK(pressurePa))).volumeM3PerKg;
}

/** At the pressure of `main`. */
export function mixed(main: Steam, other: Steam): Steam {
  if (other.flowKgPerS <= 0) return main;
  const { pressurePa } = main;
  const flowKgPerS = main.flowKgPerS + other.flowKgPerS;
  const enthalpyJPerKg = (heatW(main) + heatW(other)) / flowKgPerS;
  const boilingK = saturationTemperatureK(pressurePa);
  let temperatureK = Math.max(main.temperatureK, boilingK);
  for (let pass = 0; pass < 2; pass++) {
    const near = region2(pressurePa, temperatureK);
    temperatureK = Math.max(temperatureK + (enthalpyJPerKg - near.enthalpyJPerKg) / near.heatCapacityJPerKgK, boilingK);
  }
  return { flowKgPerS, pressurePa, temperatureK, enthalpyJPerKg };
}

/** A section over one step. `steelWPerK` is its steel's heat capacity over the step's length. */
export interface Passage {
  lossW: number;
  steelWPerK: number;
  beforeK: number;
  outletPa: number;
}

/** The steel takes the outlet's temperature. Traps drain what condenses, so the outlet's flow can be less. */
export function through(inlet: Steam, { lossW, steelWPerK, beforeK, outletPa: pressurePa }: Passage): Steam {
  const { flowKgPerS, enthalpyJPerKg } = inlet;
  if (flowKgPerS <= 0) return { flowKgPerS: 0, pressurePa, temperatureK: beforeK - lossW / steelWPerK, enthalpyJPerKg };
  const boilingK = saturationTemperatureK(pressurePa);
  const nearK = Math.max(beforeK, boilingK);
  const near = region2(pressurePa, nearK);
  const surplusW = flowKgPerS * (enthalpyJPerKg - near.enthalpyJPerKg) - lossW - steelWPerK * (nearK - beforeK);
  const riseK = surplusW / (flowKgPerS * near.heatCapacityJPerKgK + steelWPerK);
  if (nearK + riseK >= boilingK) {
    const outletJPerKg = near.enthalpyJPerKg + near.heatCapacityJPerKgK * riseK;
    return { flowKgPerS, pressurePa, temperatureK: nearK + riseK, enthalpyJPerKg: outletJPerKg };
  }
  const saturated = region2(pressurePa, boilingK).enthalpyJPerKg;
  const latent = saturated - condensateJPerKg(pressurePa);
  const condensed = (lossW + steelWPerK * (boilingK - beforeK) - flowKgPerS * (enthalpyJPerKg - saturated)) / latent;
  const stillColdK = (Math.max(condensed - flowKgPerS, 0) * latent) / steelWPerK;
  return {
    flowKgPerS: Math.max(flowKgPerS - condensed, 0),
    pressurePa,
    temperatureK: boilingK - stillColdK,
    enthalpyJPerKg: saturated,
  };
}

export function condensateJPerKg(pressurePa: number): number {
  return region1(pressurePa, saturationTemperatureK(pressurePa)).enthalpyJPerKg;
}
