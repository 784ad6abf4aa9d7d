/** The steam in a line at a time, as far as the record and the plant file's constants tell. */

import { clamp, mean } from '../base/statistics.js';
import { HOUR_MS } from '../base/time.js';
import { fluidProfileK, windowProfile } from '../monitor/windows/fluid-profile.js';
import { noInputs, signalValue, type WindowInputs } from '../monitor/windows/inputs.js';
import { steamAt } from '../physics/steam.js';
import { lineStatus } from '../pipeline/record/line-status.js';
import type { Line, Plant } from '../plant/plant.js';
import { heatPriceAt } from '../plant/schema/heat-price.js';
import type { Price } from '../plant/yaml/fields.js';
import type { Store } from '../store/store.js';

export interface LineSteam {
  pressurePa: number;
  temperatureK: number | undefined;
  airK: number | undefined;
  /** Whether the record doesn't reach that time, so that its nearer end stands in. */
  elsewhen: boolean;
}

/** A line with less than this above the atmosphere is not under steam. */
const LEAST_GAUGE_PA = 1e4;
/** In hours. A date without a time is its midnight, so the day that follows comes first. */
const NEARBY = [...Array(48).keys()].map((hour) => (hour < 24 ? hour : 23 - hour));

function steamIn(
  plant: Plant,
  line: Line,
  index: number,
  inputs: WindowInputs,
): Omit<LineSteam, 'elsewhen'> | undefined {
  // A link's gauge stands on its other side, so a network's pressures are those of its nodes.
  const { nodePa } = windowProfile(plant, line, inputs);
  const readPa = line.isTrunk
    ? line.streams.map(({ pressure }) => signalValue(plant, inputs, pressure) ?? 0)
    : index < 0
      ? nodePa
      : nodePa.slice(index + 1, index + 2);
  const pressuresPa = readPa.filter((pressurePa) => pressurePa > plant.site.atmospherePa + LEAST_GAUGE_PA);
  if (pressuresPa.length === 0) return undefined;
  const profileK = fluidProfileK(plant, line, inputs);
  const knownK = profileK.filter((atK) => atK !== null);
  return {
    pressurePa: mean(pressuresPa),
    temperatureK: profileK[index] ?? (knownK.length > 0 ? mean(knownK) : undefined),
    airK: signalValue(plant, inputs, plant.weather?.airTemperature) ?? undefined,
  };
}

/** `index` is a section's, or −1 for the line as a whole. */
export function lineSteamAt(
  plant: Plant,
  store: Store,
  line: Line,
  index: number,
  timeMs: number,
): LineSteam | undefined {
  const extent = store.inputs.extent();
  const nearMs = extent ? clamp(timeMs, extent.startMs, extent.endMs - 1) : timeMs;
  for (const hours of extent ? NEARBY : []) {
    const inputs = store.inputs.at(nearMs + hours * HOUR_MS);
    const found = inputs && steamIn(plant, line, index, inputs);
    if (found) return { ...found, elsewhen: Math.abs(nearMs - timeMs) > 24 * HOUR_MS };
  }
  const constant = steamIn(plant, line, index, noInputs(timeMs));
  return constant && { ...constant, elsewhen: false };
}

/** The price of a joule on a line. One by the tonne is at the enthalpy that the record shows, else the plant file's. */
export function heatPriceOf(plant: Plant, store: Store, line: Line, timeMs: number): Price | undefined {
  const perJoule = heatPriceAt(plant.site, line, timeMs);
  if (perJoule) return perJoule;
  const steam = lineSteamAt(plant, store, line, -1, timeMs);
  const state = steam && line.fluid === 'steam' ? steamAt(steam) : undefined;
  return heatPriceAt(
    plant.site,
    line,
    timeMs,
    lineStatus(plant, store, line).enthalpyJPerKg ?? (state?.ok ? state.enthalpyJPerKg : null),
  );
}
