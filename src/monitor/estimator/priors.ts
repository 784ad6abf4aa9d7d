/**
 * What the estimator assumes before it has seen a line. Deviations are standard ones. Each group says where it comes
 * from; docs/estimator.md shows what happens on plants that differ from it.
 */

import { sum } from '../../base/statistics.js';
import { DAY_MS } from '../../base/time.js';
import type { Bell } from './gaussian.js';

export const YEAR_H = 8766;

/**
 * Flow meters. The sizes are those that explain the imbalance of a real 150 t/h header with five meters, which follows
 * the load and the density even where the meters are compensated, and those of transmitters' data sheets.
 */
export const METER = {
  /** The gain stays within the stated accuracy, and forgets its value over this time: 0.4 % in a year for a 1.5 % meter. */
  gainMemoryH: 7 * YEAR_H,
  /** The gain of a meter whose accuracy is stated as an amount, and of a constant that stands in for one. */
  leastGain: 0.0025,
  constantGain: 0.1,
  /** Of an orifice's range in pressure drop: its zero, and how far that moves for each kelvin of the air. */
  zero: 0.0008,
  zeroPerK: 0.0008 / 28,
  /** An undeclared meter may be an orifice too, and those are sized to run at about two thirds of their range. */
  assumedRange: 1.5,
  /** The error for each share by which the density changes. One that is not declared may be wholly uncompensated. */
  density: { declared: 0.12, undeclared: 0.25 },
  /** How far the gain has moved at twice the first flow: the discharge coefficient and the expansion change with it. */
  bend: 0.002,
  /** A meter's noise that lasts for hours, and the accuracy for which noise is stated. */
  lastingNoise: 0.003,
  usualAccuracy: 0.015,
  /** A flow that goes on below a meter's cut-off changes about as slowly as any load. */
  unseenMemoryH: 16,
};

/** Thermometers keep within their stated accuracy. A state that none measures is a guess. */
export const THERMOMETER = { memoryH: 3 * YEAR_H, unmeasuredK: 3 };

/** Shares of the wall loss that the first window's model gives. Correlations differ threefold in wind (Kostov et al.). */
export const WALL = {
  level: 0.7,
  stretch: 0.25,
  /** What insulation may age in a year without that being a fault. */
  driftPerYear: 0.03,
  /** The pipe between the line and a consumer's thermometer, with sections declared and without. */
  tail: { modelled: 0.015, unmodelled: 0.5 },
  /** The fluid's mean temperature on its way to a thermometer is known to this share of its cooling. A round judgement. */
  profile: 0.15,
  /** Near the boiling point only the higher readings count, by this share of the margin within which that happens. */
  chosen: 0.15,
  /** The outer film is a twentieth of the resistance, and wind, sun and rain act only on that. */
  wind: 0.06,
  /** Unlike its speed, the wind's direction doesn't show in other pipes' jackets. */
  angle: 0.15,
  weather: { sensed: 0.012, unsensed: 0.025, memoryH: 8 },
  /** What else follows the seasons: the sky, the ground, damp. Without an air thermometer, the air does too. */
  seasons: { withAir: 0.025, withoutAir: 0.05, memoryH: 30 * 24 },
  /** Supports and λ(T) make the loss bend away from the temperature difference: one way with the fluid, another with the air. */
  bend: 0.5,
  /** Of the stored heat, which is worked out from a few thermometers. Learned for longer, their noise would make it too small. */
  stored: { deviation: 0.3, memoryH: 3 },
  /** No balance knows a wall loss better. */
  least: 0.02,
};

/** Shares of the line's first flow. Trap surveys commonly find 1 to 2 % lost, and many lines are tight. Water has no traps. */
const LEAKS: readonly Bell[] = [
  { weight: 0.15, mean: 0.005, deviation: 0.0025 },
  { weight: 0.35, mean: 0.013, deviation: 0.005 },
  { weight: 0.17, mean: 0.025, deviation: 0.009 },
  { weight: 0.03, mean: 0.06, deviation: 0.025 },
];
export const STANDING_LEAK = {
  steam: [{ weight: 0.3, mean: 0, deviation: 0.0002 }, ...LEAKS],
  water: [{ weight: 10, mean: 0, deviation: 0.0002 }, ...LEAKS],
};

/** The correlation of two lines' errors, since both lean on these priors. It covers the excess on 50 simulated tight lines. */
export const LINES_CORRELATION = 0.1;
/** Errors that the unknowns don't cover move a leak by about this share of the flow. Found on simulated plants. */
export const LEAK_BEYOND_MODEL = 0.002;
/** The filter itself takes this wide bell, which the prior above replaces whenever a figure is given out. */
export const LEAK_DEVIATION = 0.02;

/**
 * Tracing takes 2 to 5 % of the flow in the cold, and follows the air of the last day or so. Each term is a share of
 * the first flow for each 10 K below a temperature, in the air's mean over one of `COLD_MEMORIES_H`. One with `less`
 * is the difference from the first. Without those, the first frost or the first mild week would look like a leak:
 * tracing comes on at a temperature and with a delay that nobody has stated, and has a most that it can take.
 */
export const COLD_MEMORIES_H = [24, 6, 72];
export const COLD_TERMS = [
  { belowC: 15, memory: 0, less: false, deviation: 0.025 },
  { belowC: 17.5, memory: 0, less: true, deviation: 0.015 },
  { belowC: 12.5, memory: 0, less: true, deviation: 0.015 },
  { belowC: 20, memory: 0, less: true, deviation: 0.003 },
  { belowC: 8, memory: 0, less: false, deviation: 0.004 },
  { belowC: 0, memory: 0, less: false, deviation: 0.008 },
  { belowC: -5, memory: 0, less: false, deviation: 0.012 },
  { belowC: 15, memory: 1, less: true, deviation: 0.012 },
  { belowC: 15, memory: 2, less: true, deviation: 0.008 },
];

/** The chance that a line has tracing which the plant file doesn't declare. */
export const UNDECLARED_TRACING = 0.1;

/** A steady user without a meter wanders by this share of its own uncertainty in a year. */
export const UNMETERED_DRIFT_PER_YEAR = 0.5;

export type Fault = 'leak' | 'meter' | 'thermometer' | 'insulation';

/** Bells at sizes that step by about 2.5, so that together they are flat on a logarithmic scale. */
function bells(perYear: number, sizes: readonly number[], weights: readonly number[]): Bell[] {
  return sizes.map((mean, at) => ({
    weight: (perYear * (weights[at] as number)) / sum(weights),
    mean,
    deviation: Math.abs(mean) / 2.4,
  }));
}

function eitherWay(perYear: number, sizes: readonly number[], weights: readonly number[]): Bell[] {
  return [1, -1].flatMap((sign) =>
    bells(
      perYear / 2,
      sizes.map((size) => sign * size),
      weights,
    ),
  );
}

/**
 * How often a year each fault begins, and how large: a share of the flow, of the reading, kelvin, and a share of the
 * stretch's wall loss. These are round judgements; the evidence soon outweighs them.
 */
export const FAULTS: Record<Fault, readonly Bell[]> = {
  leak: [
    ...bells(1, [0.005, 0.012, 0.03, 0.08, 0.25, 1], [6, 7, 4, 2, 1, 0.3]),
    ...bells(0.3, [-0.005, -0.012, -0.03, -0.08, -0.25], [4, 4, 2, 1, 1]),
  ],
  meter: eitherWay(0.4, [0.015, 0.04, 0.1, 0.3, 1], [5, 6, 4, 2, 1]),
  thermometer: eitherWay(0.2, [2.5, 6, 15, 50], [4, 5, 2, 1]),
  insulation: [...bells(0.2, [0.15, 0.35, 0.9, 3], [5, 5, 1.5, 0.3]), ...bells(0.01, [-0.2, -0.5], [1, 1])],
};

/** In the days about a repair, a fall in the stretch's loss is what everyone expects. */
export const REPAIR = { withinMs: 4 * DAY_MS, bell: { weight: 50, mean: -0.6, deviation: 0.6 } };

/**
 * A fault is mended wholly. That takes about a month, or a year for one that people live with. One that nobody has
 * been told of within a week is seldom mended: else a new leak would pass for the end of an old change the other way.
 * The doubt about the fault's size adds to the deviation, up to a share. All are round judgements.
 */
export const MENDING = {
  perYear: 12,
  livedWithPerYear: 1,
  unheeded: { perYear: 0.02, afterMs: 7 * DAY_MS },
  mean: -1,
  deviation: 0.07,
  mostDoubt: 0.25,
};
/** When a section's sensor shows that its fault has ended, the balance's fault has ended too, whatever size it was given. */
export const SEEN_MENDING = { weight: 500, mean: -1, deviation: 0.4 };

/** Faults that creep in are rarer than sudden ones. Their sizes above are what they reach in this time. A thermometer that is far out has broken, not drifted. What shows within days of its beginning is a step. */
export const CREEP = { share: 0.3, overH: 45 * 24, mostK: 10, leastMs: 5 * DAY_MS };
