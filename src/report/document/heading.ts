import type { Report } from '../../store/report.js';
import { monthName } from '../common/month.js';
import { hoursText, timeText } from '../common/words.js';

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
