/**
 * One section's jacket temperature in one survey, with the conditions at the time, in SI. It is kept raw:
 * the resistance that it implies depends on the correlation, so it changes with each accepted fit.
 */
export interface SurveyReading {
  surveyId: string;
  section: string;
  timeMs: number;
  surfaceK: number;
  /** Standard uncertainty of `surfaceK`. */
  surfaceUncertaintyK: number;
  fluidK: number;
  airK: number;
  radiantK: number;
  /** At the height of the pipe. */
  windMPerS: number;
  windDirectionRad: number | null;
}
