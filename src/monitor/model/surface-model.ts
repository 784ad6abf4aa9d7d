/** Convection + radiation + supports over a line's sections. Kostov et al. (2022), eq. 12. */

import { toCelsius } from '../../physics/constants.js';
import { isInWind } from '../../physics/laying.js';
import { layersBeyondLimits } from '../../physics/pipe.js';
import {
  impliedResistance,
  lossPerMetreW,
  type SectionLoss,
  type SurfaceLoss,
  type Surroundings,
  sectionLoss,
  solveSurface,
  surfaceLoss,
} from '../../physics/section.js';
import type { Line, Plant, Section } from '../../plant/plant.js';
import { fluidProfileK, isCold } from '../windows/fluid-profile.js';
import { signalValue, type WindowInputs } from '../windows/inputs.js';
import type { Basis, SectionWindow } from '../windows/line-window.js';
import { reason } from '../windows/reasons.js';
import type { LineBasis } from './line-basis.js';
import { type SiteWeather, surroundingsOf } from './surroundings.js';

/** All at 95 %. A jacket reading is a spot on a long pipe; aged insulation ran 30 to 40 % above forecast for Kruczek. */
const UNCERTAINTY = {
  jacketDifferenceK: 1.5,
  spotShare: 0.1,
  designShare: 0.4,
  emissivityShare: 0.2,
  supportsShare: 0.15,
  /** Of the soil's conductivity or a room's draughts, which no fit to the wind narrows. */
  shelteredShare: 0.3,
};

/** No insulation mends itself that much. A jacket that is normally near the air's temperature can't be judged. */
export const COLD_JACKET_SHARE = 1 / 3;
const LEAST_DIFFERENCE_K = 3;

export interface Model {
  modelW: number | null;
  modelUncertaintyW: number | null;
  convectiveW: number | null;
  radiativeW: number | null;
  supportsW: number | null;
  baselineW: number | null;
  sections: SectionWindow[];
  /** By section, where they are known. */
  surroundings: (Surroundings | null)[];
  reasons: string[];
}

interface Solved extends SectionLoss {
  basis: Basis;
  surface: SurfaceLoss;
}

interface Setting {
  section: Section;
  around: Surroundings;
  fluidK: number | null;
  basis: LineBasis;
}

export function unknownSection({ id }: Section): SectionWindow {
  return {
    id,
    lossW: null,
    surfaceC: null,
    basis: null,
    baselineW: null,
    resistanceMKPerW: null,
    fluidC: null,
    windAngleFactor: null,
  };
}

/** The mean of the section's jacket sensors, leaving out any that is frozen or reads hotter than the fluid. */
export function jacketReadingK(
  plant: Plant,
  section: Section,
  inputs: WindowInputs,
  fluidK: number | null,
  frozen: readonly string[] = [],
): number | null {
  let sum = 0;
  let count = 0;
  for (const signal of section.surfaceTemperature) {
    const surfaceK = 'tag' in signal && frozen.includes(signal.tag) ? null : signalValue(plant, inputs, signal);
    if (surfaceK === null || surfaceK > (fluidK ?? Number.POSITIVE_INFINITY) + 5) continue;
    sum += surfaceK;
    count++;
  }
  return count > 0 ? sum / count : null;
}

function withSurface({ section, around, fluidK }: Setting, basis: Basis, surface: SurfaceLoss | null): Solved | null {
  const loss = surface && sectionLoss(section, surface, fluidK, around);
  return (
    loss && {
      lossW: loss.lossW,
      convectiveW: loss.convectiveW,
      radiativeW: loss.radiativeW,
      supportsW: loss.supportsW,
      basis,
      surface,
    }
  );
}

function withResistance(setting: Setting, basis: Basis, resistance: number | 'design' | undefined): Solved | null {
  const { section, fluidK, around } = setting;
  if (fluidK === null || resistance === undefined) return null;
  return withSurface(setting, basis, solveSurface(section, fluidK, resistance, around, setting.basis.correlation));
}

/** The best basis at hand: a sensor, else last night's resistance, else the survey's, else the design's. */
function solve(setting: Setting, sensorK: number | null): { now: Solved | null; baseline: Solved | null } {
  const known = setting.basis.sections.get(setting.section.id);
  const now =
    sensorK !== null
      ? withSurface(setting, 'sensor', surfaceLoss(setting.section, sensorK, setting.around, setting.basis.correlation))
      : (withResistance(setting, 'last-night', known?.lastNight) ??
        withResistance(setting, 'survey', known?.survey) ??
        withResistance(setting, 'design', 'design'));
  const unchanged = known?.accepted === (now?.basis === 'survey' ? known?.survey : now?.basis);
  // Until a resistance is accepted, the section's present state is the only reference that it has.
  if (known?.accepted === undefined || unchanged) return { now, baseline: now };
  return { now, baseline: withResistance(setting, 'survey', known.accepted) };
}

function isColdJacket({ now, baseline }: ReturnType<typeof solve>, { airK }: Surroundings): boolean {
  if (now?.basis !== 'sensor' || !baseline || baseline.surface.surfaceK - airK < LEAST_DIFFERENCE_K) return false;
  return lossPerMetreW(now.surface) < COLD_JACKET_SHARE * lossPerMetreW(baseline.surface);
}

/** The part of a section's uncertainty that other sections don't share. */
function ownUncertaintyW({ basis, convectiveW, radiativeW, surface }: Solved, around: Surroundings): number {
  const jacketW = Math.abs(convectiveW + radiativeW);
  if (basis === 'design') return 0;
  const differenceK = Math.max(Math.abs(surface.surfaceK - around.airK), UNCERTAINTY.jacketDifferenceK);
  return jacketW * Math.hypot(UNCERTAINTY.jacketDifferenceK / differenceK, UNCERTAINTY.spotShare);
}

function round(value: number): number {
  return Math.round(value * 1e6) / 1e6;
}

export function modelOf(
  plant: Plant,
  line: Line,
  inputs: WindowInputs,
  weather: SiteWeather | null,
  basis: LineBasis,
  profileK: readonly (number | null)[] = fluidProfileK(plant, line, inputs),
): Model {
  const surroundings = line.sections.map((section) => surroundingsOf(plant, section, weather, inputs));
  const reasons = new Set<string>();
  const sum = {
    convectiveW: 0,
    radiativeW: 0,
    supportsW: 0,
    baselineW: 0,
    ownSquares: 0,
    readConvectiveW: 0,
    readRadiativeW: 0,
    designW: 0,
    shelteredW: 0,
  };
  if (weather?.raining && line.sections.some(isInWind)) reasons.add(reason('rain'));

  const sections = line.sections.map((section, index): SectionWindow => {
    const around = surroundings[index];
    const isOff = isCold(plant, section, inputs);
    if (isOff) return { ...unknownSection(section), lossW: 0, baselineW: 0 };
    if (!around || isOff === undefined) return unknownSection(section);
    const fluidK = profileK[index] ?? null;
    const readable = !isInWind(section) || (weather?.night && !weather.raining);
    const sensorK = readable ? jacketReadingK(plant, section, inputs, fluidK, basis.frozen) : null;
    const setting = { section, around, fluidK, basis };
    const read = solve(setting, sensorK);
    const cold = isColdJacket(read, around);
    if (cold) reasons.add(reason('cold-jacket', section.id));
    const { now, baseline } = cold ? solve(setting, null) : read;
    if (!now) {
      const lacksFluid =
        fluidK === null && (sensorK !== null || section.layers !== undefined || basis.sections.has(section.id));
      reasons.add(reason(lacksFluid ? 'no-fluid-temperature' : 'no-surface', section.id));
      return unknownSection(section);
    }
    if (now.surface.outOfRange) reasons.add(reason('correlation-range', basis.fitId ? 'fit' : basis.correlation.name));
    if (fluidK !== null && layersBeyondLimits(section, fluidK, now.surface.surfaceK).length > 0)
      reasons.add(reason('layer-limit', section.id));
    sum.convectiveW += now.convectiveW;
    sum.radiativeW += now.radiativeW;
    sum.supportsW += now.supportsW;
    sum.baselineW += baseline?.lossW ?? Number.NaN;
    sum.ownSquares += ownUncertaintyW(now, around) ** 2;
    if (now.basis === 'design') {
      sum.designW += now.convectiveW + now.radiativeW;
    } else if (!isInWind(section)) {
      sum.shelteredW += now.convectiveW + now.radiativeW;
    } else {
      sum.readConvectiveW += now.convectiveW;
      sum.readRadiativeW += now.radiativeW;
    }
    const resistance = fluidK === null ? Number.NaN : impliedResistance(fluidK, now.surface);
    return {
      id: section.id,
      lossW: round(now.lossW),
      surfaceC: round(toCelsius(now.surface.surfaceK)),
      basis: now.basis,
      baselineW: baseline && round(baseline.lossW),
      resistanceMKPerW: resistance >= 0 && Number.isFinite(resistance) ? round(resistance) : null,
      fluidC: fluidK === null ? null : round(toCelsius(fluidK)),
      windAngleFactor: round(around.windAngleFactor),
    };
  });

  const whole = sections.length > 0 && sections.every(({ lossW }) => lossW !== null);
  const ifWhole = (value: number): number | null => (whole && Number.isFinite(value) ? value : null);
  const uncertaintyW = Math.hypot(
    Math.sqrt(sum.ownSquares),
    basis.convectionUncertainty * sum.readConvectiveW,
    UNCERTAINTY.emissivityShare * sum.readRadiativeW,
    UNCERTAINTY.designShare * sum.designW,
    UNCERTAINTY.shelteredShare * sum.shelteredW,
    UNCERTAINTY.supportsShare * sum.supportsW,
  );
  return {
    modelW: ifWhole(sum.convectiveW + sum.radiativeW + sum.supportsW),
    modelUncertaintyW: ifWhole(uncertaintyW),
    convectiveW: ifWhole(sum.convectiveW),
    radiativeW: ifWhole(sum.radiativeW),
    supportsW: ifWhole(sum.supportsW),
    baselineW: ifWhole(sum.baselineW),
    sections,
    surroundings,
    reasons: [...reasons],
  };
}
