export const ZERO_CELSIUS_K = 273.15;
export const STANDARD_ATMOSPHERE_PA = 101_325;
export const STANDARD_GRAVITY = 9.80665;

/** Kelvin from degrees Celsius. */
export function celsius(degrees: number): number {
  return degrees + ZERO_CELSIUS_K;
}

export function toCelsius(kelvin: number): number {
  return kelvin - ZERO_CELSIUS_K;
}
