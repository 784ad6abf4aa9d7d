/** Which months have a report, which are owed one, and which can't have one. */

import { iso, isoOrNull } from '../base/time.js';
import type { Plant } from '../plant/plant.js';
import type { EnergyUnit } from '../plant/schema/reports.js';
import type { Headline } from '../store/report.js';
import { type FiledReport, type MailState, ReportStore } from '../store/reports.js';
import type { Store } from '../store/store.js';
import { addMonths, monthAt, monthName, periodOf } from './common/month.js';
import { hasData, recordedMonths } from './gather.js';

export const MONTH_STATES = ['filed', 'not-filed', 'to-date', 'no-data'] as const;

export interface ListedRevision extends Headline {
  revision: number;
  madeAt: string;
  mail: MailState | null;
  mailedAt: string | null;
  mailProblem: string | null;
}

export interface ListedMonth {
  month: string;
  name: string;
  state: (typeof MONTH_STATES)[number];
  /** Newest first. */
  revisions: ListedRevision[];
}

export interface ReportListing {
  energyUnit: EnergyUnit;
  simulated: boolean;
  /** Newest first. */
  months: ListedMonth[];
}

function listed({ revision, madeAtMs, headline, mail, mailedAtMs, mailProblem }: FiledReport): ListedRevision {
  return { revision, madeAt: iso(madeAtMs), ...headline, mail, mailedAt: isoOrNull(mailedAtMs), mailProblem };
}

/** The record's months, and last month even if the record stopped before it. */
export function reportListing(plant: Plant, store: Store, nowMs: number): ReportListing {
  const filed = new ReportStore(store.db).list();
  const present = monthAt(nowMs, plant.site.timezone);
  const recorded = recordedMonths(plant, store).filter((month) => month <= present);
  const last = recorded.some((month) => month < present) ? [addMonths(present, -1)] : [];
  const all = new Set([...recorded, ...last, ...filed.map(({ month }) => month)]);
  const months = [...all]
    .sort()
    .reverse()
    .map((month): ListedMonth => {
      const revisions = filed.filter((each) => each.month === month).map(listed);
      const period = periodOf(plant, month, nowMs);
      // A wrong clock can have filed a month that isn't over.
      if (revisions.length > 0 && period.complete) return { month, name: monthName(month), state: 'filed', revisions };
      const state = !hasData(store, period) ? 'no-data' : period.complete ? 'not-filed' : 'to-date';
      return { month, name: monthName(month), state, revisions };
    });
  return { energyUnit: plant.reports.energyUnit, simulated: plant.site.simulated, months };
}
