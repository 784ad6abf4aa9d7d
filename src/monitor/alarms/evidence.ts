/** How far a window's balance is from the line's normal, against a threshold that needs no tuning. */
import { showsStoredHeat } from '../../base/conventions.js';
import type { Correlation } from '../../physics/convection.js';
import type { AlarmSettings } from '../../plant/schema/alarms.js';
import type { LineResult } from '../hours/evaluate.js';
import { type Flows, separates, tightBalanceW } from '../hours/flows.js';
import { driveOf } from '../hours/hour.js';
import { type Channel, gapW, type Observation } from '../learning/channels.js';
import { type ChannelKnowledge, correlationInUse, type Knowledge } from '../learning/knowledge.js';
import { predict } from '../learning/normal.js';
import type { Verdicts } from '../learning/references.js';
import { currentReference } from '../learning/subjects.js';
import type { Evidence } from './detector.js';
import type { Moment } from './line-state.js';
import { rainShare } from './rain-share.js';

const THRESHOLD = {
  /** Times the learned scatter of an hour. */
  scatters: { mass: 4, wall: 3.5, total: 4.5 },
  /** Of the stated uncertainty. Three weeks can't show how far an instrument drifts in a year. */
  stated: { mass: 0.45, wall: 0.6, total: 0.45 },
  leastInflowShare: 0.002,
  /** Of the normal wall loss: the less is known of what it follows, the more the seasons move it. */
  leastWallShare: { baseline: 0.06, temperature: 0.1, constant: 0.25 },
  /** Of the normal wall loss, on top of what rain could add. */
  besideRain: 0.03,
};

/** A channel in one window. */
export interface Departure {
  channel: Channel;
  /** Above the normal. */
  excessW: number;
  thresholdW: number;
  /** The loss through the wall on the healthy line; 0 for `mass`. */
  normalWallW: number;
  /** The gap that a healthy line would show, less any standing finding. */
  expectedGapW: number;
  normal: ChannelKnowledge;
}

export interface Departures {
  /** `mass` where the balance separates, else `total`. */
  balance: Departure | undefined;
  wall: Departure | undefined;
  expectedW: number | null;
}

/** A normal is in force once it is complete, or at once where a person has accepted a new one. */
function normalInForce(
  channel: Channel,
  knowledge: Knowledge | undefined,
  verdicts: Verdicts,
): ChannelKnowledge | undefined {
  const reference = currentReference(channel, knowledge, verdicts);
  return reference && (reference.complete || reference.acceptedMs !== null) ? knowledge?.normals[channel] : undefined;
}

function departureOf(
  channel: Channel,
  normal: ChannelKnowledge | undefined,
  result: LineResult,
  observation: Observation,
  settings: AlarmSettings,
  correlation: Correlation,
): Departure | undefined {
  const { line } = result;
  const predicted = normal && predict(normal, channel, line, observation);
  if (!normal || !predicted) return undefined;
  const { flows, baselineW } = observation;
  const modelledW = normal.driver === 'baseline' ? (baselineW ?? 0) : 0;
  // The gap of `total` is mostly the meters', so where there is a baseline it is left out.
  const normalWallW =
    channel === 'mass' ? 0 : channel === 'total' && modelledW ? modelledW : Math.abs(modelledW + predicted.gapW);
  const learnedW = Math.max(
    THRESHOLD.scatters[channel] * normal.scatterW,
    THRESHOLD.stated[channel] * (channel === 'wall' ? flows.wallUncertaintyW : flows.measuredUncertaintyW),
    channel === 'mass'
      ? THRESHOLD.leastInflowShare * flows.inflowW
      : Math.max(THRESHOLD.leastWallShare[normal.driver], THRESHOLD.besideRain + rainShare(result, correlation)) *
          normalWallW,
  );
  const setW =
    channel === 'wall'
      ? settings.wallExcess && settings.wallExcess * normalWallW
      : settings.missingSteam && settings.missingSteam * flows.inflowW;
  return {
    channel,
    excessW: gapW(channel, normal.driver, observation) - predicted.gapW,
    thresholdW: Math.max(setW ?? Math.hypot(learnedW, 2 * predicted.deviationW), 1),
    normalWallW,
    expectedGapW: predicted.gapW - normal.standingW,
    normal,
  };
}

export function departuresOf(
  { plant, result, knowledge, state: verdicts, settings }: Moment,
  flows: Flows,
): Departures {
  const { correlation } = correlationInUse(plant, result.line, knowledge);
  const observation = { flows, baselineW: result.window.baselineW, driveK: driveOf(result) };
  const of = (channel: Channel): Departure | undefined =>
    departureOf(channel, normalInForce(channel, knowledge, verdicts), result, observation, settings, correlation);
  const calmed = showsStoredHeat(result.window) ? flows : { ...flows, storedW: 0 };
  const expectedOf = (departure: Departure): number =>
    tightBalanceW(calmed, departure.normal.driver === 'baseline' ? (observation.baselineW ?? 0) : 0) +
    departure.expectedGapW;
  if (
    separates(flows) &&
    knowledge?.references.mass &&
    (normalInForce('mass', knowledge, verdicts) ?? normalInForce('wall', knowledge, verdicts))
  ) {
    const [balance, wall] = [of('mass'), of('wall')];
    return { balance, wall, expectedW: balance && wall ? expectedOf(wall) + balance.expectedGapW : null };
  }
  const balance = of('total');
  return { balance, wall: undefined, expectedW: balance ? expectedOf(balance) : null };
}

/** The balance against the model, beyond the sum of their stated uncertainties. Without a model, only missing mass can be judged. */
export function grossEvidence({ window }: LineResult, flows: Flows): Evidence | undefined {
  const { modelW, modelUncertaintyW, fit } = window;
  if (modelW === null && !separates(flows)) return undefined;
  // Rain that no gauge records drags the model down, and a repair leaves it up until the night. So both must disagree.
  const gaps = [modelW, window.baselineW ?? modelW].map(
    (wallW) => flows.measuredW - (wallW === null ? flows.coolingW : tightBalanceW(flows, wallW)),
  );
  const excessW = Math.max(Math.min(...gaps), Math.min(Math.max(...gaps), 0));
  // Until it is fitted, a model may be low by much more than it can be high: the correlations differ threefold.
  const modelBandW = (modelUncertaintyW ?? 0) * (1 + flows.drainShare) * (fit === null && excessW > 0 ? 2 : 1);
  return {
    excessW,
    ratio: excessW / Math.max(flows.measuredUncertaintyW + modelBandW, THRESHOLD.leastInflowShare * flows.inflowW, 1),
  };
}
