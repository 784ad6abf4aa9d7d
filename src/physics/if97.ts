import { BOUNDARY_23, REGION_1, REGION_2_IDEAL, REGION_2_RESIDUAL, REGION_4, type Term } from './if97-coefficients.js';

const GAS_CONSTANT = 461.526;
export const CRITICAL_PRESSURE_PA = 22.064e6;
export const MIN_SATURATION_PRESSURE_PA = 611.213;
/** Above this temperature the saturation line runs through region 3. */
export const REGION_1_MAX_K = 623.15;

export interface PhaseProperties {
  enthalpyJPerKg: number;
  volumeM3PerKg: number;
  entropyJPerKgK: number;
  heatCapacityJPerKgK: number;
}

/** A series Σ n·x^I·y^J with its derivatives. */
interface Series {
  value: number;
  byX: number;
  byY: number;
  byYY: number;
}

/** Several times faster than `**`, and every sample of every stream comes through here. */
function integerPower(base: number, exponent: number): number {
  let result = 1;
  let factor = base;
  for (let rest = Math.abs(exponent); rest > 0; rest >>= 1) {
    if (rest & 1) result *= factor;
    factor *= factor;
  }
  return exponent < 0 ? 1 / result : result;
}

function series(terms: readonly Term[], x: number, y: number): Series {
  let value = 0;
  let byX = 0;
  let byY = 0;
  let byYY = 0;
  for (const term of terms) {
    const i = term[0];
    const j = term[1];
    const part = term[2] * integerPower(x, i) * integerPower(y, j);
    value += part;
    byX += i * part;
    byY += j * part;
    byYY += j * (j - 1) * part;
  }
  return { value, byX: byX / x, byY: byY / y, byYY: byYY / (y * y) };
}

/** Properties from the dimensionless Gibbs energy γ(π, τ). IF97 Tables 3 and 12. */
function fromGibbs(gibbs: Series, pi: number, tau: number, pressurePa: number, temperatureK: number): PhaseProperties {
  return {
    enthalpyJPerKg: GAS_CONSTANT * temperatureK * tau * gibbs.byY,
    volumeM3PerKg: (GAS_CONSTANT * temperatureK * pi * gibbs.byX) / pressurePa,
    entropyJPerKgK: GAS_CONSTANT * (tau * gibbs.byY - gibbs.value),
    heatCapacityJPerKgK: -GAS_CONSTANT * tau * tau * gibbs.byYY,
  };
}

/** Liquid water, 273.15 to 623.15 K, from saturation to 100 MPa. IF97 eq. 7. The caller checks the range. */
export function region1(pressurePa: number, temperatureK: number): PhaseProperties {
  const pi = pressurePa / 16.53e6;
  const tau = 1386 / temperatureK;
  const gibbs = series(REGION_1, 7.1 - pi, tau - 1.222);
  gibbs.byX = -gibbs.byX;
  return fromGibbs(gibbs, pi, tau, pressurePa, temperatureK);
}

/** Vapour up to 1073.15 K and 100 MPa, short of region 3. IF97 eqs. 15 to 17. The caller checks the range. */
export function region2(pressurePa: number, temperatureK: number): PhaseProperties {
  const pi = pressurePa / 1e6;
  const tau = 540 / temperatureK;
  const ideal = series(REGION_2_IDEAL, 1, tau);
  const gibbs = series(REGION_2_RESIDUAL, pi, tau - 0.5);
  gibbs.value += Math.log(pi) + ideal.value;
  gibbs.byX += 1 / pi;
  gibbs.byY += ideal.byY;
  gibbs.byYY += ideal.byYY;
  return fromGibbs(gibbs, pi, tau, pressurePa, temperatureK);
}

const [N1, N2, N3, N4, N5, N6, N7, N8, N9, N10] = REGION_4;

/** 273.15 to 647.096 K. IF97 eq. 30. */
export function saturationPressurePa(temperatureK: number): number {
  const theta = temperatureK + N9 / (temperatureK - N10);
  const a = theta * theta + N1 * theta + N2;
  const b = N3 * theta * theta + N4 * theta + N5;
  const c = N6 * theta * theta + N7 * theta + N8;
  return 1e6 * ((2 * c) / (-b + Math.sqrt(b * b - 4 * a * c))) ** 4;
}

/** 611.213 Pa to 22.064 MPa. IF97 eq. 31. */
export function saturationTemperatureK(pressurePa: number): number {
  const beta = Math.sqrt(Math.sqrt(pressurePa / 1e6));
  const e = beta * beta + N3 * beta + N6;
  const f = N1 * beta * beta + N4 * beta + N7;
  const g = N2 * beta * beta + N5 * beta + N8;
  const d = (2 * g) / (-f - Math.sqrt(f * f - 4 * e * g));
  return (N10 + d - Math.sqrt((N10 + d) ** 2 - 4 * (N9 + N10 * d))) / 2;
}

/** The pressure above which region 2 gives way to region 3, from 623.15 to 863.15 K. IF97 eq. 5. */
export function boundary23PressurePa(temperatureK: number): number {
  const [n1, n2, n3] = BOUNDARY_23;
  return 1e6 * (n1 + n2 * temperatureK + n3 * temperatureK * temperatureK);
}
