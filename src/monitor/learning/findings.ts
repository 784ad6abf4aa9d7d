/** A gap that stands from the first day and exceeds the instruments' accuracy is shown, not learned away. */

import { meanOf } from '../../base/statistics.js';
import type { Flows } from '../hours/flows.js';
import type { Hour } from '../hours/hour.js';
import type { Channel } from './channels.js';
import type { Normal } from './normal.js';

const ADVICE: Record<Channel, readonly [high: string, low: string]> = {
  mass: [
    'Look for a leak, failed traps or a user without a meter, then check the flow meters.',
    'Check the flow meters, and look for a source without one.',
  ],
  wall: [
    'The insulation is worse than the plant file or the jacket readings say: survey the line, valves and supports included.',
    "Check the thermometers, and the sections' sizes in the plant file.",
  ],
  total: [
    'Look for a leak, failed traps or a user without a meter, survey the line, and check the meters.',
    "Check the meters, and the sections' sizes in the plant file.",
  ],
};

/** The part of the mean gap beyond the stated uncertainty, with its sign. */
export function standingGapW(channel: Channel, normal: Normal, hours: readonly Hour[]): number {
  if (channel !== 'mass' && normal.driver !== 'baseline') return 0;
  const instrumentsW = meanOf(
    hours,
    ({ flows }) => (channel === 'wall' ? flows?.wallUncertaintyW : flows?.measuredUncertaintyW) ?? 0,
  );
  // The last hours, because the model's uncertainty narrows once a fit is accepted.
  const modelW = channel === 'mass' ? 0 : meanOf(hours.slice(-24), ({ modelUncertaintyW }) => modelUncertaintyW ?? 0);
  return Math.sign(normal.meanGapW) * Math.max(Math.abs(normal.meanGapW) - Math.hypot(instrumentsW, modelW), 0);
}

export function findingOf(channel: Channel, { meanGapW }: Normal, typical: Flows): string {
  const high = meanGapW > 0;
  const kW = Math.round(Math.abs(meanGapW) / 1000);
  const tPerH = ((3.6 * Math.abs(meanGapW) * typical.inflowKgPerS) / typical.inflowW).toFixed(1);
  const what =
    channel === 'mass'
      ? `${tPerH} t/h ${high ? 'more' : 'less'} has gone in than has come out (${kW} kW)`
      : `the ${channel === 'wall' ? 'wall loss' : 'balance'} has been ${kW} kW ${high ? 'above' : 'below'} the model`;
  return `From the first day, ${what}, which is beyond the stated uncertainty. ${ADVICE[channel][high ? 0 : 1]}`;
}
