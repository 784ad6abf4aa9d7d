/** A flow meter with the errors of real ones. Each size is a standard deviation, as a share of the reading. */
import { DAY_MS, HOUR_MS } from '../../base/time.js';
import { type Random, Wander } from './random.js';
import { densityOf, type Steam } from './steam.js';
import type { Traits } from './traits.js';

const GAIN = 0.005;
const DRIFT_PER_MS = 0.005 / (365 * DAY_MS);
const WANDER = { size: 0.001, memoryMs: 4 * DAY_MS };
const NOISE = 0.002;
const LASTING_NOISE = { size: 0.0025, memoryMs: 1.5 * HOUR_MS };
/** Times the relative change of the density. */
const WRONG_COMPENSATION = 0.1;
/** Of the range in Δp: at 15 °C, and again for each 28 K of the air. */
const ZERO = 0.0007;
/** Of the range in flow. */
const CUT_OFF = 0.07;
/** With the shape `nonlinear`: the change of the gain from no flow to the whole range. */
const BEND = 0.015;
const LONG_MEMORY = 5;

export interface MeterDesign {
  type: Traits['meters'];
  rangeTPerH: number;
  /** The state that it was sized for. Null for water. */
  sizedFor: { pressurePa: number; temperatureK: number } | null;
}

export class FlowMeter {
  readonly design: MeterDesign;
  /** In the last step, as a share of the true flow: what is left after a right compensation, without the noise. */
  error = 0;
  readonly #draw: (deviation: number) => number;
  readonly #fixed: Record<'gain' | 'drift' | 'compensation' | 'zero' | 'warmZero' | 'bend', number>;
  readonly #wander: Wander;
  readonly #lasting: Wander;
  readonly #designDensity: number | null;
  #ageMs = 0;
  /** In the last step: the true flow, and what it would have shown without its noise and its wandering. */
  #flowKgPerS = 0;
  #calm = 0;

  constructor(design: MeterDesign, traits: Traits, random: Random) {
    const { errorScale, errorShape } = traits;
    const draw = (deviation: number): number =>
      errorScale * (errorShape === 'heavy-tails' ? random.heavy(deviation) : random.normal(deviation));
    const memory = errorShape === 'long-memory' ? LONG_MEMORY : 1;
    this.design = design;
    this.#draw = draw;
    this.#fixed = {
      gain: draw(GAIN),
      drift: draw(traits.drift ? DRIFT_PER_MS : 0),
      compensation: draw(traits.wrongCompensation ? WRONG_COMPENSATION : 0),
      zero: draw(ZERO),
      warmZero: draw(ZERO),
      bend: draw(errorShape === 'nonlinear' ? BEND : 0),
    };
    this.#wander = new Wander({ normal: draw }, traits.drift ? WANDER.size : 0, memory * WANDER.memoryMs);
    this.#lasting = new Wander(
      { normal: draw },
      traits.lastingNoise ? LASTING_NOISE.size : 0,
      memory * LASTING_NOISE.memoryMs,
    );
    const { sizedFor, type } = design;
    const feelsDensity = sizedFor && (type === 'uncompensated' || traits.wrongCompensation);
    this.#designDensity = feelsDensity ? densityOf(sizedFor.pressurePa, sizedFor.temperatureK) : null;
  }

  /** In t/h. `faultShare` is a fault's change of the gain. */
  read(steam: Steam, airK: number, stepMs: number, faultShare: number): number {
    const { type, rangeTPerH } = this.design;
    const { gain, drift, compensation, zero, warmZero, bend } = this.#fixed;
    this.#ageMs += stepMs;
    const noise = this.#lasting.step(stepMs) + this.#draw(NOISE);
    const denser = this.#designDensity ? densityOf(steam.pressurePa, steam.temperatureK) / this.#designDensity : 1;
    const ideal = (3.6 * steam.flowKgPerS) / (type === 'uncompensated' ? Math.sqrt(denser) : 1) / rangeTPerH;
    const wander = this.#wander.step(stepMs);
    const error = gain + drift * this.#ageMs + wander + compensation * (denser - 1);
    let shown = ideal * (1 + error + bend * (Math.abs(ideal) - 0.5)) * (1 + faultShare);
    if (type !== 'linear') {
      const differential = shown ** 2 + zero + (warmZero * (airK - 288)) / 28;
      shown = differential > CUT_OFF ** 2 ? Math.sqrt(differential) : 0;
    }
    this.error = ideal === 0 ? 0 : shown / ideal - 1;
    this.#flowKgPerS = steam.flowKgPerS;
    this.#calm = (rangeTPerH * shown) / (1 + wander);
    return rangeTPerH * shown * (1 + noise);
  }

  /** The part of a kept reading that nobody could have foreseen, even knowing all of the meter's lasting errors. */
  noiseKgPerS(reading: number): number {
    return this.#calm === 0 ? 0 : this.#flowKgPerS * (reading / this.#calm - 1);
  }
}
