/** The pressure that a flow loses in a pipe: Darcy–Weisbach, with Colebrook's friction factor. */
import { STANDARD_GRAVITY } from './constants.js';
import { findRoot } from './roots.js';

export const LAMINAR_REYNOLDS = 2300;

/** Darcy's f: 64/Re in laminar flow, else 1/√f = −2·log₁₀(k/3.7D + 2.51/(Re·√f)). Colebrook (1939). */
export function frictionFactor(reynolds: number, relativeRoughness: number): number {
  if (reynolds < LAMINAR_REYNOLDS) return 64 / reynolds;
  return findRoot((x) => x + 2 * Math.log10(relativeRoughness / 3.7 + (2.51 * x) / reynolds), 1, 40, 1e-12) ** -2;
}

export interface Run {
  /** The flow over the bore's area. */
  fluxKgPerM2S: number;
  /** f·L/D and the fittings' K together, spread evenly along the run. */
  resistance: number;
  /** Of the outlet above the inlet. */
  riseM: number;
}

export interface Drop {
  frictionPa: number;
  /** What it takes to speed the fluid up as it expands. */
  accelerationPa: number;
  elevationPa: number;
}

const STEPS = 100;
/** The share of a step's drop that goes into acceleration is the Mach number squared. Beyond this, steps are too coarse. */
const CHOKING = 0.64;

/**
 * −dp = K·G²·v/2 + G²·dv + g·dz/v, marched along the run by the midpoint rule. `volumeAt` gives the specific volume
 * at a pressure, or NaN where the fluid can't be. Null when the run can't pass the flow.
 */
export function marchedDrop(run: Run, inletPa: number, volumeAt: (pressurePa: number) => number): Drop | null {
  const fluxSquared = run.fluxKgPerM2S ** 2;
  const stepAt = (pressurePa: number): Drop & { totalPa: number } => {
    const volume = volumeAt(pressurePa);
    const machSquared = (fluxSquared * (volumeAt(pressurePa * (1 - 1e-4)) - volume)) / (1e-4 * pressurePa);
    const frictionPa = (run.resistance * fluxSquared * volume) / 2 / STEPS;
    const elevationPa = (STANDARD_GRAVITY * run.riseM) / volume / STEPS;
    const totalPa = machSquared < CHOKING ? (frictionPa + elevationPa) / (1 - machSquared) : Number.NaN;
    return { frictionPa, elevationPa, accelerationPa: totalPa * machSquared, totalPa };
  };
  const drop = { frictionPa: 0, accelerationPa: 0, elevationPa: 0 };
  let pressurePa = inletPa;
  for (let step = 0; step < STEPS; step++) {
    const middle = stepAt(pressurePa - stepAt(pressurePa).totalPa / 2);
    drop.frictionPa += middle.frictionPa;
    drop.accelerationPa += middle.accelerationPa;
    drop.elevationPa += middle.elevationPa;
    pressurePa -= middle.totalPa;
    if (!(pressurePa > 0)) return null;
  }
  return Number.isNaN(stepAt(pressurePa).totalPa) ? null : drop;
}
