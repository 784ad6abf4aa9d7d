import { STANDARD_ATMOSPHERE_PA, ZERO_CELSIUS_K } from './constants.js';

export interface AirProperties {
  densityKgPerM3: number;
  conductivityWPerMK: number;
  kinematicViscosityM2PerS: number;
  prandtl: number;
}

/** Sutherland's law, for a property known at 0 °C. */
function sutherland(atZeroCelsius: number, constantK: number, temperatureK: number): number {
  const ratio = temperatureK / ZERO_CELSIUS_K;
  return (atZeroCelsius * ratio * Math.sqrt(ratio) * (ZERO_CELSIUS_K + constantK)) / (temperatureK + constantK);
}

/** Dry air as an ideal gas with Sutherland's viscosity and conductivity. Within 3 % of tables from 250 to 600 K. */
export function airAt(temperatureK: number, pressurePa: number = STANDARD_ATMOSPHERE_PA): AirProperties {
  const densityKgPerM3 = pressurePa / (287.05 * temperatureK);
  const viscosityPaS = sutherland(1.716e-5, 110.4, temperatureK);
  const conductivityWPerMK = sutherland(0.0241, 194, temperatureK);
  const heatCapacityJPerKgK = 1005 + 3.75e-4 * (temperatureK - 250) ** 2;
  return {
    densityKgPerM3,
    conductivityWPerMK,
    kinematicViscosityM2PerS: viscosityPaS / densityKgPerM3,
    prandtl: (viscosityPaS * heatCapacityJPerKgK) / conductivityWPerMK,
  };
}

/** Over water, by the Magnus formula with 17.62 and 243.12 °C; within 0.1 K from −45 to 60 °C. Humidity is 0 to 1. */
export function dewPointK(airK: number, relativeHumidity: number): number {
  const airC = airK - ZERO_CELSIUS_K;
  const magnus = Math.log(relativeHumidity) + (17.62 * airC) / (243.12 + airC);
  return ZERO_CELSIUS_K + (243.12 * magnus) / (17.62 - magnus);
}
