/** What a simulated refinery has, and what is wrong with its instruments. */
import { Random } from './random.js';

export interface Traits {
  /** Each line has a branch with a consumer at its end. */
  branches: boolean;
  /** The consumers half-way along have a flow meter and nothing else. */
  flowOnly: boolean;
  /** From HP to MP, with spray water. */
  letdown: boolean;
  /** A back-pressure turbine from HP to the third line. */
  turbine: boolean;
  /** The third line is a second MP header, and steam passes between the two in either direction. */
  tie: boolean;
  vent: boolean;
  /** HP's first section has a twin that stands under steam. */
  standby: boolean;
  /** Of the third line. A marginal one loses its superheat near its end, or not, as the load goes. */
  steam: 'superheated' | 'marginal' | 'condensing';
  /** Winter's load is about twice summer's. */
  seasons: boolean;
  /** The consumers half-way along stop for hours or days. */
  batch: boolean;
  tracing: 'none' | 'declared' | 'undeclared';
  /** Failed traps pass 1 to 2 % of the flow from the first day. */
  traps: boolean;
  /** A cold night sky, and rain. */
  sky: boolean;
  /** Mixed convection, local wind, jacket lag, λ(T), and errors in the emissivity, supports and sensors' spots. */
  roughWalls: boolean;
  /** An orifice has a zero error in Δp that follows the air's temperature, and a cut-off. */
  meters: 'linear' | 'compensated' | 'uncompensated';
  drift: boolean;
  lastingNoise: boolean;
  wrongCompensation: boolean;
  /** The historian keeps a value until it has moved far enough. */
  deadband: boolean;
  /** Multiplies every error of the flow meters. */
  errorScale: number;
  errorShape: 'normal' | 'heavy-tails' | 'long-memory' | 'nonlinear';
}

/** Three separate lines without branches, whose meters have only a gain and white noise. */
export const PLAIN: Traits = {
  branches: false,
  flowOnly: false,
  letdown: false,
  turbine: false,
  tie: false,
  vent: false,
  standby: false,
  steam: 'condensing',
  seasons: false,
  batch: false,
  tracing: 'none',
  traps: false,
  sky: false,
  roughWalls: false,
  meters: 'linear',
  drift: false,
  lastingNoise: false,
  wrongCompensation: false,
  deadband: false,
  errorScale: 1,
  errorShape: 'normal',
};

/** An ordinary refinery: three linked headers with branches, and every flaw at its usual size. */
export const REFINERY: Traits = {
  ...PLAIN,
  branches: true,
  flowOnly: true,
  letdown: true,
  turbine: true,
  vent: true,
  steam: 'marginal',
  seasons: true,
  batch: true,
  tracing: 'declared',
  traps: true,
  sky: true,
  roughWalls: true,
  meters: 'uncompensated',
  drift: true,
  lastingNoise: true,
  wrongCompensation: true,
  deadband: true,
};

/** Most flaws are on most plants. On about half, the meters' errors have an unusual size or shape. */
export function randomTraits(seed: number): Traits {
  const random = new Random(seed + 3_000_003);
  const chance = (share: number): boolean => random.uniform() < share;
  const restless = chance(0.65);
  return {
    branches: chance(0.7),
    flowOnly: chance(0.7),
    letdown: chance(0.6),
    turbine: chance(0.4),
    tie: chance(0.2),
    vent: chance(0.3),
    standby: chance(0.25),
    steam: random.pick(['superheated', 'marginal', 'marginal', 'condensing', 'condensing']),
    seasons: chance(0.85),
    batch: chance(0.7),
    tracing: random.pick(['none', 'declared', 'declared', 'declared', 'undeclared']),
    traps: chance(0.7),
    sky: chance(0.85),
    roughWalls: chance(0.7),
    meters: random.pick(['linear', 'compensated', 'uncompensated', 'uncompensated']),
    drift: chance(0.85),
    lastingNoise: restless,
    wrongCompensation: restless,
    deadband: chance(0.7),
    errorScale: random.pick([0.5, 1, 1, 1, 1, 1, 2]),
    errorShape: chance(0.65) ? 'normal' : random.pick(['heavy-tails', 'long-memory', 'nonlinear']),
  };
}
