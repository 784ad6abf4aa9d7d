/** A month that was mailed before it was over, as a wrong clock can cause, is mailed again when it is. */
import { DAY_MS } from '../base/time.js';
import type { Plant } from '../plant/plant.js';
import { MonthWindows } from '../store/month-windows.js';
import { ReportStore } from '../store/reports.js';
import type { Store } from '../store/store.js';
import { monthSpan } from './common/month.js';

const KEY = 'reports:early';

/** By month, the revision that was mailed too soon. */
type Early = Record<string, number>;

/** Notes the mailed months that aren't over, by the clock or by the data. Returns those noted that now are. */
export function mailedEarly(plant: Plant, store: Store, nowMs: number): string[] {
  const before = store.state.get<Early>(KEY) ?? {};
  const recordEndMs = new MonthWindows(store.db).extent()?.endMs ?? nowMs;
  const isOver = (month: string): boolean =>
    monthSpan(month, plant.site.timezone).endMs <= Math.min(nowMs, recordEndMs + DAY_MS);
  const early = { ...before };
  for (const { month, revision, mail } of new ReportStore(store.db).list())
    if (mail === 'sent' && !isOver(month)) early[month] = Math.max(early[month] ?? 0, revision);
  if (JSON.stringify(early) !== JSON.stringify(before)) store.state.set(KEY, early);
  return Object.keys(early).filter(isOver);
}

/** For a month that `mailedEarly` gave, once its report is up to date. The same figures are not sent twice. */
export function mailAgain(store: Store, month: string): void {
  store.transaction(() => {
    const { [month]: mailed = 0, ...others } = store.state.get<Early>(KEY) ?? {};
    const reports = new ReportStore(store.db);
    const [latest] = reports.list(month);
    if (latest?.mail === null && latest.revision > mailed) reports.setMail(latest, 'due', null, null);
    store.state.set(KEY, others);
  });
}
