/**
 * A section through the hours of a year. Kruczek (2013), section 4.3 and Fig. 3.
 *
 * Every hour counts with its own air, wind, wind angle and fluid temperature. Hours that are nearly alike are solved
 * together, at their mean: the loss is so nearly straight between them that the sum moves by less than 0.1 %.
 */
import { mean } from '../../base/statistics.js';
import type { Insulated } from '../../insulation/standard.js';
import { surroundingsInYear, type YearStandIns } from '../../monitor/model/year-surroundings.js';
import type { Correlation } from '../../physics/convection.js';
import { isInWind } from '../../physics/laying.js';
import { lossPerMetreW, type Surroundings, sectionLoss, solveSurface } from '../../physics/section.js';
import { ANY_DIRECTION_FACTOR, meanWindAngleFactor, windAtHeight } from '../../physics/wind.js';
import type { Plant, Section } from '../../plant/plant.js';
import { curveTemperatureK, type Operation, runningShares } from '../../plant/retrofit/operation.js';
import { PIPE_HEIGHT_M } from '../../plant/schema/weather.js';
import type { WeatherYear } from '../weather-year/weather-year.js';

/** Alike hours in which the pipe is hot: one of the sub-periods Δt of eqs. 19 and 20. */
export interface SubPeriod {
  hours: number;
  fluidK: number;
  around: Surroundings;
}

export interface AnnualLoss {
  /** Q_A, eqs. 19 and 20: a metre of the plain jacket. */
  jacketGJPerM: number;
  /** Q_L, eq. 1, with the supports and fittings. */
  totalGJ: number;
}

export const GJ_PER_WH = 3600e-9;
/** Alike hours lie within one step of each. The wind's steps are in its root, so that they are fine near calm. */
const STEP = { airK: 5, rootOfWind: 0.2, angleFactor: 0.125 };
const ANGLE_STEPS = 1 / STEP.angleFactor + 1;

export function pipeHeightM(plant: Plant): number {
  return plant.weather?.pipeHeightM ?? PIPE_HEIGHT_M;
}

/** Sums over hours, each weighted by the share of it in which the pipe is hot. */
interface Sums {
  hours: number;
  month: number;
  airK: number;
  windMPerS: number;
  angleFactor: number;
  fluidK: number;
}

/** A year of weather as a plant's sections meet it. */
export class PlantYear {
  readonly weather: WeatherYear;
  readonly meanAirK: number;
  /** At the height of the pipes. */
  readonly meanWindMPerS: number;
  readonly #plant: Plant;
  readonly #standIns: YearStandIns;
  readonly #windMPerS: Float64Array;
  readonly #cos2: Float64Array;
  readonly #sin2: Float64Array;
  /** For each hour, a number that hours of alike air and wind share. */
  readonly #kinds: Uint32Array;
  readonly #shares = new Map<string, Float64Array>();

  constructor(plant: Plant, weather: WeatherYear, tagMeanK?: YearStandIns['tagMeanK']) {
    this.weather = weather;
    this.#plant = plant;
    this.#windMPerS = weather.windMPerS.map((wind) => windAtHeight(wind, weather.windHeightM, pipeHeightM(plant)));
    this.meanAirK = mean(weather.airK);
    this.meanWindMPerS = mean(this.#windMPerS);
    this.#standIns = { meanAirK: this.meanAirK, tagMeanK };
    // An unknown direction leaves both at 0, which stands for all directions alike.
    this.#cos2 = weather.windDirectionRad.map((direction) => Math.cos(2 * direction) || 0);
    this.#sin2 = weather.windDirectionRad.map((direction) => Math.sin(2 * direction) || 0);
    const kinds = new Map<string, number>();
    this.#kinds = Uint32Array.from(weather.airK, (airK, hour) => {
      const key = `${Math.floor(airK / STEP.airK)} ${Math.ceil(Math.sqrt(this.#windMPerS[hour] ?? 0) / STEP.rootOfWind)}`;
      kinds.set(key, kinds.get(key) ?? kinds.size);
      return kinds.get(key) ?? 0;
    });
  }

  /** `fluidK` holds where the operation has no heating curve. */
  periods(section: Section, operation: Operation, fluidK: number): SubPeriod[] {
    const { atmospherePa } = this.#plant.site;
    return this.#sums(section, operation, fluidK).map(({ hours, month, ...sum }) => {
      const airK = sum.airK / hours;
      const outdoor = {
        airK,
        radiantK: airK,
        windMPerS: sum.windMPerS / hours,
        windAngleFactor: sum.angleFactor / hours,
        atmospherePa,
      };
      return {
        hours,
        fluidK: sum.fluidK / hours,
        around: surroundingsInYear(this.#plant, section, outdoor, month, this.#standIns),
      };
    });
  }

  #sums(section: Section, operation: Operation, fluidK: number): Sums[] {
    const { bearingRad } = section;
    const { heatingCurve } = operation;
    const outdoors = isInWind(section);
    const shares = this.#sharesOf(operation);
    // εψ is linear in cos 2θ and sin 2θ, so two values give it for every hour.
    const perCos2 = bearingRad === undefined ? 0 : meanWindAngleFactor(1, 0, bearingRad) - ANY_DIRECTION_FACTOR;
    const perSin2 = bearingRad === undefined ? 0 : meanWindAngleFactor(0, 1, bearingRad) - ANY_DIRECTION_FACTOR;
    const found = new Map<number, Sums>();
    for (let hour = 0; hour < shares.length; hour++) {
      const share = shares[hour] as number;
      if (share === 0) continue;
      const airK = this.weather.airK[hour] as number;
      const month = this.weather.month[hour] as number;
      const angleFactor =
        ANY_DIRECTION_FACTOR + perCos2 * (this.#cos2[hour] as number) + perSin2 * (this.#sin2[hour] as number);
      // A room or the ground changes with the month, and the outdoor air matters only through a heating curve.
      const key = outdoors
        ? (this.#kinds[hour] as number) * ANGLE_STEPS + Math.floor(angleFactor / STEP.angleFactor)
        : Math.floor(airK / STEP.airK) * 12 + month;
      let sums = found.get(key);
      if (!sums) {
        sums = { hours: 0, month, airK: 0, windMPerS: 0, angleFactor: 0, fluidK: 0 };
        found.set(key, sums);
      }
      sums.hours += share;
      sums.airK += share * airK;
      sums.windMPerS += share * (this.#windMPerS[hour] as number);
      sums.angleFactor += share * angleFactor;
      sums.fluidK += share * (heatingCurve ? curveTemperatureK(heatingCurve, airK) : fluidK);
    }
    return [...found.values()];
  }

  #sharesOf(operation: Operation): Float64Array {
    const key = JSON.stringify([operation.hours, operation.season, operation.heatingBelowK]);
    const shares = this.#shares.get(key) ?? runningShares(operation, this.weather.airK);
    this.#shares.set(key, shares);
    return shares;
  }
}

export function annualLoss(
  { section, resistance }: Insulated,
  periods: readonly SubPeriod[],
  correlation: Correlation,
): AnnualLoss {
  let jacketWh = 0;
  let totalWh = 0;
  for (const { hours, fluidK, around } of periods) {
    const surface = solveSurface(section, fluidK, resistance, around, correlation);
    const loss = surface && sectionLoss(section, surface, fluidK, around);
    if (!surface || !loss) throw new Error('A section without a known build has no design insulation.');
    jacketWh += hours * lossPerMetreW(surface);
    totalWh += hours * loss.lossW;
  }
  return { jacketGJPerM: jacketWh * GJ_PER_WH, totalGJ: totalWh * GJ_PER_WH };
}
