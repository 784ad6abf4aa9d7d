/** What a year would save: the faults that stand, and the repairs that are worth doing, with nothing counted twice. */
import { sumOf } from '../../base/statistics.js';
import type { RepairItem } from '../../repairs/work-list.js';
import type { AlarmAccount, LineAccount, Money, Recoverable } from '../../store/report.js';
import { isLossAlarm } from './avoidable.js';
import { openS } from './ledger.js';
import type { LineBook } from './line-account.js';
import { addMoney, GJ, HOUR_S, ratio } from './sums.js';

export const YEAR_H = 8760;

/** Some heat on a line, at the mean price of the loss that has one. */
export function costsOf(
  { reconciledCosts, reconciledGJ, reconciledUnpricedGJ }: LineAccount,
  energyGJ: number,
): Money[] {
  const share = ratio(energyGJ, (reconciledGJ ?? 0) - reconciledUnpricedGJ);
  return share ? reconciledCosts.map(({ amount, currency }) => ({ amount: amount * share, currency })) : [];
}

/** What the faults would lose in a year that has the period's share of time in service. */
export interface Yearly {
  /** By line: the leak at the period's end, if it is beyond doubt. */
  leakGJ: Map<string, number>;
  /** By the id of a loss alarm. */
  alarmGJ: Map<string, number>;
}

/** `books` and `lines` are in the same order. */
export function yearlyOf(books: readonly LineBook[], lines: readonly LineAccount[]): Yearly {
  const yearly: Yearly = { leakGJ: new Map(), alarmGJ: new Map() };
  for (const [at, { ledger, avoidable }] of books.entries()) {
    const { id, leak, hours } = lines[at] as LineAccount;
    const gjPerW = (YEAR_H * HOUR_S * (ratio(ledger.seconds(openS), hours * HOUR_S) ?? 0)) / GJ;
    if (leak && leak.kgPerS > leak.uncertaintyKgPerS) yearly.leakGJ.set(id, leak.powerW * gjPerW);
    for (const [alarm, excessW] of avoidable.meanExcessW()) yearly.alarmGJ.set(alarm, excessW * gjPerW);
  }
  return yearly;
}

function insulationGJPerYear({ id }: LineAccount, alarms: readonly AlarmAccount[], { alarmGJ }: Yearly): number {
  const standing = alarms.filter(
    (alarm) => alarm.line === id && alarm.clearedAt === null && isLossAlarm(alarm) && alarm.cause === 'insulation',
  );
  return sumOf(standing, (alarm) => alarmGJ.get(alarm.id) ?? 0);
}

/** On each line, a survey's traps and the balance's leak are the same steam, and so for the wall: the larger counts. */
export function recoverableOf(
  lines: readonly LineAccount[],
  alarms: readonly AlarmAccount[],
  yearly: Yearly,
  workList: readonly RepairItem[],
): Recoverable | null {
  const listedGJ = (items: readonly RepairItem[]): number => sumOf(items, ({ savingGJ }) => savingGJ ?? 0);
  const isSteam = ({ kind }: RepairItem): boolean => kind === 'trap' || kind === 'leak';
  const faults = lines
    .filter(({ days }) => days.at(-1)?.hours)
    .map((line) => {
      const own = workList.filter((item) => item.line === line.id);
      const leakGJ = (yearly.leakGJ.get(line.id) ?? 0) - listedGJ(own.filter(isSteam));
      const wallGJ = insulationGJPerYear(line, alarms, yearly) - listedGJ(own.filter((item) => !isSteam(item)));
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
    unpricedGJPerYear:
      listedGJ(workList.filter(({ savingMoney }) => savingMoney === null)) +
      sumOf(faults, ({ line, energyGJ }) => (costsOf(line, energyGJ).length > 0 ? 0 : energyGJ)),
    repairsGJPerYear: listedGJ(workList),
  };
}
