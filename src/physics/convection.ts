import { airAt } from './air.js';
import { STANDARD_GRAVITY, toCelsius } from './constants.js';
import { radiationCoefficient } from './radiation.js';

/** Nu = c·Re^m·εψ, valid between reMin and reMax where they are known. */
export interface PowerLaw {
  name: 'kostov' | 'power-law';
  c: number;
  m: number;
  reMin?: number;
  reMax?: number;
}

export type Correlation =
  PowerLaw | { name: 'iso-12241' | 'churchill' | 'ciobanca' } | { name: 'astm-c680'; shapeFactor: number };

/** Kostov et al. (2022), eq. 17. */
export const KOSTOV: PowerLaw = { name: 'kostov', c: 0.23, m: 0.56, reMin: 1.7e4, reMax: 46e4 };

/** A horizontal cylinder in air. */
export interface Exposure {
  diameterM: number;
  airK: number;
  windMPerS: number;
  /** εψ. */
  windAngleFactor: number;
  atmospherePa?: number;
  /** Only `ciobanca` reads these two: its jacket formula includes radiation, and bare pipe has formulas of its own. */
  emissivity?: number;
  bare?: boolean;
}

export interface Convection {
  coefficientWPerM2K: number;
  regime: 'forced' | 'free';
  /** Whether the correlation was used outside the range that its source gives. */
  outOfRange: boolean;
}

/** Convection by surface temperature. What the surface doesn't change is worked out once, for the solver's sake. */
export type ConvectionCurve = (surfaceK: number) => Convection;

/** Taking the larger of the two keeps the coefficient continuous as the wind dies. */
function larger(forced: number, free: number, forcedOutOfRange = false, freeOutOfRange = false): Convection {
  return forced > free
    ? { coefficientWPerM2K: forced, regime: 'forced', outOfRange: forcedOutOfRange }
    : { coefficientWPerM2K: free, regime: 'free', outOfRange: freeOutOfRange };
}

/** Free convection, α = 1.16·(ΔT/D)^0.25 in W/(m²·K). Kostov et al. (2022), eq. 4. */
export function freeConvection(differenceK: number, diameterM: number): number {
  return 1.16 * Math.sqrt(Math.sqrt(Math.abs(differenceK) / diameterM));
}

/** Nu = c·Re^m·εψ with air properties at the air temperature. Kostov et al. (2022), eq. 5. */
function powerLaw(law: PowerLaw, at: Exposure): ConvectionCurve {
  const { diameterM, airK } = at;
  const air = airAt(airK, at.atmospherePa);
  const reynolds = (at.windMPerS * diameterM) / air.kinematicViscosityM2PerS;
  const forced = (law.c * reynolds ** law.m * at.windAngleFactor * air.conductivityWPerMK) / diameterM;
  const outside = reynolds < (law.reMin ?? 0) || reynolds > (law.reMax ?? Number.POSITIVE_INFINITY);
  return (surfaceK) => larger(forced, freeConvection(surfaceK - airK, diameterM), outside);
}

/**
 * Pipes outdoors: α = 8.9·v^0.9/D^0.1 when v·D > 0.00855 m²/s, else 0.0081/D + 3.14·√(v/D).
 * The standard gives them for temperature differences below 100 K. EN ISO 12241:1998.
 */
function iso12241({ windMPerS: v, diameterM: d, airK, windAngleFactor }: Exposure): ConvectionCurve {
  const crossFlow = v * d > 0.00855 ? (8.9 * v ** 0.9) / d ** 0.1 : 0.0081 / d + 3.14 * Math.sqrt(v / d);
  return (surfaceK) => {
    const outside = Math.abs(surfaceK - airK) > 100;
    return larger(crossFlow * windAngleFactor, freeConvection(surfaceK - airK, d), outside, outside);
  };
}

/** α = 2.8634·C·D^−0.2·T_film^−0.181·ΔT^0.266·√(1 + 2.8566·v), with D capped at 0.6096 m. ASTM C680-89 in SI. */
function astmC680(shapeFactor: number, { diameterM, airK, windMPerS, windAngleFactor }: Exposure): ConvectionCurve {
  const size = 2.8634 * shapeFactor * Math.min(diameterM, 0.6096) ** -0.2;
  const wind = Math.sqrt(1 + 2.8566 * windMPerS) * windAngleFactor;
  return (surfaceK) => {
    const calm = size * ((surfaceK + airK) / 2) ** -0.181 * Math.abs(surfaceK - airK) ** 0.266;
    return larger(calm * wind, calm);
  };
}

/** Churchill and Bernstein (1977) for Re·Pr ≥ 0.2 and Churchill and Chu (1975) for Ra ≤ 10¹², at film temperature. */
function churchill(at: Exposure): ConvectionCurve {
  return (surfaceK) => {
    const filmK = (surfaceK + at.airK) / 2;
    const { kinematicViscosityM2PerS: viscosity, conductivityWPerMK, prandtl } = airAt(filmK, at.atmospherePa);
    const reynolds = (at.windMPerS * at.diameterM) / viscosity;
    const laminar = (0.62 * Math.sqrt(reynolds) * Math.cbrt(prandtl)) / (1 + (0.4 / prandtl) ** (2 / 3)) ** 0.25;
    const forced = 0.3 + laminar * (1 + (reynolds / 282_000) ** (5 / 8)) ** 0.8;
    const grashof = (STANDARD_GRAVITY * Math.abs(surfaceK - at.airK) * at.diameterM ** 3) / (filmK * viscosity ** 2);
    const rayleigh = grashof * prandtl;
    const free = (0.6 + (0.387 * rayleigh ** (1 / 6)) / (1 + (0.559 / prandtl) ** (9 / 16)) ** (8 / 27)) ** 2;
    const scale = conductivityWPerMK / at.diameterM;
    return larger(forced * at.windAngleFactor * scale, free * scale, reynolds * prandtl < 0.2, rayleigh > 1e12);
  };
}

/**
 * Ciobanca et al. Bare pipe: α = 1.86·ΔT^0.24 (eq. 8) or 0.107·Pe^0.75·λ/D (eq. 9).
 * Jackets: α = 9.28 + 0.046·t_s + 6.96·√v (eq. 14), which includes radiation, so that is taken out here.
 * The paper applies them to district heating, with surfaces up to 125 °C.
 */
function ciobanca(at: Exposure): ConvectionCurve {
  const air = airAt(at.airK, at.atmospherePa);
  const peclet = (at.windMPerS * at.diameterM * air.prandtl) / air.kinematicViscosityM2PerS;
  const crossFlow = at.bare
    ? (0.107 * peclet ** 0.75 * air.conductivityWPerMK) / at.diameterM
    : 6.96 * Math.sqrt(at.windMPerS);
  const wind = crossFlow * at.windAngleFactor;
  return (surfaceK) => {
    const surfaceC = toCelsius(surfaceK);
    const outside = surfaceC > 125 + 1e-9;
    if (at.bare) return larger(wind, 1.86 * Math.abs(surfaceK - at.airK) ** 0.24, outside, outside);
    const calm = 9.28 + 0.046 * surfaceC - radiationCoefficient(at.emissivity ?? 0, surfaceK, at.airK);
    return larger(calm + wind, Math.max(calm, 0), outside, outside);
  };
}

export function convectionCurve(correlation: Correlation, at: Exposure): ConvectionCurve {
  switch (correlation.name) {
    case 'kostov':
    case 'power-law':
      return powerLaw(correlation, at);
    case 'iso-12241':
      return iso12241(at);
    case 'astm-c680':
      return astmC680(correlation.shapeFactor, at);
    case 'churchill':
      return churchill(at);
    case 'ciobanca':
      return ciobanca(at);
  }
}

/** The convective coefficient α_k of a horizontal pipe in air. */
export function convection(correlation: Correlation, at: Exposure & { surfaceK: number }): Convection {
  return convectionCurve(correlation, at)(at.surfaceK);
}
