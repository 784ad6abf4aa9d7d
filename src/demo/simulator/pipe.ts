/** One simulated section. It is written apart from the product's section model, so that it doesn't share its mistakes. */

import { HOUR_MS, MINUTE_MS } from '../../base/time.js';
import { airAt } from '../../physics/air.js';
import { type LineDesign, type PlantDesign, type SectionDesign, STATED } from './design.js';
import { type Random, Wander } from './random.js';
import type { Weather } from './weather.js';

const STEFAN_BOLTZMANN = 5.670374e-8;
const SOLAR_ABSORPTANCE = 0.6;
const JACKET_LAG_MS = 6 * MINUTE_MS;

export class SimulatedPipe {
  readonly design: SectionDesign;
  readonly heatCapacityJPerK: number;
  /** The section's mean. */
  jacketK = Number.NaN;
  /** Where the sensor sits. */
  spotK = Number.NaN;
  lossW = 0;
  readonly #plant: PlantDesign;
  readonly #jacketM: number;
  readonly #designResistance: number;
  readonly #localWind: Wander;

  constructor(plant: PlantDesign, line: LineDesign, design: SectionDesign, random: Random) {
    this.design = design;
    this.#plant = plant;
    this.#jacketM = design.pipeDiameterM + 2 * line.insulationM;
    this.#designResistance = Math.log(this.#jacketM / design.pipeDiameterM) / (2 * Math.PI * STATED.conductivity);
    this.heatCapacityJPerK = Math.PI * design.pipeDiameterM * STATED.wallM * 7850 * 540 * design.lengthM;
    this.#localWind = new Wander(random, plant.traits.roughWalls ? 0.1 : 0, HOUR_MS);
  }

  /** `resistanceShare` is what a fault has left of the insulation's resistance. */
  step(fluidK: number, weather: Weather, resistanceShare: number, stepMs: number): void {
    const { c, m, emissivity, traits, supportLossW } = this.#plant;
    const rough = Number(traits.roughWalls);
    const { airK, radiantK } = weather;
    const diameterM = this.#jacketM;
    const air = airAt(airK);
    const reynolds =
      (weather.windMPerS * Math.exp(this.#localWind.step(stepMs)) * diameterM) / air.kinematicViscosityM2PerS;
    const along = Math.cos(weather.windDirectionRad - (this.design.bearingDeg * Math.PI) / 180);
    const forced = (c * reynolds ** m * (1 - 0.54 * along * along) * air.conductivityWPerMK) / diameterM;
    const evaporation = 40 * Math.min(weather.rainMmPerH, 1);
    const areaM2 = Math.PI * diameterM;
    let surfaceK = Number.isNaN(this.jacketK) ? airK + 10 : this.jacketK;
    const conductivityShare = 1 + rough * 0.0025 * ((fluidK + surfaceK) / 2 - 420);
    const conductance = (this.design.ageing * conductivityShare) / (this.#designResistance * resistanceShare);
    let outside = 0;
    for (let pass = 0; pass < 3; pass++) {
      const free = 1.16 * Math.sqrt(Math.sqrt(Math.abs(surfaceK - airK) / diameterM));
      const convective =
        areaM2 *
        ((rough ? Math.sqrt(Math.sqrt((forced * forced) ** 2 + (free * free) ** 2)) : Math.max(forced, free)) +
          evaporation);
      const radiative =
        areaM2 * emissivity * STEFAN_BOLTZMANN * (surfaceK ** 2 + radiantK ** 2) * (surfaceK + radiantK);
      const sunW = SOLAR_ABSORPTANCE * weather.sunWPerM2 * diameterM;
      outside = convective + radiative;
      surfaceK = (conductance * fluidK + convective * airK + radiative * radiantK + sunW) / (conductance + outside);
    }
    const jacketWPerM = conductance * (fluidK - surfaceK);
    const kept = Number.isNaN(this.jacketK) ? 0 : rough * Math.exp(-stepMs / JACKET_LAG_MS);
    this.jacketK = kept === 0 ? surfaceK : kept * this.jacketK + (1 - kept) * surfaceK;
    this.spotK = this.jacketK + ((this.design.spot - 1) * jacketWPerM) / outside;
    const supportShare = rough ? ((fluidK - airK) / 250) ** 0.25 || 0 : Math.min((fluidK - airK) / 100, 1);
    this.lossW = jacketWPerM * this.design.lengthM + supportCount(this.design) * supportLossW * supportShare;
  }
}

export function supportCount({ lengthM }: SectionDesign): number {
  return Math.floor(lengthM / STATED.supportSpacingM);
}
