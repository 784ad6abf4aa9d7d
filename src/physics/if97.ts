import { ZERO_CELSIUS_K } from './constants.js';
import { BOUNDARY_23, REGION_1, REGION_2_IDEAL, REGION_2_RESIDUAL, REGION_4, type Term } from './if97-coefficients.js';

const GAS_CONSTANT = 461.526;
export const CRITICAL_PRESSURE_PA = 22.064e6;
const CRITICAL_TEMPERATURE_K = 647.096;
/** At 0 °C. */
export const MIN_SATURATION_PRESSURE_PA = 611.212677;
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

/** Every sample of every stream needs one, and `**` is far slower than a table of powers. Its terms are sorted by I. */
class Polynomial {
  readonly #i: Int32Array;
  readonly #j: Int32Array;
  readonly #n: Float64Array;
  /** The place of y⁰ in the table. */
  readonly #zero: number;
  readonly #ofY: Float64Array;

  constructor(terms: readonly Term[]) {
    this.#i = Int32Array.from(terms, (term) => term[0]);
    this.#j = Int32Array.from(terms, (term) => term[1]);
    this.#n = Float64Array.from(terms, (term) => term[2]);
    this.#zero = Math.max(0 - Math.min(...this.#j), 0);
    this.#ofY = new Float64Array(this.#zero + Math.max(...this.#j) + 1);
  }

  at(x: number, y: number): Series {
    const is = this.#i;
    const js = this.#j;
    const ns = this.#n;
    const zero = this.#zero;
    const ofY = this.#ofY;
    const perY = 1 / y;
    for (let at = zero, power = 1; at < ofY.length; at++, power *= y) ofY[at] = power;
    for (let at = zero - 1, power = perY; at >= 0; at--, power *= perY) ofY[at] = power;
    let value = 0;
    let byX = 0;
    let byY = 0;
    let byYY = 0;
    for (let term = 0, reached = 0, ofX = 1; term < ns.length; term++) {
      const i = is[term] as number;
      const j = js[term] as number;
      for (; reached < i; reached++) ofX *= x;
      const part = (ns[term] as number) * ofX * (ofY[zero + j] as number);
      value += part;
      byX += i * part;
      byY += j * part;
      byYY += j * j * part;
    }
    return { value, byX: byX / x, byY: byY * perY, byYY: (byYY - byY) * perY * perY };
  }
}

const LIQUID = new Polynomial(REGION_1);
const IDEAL_GAS = new Polynomial(REGION_2_IDEAL);
const RESIDUAL = new Polynomial(REGION_2_RESIDUAL);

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
  const gibbs = LIQUID.at(7.1 - pi, tau - 1.222);
  gibbs.byX = -gibbs.byX;
  return fromGibbs(gibbs, pi, tau, pressurePa, temperatureK);
}

/** Vapour up to 1073.15 K and 100 MPa, short of region 3. IF97 eqs. 15 to 17. The caller checks the range. */
export function region2(pressurePa: number, temperatureK: number): PhaseProperties {
  const pi = pressurePa / 1e6;
  const tau = 540 / temperatureK;
  const ideal = IDEAL_GAS.at(1, tau);
  const gibbs = RESIDUAL.at(pi, tau - 0.5);
  gibbs.value += Math.log(pi) + ideal.value;
  gibbs.byX += 1 / pi;
  gibbs.byY += ideal.byY;
  gibbs.byYY += ideal.byYY;
  return fromGibbs(gibbs, pi, tau, pressurePa, temperatureK);
}

const [N1, N2, N3, N4, N5, N6, N7, N8, N9, N10] = REGION_4;

/** 273.15 to 647.096 K. IF97 eq. 30. NaN outside, where the equation would give plausible pressures again. */
export function saturationPressurePa(temperatureK: number): number {
  if (temperatureK < ZERO_CELSIUS_K - 1e-9 || temperatureK > CRITICAL_TEMPERATURE_K) return Number.NaN;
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
