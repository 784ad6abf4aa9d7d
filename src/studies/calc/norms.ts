/** The papers' tables of permitted losses and least thicknesses. */
import { toCelsius } from '../../physics/constants.js';
import { nearestDn } from '../../plant/catalogue/nominal-sizes.js';

/** Outside diameter in mm, and W/m at 50 and at 100 °C. SP 61.13330.2012, as in Table 1 of Krashchenko et al. */
const NORMS: readonly (readonly [diameterMm: number, at50: number, at100: number])[] = [
  [22, 6, 14],
  [28, 7, 16],
  [35, 8, 18],
  [48, 9, 21],
  [60, 10, 23],
  [76, 12, 26],
  [89, 13, 28],
  [110, 14, 31],
  [133, 16, 35],
  [160, 18, 38],
  [219, 22, 46],
  [273, 26, 53],
  [325, 29, 60],
  [377, 33, 66],
  [426, 36, 72],
  [473, 39, 78],
  [530, 43, 84],
  [630, 49, 96],
  [720, 55, 107],
  [820, 61, 118],
  [920, 67, 130],
  [1020, 74, 141],
];

export const NORM_RANGE = 'pipes of 22 to 1020 mm at 50 to 100 °C, indoors, in use for over 5000 hours a year';

/** The permitted loss in W/m, linear between the table's diameters and temperatures. Null outside them. */
export function normLossWPerM(pipeDiameterM: number, fluidK: number): number | null {
  const writtenMm = Math.round(pipeDiameterM * 1e6) / 1e3;
  // DN 15 is the table's first row, though its pipe is 21.3 mm by EN 10220.
  const diameterMm = writtenMm >= 21 ? Math.max(writtenMm, 22) : writtenMm;
  const warmth = (toCelsius(fluidK) - 50) / 50;
  const below = NORMS.findLast(([mm]) => mm <= diameterMm);
  const above = NORMS.find(([mm]) => mm >= diameterMm);
  if (!below || !above || warmth < -1e-9 || warmth > 1 + 1e-9) return null;
  const at = ([, at50, at100]: (typeof NORMS)[number]): number => at50 + warmth * (at100 - at50);
  const share = above === below ? 0 : (diameterMm - below[0]) / (above[0] - below[0]);
  return at(below) + share * (at(above) - at(below));
}

/** The conductivity for which Ciobanca's least thicknesses are stated. */
export const MINIMUM_CONDUCTIVITY_W_PER_MK = 0.035;

/** Ciobanca et al., Table 1. */
export function minimumThicknessM(pipeDiameterM: number): number {
  const dn = nearestDn(pipeDiameterM);
  if (dn < 20) return 0.02;
  return dn < 40 ? 0.03 : Math.min(dn, 100) / 1000;
}
