/** The top of the repair list, for a plant that has surveys. */
import { InputError } from '../base/errors.js';
import { warningText } from '../base/remarks.js';
import type { Plant } from '../plant/plant.js';
import type { Figures, Money, Repair } from '../store/report.js';
import type { Store } from '../store/store.js';
import type { RepairRow } from '../studies/retrofit/appraisal.js';

const TOP = 5;

export type Repairs = Pick<Figures, 'repairs' | 'repairsNote'>;

export const NO_REPAIRS: Repairs = { repairs: [], repairsNote: null };

function repairOf(row: RepairRow): Repair {
  const money = (amount: number | null): Money | null =>
    amount === null || row.currency === null ? null : { amount, currency: row.currency };
  return {
    section: row.section,
    line: row.line,
    basis: row.basis,
    surveyedAt: row.basis === 'survey' ? row.seenAt : null,
    savingGJPerYear: row.savingGJ,
    savingPerYear: money(row.savingMoney),
    investment: money(row.investment),
    paybackYears: row.paybackYears,
    paybackClass: row.class,
  };
}

export async function topRepairs(plant: Plant, store: Store): Promise<Repairs> {
  if (store.surveys.readings().length === 0) return NO_REPAIRS;
  const { repairList } = await import('../repairs/repair-list.js');
  const { plantWeather } = await import('../repairs/weather.js');
  try {
    const { sections, reason, assumptions, warnings } = repairList(plant, store, {
      weather: await plantWeather(plant),
    });
    const repairs = sections.filter(({ rank, savingGJ }) => rank !== null && (savingGJ ?? 0) > 0).slice(0, TOP);
    if (repairs.length === 0) return { repairs: [], repairsNote: reason ?? 'No section is worse than its standard.' };
    const listed = (id: string): boolean => repairs.some(({ section }) => section === id);
    const doubts = warnings
      .map((warning) => ({ ...warning, sections: warning.sections.filter(listed) }))
      .filter((warning) => warning.sections.length > 0);
    return { repairs: repairs.map(repairOf), repairsNote: [...doubts.map(warningText), ...assumptions].join(' ') };
  } catch (error) {
    // A weather file that has gone missing must not cost the month its report.
    if (!(error instanceof InputError)) throw error;
    return { repairs: [], repairsNote: `The repair list can't be worked out. ${error.message}` };
  }
}
