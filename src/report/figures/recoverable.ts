/** What a year would save: the faults that stand, and the repairs that are worth doing, with nothing counted twice. */
import { sumOf } from '../../base/statistics.js';
import type { RepairItem } from '../../repairs/work-list.js';
import type { AlarmAccount, LineAccount, Money, Recoverable } from '../../store/report.js';
import { isLossAlarm } from './avoidable.js';
import { addMoney, GJ, HOUR_S, ratio } from './sums.js';

export const YEAR_H = 8760;

/** Some heat on a line, at the mean price of its loss. */
export function costsOf({ reconciledCosts, reconciledGJ }: LineAccount, energyGJ: number): Money[] {
  const share = ratio(energyGJ, reconciledGJ);
  return share ? reconciledCosts.map(({ amount, currency }) => ({ amount: amount * share, currency })) : [];
}

/** The leak at the period's end, if it is beyond doubt, over a year with the period's share of time in service. */
export function leakGJPerYear({ leak, outOfServiceHours, hours }: LineAccount): number {
  if (!leak || leak.kgPerS <= leak.uncertaintyKgPerS) return 0;
  return (leak.powerW * YEAR_H * HOUR_S * (1 - outOfServiceHours / hours)) / GJ;
}

function insulationGJPerYear({ id }: LineAccount, alarms: readonly AlarmAccount[]): number {
  const standing = alarms.filter(
    (alarm) => alarm.line === id && alarm.clearedAt === null && isLossAlarm(alarm) && alarm.cause === 'insulation',
  );
  return sumOf(standing, ({ energyGJ, hours }) => ((energyGJ ?? 0) / hours) * YEAR_H);
}

/** On each line, a survey's traps and the balance's leak are the same steam, and so for the wall: the larger counts. */
export function recoverableOf(
  lines: readonly LineAccount[],
  alarms: readonly AlarmAccount[],
  workList: readonly RepairItem[],
): Recoverable | null {
  const listedGJ = (items: readonly RepairItem[]): number => sumOf(items, ({ savingGJ }) => savingGJ ?? 0);
  const isSteam = ({ kind }: RepairItem): boolean => kind === 'trap' || kind === 'leak';
  const faults = lines
    .filter(({ days }) => days.at(-1)?.hours)
    .map((line) => {
      const own = workList.filter((item) => item.line === line.id);
      const leakGJ = leakGJPerYear(line) - listedGJ(own.filter(isSteam));
      const wallGJ = insulationGJPerYear(line, alarms) - listedGJ(own.filter((item) => !isSteam(item)));
      return { line, energyGJ: Math.max(leakGJ, 0) + Math.max(wallGJ, 0) };
    });
  const energyGJPerYear = listedGJ(workList) + sumOf(faults, ({ energyGJ }) => energyGJ);
  if (energyGJPerYear === 0 && lines.every(({ judgedHours }) => judgedHours === 0)) return null;
  return {
    energyGJPerYear,
    costsPerYear: addMoney([
      ...workList.flatMap(({ savingMoney: amount, currency }) => (amount && currency ? { amount, currency } : [])),
      ...faults.flatMap(({ line, energyGJ }) => costsOf(line, energyGJ)),
    ]),
    repairsGJPerYear: listedGJ(workList),
  };
}
