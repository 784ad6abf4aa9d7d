import { monthName } from '../month.js';
import type { Report } from '../report.js';
import { hoursText, timeText } from '../words.js';

export const SIMULATED = 'Simulated data';

export function titleOf({ month, complete }: Report): string {
  return `Heat loss report, ${monthName(month)}${complete ? '' : ' to date'}`;
}

/** The period, and which edition this is. */
export function detailsOf({ start, end, hours, site, revision, madeAt }: Report): string[] {
  const when = (time: string): string => timeText(time, site.timezone);
  return [
    `${when(start)} to ${when(end)}, ${site.timezone} (${hoursText(hours)})`,
    `${revision === null ? 'Provisional' : `Revision ${revision}`}, made ${when(madeAt)}`,
  ];
}
