/** A survey's uncertainty budget, in words. */
import type { BudgetInput, Contribution } from '../physics/uncertainty.js';

/** Each input for a reader: its name, the unit of its uncertainty, and how many of those make the SI unit. */
const INPUT_LABELS: Record<BudgetInput, readonly [label: string, unit: string, perSi: number]> = {
  localLossFactor: ['Local loss factor γ', '', 1],
  jacketDiameter: ['Jacket diameter', 'mm', 1000],
  emissivity: ['Emissivity', '', 1],
  windSpeed: ['Wind speed', 'm/s', 1],
  surfaceTemperature: ['Surface temperature', 'K', 1],
  airTemperature: ['Air temperature', 'K', 1],
  radiantTemperature: ['Radiant temperature', 'K', 1],
  convection: ['Convective coefficient', '%', 100],
};

/** An input's name, and its standard uncertainty with its unit. */
export function contributionLabels({ input, standardUncertainty }: Contribution): [name: string, uncertainty: string] {
  const [label, unit, perSi] = INPUT_LABELS[input];
  return [label, `${Number((standardUncertainty * perSi).toPrecision(3))} ${unit}`.trim()];
}
