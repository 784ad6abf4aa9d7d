/** Says that today's plant file was already true from some moment on, and tells what that changes. */

import { DateTime } from 'luxon';
import { groupsOf, sumOf } from '../../base/statistics.js';
import type { Span } from '../../base/time.js';
import { ALL_TIME } from '../../base/time.js';
import { finish } from '../../base/work.js';
import type { Plant } from '../../plant/plant.js';
import { HistoryStore } from '../../store/history.js';
import { MonthWindows } from '../../store/month-windows.js';
import type { Store } from '../../store/store.js';
import { covered, figuresOf, Sums, whole } from '../../store/window-sums.js';
import { holdFrom, introduce } from '../versions/adopt.js';
import type { ReplayOptions } from './replay.js';
import { settlingHere } from './settle.js';

/** A line's month, as far as it lies in the recomputed time. An energy is null where nothing is known. */
export interface MonthFigures {
  windows: number;
  coveredHours: number;
  modelledHours: number;
  measuredGJ: number | null;
  modelGJ: number | null;
  reconciledGJ: number | null;
  alarms: number;
}

export interface Change {
  line: string;
  month: string;
  before: MonthFigures;
  after: MonthFigures;
}

export interface Recomputed {
  /** How many line windows were calculated. */
  windows: number;
  /** How many the plant file no longer gives. */
  removed: number;
  changes: Change[];
  /** What was known and no longer is, and why, each as a sentence. */
  blanked: string[];
}

export interface RecomputeOptions extends Pick<ReplayOptions, 'onProgress' | 'elsewhere' | 'onNote'> {
  /** Whatever the record has from then on is removed first. */
  dropFromMs?: number;
}

const NOTHING: MonthFigures = {
  windows: 0,
  coveredHours: 0,
  modelledHours: 0,
  measuredGJ: null,
  modelGJ: null,
  reconciledGJ: null,
  alarms: 0,
};

function monthFigures(store: Store, line: string, { startMs, endMs }: Span): MonthFigures {
  const windows = [...figuresOf(store.db, line, { startMs, endMs })];
  const [ofBalance, ofWindow] = [new Sums(windows, covered), new Sums(windows, whole)];
  const inGJ = (joules: number | null): number | null => joules && joules / 1e9;
  return {
    windows: windows.length,
    coveredHours: ofBalance.totalWeight / 3600,
    modelledHours: ofWindow.knownWeight('modelW') / 3600,
    measuredGJ: inGJ(ofBalance.sum('measuredW')),
    modelGJ: inGJ(ofWindow.sum('modelW')),
    reconciledGJ: inGJ(ofWindow.sum('reconciledW')),
    alarms: store.db
      .sql<number>('SELECT count(*) FROM alarms WHERE line = ? AND raisedAtMs > ? AND raisedAtMs <= ?')
      .pluck()
      .get(line, startMs, endMs) as number,
  };
}

function monthsOf({ startMs, endMs }: Span, zone: string): (Span & { month: string })[] {
  const months = [];
  for (
    let start = DateTime.fromMillis(startMs, { zone }).startOf('month');
    start.toMillis() < endMs;
    start = start.plus({ months: 1 })
  )
    months.push({
      month: start.toFormat('yyyy-MM'),
      startMs: Math.max(start.toMillis(), startMs),
      endMs: Math.min(start.plus({ months: 1 }).toMillis(), endMs),
    });
  return months;
}

function figuresByLine(store: Store, months: readonly Span[]): Map<string, MonthFigures[]> {
  const lines = new MonthWindows(store.db).lines();
  return new Map(lines.map((line) => [line, months.map((month) => monthFigures(store, line, month))]));
}

const differs = (a: MonthFigures, b: MonthFigures): boolean =>
  (Object.keys(a) as (keyof MonthFigures)[]).some(
    (key) =>
      (a[key] === null) !== (b[key] === null) ||
      Math.abs((a[key] ?? 0) - (b[key] ?? 0)) > 1e-6 * Math.abs(a[key] ?? 0) + 1e-9,
  );

/** The commonest reasons of the windows of a span that lack a figure. */
function whyBlank(store: Store, line: string, span: Span, figure: 'measuredW' | 'modelW'): string {
  const counts = new Map<string, number>();
  for (const window of store.windows.between(span, line))
    if (window[figure] === null) for (const each of window.reasons) counts.set(each, (counts.get(each) ?? 0) + 1);
  const reasons = [...counts.keys()].sort().sort((a, b) => (counts.get(b) ?? 0) - (counts.get(a) ?? 0));
  return (
    reasons
      .filter((each) => each.includes(':'))
      .slice(0, 4)
      .join(', ') || 'the plant file no longer gives it'
  );
}

function blankedIn(plant: Plant, store: Store, changes: readonly Change[], span: Span): string[] {
  return groupsOf(changes, ({ line }) => line).flatMap((months) => {
    const { line } = months[0] as Change;
    const when = (of: readonly Change[]): string => [...new Set([of[0]?.month, of.at(-1)?.month])].join(' to ');
    if (!plant.lines.some(({ id }) => id === line))
      return `${line} loses its windows of ${when(months)}, because the plant file has no such line. To keep them, recompute from a time after it was retired, or with the plant file that had it.`;
    return (
      [
        ['coveredHours', 'measuredW', 'balance'],
        ['modelledHours', 'modelW', 'model'],
      ] as const
    ).flatMap(([hours, figure, what]) => {
      const lost = months.filter(({ before, after }) => after[hours] < before[hours] - 1e-6);
      const lostHours = sumOf(lost, ({ before, after }) => before[hours] - after[hours]);
      return lost.length > 0
        ? `The ${what} of ${line} is blanked for ${Number(lostHours.toPrecision(4))} h in ${when(lost)}: ${whyBlank(store, line, span, figure)}.`
        : [];
    });
  });
}

function dropFrom(store: Store, timeMs: number): void {
  const future = { startMs: store.inputs.at(timeMs)?.startMs ?? timeMs, endMs: ALL_TIME.endMs };
  while (store.samples.journalCount() > 0) finish(store.samples.sorting());
  store.samples.dropFrom(timeMs);
  new HistoryStore(store.db).dropFrom(timeMs);
  for (const { startMs } of store.inputs.between(future))
    for (const line of store.windows.linesAt(startMs)) store.windows.remove(line, startMs);
  store.inputs.remove(future);
  store.db.sql('UPDATE acceptances SET fromMs = min(fromMs, ?)').run(future.startMs);
  store.db
    .sql("UPDATE alarm_actions SET dataMs = min(dataMs, ?) WHERE condition NOT LIKE 'system/%'")
    .run(future.startMs);
}

/** The request is stored in one transaction. If the work is then cut short, the next command or daemon on the record finishes it. */
export async function recompute(
  plant: Plant,
  store: Store,
  fromMs: number,
  { dropFromMs, onProgress, elsewhere, onNote }: RecomputeOptions = {},
): Promise<Recomputed> {
  const settle = elsewhere ?? settlingHere(plant, store);
  for (const note of introduce(plant, store)) onNote?.(note);
  const extent = store.inputs.extent() ?? { startMs: 0, endMs: 0 };
  const firstMs = Math.min(fromMs, dropFromMs ?? fromMs);
  const span = { startMs: Math.max(store.inputs.at(firstMs)?.startMs ?? firstMs, extent.startMs), endMs: extent.endMs };
  const months = monthsOf(span, plant.site.timezone);
  const before = figuresByLine(store, months);
  store.transaction(() => {
    if (dropFromMs !== undefined) dropFrom(store, dropFromMs);
    holdFrom(plant, store, span.startMs);
    store.plants.setSeals(
      store.plants
        .seals()
        .map((seal) => ({ ...seal, untilMs: Math.min(seal.untilMs, span.startMs) }))
        .filter(({ untilMs }) => untilMs > extent.startMs),
    );
    store.progress.noteOutside(span.startMs);
    store.progress.rereadWithin(span);
  });
  await settle(onProgress);
  const after = figuresByLine(store, months);
  const all = [...new Set([...before.keys(), ...after.keys()])].flatMap((line) =>
    months.map(
      ({ month }, at): Change => ({
        line,
        month,
        before: before.get(line)?.[at] ?? NOTHING,
        after: after.get(line)?.[at] ?? NOTHING,
      }),
    ),
  );
  const changes = all.filter((each) => differs(each.before, each.after));
  return {
    windows: sumOf(all, (each) => each.after.windows),
    removed: sumOf(all, (each) => Math.max(each.before.windows - each.after.windows, 0)),
    changes,
    blanked: blankedIn(plant, store, changes, span),
  };
}
