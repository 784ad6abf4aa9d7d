import { toCelsius } from './constants.js';

const DENSITY_KG_PER_M3 = 7850;

/** Heat that a metre of carbon-steel pipe stores per kelvin, with the specific heat of EN 1993-1-2 (20 to 600 °C). */
export function wallHeatCapacityJPerMK(pipeDiameterM: number, wallThicknessM: number, temperatureK: number): number {
  const t = Math.min(Math.max(toCelsius(temperatureK), 20), 600);
  const specificHeat = 425 + 0.773 * t - 1.69e-3 * t * t + 2.22e-6 * t ** 3;
  return Math.PI * (pipeDiameterM - wallThicknessM) * wallThicknessM * DENSITY_KG_PER_M3 * specificHeat;
}
