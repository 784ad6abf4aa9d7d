import { DAY_MS, HOUR_MS } from '../../base/time.js';
import { celsius } from '../../physics/constants.js';
import { region1, saturationTemperatureK } from '../../physics/if97.js';
import { type LinkDesign, SPRAY } from './design.js';
import { type Load, loadOf } from './load.js';
import { type Random, Wander } from './random.js';
import { heatW, NO_STEAM, type Steam, vapour, withFlow } from './steam.js';
import type { Traits } from './traits.js';
import type { Weather } from './weather.js';

const SPRAY_J_PER_KG = region1(SPRAY.pressurePa, celsius(SPRAY.temperatureC)).enthalpyJPerKg;
export const SPRAY_SHARE = 0.04;
/** (κ − 1)/κ of steam, times an efficiency of 0.65. */
const EXPANSION_EXPONENT = 0.23 * 0.65;

export class SimulatedLink {
  readonly design: LinkDesign;
  /** Negative when a tie runs backwards. */
  wantedKgPerS = 0;
  /** What leaves the line that gives, and what reaches the other. */
  taken: Steam = NO_STEAM;
  delivered: Steam = NO_STEAM;
  sprayKgPerS = 0;
  #sprayShare = 0;
  readonly #load: Load;
  readonly #swing: Wander;

  constructor(design: LinkDesign, traits: Traits, random: Random) {
    this.design = design;
    this.#load = loadOf('steady', traits, random);
    this.#swing = new Wander(random, 1, design.id === 'tie' ? 2 * DAY_MS : 8 * HOUR_MS);
  }

  get giver(): string {
    return this.wantedKgPerS < 0 ? this.design.to : this.design.from;
  }

  /** `opening` is 0 while either line is shut. */
  plan(timeMs: number, stepMs: number, weather: Weather, opening: number): void {
    const { id, flowTPerH } = this.design;
    const swing = this.#swing.step(stepMs);
    const direction = id === 'tie' ? Math.tanh(swing + 0.3) : 1;
    this.wantedKgPerS = (flowTPerH / 3.6) * this.#load(timeMs, stepMs, weather) * direction * opening;
    this.#sprayShare = id === 'letdown' ? SPRAY_SHARE * Math.exp(0.15 * swing) : 0;
  }

  /** Call it after the line that gives has moved on, with the pressure of the other. */
  deliver(pressurePa: number): Steam {
    const { taken } = this;
    this.sprayKgPerS = this.#sprayShare * taken.flowKgPerS;
    if (this.design.id === 'turbine') {
      const expandedK = taken.temperatureK * Math.min(pressurePa / taken.pressurePa, 1) ** EXPANSION_EXPONENT;
      const outletK = taken.flowKgPerS > 0 ? Math.max(expandedK, saturationTemperatureK(pressurePa) + 5) : expandedK;
      this.delivered = vapour(taken.flowKgPerS, pressurePa, outletK);
    } else {
      this.delivered = withFlow(taken, taken.flowKgPerS + this.sprayKgPerS);
      if (this.sprayKgPerS > 0)
        this.delivered.enthalpyJPerKg = (heatW(taken) + this.sprayKgPerS * SPRAY_J_PER_KG) / this.delivered.flowKgPerS;
    }
    return this.delivered;
  }
}
