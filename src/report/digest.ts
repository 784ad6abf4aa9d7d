/** Whether a filed report still says what the record says. */
import { createHash } from 'node:crypto';
import { sumOf } from '../base/statistics.js';
import { Timeline } from '../pipeline/versions/timeline.js';
import type { Plant } from '../plant/plant.js';
import { MonthWindows } from '../store/month-windows.js';
import type { Figures, LineAccount } from '../store/report.js';
import type { Store } from '../store/store.js';
import { monthSpan } from './common/month.js';
import { hasRepairList } from './repairs.js';

/** A digest without this mark is of a report from before the loss was reconciled. */
const MARK = '2:';
/** An upgrade may move the last digits of a balance. */
const SAME_WITHIN = 1e-4;

/** To ten digits, so that another order of adding is no change. */
const textOf = (value: unknown): string =>
  JSON.stringify(value, (_, each: unknown) => (typeof each === 'number' ? each.toPrecision(10) : each));

const digestOf = (value: unknown): string => createHash('sha256').update(textOf(value)).digest('hex');

export function windowsDigest(store: Store, plant: Plant, month: string): string {
  const windows = new MonthWindows(store.db);
  const span = monthSpan(month, plant.site.timezone);
  const sums = windows.lines().map((line) => ({ line, sums: windows.checksums(line, span) }));
  return digestOf(sums.filter((each) => each.sums.some(Boolean)));
}

/** Without the names, which an edit may change. */
function numbersOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return typeof value === 'number' ? value : null;
  return Object.entries(value).map(([key, each]) => (key === 'currency' ? each : numbersOf(each)));
}

/** What the repair list rests on: the surveys, and the latest `retrofit` settings of the site and of the month's lines. */
function repairFacts(plant: Plant, store: Store, { lines, sections }: Figures): unknown {
  if (!hasRepairList(plant, store)) return null;
  const [readings, traps] = [store.surveys.readings(), store.traps.list()];
  const all = [...new Timeline(plant, store).spans().map((span) => span.plant), plant].flatMap((each) => each.lines);
  const latest = (ids: readonly { id: string }[], items: readonly { id: string; retrofit?: unknown }[]): unknown => {
    const settings = new Map(items.map(({ id, retrofit }) => [id, retrofit]));
    return ids.map(({ id }) => textOf(settings.get(id) ?? null)).sort();
  };
  return [
    [readings.length, sumOf(readings, ({ timeMs }) => timeMs % 1e7), traps.length],
    plant.retrofit,
    latest(lines, all),
    latest(
      sections,
      all.flatMap((line) => line.sections),
    ),
  ];
}

/** Of the month's figures. Names, sentences and the repair list's forecast move on, which changes nothing about a past month. */
export function figuresDigest(plant: Plant, store: Store, figures: Figures): string {
  const { hours, total, lines, sections, alarms, previousMonth, previousYear, yearToDate } = figures;
  const unordered = (items: readonly unknown[]): string[] => items.map((each) => textOf(numbersOf(each))).sort();
  return (
    MARK +
    digestOf([
      numbersOf([hours, total, previousMonth, previousYear, yearToDate.map((month) => month.reconciledGJ)]),
      unordered(lines.map(({ findings: _findings, caveats: _caveats, leak: _leak, fit: _fit, ...line }) => line)),
      unordered(sections),
      unordered(alarms.map((alarm) => alarm.hours)),
      repairFacts(plant, store, figures),
    ])
  );
}

export const isOlderDigest = (digest: string): boolean => !digest.startsWith(MARK);

/** Whether a report from before the loss was reconciled has the same data at the same prices. An upgrade changes the rest. */
export function hasSameData(filed: Figures, now: Figures): boolean {
  const facts = ({ coveredHours, measuredGJ, modelCoverage, metered, cost, lossGJ }: LineAccount): number[] => [
    metered ? coveredHours : modelCoverage,
    measuredGJ ?? 0,
    lossGJ ? (cost ?? 0) / lossGJ : 0,
  ];
  const isSame = (a: LineAccount, b: LineAccount): boolean =>
    facts(a).every((fact, at) => Math.abs(fact - (facts(b)[at] as number)) <= SAME_WITHIN * Math.abs(fact));
  return filed.lines.every((then) => then.lossGJ === null || now.lines.some((line) => isSame(then, line)));
}
