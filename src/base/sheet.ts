/** A calculator's results for a reader, in SI until the reader's units are known. */
import { type Dimension, findUnit, fromSi } from './units.js';

export type UnitSystem = 'metric' | 'us';

/** Each measure's dimension, its metric and US units, and the decimals for each. */
const MEASURES = {
  'loss per length': ['loss per length', 'W/m', 1, 'Btu/(h·ft)', 1],
  'heat flux': ['heat flux', 'W/m²', 1, 'Btu/(h·ft²)', 1],
  'heat flow': ['heat flow', 'kW', 2, 'kBtu/h', 2],
  energy: ['energy', 'GJ', 1, 'MMBtu', 1],
  temperature: ['temperature', '°C', 1, '°F', 1],
  'temperature difference': ['temperature difference', 'K', 2, '°F', 2],
  size: ['length', 'mm', 1, 'in', 2],
  length: ['length', 'm', 1, 'ft', 0],
  speed: ['speed', 'm/s', 2, 'ft/s', 1],
  wind: ['speed', 'm/s', 1, 'mph', 1],
  pressure: ['pressure', 'MPa', 5, 'psia', 2],
  'pressure difference': ['pressure difference', 'kPa', 2, 'psi', 3],
  mass: ['mass', 't', 1, 'klb', 1],
  'mass flow': ['mass flow', 'kg/h', 1, 'lb/h', 1],
  hours: ['duration', 'h', 1, 'h', 1],
  share: ['share', '%', 1, '%', 1],
  coefficient: ['heat transfer coefficient', 'W/(m²·K)', 2, 'Btu/(h·ft²·°F)', 2],
  conductivity: ['conductivity', 'W/(m·K)', 4, 'Btu·in/(h·ft²·°F)', 3],
  resistance: ['resistance per length', 'm·K/W', 3, 'h·ft·°F/Btu', 3],
  density: ['density', 'kg/m³', 4, 'lb/ft³', 5],
  'specific energy': ['specific energy', 'kJ/kg', 2, 'Btu/lb', 2],
  'specific heat': ['specific heat', 'kJ/(kg·K)', 4, 'Btu/(lb·°F)', 4],
} as const satisfies Record<string, readonly [Dimension, string, number, string, number]>;

/** A physical measure, or a plain number with its own unit, such as money or years. */
export type Measure = keyof typeof MEASURES | { unit: string; digits: number; us?: { unit: string; factor: number } };

export type Cell = number | string | null;
export type Figure = readonly [label: string, value: Cell, measure?: Measure];

export interface Table {
  columns: readonly (readonly [label: string, measure?: Measure])[];
  rows: readonly (readonly Cell[])[];
}

export interface Sheet {
  title: string;
  figures: readonly Figure[];
  tables: readonly Table[];
  /** The correlation and what was assumed. */
  notes: readonly string[];
  warnings: readonly string[];
}

export interface Shown {
  unit: string;
  digits: number;
  convert: (si: number) => number;
}

export function shownAs(measure: Measure | undefined, system: UnitSystem): Shown {
  if (typeof measure !== 'string') {
    const { unit = '', digits = 0 } = measure ?? {};
    const us = system === 'us' ? measure?.us : undefined;
    return { unit: us?.unit ?? unit, digits, convert: (value) => value * (us?.factor ?? 1) };
  }
  const [dimension, metric, metricDigits, us, usDigits] = MEASURES[measure];
  const symbol = system === 'us' ? us : metric;
  const unit = findUnit(symbol, [dimension]);
  if (!unit) throw new Error(`${symbol} is not a unit of ${dimension}.`);
  return { unit: symbol, digits: system === 'us' ? usDigits : metricDigits, convert: (si) => fromSi(si, unit) };
}
