/** The top of the repair list, for a plant that has one. */

import { InputError } from '../base/errors.js';
import { placeText } from '../base/places.js';
import { warningText } from '../base/remarks.js';
import { sumOf } from '../base/statistics.js';
import { profilesOf } from '../insulation/profile.js';
import type { Plant, Section } from '../plant/plant.js';
import type { Repaired } from '../repairs/repair-list.js';
import type { RepairItem } from '../repairs/work-list.js';
import type { Figures, Money, Repair, VerifiedRepair } from '../store/report.js';
import type { Store } from '../store/store.js';
import type { RepairRow } from '../studies/retrofit/appraisal.js';
import type { RepairCheck } from '../surveys/traps/results.js';
import { listText, timeText } from './common/words.js';

const TOP = 5;

export type Repairs = Pick<Figures, 'repairs' | 'repairsNote' | 'profiles' | 'verifiedRepairs'> & {
  /** All that are worth doing. */
  workList: RepairItem[];
};

export const NO_REPAIRS: Repairs = { repairs: [], repairsNote: null, verifiedRepairs: [], workList: [] };

function verified({
  section,
  repairedOn,
  basis,
  achievedGJPerYear,
  achievedMoneyPerYear: amount,
  currency,
}: Repaired): VerifiedRepair[] {
  if (basis === null || achievedGJPerYear === null) return [];
  const savingPerYear = amount === null || currency === null ? null : { amount, currency };
  return [{ section, repairedOn, basis, savingGJPerYear: achievedGJPerYear, savingPerYear }];
}

/** Each that has failed again is listed apart, since its saving has ended. */
function verifiedTraps(plant: Plant, check: RepairCheck): VerifiedRepair[] {
  const { line, items, repairedAt, failedAgain, achievedGJPerYear, achievedMoneyPerYear: amount, currency } = check;
  if (achievedGJPerYear === null) return [];
  const day = (time: string): string => timeText(time, plant.site.timezone, 'yyyy-MM-dd');
  const partOf = (names: readonly string[], share: number): VerifiedRepair => ({
    task: `${listText(names)} on ${line}`,
    section: line,
    repairedOn: day(repairedAt),
    basis: 'balance',
    savingGJPerYear: share * achievedGJPerYear,
    savingPerYear: amount === null || currency === null ? null : { amount: share * amount, currency },
  });
  const sound = items.filter((name) => !failedAgain.some(({ item }) => item === name));
  const soundShare = 1 - sumOf(failedAgain, ({ share }) => share);
  return [
    ...(soundShare > 1e-9 ? [partOf(sound, soundShare)] : []),
    ...failedAgain.map(({ item, at, share }) => ({ ...partOf([item], share), failedAgainOn: day(at) })),
  ];
}

function repairOf(row: RepairItem, sections: readonly RepairRow[]): Repair {
  const isWhole = row.kind === 'section';
  const basis = isWhole
    ? (sections.find(({ section }) => section === row.id)?.basis ?? null)
    : row.seenAt
      ? 'survey'
      : 'design';
  const money = (amount: number | null): Money | null =>
    amount === null || row.currency === null ? null : { amount, currency: row.currency };
  return {
    ...(!isWhole && { task: `${row.task} on ${placeText(row)}` }),
    section: row.section ?? row.line,
    line: row.line,
    basis,
    surveyedAt: basis === 'survey' ? row.seenAt : null,
    savingGJPerYear: row.savingGJ,
    savingPerYear: money(row.savingMoney),
    investment: money(row.investment),
    paybackYears: row.paybackYears,
    paybackClass: row.class,
  };
}

/** Whether anything has been seen, repaired or stated to be bare. */
export function hasRepairList(plant: Plant, store: Store): boolean {
  const isListed = ({ retrofit, fittings }: Section): boolean =>
    Boolean(retrofit?.repairedOn || fittings?.bare?.length);
  return (
    plant.lines.some(({ sections }) => sections.some(isListed)) ||
    store.surveys.readings().length + store.traps.list().length > 0
  );
}

export async function topRepairs(plant: Plant, store: Store): Promise<Repairs> {
  if (!hasRepairList(plant, store)) return NO_REPAIRS;
  const profiles = profilesOf(plant.lines, store.surveys.readings()).filter(({ sections }) =>
    sections.some(({ pieces }) => pieces.some(({ distanceM }) => distanceM !== null)),
  );
  return { ...(await topOf(plant, store)), ...(profiles.length > 0 && { profiles }) };
}

async function topOf(plant: Plant, store: Store): Promise<Repairs> {
  const { repairList } = await import('../repairs/repair-list.js');
  const { plantWeather } = await import('../repairs/weather.js');
  const { trapResults } = await import('../surveys/traps/results.js');
  try {
    const weather = await plantWeather(plant);
    const checks =
      store.traps.list().length > 0
        ? trapResults(plant, store, { nowMs: Date.now(), airK: weather?.airK }).repairs
        : [];
    const { repairs: all, sections, reason, assumptions, warnings, repaired } = repairList(plant, store, { weather });
    const repairs = all.filter(({ rank, savingGJ }) => rank !== null && (savingGJ ?? 0) > 0).slice(0, TOP);
    const rest = {
      verifiedRepairs: [...repaired.flatMap(verified), ...checks.flatMap((check) => verifiedTraps(plant, check))],
      workList: all.filter(({ stop }) => stop !== null),
    };
    if (repairs.length === 0)
      return { ...rest, repairs: [], repairsNote: reason ?? 'No section is worse than its standard.' };
    const listed = (id: string): boolean => repairs.some(({ section }) => section === id);
    const doubts = warnings
      .map((warning) => ({ ...warning, sections: warning.sections.filter(listed) }))
      .filter((warning) => warning.sections.length > 0);
    return {
      ...rest,
      repairs: repairs.map((row) => repairOf(row, sections)),
      repairsNote: [...doubts.map(warningText), ...assumptions].join(' '),
    };
  } catch (error) {
    // A weather file that has gone missing must not cost the month its report.
    if (!(error instanceof InputError)) throw error;
    return { ...NO_REPAIRS, repairsNote: `The repair list can't be worked out. ${error.message}` };
  }
}
