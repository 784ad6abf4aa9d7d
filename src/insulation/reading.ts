/**
 * One section's jacket temperature in one survey, with the conditions at the time, in SI. It is kept raw:
 * the resistance that it implies depends on the correlation, so it changes with each accepted fit.
 */
export interface SurveyReading {
  surveyId: string;
  section: string;
  timeMs: number;
  /** Where `summed`, the temperature that loses what the pieces do together, by the plant file's correlation. */
  surfaceK: number;
  /** Standard uncertainty of `surfaceK`. */
  surfaceUncertaintyK: number;
  fluidK: number;
  airK: number;
  radiantK: number;
  /** At the height of the pipe. */
  windMPerS: number;
  windDirectionRad: number | null;
  /** Where the pieces had different directions: the means of cos 2θ and sin 2θ. */
  windAxial?: [number, number];
  /** Whether one piece had over twice the wind of another. */
  windChanged?: boolean;
  /** Of the return pipe beside it, underground. There, `airK` is the undisturbed soil. */
  returnK?: number;
  /** The table's rows that the reading is made of. */
  pieces?: Piece[];
  /** Without it, `surfaceK` is the plain mean of the pieces, and none is a hot spot. */
  summed?: boolean;
  /** Of `surfaceK`, from the scatter of the pieces. Null with only one. */
  standardDeviationOfMeanK?: number | null;
  raining?: boolean;
  clearSky?: boolean;
  /** The conditions that the table did not give, and where they came from. */
  filledIn?: Partial<Record<Condition, 'record' | 'plant-file'>>;
}

export type Condition = 'airTemperature' | 'windSpeed' | 'fluidTemperature';

export interface Piece {
  surfaceK: number;
  /** Of its middle, from the section's start. */
  positionM?: number;
  /** The length of jacket that it is of. */
  lengthM?: number;
  /** Whether it loses far more than the rest of the section. */
  hot?: boolean;
  /** The bare steel of a support beside it. Without an area, that of the plant file counts. */
  support?: { surfaceK: number; areaM2?: number };
  /** With which the camera read the temperature. */
  emissivity?: number;
  image?: { name: string; region: string | null; maxK: number; warnings: string[] };
}
