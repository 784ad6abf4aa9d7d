/** From a line's outlook to a window's account: measuredW = wall + leak + unmetered + condensate + stored + meter error. */

import { sum, sumOf, Z_95 } from '../../base/statistics.js';
import { SECOND_MS } from '../../base/time.js';
import type { LineResult } from '../hours/evaluate.js';
import type { ShownWall } from '../hours/hour.js';
import type { Account, LineWindow } from '../windows/line-window.js';
import { hasReason } from '../windows/reasons.js';
import type { Case } from './filter.js';
import type { DayBook } from './hindsight.js';
import { book } from './hindsight.js';
import type { Layout, Unknown } from './layout.js';
import { linearValue } from './linear.js';
import type { Outlook } from './outlook.js';
import { WALL } from './priors.js';
import type { Parts } from './rows.js';

/** The unknowns with what the cases add to them, or only the cases that are wanted. */
export function valuesOf({ values, cases }: Outlook, wanted: (id: number) => boolean = () => true): number[] {
  const all = values.slice();
  for (const id in cases) {
    const added = cases[id] as number[];
    if (wanted(Number(id)))
      for (let at = 0; at < all.length; at++) all[at] = (all[at] as number) + (added[at] as number);
  }
  return all;
}

/** Of the line's first flow. */
export const leakShare = ({ leaks }: Layout, values: readonly number[]): number =>
  sumOf(leaks, (place) => values[place] as number);

/** The heat that drains with the condensate: the wall loss beyond the superheat condenses steam. */
function condensateW(
  { balance }: LineResult,
  { liquidJPerKg, lostJPerKg }: Parts,
  wallW: number,
  lostW: number,
): number {
  if (liquidJPerKg === null || balance?.coolingW == null || balance.inletJPerKg === null) return 0;
  const beyondW = wallW - balance.coolingW - lostW * (balance.inletJPerKg / lostJPerKg - 1);
  return (Math.max(beyondW, 0) * liquidJPerKg) / (balance.inletJPerKg - liquidJPerKg);
}

function setAccount(
  window: LineWindow,
  known: Pick<Account, 'wallW' | 'leakW' | 'unmeteredW' | 'condensateW'>,
  uncertaintyW: number | null,
): void {
  const { measuredW } = window;
  const storedW = measuredW === null ? null : (window.storedW ?? 0);
  const { wallW, leakW, unmeteredW, condensateW } = known;
  const meterErrorW =
    measuredW === null ? null : measuredW - (wallW + leakW + (unmeteredW ?? 0) + (condensateW ?? 0)) - (storedW ?? 0);
  window.account = { wallW, leakW, unmeteredW, condensateW, storedW, meterErrorW };
  window.reconciledW = wallW + leakW;
  window.reconciledUncertaintyW = uncertaintyW;
}

/** For a line that is off, that stands under steam, or whose meters have never shown a flow: the model is all there is. */
export function accountByModel({ window }: LineResult): void {
  const isOff = hasReason(window, 'out-of-service');
  const wallW = isOff ? 0 : window.modelW;
  const none = window.measuredW === null ? null : 0;
  if (wallW !== null)
    setAccount(window, { wallW, leakW: 0, unmeteredW: none, condensateW: none }, isOff ? 0 : window.modelUncertaintyW);
  if (isOff) window.expectedW = 0;
}

export function account(result: LineResult, parts: Parts, outlook: Outlook): void {
  const { window } = result;
  const values = valuesOf(outlook);
  const [wallW, leakW, unmeteredW] = [parts.wall, parts.leak, parts.unmetered].map((part, at) =>
    at === 0 && result.line.fluid === 'water' ? linearValue(part, values) : Math.max(linearValue(part, values), 0),
  ) as [number, number, number];
  const drainedW =
    window.measuredW === null ? null : condensateW(result, parts, wallW + (window.storedW ?? 0), leakW + unmeteredW);
  setAccount(
    window,
    { wallW, leakW, unmeteredW, condensateW: drainedW },
    Z_95 * Math.hypot(outlook.lossW, WALL.least * wallW),
  );
}

/** What the balance would show for some values of the unknowns. */
export function balanceW(result: LineResult, parts: Parts, values: readonly number[], storedW = 0): number {
  const wallW = linearValue(parts.wall, values) + storedW;
  const lostW = linearValue(parts.leak, values) + linearValue(parts.unmetered, values);
  return wallW + lostW + condensateW(result, parts, wallW, lostW) + linearValue(parts.instruments, values);
}

/** The wall loss that the fit may see: the cooling alone where that is all of it, else the balance less all else that it holds. */
export function shownWall(result: LineResult, layout: Layout, parts: Parts, outlook: Outlook): ShownWall | null {
  const { balance, window } = result;
  if (!balance) return null;
  // With heat meters, only the model tells a standing leak or a gain from the wall, and the fit must not be fed its own model.
  const isCircular = (at: number): boolean =>
    balance.coolingW === null && !layout.cold.includes(at) && !layout.steady.includes(at);
  const values = valuesOf({ ...outlook, values: outlook.values.map((value, at) => (isCircular(at) ? 0 : value)) });
  const lostW = linearValue(parts.leak, values) + linearValue(parts.unmetered, values);
  const storedW = sum(result.storedW);
  if (balance.coolingW !== null && parts.liquidJPerKg === null) {
    const wallW = balance.coolingW + lostW * ((balance.inletJPerKg ?? 0) / parts.lostJPerKg - 1) - storedW;
    return { wallW, uncertaintyW: balance.wallUncertaintyW ?? 0, separates: 1 };
  }
  const liquidKg = balance.coolingW === null ? 0 : (window.imbalanceKgPerS ?? 0) - linearValue(parts.missing, values);
  const wallW =
    balance.measuredW - lostW - linearValue(parts.instruments, values) - liquidKg * (parts.liquidJPerKg ?? 0) - storedW;
  return { wallW, uncertaintyW: balance.wallUncertaintyW ?? balance.measuredUncertaintyW, separates: 0 };
}

/** Notes a window's factors for `hindsight`. What wanders, and a case whose cause is known, are best as they were then. */
export function bookWindow(
  day: DayBook,
  layout: Layout,
  window: LineWindow,
  parts: Parts,
  outlook: Outlook,
  cases: readonly Case[],
): void {
  const seconds = (window.endMs - window.startMs) / SECOND_MS;
  const sought = cases.filter(({ candidates, creeps, id }) => candidates.length > 1 && !creeps && outlook.cases[id]);
  for (const part of ['wall', 'leak', 'unmetered'] as const) {
    const { by } = parts[part];
    for (let at = 0; at < by.length; at++) {
      const factor = by[at] as number;
      if (factor === 0) continue;
      const { key, memoryH, fault } = layout.unknowns[at] as Unknown;
      if (memoryH !== undefined) continue;
      book(day, part, key, factor * seconds, outlook.values[at] as number);
      if (fault)
        for (const { id } of sought)
          book(day, part, `case ${id}/${key}`, factor * seconds, outlook.cases[id]?.[at] as number);
    }
  }
  book(day, 'uncertainty', 'uncertainty', seconds, window.reconciledUncertaintyW ?? 0);
}

/** The values that `hindsight` puts in. */
export function bookedValues(
  { unknowns }: Layout,
  { values, cases, lossW }: Outlook,
  wallW: number,
): Record<string, number> {
  const booked = (prefix: string, of: readonly number[], wanted: (unknown: Unknown) => boolean): [string, number][] =>
    unknowns.flatMap((unknown, at) => (wanted(unknown) ? [[prefix + unknown.key, of[at] as number]] : []));
  return Object.fromEntries([
    ...booked('', values, ({ memoryH, key }) => memoryH === undefined && !/^(zero|density|bend)/.test(key)),
    ...Object.entries(cases).flatMap(([id, of]) =>
      booked(`case ${id}/`, of, ({ fault }) => fault === 'leak' || fault === 'insulation'),
    ),
    ['uncertainty', Z_95 * Math.hypot(lossW, WALL.least * wallW)],
  ]);
}
