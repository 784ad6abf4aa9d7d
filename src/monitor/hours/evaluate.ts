/** From a window's inputs to each line's result. No I/O and no clock, so live running and replay give the same. */

import type { Work } from '../../base/work.js';
import { toCelsius } from '../../physics/constants.js';
import type { Surroundings } from '../../physics/section.js';
import type { Line, Plant } from '../../plant/plant.js';
import { tagsOf } from '../../plant/schema/signal.js';
import type { Stream } from '../../plant/streams.js';
import { type Balance, balanceOf } from '../balance/balance.js';
import { transientOf } from '../balance/stored-heat.js';
import type { LineBasis } from '../model/line-basis.js';
import { type Model, modelOf, unknownSection } from '../model/surface-model.js';
import { isModelled, type SiteWeather, siteWeather } from '../model/surroundings.js';
import { densityExponent } from '../windows/flow-meter.js';
import { fluidProfileK, windowProfile } from '../windows/fluid-profile.js';
import { balanceIntegral, streamTags, type WindowInputs } from '../windows/inputs.js';
import type { LineWindow, Quality } from '../windows/line-window.js';
import type { Profile } from '../windows/profile.js';
import { reason } from '../windows/reasons.js';
import type { StreamMeans } from '../windows/stream-integral.js';

/** A line's window, with what it was worked out from. */
export interface LineResult {
  line: Line;
  window: LineWindow;
  balance: Balance | undefined;
  streams: readonly StreamMeans[];
  weather: SiteWeather | null;
  profile: Profile;
  /** By section. `storedW` is empty where it is unknown. */
  fluidK: readonly (number | null)[];
  surroundings: readonly (Surroundings | null)[];
  ambientK: readonly (number | null)[];
  storedW: readonly number[];
}

/** Coverage that falls short of 1 by less than this is a matter of timestamps, not of missing data. */
const FULL_COVERAGE = 0.999;

const LINES_PER_PAUSE = 20;

function tagReasons(names: readonly string[], inputs: WindowInputs): string[] {
  const reasons: string[] = [];
  for (const name of names) {
    const stats = inputs.tags.get(name);
    if (stats && stats.coverage >= FULL_COVERAGE) continue;
    if (stats?.impossible) reasons.push(reason('impossible-value', name));
    else if (stats?.bad) reasons.push(reason('bad-quality', name));
    else reasons.push(reason(stats?.coverage ? 'partial-tag' : 'missing-tag', name));
  }
  return reasons;
}

function shutDownModel(plant: Plant, line: Line): Model {
  const zero = isModelled(plant, line) ? 0 : null;
  return {
    modelW: zero,
    modelUncertaintyW: zero,
    convectiveW: zero,
    radiativeW: zero,
    supportsW: zero,
    baselineW: zero,
    sections: line.sections.map((section) => ({ ...unknownSection(section), lossW: zero, baselineW: zero })),
    surroundings: [],
    reasons: [reason('out-of-service')],
  };
}

/** A stuck pressure hardly moves an enthalpy, unless it compensates a meter. Any other stuck tag can move the balance by more than the loss. */
export function spoilsBalance(plant: Plant, line: Line, name: string): boolean {
  if (!streamTags(line).includes(name)) return false;
  const compensates = ({ flow, pressure }: Stream): boolean =>
    line.fluid === 'steam' &&
    tagsOf([pressure]).includes(name) &&
    tagsOf([flow]).some((meter) => densityExponent(plant.tags.get(meter)) > 0);
  return plant.tags.get(name)?.measures !== 'pressure' || line.streams.some(compensates);
}

function restsOnFrozenTag(plant: Plant, line: Line, inputs: WindowInputs, frozen: readonly string[]): boolean {
  return frozen.some((name) => {
    const stats = inputs.tags.get(name);
    return spoilsBalance(plant, line, name) && stats?.min === stats?.max;
  });
}

function evaluateLine(
  plant: Plant,
  line: Line,
  inputs: WindowInputs,
  previous: WindowInputs | undefined,
  outdoors: SiteWeather | null,
  basis: LineBasis,
): LineResult {
  const needed = basis.frozen.length > 0 ? tagsOf([plant.weather?.airTemperature, plant.weather?.windSpeed]) : [];
  const weather = needed.some((name) => basis.frozen.includes(name)) ? null : outdoors;
  const integral = line.streams.length > 0 ? balanceIntegral(plant, line, inputs) : undefined;
  const stuck = !integral?.outOfService && restsOnFrozenTag(plant, line, inputs, basis.frozen);
  const coverage = stuck ? 0 : (integral?.coverage ?? 0);
  const balance =
    integral && coverage > 0 ? balanceOf(plant, line, integral.streams, basis.meterOffsetShare, inputs) : undefined;
  const profile = windowProfile(plant, line, inputs);
  const fluidK = fluidProfileK(plant, line, inputs, 'mean', profile);
  const model = integral?.outOfService
    ? shutDownModel(plant, line)
    : modelOf(plant, line, inputs, weather, basis, fluidK);
  const transient = balance && !integral?.outOfService ? transientOf(plant, line, inputs, previous) : undefined;
  const borrowed = coverage < FULL_COVERAGE ? line.borrowedTags : [];
  const lacking = [
    ...tagReasons([...line.tags, ...borrowed], inputs),
    ...basis.frozen.map((tag) => reason('frozen-tag', tag)),
  ];

  const reasons = new Set([...lacking, ...(integral?.reasons ?? []), ...model.reasons]);
  if (balance?.condensateJPerKg != null) reasons.add(reason('condensing'));
  if (transient?.unsteady) reasons.add(reason('unsteady'));
  if (balance && balance.measuredW < -balance.measuredUncertaintyW) reasons.add(reason('negative-loss'));

  const modelled = isModelled(plant, line);
  const complete =
    lacking.length === 0 && (integral?.coverage ?? 1) >= FULL_COVERAGE && (!modelled || model.modelW !== null);
  const known = integral ? balance !== undefined : model.modelW !== null;
  const quality: Quality = !known ? 'missing' : complete ? 'good' : 'partial';

  const window: LineWindow = {
    line: line.id,
    startMs: inputs.startMs,
    endMs: inputs.endMs,
    quality,
    reasons: [...reasons],
    coverage,
    sourcesW: balance?.sourcesW ?? null,
    boilersW: balance?.boilersW ?? null,
    consumersW: balance?.consumersW ?? null,
    measuredW: balance?.measuredW ?? null,
    measuredUncertaintyW: balance?.measuredUncertaintyW ?? null,
    wallW: balance?.wallW ?? null,
    wallUncertaintyW: balance?.wallUncertaintyW ?? null,
    imbalanceW: balance?.imbalanceW ?? null,
    imbalanceKgPerS: balance?.imbalanceKgPerS ?? null,
    inflowKgPerS: balance?.inflowKgPerS ?? null,
    storedW: transient?.storedW ?? null,
    modelW: model.modelW,
    modelUncertaintyW: model.modelUncertaintyW,
    convectiveW: model.convectiveW,
    radiativeW: model.radiativeW,
    supportsW: model.supportsW,
    baselineW: model.baselineW,
    expectedW: null,
    airC: weather && toCelsius(weather.airK),
    radiantC: weather && toCelsius(weather.radiantK),
    windMPerS: weather?.windMPerS ?? null,
    windDirectionDeg: weather?.windDirectionRad == null ? null : (weather.windDirectionRad * 180) / Math.PI,
    reconciledW: null,
    reconciledUncertaintyW: null,
    ventedW: balance?.ventedW ?? null,
    linkInW: balance?.linkInW ?? null,
    linkOutW: balance?.linkOutW ?? null,
    unlinkedUncertaintyW: balance?.unlinkedUncertaintyW ?? null,
    fit: model.modelW === null ? null : basis.fitId,
    sections: model.sections,
    account: null,
  };
  const { surroundings } = model;
  const ambientK = surroundings.map((around) => around?.airK ?? null);
  return {
    line,
    window,
    balance,
    streams: integral?.streams ?? [],
    weather,
    profile,
    fluidK,
    surroundings,
    ambientK,
    storedW: transient?.sectionsW ?? [],
  };
}

/** One result for each line of which any tag has a sample that reaches into the window. With `wet`, it rains whatever the gauge says. */
export function* evaluating(
  plant: Plant,
  lines: readonly Line[],
  inputs: WindowInputs,
  previous: WindowInputs | undefined,
  basisOf: (line: Line) => LineBasis,
  wet = false,
): Work<LineResult[]> {
  const weather = siteWeather(plant, inputs);
  if (weather && wet) weather.raining = true;
  const results: LineResult[] = [];
  for (const line of lines) {
    if (!line.tags.some((name) => inputs.tags.has(name))) continue;
    if (results.push(evaluateLine(plant, line, inputs, previous, weather, basisOf(line))) % LINES_PER_PAUSE === 0)
      yield;
  }
  return results;
}
