import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../base/time.js';
import type { ConsumerDesign } from './design.js';
import { type Random, Wander } from './random.js';
import type { Traits } from './traits.js';
import type { Weather } from './weather.js';

/** A unit runs while a standard normal wander is above this: three quarters of the time, or a tenth. */
const RUNS_ABOVE = { steady: Number.NEGATIVE_INFINITY, batch: -0.7, vent: 1.3 };
const VALVE_MS = 20 * MINUTE_MS;

/** Gives a flow over its yearly mean. Call it once for each step. */
export type Load = (timeMs: number, stepMs: number, weather: Weather) => number;

/** Each load has its own season, day and moods. */
export function loadOf(kind: ConsumerDesign['kind'], traits: Traits, random: Random): Load {
  const seasonal = traits.seasons ? random.uniform(0.2, 0.48) : 0;
  const phaseRad = random.uniform(0, 2 * Math.PI);
  const slow = new Wander(random, random.uniform(0.08, 0.16), random.uniform(1, 3) * DAY_MS);
  const quick = new Wander(random, 0.02, HOUR_MS);
  const orders = new Wander(random, kind === 'steady' ? 0 : 1, 2 * DAY_MS);
  let need = 0;
  let opening = 1;
  return (timeMs, stepMs, { season }) => {
    // Smoothed, so that the unit doesn't chatter about the threshold.
    need += (orders.step(stepMs) - need) * Math.min(stepMs / (6 * HOUR_MS), 1);
    opening =
      need > RUNS_ABOVE[kind] ? Math.min(opening + stepMs / VALVE_MS, 1) : Math.max(opening - stepMs / VALVE_MS, 0);
    const daily = 0.04 * Math.sin((2 * Math.PI * timeMs) / DAY_MS + phaseRad);
    return opening * Math.exp(slow.step(stepMs) + quick.step(stepMs) + daily - seasonal * season);
  };
}
