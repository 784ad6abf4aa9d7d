/** The steam along one simulated line: it cools, condenses, warms the steel, and leaks. */

import { sumOf } from '../../base/statistics.js';
import { DAY_MS, HOUR_MS } from '../../base/time.js';
import { celsius } from '../../physics/constants.js';
import { region1, region2, saturationTemperatureK } from '../../physics/if97.js';
import type { Fault, LineDesign, PlantDesign } from './design.js';
import { SimulatedPipe } from './pipe.js';
import { type Random, Wander } from './random.js';
import type { Weather } from './weather.js';

const ATMOSPHERE_PA = 101_325;
const START_UP_MS = 2 * HOUR_MS;

export interface Steam {
  flowKgPerS: number;
  pressurePa: number;
  temperatureK: number;
}

interface Flowing extends Steam {
  enthalpyJPerKg: number;
}

export function streamIds({ boilerShare, midShare }: LineDesign): string[] {
  return ['station', ...(boilerShare ? ['boiler'] : []), ...(midShare ? ['mid'] : []), 'end'];
}

/** The steam after a section whose steel stood at `beforeK`. Traps drain what condenses. */
function through(pipe: SimulatedPipe, inlet: Flowing, pressurePa: number, beforeK: number, stepMs: number): Flowing {
  const { flowKgPerS, enthalpyJPerKg } = inlet;
  const steelWPerK = (1000 * pipe.heatCapacityJPerK) / stepMs;
  const boilingK = saturationTemperatureK(pressurePa);
  if (flowKgPerS <= 0) return { ...inlet, pressurePa, temperatureK: beforeK - pipe.lossW / steelWPerK };
  const nearK = Math.max(beforeK, boilingK);
  const near = region2(pressurePa, nearK);
  const surplusW = flowKgPerS * (enthalpyJPerKg - near.enthalpyJPerKg) - pipe.lossW - steelWPerK * (nearK - beforeK);
  const temperatureK = nearK + surplusW / (flowKgPerS * near.heatCapacityJPerKgK + steelWPerK);
  if (temperatureK >= boilingK) {
    return {
      flowKgPerS,
      pressurePa,
      temperatureK,
      enthalpyJPerKg: near.enthalpyJPerKg + near.heatCapacityJPerKgK * (temperatureK - nearK),
    };
  }
  const vapour = region2(pressurePa, boilingK).enthalpyJPerKg;
  const latent = vapour - region1(pressurePa, boilingK).enthalpyJPerKg;
  const condensed = (pipe.lossW + steelWPerK * (boilingK - beforeK) - flowKgPerS * (enthalpyJPerKg - vapour)) / latent;
  const stillColdK = (Math.max(condensed - flowKgPerS, 0) * latent) / steelWPerK;
  return {
    flowKgPerS: Math.max(flowKgPerS - condensed, 0),
    pressurePa,
    temperatureK: boilingK - stillColdK,
    enthalpyJPerKg: vapour,
  };
}

export class SimulatedLine {
  readonly design: LineDesign;
  readonly pipes: SimulatedPipe[];
  readonly streams = new Map<string, Steam>();
  /** The steam's temperature in the middle of each section. */
  readonly fluidK: number[];
  readonly #outletK: number[];
  readonly #richness: number;
  readonly #wanders: Record<'load' | 'boiler' | 'mid' | 'inlet' | 'pressure' | 'trips', Wander>;
  #loadShare = 1;
  #midRunning = 1;

  constructor(plant: PlantDesign, design: LineDesign, random: Random) {
    this.design = design;
    this.#richness = plant.richness;
    this.pipes = design.sections.map((section) => new SimulatedPipe(plant, design, section, random));
    this.#outletK = design.sections.map(() => celsius(design.inletC ?? 170));
    this.fluidK = [...this.#outletK];
    this.#wanders = {
      load: new Wander(random, 0.09, DAY_MS),
      boiler: new Wander(random, 0.12, DAY_MS),
      mid: new Wander(random, 0.12, DAY_MS),
      inlet: new Wander(random, 3, 8 * HOUR_MS),
      pressure: new Wander(random, 0.012, 6 * HOUR_MS),
      trips: new Wander(random, plant.richness, 10 * DAY_MS),
    };
  }

  /** `faults` are those of this line that hold now. */
  step(timeMs: number, stepMs: number, weather: Weather, faults: readonly Fault[]): void {
    const { design } = this;
    const shut = faults.some(({ kind }) => kind === 'shutdown');
    this.#loadShare = shut ? 0 : Math.min(this.#loadShare + stepMs / START_UP_MS, 1);
    // Now and then the unit half-way along stands for a few days, which changes the mix of the meters' errors.
    const midWanted = this.#wanders.trips.step(stepMs) > 1.7 ? 0 : 1;
    this.#midRunning += (midWanted - this.#midRunning) * (1 - Math.exp(-stepMs / HOUR_MS));
    let steam = this.#head(timeMs, stepMs, weather, shut);
    const leak = sumOf(faults, (fault) => (fault.kind === 'leak' ? fault.share : 0)) * steam.flowKgPerS;
    const midShare = design.midShare * Math.exp(this.#wanders.mid.step(stepMs)) * this.#midRunning;
    const dropShare = 0.02 * ((3.6 * steam.flowKgPerS) / design.flowTPerH) ** 2;
    for (const [index, pipe] of this.pipes.entries()) {
      const beforeK = this.#outletK[index] as number;
      const fluidK = shut ? beforeK : (steam.temperatureK + beforeK) / 2;
      this.fluidK[index] = fluidK;
      pipe.step(fluidK, weather, resistanceShare(pipe.design.id, timeMs, faults), stepMs);
      steam = through(pipe, steam, steam.pressurePa * (1 - dropShare), beforeK, stepMs);
      this.#outletK[index] = steam.temperatureK;
      if (index === 0) steam.flowKgPerS = Math.max(steam.flowKgPerS - leak, 0);
      if (index !== 1 || design.midShare === 0) continue;
      this.streams.set('mid', { ...steam, flowKgPerS: midShare * steam.flowKgPerS });
      steam.flowKgPerS *= 1 - midShare;
    }
    this.streams.set('end', steam);
  }

  #head(timeMs: number, stepMs: number, weather: Weather, shut: boolean): Flowing {
    const { design } = this;
    const { load, boiler, inlet, pressure } = this.#wanders;
    const demand = 0.05 * Math.sin((2 * Math.PI * timeMs) / DAY_MS) - this.#richness * 0.006 * (weather.airK - 283);
    const flowKgPerS = (design.flowTPerH / 3.6) * Math.exp(load.step(stepMs) + demand) * this.#loadShare;
    const pressurePa = ATMOSPHERE_PA + (shut ? 0 : 1e5 * design.pressureBarg * (1 + pressure.step(stepMs)));
    const boilingK = saturationTemperatureK(pressurePa);
    const hotK = design.inletC === null ? boilingK + 5 : celsius(design.inletC) + inlet.step(stepMs);
    const stationK = shut ? (this.#outletK[0] as number) : hotK;
    const boilerK = shut || design.inletC === null ? stationK : stationK - 20;
    const share = design.boilerShare * Math.exp(boiler.step(stepMs));
    this.streams.set('station', { flowKgPerS: (1 - share) * flowKgPerS, pressurePa, temperatureK: stationK });
    if (share > 0) this.streams.set('boiler', { flowKgPerS: share * flowKgPerS, pressurePa, temperatureK: boilerK });
    const enthalpyAt = (temperatureK: number): number =>
      region2(pressurePa, Math.max(temperatureK, boilingK)).enthalpyJPerKg;
    const enthalpyJPerKg = (1 - share) * enthalpyAt(stationK) + (share && share * enthalpyAt(boilerK));
    return { flowKgPerS, pressurePa, temperatureK: (1 - share) * stationK + share * boilerK, enthalpyJPerKg };
  }
}

function resistanceShare(section: string, timeMs: number, faults: readonly Fault[]): number {
  let share = 1;
  for (const fault of faults) {
    if (fault.kind === 'wet' && fault.section === section)
      share *= 1 - (1 - fault.resistance) * Math.min((timeMs - fault.startMs) / fault.rampMs, 1);
  }
  return share;
}
