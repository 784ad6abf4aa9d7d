/** One list of prices for all time, from the lists that the plant's versions had. */

import { ALL_TIME, iso } from '../../base/time.js';
import type { DatedPrice, HeatPrice } from '../../plant/schema/heat-price.js';
import { dayStartMs } from '../../plant/schema/heat-price.js';

/** What one version of the plant file says of a line's price, or of the site's. */
export interface Pricing {
  startMs: number;
  heatPrice: HeatPrice | undefined;
}

const undatedIn = (pricing: Pricing | undefined): DatedPrice | undefined =>
  pricing?.heatPrice?.find(({ from }) => from === undefined);

const datedIn = ({ heatPrice = [] }: Pricing): HeatPrice => heatPrice.filter(({ from }) => from !== undefined);

const isSame = (a: DatedPrice | undefined, b: DatedPrice | undefined): boolean =>
  JSON.stringify(a?.price) === JSON.stringify(b?.price);

/** A dated entry, with the time in which it may hold. */
interface Dated {
  entry: DatedPrice;
  startMs: number;
  endMs: number;
}

/** Each list of dated prices corrects the one before. One that a new price without a date replaces holds until then. */
function datedOver(history: readonly Pricing[], zone: string): Dated[] {
  return history.flatMap((pricing, at) => {
    const next = history[at + 1];
    const stands =
      !next || (undatedIn(next) && datedIn(next).length === 0 && !isSame(undatedIn(next), undatedIn(pricing)));
    const endMs = next?.startMs ?? ALL_TIME.endMs;
    return stands
      ? datedIn(pricing).map((entry) => ({ entry, startMs: dayStartMs(entry.from ?? '', zone), endMs }))
      : [];
  });
}

/**
 * A dated price holds from its date, whenever it was entered. One without a date holds from the edit that brought it,
 * and for all the time before that had none. Once a line has had such a price, its list also says when it had the site's.
 */
export function pricesOver(own: readonly Pricing[], site: readonly Pricing[], zone: string): HeatPrice | undefined {
  if (!own.some(undatedIn)) return own.at(-1)?.heatPrice;
  const owners = [own, site].map((history) => ({ history, dated: datedOver(history, zone) }));
  const heldAt = (timeMs: number): DatedPrice | undefined =>
    owners
      .map(
        ({ history, dated }) =>
          dated.findLast(({ startMs, endMs }) => startMs <= timeMs && timeMs < endMs)?.entry ??
          undatedIn(history.findLast(({ startMs }) => startMs <= timeMs) ?? history[0]),
      )
      .find(Boolean);
  const first = undatedIn([...own, ...site].sort((a, b) => a.startMs - b.startMs).find(undatedIn));
  const changes = owners.flatMap(({ history, dated }) => [...history, ...dated].map(({ startMs }) => startMs));
  const prices: HeatPrice = [{ price: (heldAt(ALL_TIME.startMs) ?? (first as DatedPrice)).price }];
  for (const timeMs of [...new Set(changes)].sort((a, b) => a - b)) {
    const held = heldAt(timeMs);
    if (held?.from !== undefined && dayStartMs(held.from, zone) === timeMs) prices.push(held);
    else if (held && !isSame(held, prices.at(-1))) prices.push({ from: iso(timeMs), price: held.price });
  }
  return prices;
}
