/** A plant's section as it was seen, set against its own standard. */

import { sumOf } from '../base/statistics.js';
import type { Correlation } from '../physics/convection.js';
import { isInWind } from '../physics/laying.js';
import { lossPerMetreW, surfaceLoss } from '../physics/section.js';
import { uncertaintiesFor } from '../physics/uncertainty.js';
import type { Line, Plant, Section } from '../plant/plant.js';
import type { Operation } from '../plant/retrofit/operation.js';
import { type Assessment, assess } from './assessment.js';
import type { Observation, Placed } from './observation.js';
import { type ToStandard, toStandard } from './standard.js';

/** The correlation that a line uses. */
export interface InUse {
  correlation: Correlation;
  /** The relative standard uncertainty of its coefficient. Null when it has not been fitted to the site. */
  fitUncertainty: number | null;
}

export interface SectionState extends Placed, InUse {
  seen: Observation;
  assessment: Assessment;
  /** Or the reason why it is unknown. */
  toStandard: ToStandard | string;
}

/** A section's own setting, else its line's, else the plant's. */
export function settingOf<Key extends 'standard' | 'cost'>(
  plant: Plant,
  { line, section }: Placed,
  key: Key,
): Plant['retrofit'][Key] {
  return (section.retrofit?.[key] ?? line.retrofit?.[key] ?? plant.retrofit[key]) as Plant['retrofit'][Key];
}

/** The times of running and the fluid's temperature each come from the nearest place that states them. */
export function operationOf(plant: Plant, { line, section }: { line: Line; section: Section | undefined }): Operation {
  const stated = [section?.retrofit, line.retrofit, plant.retrofit].flatMap((each) => each?.operation ?? []);
  const { hours, season, heatingBelowK } = stated.find((each) => each.hours ?? each.season ?? each.heatingBelowK) ?? {};
  const { fluidK, heatingCurve } = stated.find((each) => each.fluidK ?? each.heatingCurve) ?? {};
  return { hours, season, heatingBelowK, fluidK, heatingCurve };
}

/** The fluid temperature by which a row of a standard or of the costs is chosen. */
export function designFluidK(plant: Plant, placed: Placed, seen: Observation): number {
  const { fluidK, heatingCurve } = operationOf(plant, placed);
  return heatingCurve ? Math.max(...heatingCurve.map((point) => point.fluidK)) : (fluidK ?? seen.fluidK);
}

export function sectionState(plant: Plant, placed: Placed, seen: Observation, inUse: InUse): SectionState {
  const { section } = placed;
  const { correlation } = inUse;
  const standards = settingOf(plant, placed, 'standard');
  const standard = toStandard(section, standards, designFluidK(plant, placed, seen), correlation, seen.around);
  const stated = { ...plant.surveys.uncertainty, surfaceTemperature: seen.surfaceUncertaintyK };
  const uncertainties = isInWind(section)
    ? uncertaintiesFor(section, stated, inUse.fitUncertainty ?? 0)
    : uncertaintiesFor(section, { ...stated, windSpeed: 0 });
  const assessment = assess({ section, ...seen, correlation }, uncertainties, standard);
  return { ...placed, ...inUse, seen, assessment, toStandard: standard };
}

/** The named correlations differ threefold in wind, which outweighs the whole budget. Empty when all are fitted. */
export function unfittedNote(states: readonly SectionState[]): string[] {
  const unfitted = states.filter((state) => state.fitUncertainty === null && isInWind(state.section));
  const totalW = (correlationOf: (state: SectionState) => Correlation): number =>
    sumOf(unfitted, (state) => {
      const { section, seen } = state;
      return section.lengthM * lossPerMetreW(surfaceLoss(section, seen.surfaceK, seen.around, correlationOf(state)));
    });
  if (unfitted.length === 0) return [];
  const names = [...new Set(unfitted.map(({ correlation }) => correlation.name))];
  const others = (['churchill', 'iso-12241'] as const)
    .filter((name) => names.join() !== name)
    .map(
      (name) =>
        `${(totalW(() => ({ name })) / totalW((state) => state.correlation)).toFixed(2)} times as much with ${name}`,
    );
  const tooGood = unfitted.filter(({ assessment: a }) => a.standard?.basis === 'design' && (a.relativeLoss ?? 1) < 0.9);
  const doubt =
    'Most sections come out better than they were designed, so the correlation probably understates their loss. Fit it to a record, or set "convection".';
  return [
    `The convection correlation (${names.join(', ')}) is the plant file's, not a fit to this site's record, and the ranges leave out its error unless "surveys.uncertainty.convection" is set. The same readings would lose ${others.join(', and ')}.`,
    ...(unfitted.length > 2 && 2 * tooGood.length > unfitted.length ? [doubt] : []),
  ];
}
