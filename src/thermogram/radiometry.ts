/**
 * From a camera's raw signal to a surface's temperature. The signal is the sum of what the surface emits and reflects,
 * what the air adds, and what a window in front of the lens adds:
 *
 *   raw = w·τ·(ε·S(T) + (1 − ε)·S(T_reflected)) + w·(1 − τ)·S(T_air) + (1 − w)·S(T_window)
 *
 * τ is taken over the whole distance at once, which reproduces FLIR Tools. Thermimage and flirpy take it over two halves.
 */
import { toCelsius } from '../physics/constants.js';

/** The factory's calibration: S(T) = R1 / (R2·(exp(B/T) − F)) − O, and the air's transmission in the camera's band. */
export interface Calibration {
  r1: number;
  r2: number;
  b: number;
  f: number;
  o: number;
  alpha1: number;
  alpha2: number;
  beta1: number;
  beta2: number;
  x: number;
}

/** What the thermographer sets in the camera. */
export interface CameraSettings {
  emissivity: number;
  reflectedK: number;
  distanceM: number;
  airK: number;
  /** Relative, 0 to 1. */
  humidity: number;
  windowK: number;
  windowTransmission: number;
}

export function blackBodySignal({ r1, r2, b, f, o }: Calibration, temperatureK: number): number {
  return r1 / (r2 * (Math.exp(b / temperatureK) - f)) - o;
}

/** NaN for a signal that no temperature gives. */
export function blackBodyTemperature({ r1, r2, b, f, o }: Calibration, signal: number): number {
  const temperatureK = b / Math.log(r1 / (r2 * (signal + o)) + f);
  return signal + o > 0 && temperatureK > 0 && Number.isFinite(temperatureK) ? temperatureK : Number.NaN;
}

/** τ = X·exp(−√d·(α1 + β1·√h)) + (1 − X)·exp(−√d·(α2 + β2·√h)), with h the water in the air in g/m³. */
export function airTransmission({ alpha1, alpha2, beta1, beta2, x }: Calibration, conditions: CameraSettings): number {
  const t = toCelsius(conditions.airK);
  const water = conditions.humidity * Math.exp(1.5587 + 0.06939 * t - 0.00027816 * t ** 2 + 6.8455e-7 * t ** 3);
  const through = (alpha: number, beta: number): number =>
    Math.exp(-Math.sqrt(conditions.distanceM) * (alpha + beta * Math.sqrt(water)));
  return x * through(alpha1, beta1) + (1 - x) * through(alpha2, beta2);
}

/** Gives, for a raw value, the signal as it leaves the surface: emitted and reflected together. */
export function leavingSignal(calibration: Calibration, conditions: CameraSettings): (raw: number) => number {
  const w = conditions.windowTransmission;
  const tau = airTransmission(calibration, conditions);
  const added =
    (1 - w) * blackBodySignal(calibration, conditions.windowK) +
    w * (1 - tau) * blackBodySignal(calibration, conditions.airK);
  return (raw) => (raw - added) / (w * tau);
}

/** NaN where less radiation arrives than the reflection alone would give, as from a clear sky. */
export function temperaturesOf(raw: Uint16Array, calibration: Calibration, conditions: CameraSettings): Float64Array {
  const leaving = leavingSignal(calibration, conditions);
  const reflected = (1 - conditions.emissivity) * blackBodySignal(calibration, conditions.reflectedK);
  const temperaturesK = new Float64Array(raw.length);
  for (let index = 0; index < raw.length; index++) {
    const emitted = (leaving(raw[index] as number) - reflected) / conditions.emissivity;
    temperaturesK[index] = blackBodyTemperature(calibration, emitted);
  }
  return temperaturesK;
}
