import { DateTime } from 'luxon';
import { z } from 'zod';
import { date, mapping, type Price, price, refuse } from '../yaml/fields.js';

/** A price that holds from a day's first moment, in the site's time, until the next one begins. */
export interface DatedPrice {
  from?: string | undefined;
  price: Price;
}

const datedPrice = mapping({
  from: date()
    .optional()
    .describe("The first day of this price, in the site's time. Without it, the price holds before all others."),
  price: price('energy', 'mass').describe('What heat costs from that day on.'),
});

const priceList = z
  .array(datedPrice)
  .min(1, 'Add a price, such as "- { from: 2026-01-01, price: 9.5 EUR/GJ }".')
  .transform((entries, context): DatedPrice[] => {
    for (const [index, { from }] of entries.entries()) {
      if (entries.findIndex((other) => other.from === from) === index) continue;
      const clash = from ? `Another price also starts on ${from}.` : 'Only one price can go without "from".';
      refuse(context, `${clash} Give this one its own date.`, index);
    }
    return entries.toSorted((a, b) => (a.from ?? '').localeCompare(b.from ?? ''));
  });

export const heatPriceSchema = z
  .union([price('energy', 'mass').transform((one): DatedPrice[] => [{ price: one }]), priceList], {
    error: 'Write a price such as "9.5 EUR/GJ", or a list of { from: 2026-01-01, price: 9.5 EUR/GJ }.',
  })
  .describe(
    "What heat costs, such as `9.5 EUR/GJ` or `28 EUR/t`, or a list of `{ from, price }`. A line's overrides the site's.",
  );

export type HeatPrice = z.output<typeof heatPriceSchema>;

/** Every window asks for its price, and time-zone arithmetic is slow. */
const dayStarts = new Map<string, number>();

export function dayStartMs(day: string, zone: string): number {
  const key = `${day} ${zone}`;
  const startMs = dayStarts.get(key) ?? DateTime.fromISO(day, { zone }).toMillis();
  dayStarts.set(key, startMs);
  return startMs;
}

/** The entry that holds on a line at a time: the line's own, else the site's. Undefined before the first price. */
export function datedPriceAt(
  site: { timezone: string; heatPrice?: HeatPrice },
  line: { heatPrice?: HeatPrice },
  timeMs: number,
): DatedPrice | undefined {
  const begun = ({ from }: DatedPrice): boolean => from === undefined || dayStartMs(from, site.timezone) <= timeMs;
  return line.heatPrice?.findLast(begun) ?? site.heatPrice?.findLast(begun);
}

/** The price per joule. One by the tonne needs the enthalpy with which the line's steam enters. */
export function heatPriceAt(
  site: { timezone: string; heatPrice?: HeatPrice },
  line: { heatPrice?: HeatPrice },
  timeMs: number,
  enthalpyJPerKg?: number | null,
): Price | undefined {
  const found = datedPriceAt(site, line, timeMs)?.price;
  if (!found?.perKg) return found;
  return enthalpyJPerKg ? { amount: found.amount / enthalpyJPerKg, currency: found.currency } : undefined;
}
