/** Making a month's report, and filing it as a numbered revision when it says something new. */

import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FORMATS } from '../base/conventions.js';
import { InputError } from '../base/errors.js';
import { iso } from '../base/time.js';
import { isUnderway } from '../pipeline/record/recorder.js';
import type { Plant } from '../plant/plant.js';
import { RECORD_FILE } from '../store/database.js';
import { isWritable } from '../store/reading.js';
import type { Figures, Report, ReportFiles } from '../store/report.js';
import { type FiledReport, ReportStore } from '../store/reports.js';
import type { Store } from '../store/store.js';
import { periodOf } from './common/month.js';
import { figuresDigest, hasSameData, isOlderDigest, windowsDigest } from './digest.js';
import { gatherFigures, inSnapshot, requireData } from './gather.js';
import { renderReport } from './render.js';
import { topRepairs } from './repairs.js';

export interface MadeReport {
  report: Report;
  files: ReportFiles;
  /** Whether this call filed it. */
  fresh: boolean;
}

export function writeFiles(folder: string, files: ReportFiles): string[] {
  mkdirSync(folder, { recursive: true });
  return FORMATS.map((format) => {
    const path = join(folder, `report.${format}`);
    writeFileSync(path, files[format]);
    return path;
  });
}

/** The record is written first, so a kill or an unwritable folder can leave a filed report without its copy. */
function copiedToDisk(store: Store, made: MadeReport): MadeReport {
  const folder = join(store.folder, 'reports', made.report.month, `revision-${made.report.revision}`);
  if (made.fresh || !FORMATS.every((format) => existsSync(join(folder, `report.${format}`))))
    writeFiles(folder, made.files);
  return made;
}

/** A filed revision, by default the latest. */
export function filedReport(store: Store, month: string, revision?: number): MadeReport {
  const reports = new ReportStore(store.db);
  const all = reports.list(month);
  const filed = all.find((each) => revision === undefined || each.revision === revision);
  if (!filed) {
    const have = all[0] ? `Its revisions run from 1 to ${all[0].revision}.` : 'None has been filed.';
    throw new InputError(`The report for ${month} has no revision ${revision}. ${have}`);
  }
  const files = reports.files(filed);
  return { report: JSON.parse(files.json.toString()) as Report, files, fresh: false };
}

function edition(plant: Plant, figures: Figures, before: FiledReport | undefined, nowMs: number): Report {
  const { month, hours, ...rest } = figures;
  return {
    month,
    hours,
    revision: figures.complete ? (before?.revision ?? 0) + 1 : null,
    replaces: before
      ? {
          revision: before.revision,
          madeAt: iso(before.madeAtMs),
          lossGJ: before.headline.lossGJ,
          reconciledGJ: before.headline.reconciledGJ,
        }
      : null,
    madeAt: iso(nowMs),
    energyUnit: plant.reports.energyUnit,
    ...rest,
  };
}

/** A month goes out once, and its revisions only on request. */
function mailDue({ reports: { email } }: Plant, earlier: readonly FiledReport[]): boolean {
  return email !== undefined && (email.revisions || earlier.length === 0 || earlier[0]?.mail === 'due');
}

/**
 * The report of a month as the record stands. A finished month's is filed, unless the latest revision already says the
 * same and `refile` is not set; a month to date is not. Any process may call it, beside the daemon or without one.
 */
export async function makeReport(
  plant: Plant,
  store: Store,
  month: string,
  nowMs: number,
  { refile = false } = {},
): Promise<MadeReport> {
  requireData(plant, store, periodOf(plant, month, nowMs), nowMs);
  const repairs = await topRepairs(plant, store);
  const reports = new ReportStore(store.db);
  const [figures, windows, underway] = inSnapshot(
    store,
    () =>
      [
        gatherFigures(plant, store, month, nowMs, repairs),
        windowsDigest(store, plant, month),
        isUnderway(store, periodOf(plant, month, nowMs).endMs),
      ] as const,
  );
  const digest = figuresDigest(plant, store, figures);
  const [latest] = figures.complete ? reports.list(month) : [];
  const canWrite = isWritable(join(store.folder, RECORD_FILE));
  if (latest && !refile) {
    const filed = (): MadeReport => filedReport(store, month, latest.revision);
    if (isOlderDigest(latest.digest) ? hasSameData(filed().report, figures) : latest.digest === digest) {
      if (!canWrite) return filed();
      // Results that are still being made would make this digest wrong.
      if ((latest.digest !== digest || latest.windowsDigest !== windows) && !underway)
        reports.confirm(latest, digest, windows);
      return copiedToDisk(store, filed());
    }
  }
  // A read-only record fails with its own reason.
  if (underway && figures.complete && canWrite)
    throw new Error(`The record is being recalculated, so ${month} can't be filed yet. Try again when that is done.`);
  const report = edition(plant, figures, latest, nowMs);
  const files = await renderReport(report, plant.reports.paper);
  const { revision } = report;
  if (revision === null) return { report, files, fresh: false };

  const { lossGJ, avoidableGJ, costs, co2Kg, coverage } = report.total;
  const { reconciledGJ, reconciledUncertaintyGJ, reconciledCosts, reconciledCo2Kg } = report.total;
  const headline = {
    lossGJ,
    avoidableGJ,
    costs,
    co2Kg,
    coverage,
    reconciledGJ,
    reconciledUncertaintyGJ,
    reconciledCosts,
    reconciledCo2Kg,
  };
  const fresh = store.transaction(() => {
    const earlier = reports.list(month);
    if (earlier[0]?.revision !== latest?.revision) return false;
    const mail = mailDue(plant, earlier) ? 'due' : null;
    reports.add({ month, revision, madeAtMs: nowMs, digest, windowsDigest: windows, headline, mail }, files);
    return true;
  });
  // Another process took this number while the files were being drawn.
  if (!fresh) return makeReport(plant, store, month, nowMs);
  return copiedToDisk(store, { report, files, fresh });
}
