import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../base/time.js';
import { celsius } from '../../physics/constants.js';
import { sunAltitudeDeg } from '../../physics/sun.js';
import type { PlantDesign } from './design.js';
import { type Random, Wander } from './random.js';

export interface Weather {
  /** −1 in midwinter, 1 in midsummer. */
  season: number;
  airK: number;
  /** Of sky, ground and neighbouring plant together. */
  radiantK: number;
  windMPerS: number;
  windDirectionRad: number;
  sunWPerM2: number;
  rainMmPerH: number;
}

/** Seasons, days, passing fronts, gusts, cloud and showers. Call the result once for each step. */
export function simulatedWeather(design: PlantDesign, random: Random): (timeMs: number, stepMs: number) => Weather {
  const fronts = new Wander(random, 3.5, 3 * DAY_MS);
  const wind = new Wander(random, 0.5, 14 * HOUR_MS);
  const gusts = new Wander(random, 0.08, 15 * MINUTE_MS);
  const direction = new Wander(random, 1.3, DAY_MS);
  const overcast = new Wander(random, 1, 12 * HOUR_MS);
  const prevailingRad = random.uniform(0, 2 * Math.PI);
  return (timeMs, stepMs) => {
    const season = -Math.cos((2 * Math.PI * (timeMs / DAY_MS - 20)) / 365.25);
    const day = Math.cos(2 * Math.PI * (timeMs / DAY_MS + design.longitude / 360 - 15 / 24));
    const wetness = overcast.step(stepMs);
    const clear = Math.min(Math.max(0.5 - 0.5 * wetness, 0), 1);
    const airK = celsius(design.meanAirC + 11 * season + (2 + 3 * clear) * day + fronts.step(stepMs));
    const height = Math.sin((sunAltitudeDeg(timeMs, design.latitude, design.longitude) * Math.PI) / 180);
    return {
      season,
      airK,
      radiantK: airK - Number(design.traits.sky) * 6 * clear,
      windMPerS: design.meanWindMPerS * Math.exp(wind.step(stepMs) + gusts.step(stepMs) + 0.15 * day - 0.12),
      windDirectionRad: (prevailingRad + direction.step(stepMs) + 8 * Math.PI) % (2 * Math.PI),
      sunWPerM2: Math.max(height, 0) * (150 + 750 * clear),
      rainMmPerH: Number(design.traits.sky) * Math.max(4 * (wetness - 1.55), 0),
    };
  };
}
