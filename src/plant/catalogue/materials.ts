/** Insulation materials. The figures are generic, for studies; for a design, use the product's data sheet. */
import type { Conductivity } from '../../physics/conduction.js';
import { type ConductivityPoint, conductivityFrom } from '../../physics/conductivity-fit.js';
import { celsius } from '../../physics/constants.js';

export interface Material {
  conductivity: Conductivity;
  /** Service temperatures, where the source gives them. */
  minK?: number;
  maxK?: number;
  /** The source's figures, where λ(T) was fitted to them. Beyond them it is extrapolated. */
  points?: readonly ConductivityPoint[];
  source: string;
}

const TIASA = 'Thermal Insulation Association of Southern Africa, Thermal Insulation Handbook (2001)';
const MEASUR = 'US Department of Energy, MEASUR pipe insulation calculator';
const NIA = 'National Insulation Association, Insulation Materials Specification Guide (2008)';

type Limits = readonly [minC: number | null, maxC: number | null];

function entry(conductivity: Conductivity, [minC, maxC]: Limits, source: string): Material {
  return {
    conductivity,
    minK: minC === null ? undefined : celsius(minC),
    maxK: maxC === null ? undefined : celsius(maxC),
    source,
  };
}

function linear(a0: number, a1: number, limits: Limits, source: string): Material {
  return entry({ a0, a1, a2: 0 }, limits, source);
}

/** `table` gives W/(m·K) by the mean temperature in °C. */
function fitted(table: Record<string, number>, limits: Limits, source: string): Material {
  const points = Object.entries(table)
    .map(([t, lambda]): ConductivityPoint => [Number(t), lambda])
    .sort((a, b) => a[0] - b[0]);
  return { ...entry(conductivityFrom(points), limits, source), points };
}

/** Below 0 °C the source's curve has a hump, which no parabola follows. */
const RIGID_FOAM = { 0: 0.021, 10: 0.023, 50: 0.026, 100: 0.032 };

export const MATERIALS: ReadonlyMap<string, Material> = new Map(
  Object.entries({
    'mineral-wool-shell': linear(0.059, 0.000186, [null, 649], `Ciobanca et al.; limit of ASTM C547 type II in ${NIA}`),
    'mineral-wool-mat': linear(0.051, 0.00016, [null, 649], `Ciobanca et al.; limit of ASTM C553 type VII in ${NIA}`),
    'glass-wool': linear(0.047, 0.00031, [-200, 450], `Ciobanca et al.; limits from ${TIASA}`),
    'rock-wool': fitted(
      { 10: 0.033, 50: 0.037, 100: 0.044, 200: 0.064, 300: 0.088, 400: 0.122 },
      [-200, 649],
      `${TIASA}, 100 kg/m³; upper limit of ASTM C547 type II in ${NIA}`,
    ),
    'glass-fibre': fitted(
      { '-20': 0.028, 10: 0.031, 20: 0.032, 50: 0.035, 100: 0.042 },
      [-200, 450],
      `${TIASA}, 80 kg/m³`,
    ),
    'glass-needle-mat': fitted(
      { 0: 0.035, 50: 0.045, 100: 0.056, 250: 0.073, 350: 0.096, 500: 0.141 },
      [-200, 750],
      `${TIASA}, 130 kg/m³`,
    ),
    'calcium-silicate': fitted(
      { 100: 0.054, 150: 0.058, 200: 0.063, 250: 0.068, 300: 0.074, 350: 0.082 },
      [null, 649],
      `${TIASA}, 240 kg/m³; limit of ASTM C533 type I`,
    ),
    'ceramic-fibre': fitted(
      { 100: 0.041, 300: 0.079, 600: 0.14, 800: 0.22 },
      [null, 1250],
      `${TIASA}, blanket of 96 kg/m³`,
    ),
    'cellular-glass': fitted(
      { 0: 0.0414, 50: 0.05, 100: 0.0594, 150: 0.0692, 200: 0.0827 },
      [-260, 430],
      `${MEASUR}; limits from ${TIASA}`,
    ),
    aerogel: fitted(
      { 0: 0.0199, 100: 0.0232, 200: 0.0278, 300: 0.0349, 400: 0.0464 },
      [null, null],
      `${MEASUR}, flexible blanket`,
    ),
    'polyethylene-foam': fitted({ '-20': 0.033, 0: 0.035, 20: 0.037, 50: 0.04 }, [-50, 105], `${TIASA}, 30 kg/m³`),
    'polyurethane-foam': fitted(RIGID_FOAM, [-180, 110], `${TIASA}, 35 to 50 kg/m³`),
    'polyurethane-preinsulated': linear(0.029, 0, [null, 120], 'EN 253: the most that new foam may conduct at 50 °C'),
    'polyisocyanurate-foam': fitted(RIGID_FOAM, [-180, 140], `${TIASA}, 32 to 50 kg/m³`),
    'nitrile-rubber': fitted({ '-20': 0.033, 0: 0.035, 20: 0.037, 50: 0.04 }, [-40, 116], `${TIASA}, 60 kg/m³`),
    'melamine-foam': fitted(
      { 10: 0.034, 20: 0.035, 40: 0.039, 50: 0.04, 80: 0.046 },
      [null, 150],
      `${TIASA}, 11 kg/m³`,
    ),
  }),
);
