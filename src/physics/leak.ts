/** The steam that a failed trap, a hole or a plume lets out. The published methods differ, so each result is a range. */
import { celsius } from './constants.js';
import { region2 } from './if97.js';
import { findRoot } from './roots.js';
import { type FluidState, saturatedAt } from './steam.js';

/** FT of UNFCCC AM0017: the share of a full blow that a failed trap passes. */
export const FAILURES = { blowing: 1, leaking: 0.25, cycling: 0.2 } as const;
/** FS of AM0017, which allows for the condensate that shares the orifice. */
export const SERVICES = { process: 0.9, drip: 1.4, tracer: 1.4, none: 2.1 } as const;
export const ORIFICE_METHODS = ['am0017', 'doe', 'napier', 'napier-reduced', 'nozzle'] as const;
/** What MEASUR's leak survey takes for a hole. */
export const DISCHARGE_COEFFICIENT = 0.8748;

export type Failure = keyof typeof FAILURES;
export type TrapService = keyof typeof SERVICES;
export type OrificeMethod = (typeof ORIFICE_METHODS)[number];

export interface Opening {
  diameterM: number;
  steam: FluidState;
  backPressurePa: number;
  /** A hole is `blowing`, and its service is `none`. */
  failure: Failure;
  service: TrapService;
  dischargeCoefficient?: number | undefined;
}

export interface LeakFlow {
  kgPerS: number;
  rangeKgPerS: [low: number, high: number];
}

const PSI = 6894.757293168;
const INCH = 0.0254;
const FOOT = 0.3048;
const POUND_AN_HOUR = 0.45359237 / 3600;

/** In lb/h for each psia and each square inch of D², when the flow is choked. Napier's is A·p/70 lb/s. */
const CHOKED = { doe: 29.45, napier: (3600 * Math.PI) / 4 / 70, 'napier-reduced': 24.24 };

/** κ = −∂ln p/∂ln v at constant entropy. A jet is too quick to condense, so saturated steam expands as a vapour. */
function isentropicExponent({ pressurePa, temperatureK }: FluidState): number {
  const from = region2(pressurePa, temperatureK);
  const toPa = pressurePa * 1.0001;
  const toK = findRoot(
    (atK) => region2(toPa, atK).entropyJPerKgK - from.entropyJPerKgK,
    temperatureK,
    temperatureK + 1,
  );
  return Math.log(1.0001) / Math.log(from.volumeM3PerKg / region2(toPa, toK).volumeM3PerKg);
}

/** Cd·A·√(2ρp·κ/(κ−1)·(r^(2/κ) − r^((κ+1)/κ))), with the pressure ratio r no lower than the critical one. */
function nozzleKgPerS({ diameterM, steam, backPressurePa, dischargeCoefficient }: Opening): number {
  const kappa = isentropicExponent(steam);
  const ratio = Math.max(backPressurePa / steam.pressurePa, (2 / (kappa + 1)) ** (kappa / (kappa - 1)));
  const expansion = (kappa / (kappa - 1)) * (ratio ** (2 / kappa) - ratio ** ((kappa + 1) / kappa));
  const flux = Math.sqrt((2 * steam.pressurePa * expansion) / steam.volumeM3PerKg);
  return (dischargeCoefficient ?? DISCHARGE_COEFFICIENT) * (Math.PI / 4) * diameterM ** 2 * flux;
}

/**
 * AM0017 is FT·FS·22.1·D²·√(p₁² − p₂²) in lb/h, with p₂ at least p₁/2. Napier's forms are for a full, choked blow,
 * and here take AM0017's factors for the failure and the back pressure. All but `nozzle` are stated for saturated
 * steam; superheat lowers them by the root of the density.
 */
export function orificeKgPerS(method: OrificeMethod, opening: Opening): number {
  const { diameterM, steam, backPressurePa, failure, service } = opening;
  if (backPressurePa >= steam.pressurePa) return 0;
  if (method === 'nozzle') return FAILURES[failure] * nozzleKgPerS(opening);
  const ratio = Math.max(backPressurePa / steam.pressurePa, 0.5);
  const factor = method === 'am0017' ? SERVICES[service] * 22.1 : CHOKED[method] / Math.sqrt(0.75);
  const saturated = saturatedAt(steam.pressurePa, 1);
  const thinner = saturated.ok ? Math.sqrt(Math.min(saturated.volumeM3PerKg / steam.volumeM3PerKg, 1)) : 1;
  const poundsAnHour = factor * (diameterM / INCH) ** 2 * (steam.pressurePa / PSI) * Math.sqrt(1 - ratio ** 2);
  return FAILURES[failure] * thinner * poundsAnHour * POUND_AN_HOUR;
}

/** By one method, within the span of them all. */
export function orificeFlow(method: OrificeMethod, opening: Opening): LeakFlow {
  const all = ORIFICE_METHODS.map((each) => orificeKgPerS(each, opening));
  return { kgPerS: orificeKgPerS(method, opening), rangeKgPerS: [Math.min(...all), Math.max(...all)] };
}

/** MEASUR's table in lb/h: by gauge pressure, then by the air's temperature, then by the plume's length. */
const PLUME = {
  psig: [115, 415],
  fahrenheit: [45, 75, 90],
  feet: [0, 3, 6, 9, 12],
  poundsAnHour: [
    [
      [0, 10, 30, 70, 110],
      [0, 30, 170, 420, 650],
      [0, 50, 280, 700, 1100],
    ],
    [
      [0, 20, 50, 130, 220],
      [0, 35, 170, 500, 870],
      [0, 50, 290, 800, 1400],
    ],
  ],
};
/** Our assumption of how well a plume's length can be judged by eye. */
const PLUME_LENGTH_SHARE = 0.25;

export interface Plume {
  lengthM: number;
  gaugePa: number;
  /** Without it, the range spans all the table's temperatures. */
  airK: number | null;
}

const fahrenheit = (kelvin: number): number => 32 + 1.8 * (kelvin - celsius(0));
const within = (steps: readonly number[], x: number): number =>
  Math.min(Math.max(x, Math.min(...steps)), Math.max(...steps));

/** Straight between the steps, and on beyond the last. */
function between(steps: readonly number[], values: readonly number[], x: number): number {
  const at = Math.max(
    steps.slice(0, -1).findLastIndex((step) => step <= x),
    0,
  );
  const [x0 = 0, x1 = 1] = steps.slice(at);
  const [y0 = 0, y1 = 0] = values.slice(at);
  return y0 + ((x - x0) / (x1 - x0)) * (y1 - y0);
}

/** A pressure or a temperature beyond the table is taken at its edge: see `plumeDoubts`. */
export function plumeFlow({ lengthM, gaugePa, airK }: Plume): LeakFlow {
  const at = (share: number, degreesF: number): number => {
    const byPressure = PLUME.poundsAnHour.map((rows) => {
      const byAir = rows.map((row) => between(PLUME.feet, row, (share * lengthM) / FOOT));
      return between(PLUME.fahrenheit, byAir, within(PLUME.fahrenheit, degreesF));
    });
    return POUND_AN_HOUR * between(PLUME.psig, byPressure, within(PLUME.psig, gaugePa / PSI));
  };
  const [cold = 0, usual = cold, warm = cold] = airK === null ? PLUME.fahrenheit : [fahrenheit(airK)];
  return { kgPerS: at(1, usual), rangeKgPerS: [at(1 - PLUME_LENGTH_SHARE, cold), at(1 + PLUME_LENGTH_SHARE, warm)] };
}

/** Where a plume lies outside the table, in sentences. */
export function plumeDoubts({ lengthM, gaugePa, airK }: Plume): string[] {
  const beyond = (steps: readonly number[], x: number): boolean => Math.abs(within(steps, x) - x) > 1e-6;
  const doubts: [boolean, string][] = [
    [airK === null, 'The air temperature is unknown, so the plume is read at 24 °C and its range spans 7 to 32 °C.'],
    [
      airK !== null && beyond(PLUME.fahrenheit, fahrenheit(airK)),
      'The plume table covers air from 7 to 32 °C and is read at its edge. In colder air the leak is smaller than shown, and in warmer air larger.',
    ],
    [beyond(PLUME.psig, gaugePa / PSI), 'The plume table covers 7.9 to 28.6 barg and is read at its edge.'],
    [beyond(PLUME.feet, lengthM / FOOT), 'The plume table ends at 3.7 m and is extended in a straight line.'],
  ];
  return doubts.filter(([applies]) => applies).map(([, sentence]) => sentence);
}
