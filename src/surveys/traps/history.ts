/** Each trap's and leak's readings and repairs, and the marking of a repair. */
import { DateTime } from 'luxon';
import { parseDate } from '../../base/dates.js';
import { InputError } from '../../base/errors.js';
import { groupsOf } from '../../base/statistics.js';
import { suggest } from '../../base/suggest.js';
import { MINUTE_MS, type Span } from '../../base/time.js';
import { FAILURES } from '../../physics/leak.js';
import type { Plant } from '../../plant/plant.js';
import type { Store } from '../../store/store.js';
import type { TrapReading, TrapRepair } from '../../store/traps.js';
import { nameKey } from '../../tables/names.js';

type Found = Pick<TrapReading, 'state'>;

export const keyOf = ({ line, item }: Pick<TrapReading, 'line' | 'item'>): string => `${line} ${nameKey(item)}`;
export const losesSteam = ({ state }: Found): boolean => state in FAILURES;
/** A trap that passes nothing wastes no steam, but floods the line. */
export const needsRepair = (found: Found): boolean =>
  losesSteam(found) || found.state === 'plugged' || found.state === 'flooded';

/** A repair, and the reading of the failure that it ended. */
export interface Mended {
  repair: TrapRepair;
  reading: TrapReading;
  /** The next failure. */
  again: TrapReading | undefined;
}

export interface ItemHistory {
  /** The newest. A visit without a test doesn't hide what the one before found. */
  reading: TrapReading;
  /** Since that reading. */
  repair: TrapRepair | undefined;
  /** Oldest first, like `mended`. */
  failures: TrapReading[];
  mended: Mended[];
}

export function itemHistories(store: Store): ItemHistory[] {
  const repairs = new Map(groupsOf(store.traps.repairs(), keyOf).map((list) => [keyOf(list[0] as TrapRepair), list]));
  return groupsOf(store.traps.readings(), keyOf).map((readings) => {
    const reading = readings.findLast(({ state }) => state !== 'not-tested') ?? (readings.at(-1) as TrapReading);
    const failures = readings.filter(needsRepair);
    const all = (repairs.get(keyOf(reading)) ?? []).flatMap((repair) => {
      const failure = failures.findLast(({ timeMs }) => timeMs < repair.endMs);
      return failure ? { repair, reading: failure, again: failures[failures.indexOf(failure) + 1] } : [];
    });
    // Once a survey is removed, two repairs may follow one failure. The first ended it.
    const mended = all.filter((each, index) => each.reading !== all[index - 1]?.reading);
    return { reading, repair: mended.find((each) => each.reading === reading)?.repair, failures, mended };
  });
}

export interface Marking {
  items: readonly string[];
  /** Needed only where two lines use an id. */
  line?: string | undefined;
  /** A date or a time. Default: now. */
  on?: string | undefined;
}

function named(store: Store, { items, line }: Marking): ItemHistory[] {
  const histories = itemHistories(store).filter(({ reading }) => (line ?? reading.line) === reading.line);
  return items.map((item) => {
    const [found, other] = histories.filter(({ reading }) => nameKey(reading.item) === nameKey(item));
    if (found && other)
      throw new InputError(`Both ${found.reading.line} and ${other.reading.line} have a "${item}". Name the line.`);
    if (found) return found;
    const hint = suggest(
      item,
      histories.map(({ reading }) => reading.item),
    );
    throw new InputError(`No survey has a trap or leak "${item}"${line ? ` on ${line}` : ''}. ${hint}`.trim());
  });
}

function spanOf({ site }: Plant, on: string | undefined, nowMs: number): Span {
  const startMs = on === undefined ? nowMs : parseDate(on, site.timezone);
  if (startMs === null) throw new InputError(`"${on}" is not a date. Write it as 2026-03-01 or 2026-03-01T14:30.`);
  if (startMs > nowMs + MINUTE_MS) throw new InputError(`${on} is in the future. Mark a repair when it is done.`);
  if (on === undefined || /[T ]/.test(on.trim())) return { startMs, endMs: startMs + 1 };
  const dayEndMs = DateTime.fromMillis(startMs, { zone: site.timezone }).plus({ days: 1 }).toMillis();
  return { startMs, endMs: Math.min(dayEndMs, Math.max(nowMs, startMs) + 1) };
}

/** All or none. Marking a failure again corrects the date of its repair. */
export function markRepaired(plant: Plant, store: Store, marking: Marking, nowMs: number): TrapRepair[] {
  const span = spanOf(plant, marking.on, nowMs);
  return store.transaction(() =>
    named(store, marking).map(({ reading: { line, item, state }, failures, mended }) => {
      const failure = failures.findLast(({ timeMs }) => timeMs < span.endMs);
      if (!failure)
        throw new InputError(
          failures.length > 0
            ? `${item} was found failed only after that date. Check the date.`
            : `${item} was found ${state}, so it has nothing to repair.`,
        );
      for (const { repair } of mended.filter(({ reading }) => reading === failure)) store.traps.removeRepair(repair);
      const repair = { line, item, ...span };
      store.traps.addRepair(repair);
      return repair;
    }),
  );
}

/** Takes back each item's latest mark. */
export function unmarkRepaired(store: Store, marking: Marking): TrapRepair[] {
  return store.transaction(() =>
    named(store, marking).map(({ reading, mended }) => {
      const repair = mended.at(-1)?.repair;
      if (!repair) throw new InputError(`${reading.item} is not marked as repaired.`);
      store.traps.removeRepair(repair);
      return repair;
    }),
  );
}
