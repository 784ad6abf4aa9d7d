/** A section through a year, hour by hour. Kruczek (2013), section 4.3 and Fig. 3. */
import { surroundingsInYear, type YearStandIns } from '../../monitor/surroundings.js';
import type { Correlation } from '../../physics/convection.js';
import { isInWind } from '../../physics/laying.js';
import { STEFAN_BOLTZMANN } from '../../physics/radiation.js';
import {
  designResistance,
  lossPerMetreW,
  type SurfaceLoss,
  type Surroundings,
  sectionLoss,
  solveSurface,
  surfaceLoss,
} from '../../physics/section.js';
import { ANY_DIRECTION_FACTOR, meanWindAngleFactor, windAtHeight } from '../../physics/wind.js';
import type { Plant, Section } from '../../plant/plant.js';
import type { Insulated } from '../../survey/standard.js';
import type { WeatherYear } from '../weather-year/weather-year.js';
import { curveTemperatureK, type Operation, runningShares } from './operation.js';

/** An hour in which the pipe is hot. */
export interface RunningHour {
  /** Of the hour, from 0 to 1. */
  share: number;
  fluidK: number;
  around: Surroundings;
}

export interface AnnualLoss {
  /** Q_A, eqs. 19 and 20: a metre of the plain jacket. */
  jacketGJPerM: number;
  /** Q_L, eq. 1, with the supports and fittings. */
  totalGJ: number;
}

/** As `weather.pipeHeight`, for a plant file without weather. */
const PIPE_HEIGHT_M = 6;
const GJ_PER_WH = 3600e-9;
/** The error that is left after a Newton step this small is below 0.01 % of an insulated pipe's loss. */
const SETTLED_K = 0.5;
const MOST_STEPS = 4;

export function pipeHeightM(plant: Plant): number {
  return plant.weather?.pipeHeightM ?? PIPE_HEIGHT_M;
}

/** A year of weather as a plant's sections meet it. */
export class PlantYear {
  readonly weather: WeatherYear;
  readonly meanAirK: number;
  readonly #plant: Plant;
  readonly #standIns: YearStandIns;
  readonly #windScale: number;
  readonly #cos2: Float64Array;
  readonly #sin2: Float64Array;
  readonly #shares = new Map<string, Float64Array>();

  constructor(plant: Plant, weather: WeatherYear, tagMeanK?: YearStandIns['tagMeanK']) {
    this.weather = weather;
    this.meanAirK = weather.airK.reduce((sum, airK) => sum + airK, 0) / weather.hours;
    this.#plant = plant;
    this.#standIns = { meanAirK: this.meanAirK, tagMeanK };
    this.#windScale = windAtHeight(1, weather.windHeightM, pipeHeightM(plant));
    // An unknown direction leaves both at 0, which stands for all directions alike.
    this.#cos2 = weather.windDirectionRad.map((direction) => Math.cos(2 * direction) || 0);
    this.#sin2 = weather.windDirectionRad.map((direction) => Math.sin(2 * direction) || 0);
  }

  get meanWindMPerS(): number {
    return (this.#windScale * this.weather.windMPerS.reduce((sum, wind) => sum + wind, 0)) / this.weather.hours;
  }

  /** `fluidK` holds where the operation has no heating curve. */
  runningHours(section: Section, operation: Operation, fluidK: number): RunningHour[] {
    const { airK, windMPerS, month } = this.weather;
    const { atmospherePa } = this.#plant.site;
    const { bearingRad } = section;
    const shares = this.#sharesOf(operation);
    // εψ is linear in cos 2θ and sin 2θ, so two values give it for every hour.
    const perCos2 = bearingRad === undefined ? 0 : meanWindAngleFactor(1, 0, bearingRad) - ANY_DIRECTION_FACTOR;
    const perSin2 = bearingRad === undefined ? 0 : meanWindAngleFactor(0, 1, bearingRad) - ANY_DIRECTION_FACTOR;
    const sheltered: Surroundings[] = [];
    const hours: RunningHour[] = [];
    for (let hour = 0; hour < shares.length; hour++) {
      const share = shares[hour] as number;
      if (share === 0) continue;
      const outdoorK = airK[hour] as number;
      let around: Surroundings = {
        airK: outdoorK,
        radiantK: outdoorK,
        windMPerS: this.#windScale * (windMPerS[hour] as number),
        windAngleFactor:
          ANY_DIRECTION_FACTOR + perCos2 * (this.#cos2[hour] as number) + perSin2 * (this.#sin2[hour] as number),
        atmospherePa,
      };
      if (!isInWind(section)) {
        const inMonth = month[hour] as number;
        around = sheltered[inMonth] ?? surroundingsInYear(this.#plant, section, around, inMonth, this.#standIns);
        sheltered[inMonth] = around;
      }
      const curve = operation.heatingCurve;
      hours.push({ share, fluidK: curve ? curveTemperatureK(curve, outdoorK) : fluidK, around });
    }
    return hours;
  }

  #sharesOf(operation: Operation): Float64Array {
    const key = JSON.stringify([operation.hours, operation.season, operation.heatingBelowK]);
    const shares = this.#shares.get(key) ?? runningShares(operation, this.weather.airK);
    this.#shares.set(key, shares);
    return shares;
  }
}

type Solver = (hour: RunningHour) => SurfaceLoss;

/** Solves in full, except in an hour that is like the one before. */
function fullSolver({ section, resistance }: Insulated, correlation: Correlation): Solver {
  let last: { hour: RunningHour; surface: SurfaceLoss } | undefined;
  return (hour) => {
    if (last?.hour.around === hour.around && last.hour.fluidK === hour.fluidK) return last.surface;
    const surface = solveSurface(section, hour.fluidK, resistance, hour.around, correlation);
    if (!surface) throw new Error('A section without a known build has no design insulation.');
    last = { hour, surface };
    return surface;
  };
}

/** λ(T) moves so little within half a kelvin that each such step is worked out once. */
function resistanceOf({ section, resistance }: Insulated): (fluidK: number, surfaceK: number) => number {
  if (resistance !== 'design') return () => resistance;
  const known = new Map<number, number>();
  return (fluidK, surfaceK) => {
    const fluidStep = Math.round(2 * fluidK);
    const surfaceStep = Math.round(2 * surfaceK);
    const key = fluidStep * 4096 + surfaceStep;
    let value = known.get(key);
    if (value === undefined) {
      value = designResistance(section, fluidStep / 2, surfaceStep / 2) ?? 0;
      known.set(key, value);
    }
    return value;
  };
}

/** Eq. 12 by Newton's method, from the hour before. One step is nearly always enough, where a full solve takes five. */
function outdoorSolver(pipe: Insulated, correlation: Correlation): Solver {
  const { section } = pipe;
  const inFull = fullSolver(pipe, correlation);
  const resistanceAt = resistanceOf(pipe);
  const perimeterM = Math.PI * section.jacketDiameterM;
  let riseK = Number.NaN;
  return (hour) => {
    const { fluidK, around } = hour;
    let surfaceK = around.airK + riseK;
    for (let step = 0; step < MOST_STEPS && !Number.isNaN(riseK); step++) {
      const surface = surfaceLoss(section, surfaceK, around, correlation);
      const resistance = resistanceAt(fluidK, surfaceK);
      // Free convection grows with the fourth root of the difference as well.
      const convective = perimeterM * surface.convectionWPerM2K * (surface.regime === 'free' ? 1.25 : 1);
      const radiative = perimeterM * 4 * section.emissivity * STEFAN_BOLTZMANN * surfaceK * surfaceK * surfaceK;
      const moveK =
        (fluidK - surfaceK - resistance * lossPerMetreW(surface)) / (1 + resistance * (convective + radiative));
      surfaceK += moveK;
      if (Math.abs(moveK) > SETTLED_K) continue;
      riseK = surfaceK - around.airK;
      surface.surfaceK = surfaceK;
      surface.convectiveWPerM += convective * moveK;
      surface.radiativeWPerM += radiative * moveK;
      return surface;
    }
    const surface = inFull(hour);
    riseK = surface.surfaceK - around.airK;
    return surface;
  };
}

export function annualLoss(pipe: Insulated, hours: readonly RunningHour[], correlation: Correlation): AnnualLoss {
  const solve = isInWind(pipe.section) ? outdoorSolver(pipe, correlation) : fullSolver(pipe, correlation);
  let jacketWh = 0;
  let totalWh = 0;
  for (const hour of hours) {
    const surface = solve(hour);
    jacketWh += hour.share * lossPerMetreW(surface);
    totalWh += hour.share * (sectionLoss(pipe.section, surface, hour.fluidK, hour.around)?.lossW ?? Number.NaN);
  }
  return { jacketGJPerM: jacketWh * GJ_PER_WH, totalGJ: totalWh * GJ_PER_WH };
}
