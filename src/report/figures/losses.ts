/** From ledgers to priced days, and from days to months and from lines to the site. */
import { sum, sumOf, sumOfKnown } from '../../base/statistics.js';
import type { Price } from '../../plant/yaml/fields.js';
import type { BalanceParts, DayLosses, Losses } from '../../store/report.js';
import type { Store } from '../../store/store.js';
import { gapS, type Ledger, openS } from './ledger.js';
import { type ReconciledDay, reconciledDays } from './reconciled.js';
import type { Roster } from './roster.js';
import { addMoney, costed, GJ, HOUR_S, moneyOf, ratio, times } from './sums.js';

export const BALANCE_PARTS = ['wallGJ', 'leakGJ', 'unmeteredGJ', 'condensateGJ', 'storedGJ', 'meterErrorGJ'] as const;

/** A line's days, with what they were worked out from. */
export interface PricedDays {
  days: DayLosses[];
  prices: (Price | undefined)[];
  /** An error of the estimate lasts, so the days' uncertainties add up as their energies do. */
  uncertaintyGJ: number | null;
}

export function co2Of(roster: Roster, timeMs: number, energyGJ: number | null): number | null {
  return times(times(energyGJ, GJ), roster.co2KgPerJ(timeMs));
}

function partsOf(lossGJ: number, { uncertaintyGJ: _uncertainty, gapGJ: _gap, ...known }: ReconciledDay): BalanceParts {
  return { ...known, meterErrorGJ: lossGJ - sum(Object.values(known)) };
}

/** The baseline and the avoidable loss are left unknown: only a line's full account has them. */
export function pricedDays(roster: Roster, store: Store, ledger: Ledger): PricedDays {
  const { id, key } = ledger.line;
  const booked = store.learning.days(key, roster.period);
  const reconciled = reconciledDays(
    ledger.days.map((day) => ({ ...day, openS: openS(day) })),
    booked,
  );
  const estimates = ledger.estimates();
  const enthalpies = ledger.enthalpies();
  const prices = ledger.days.map(({ startMs }, at) =>
    roster.priceAt(id, startMs, enthalpies[at] ?? booked.at(-1)?.enthalpyJPerKg ?? null),
  );
  const days = ledger.days.map((day, at): DayLosses => {
    const measuredGJ = day.measured.energyGJ;
    const estimatedGJ = estimates[at] ?? null;
    const lossGJ = estimatedGJ === null ? null : (measuredGJ ?? 0) + estimatedGJ;
    const account = lossGJ === null ? null : partsOf(lossGJ, reconciled[at] as ReconciledDay);
    const reconciledGJ = account && account.wallGJ + account.leakGJ;
    const price = prices[at];
    const reconciledCosts = moneyOf(reconciledGJ, price);
    return {
      date: day.date,
      hours: day.seconds / HOUR_S,
      coverage: 1 - (ratio(gapS(day), day.seconds) ?? 0),
      reconciledGJ,
      reconciledGapGJ: account && (reconciled[at]?.gapGJ ?? 0),
      reconciledUnpricedGJ: price ? 0 : (reconciledGJ ?? 0),
      reconciledCost: costed(reconciledCosts, true).cost,
      reconciledCosts,
      reconciledCo2Kg: co2Of(roster, day.startMs, reconciledGJ),
      account,
      ventedGJ: day.vented.energyGJ,
      ventedCosts: moneyOf(day.vented.energyGJ || null, price),
      measuredGJ,
      estimatedGJ,
      lossGJ,
      ...costed(moneyOf(lossGJ, price), true),
      unpricedGJ: price ? 0 : (lossGJ ?? 0),
      co2Kg: co2Of(roster, day.startMs, lossGJ),
      modelGJ: day.model.energyGJ,
      modelCoverage: ratio(day.model.seconds, day.seconds) ?? 0,
      baselineGJ: null,
      avoidableGJ: null,
    };
  });
  const uncertaintyGJ = ledger.rule === null ? null : sumOfKnown(reconciled, (day) => day.uncertaintyGJ);
  return { days, prices, uncertaintyGJ };
}

export type Timed = Losses & { hours: number };

/** Adds days, or lines. Coverage is over the hours of `metered`. */
export function addLosses(parts: readonly Timed[], metered = parts): Losses {
  const total = (read: (part: Losses) => number | null): number | null => sumOfKnown(parts, read);
  const unpricedGJ = total((part) => part.unpricedGJ) ?? 0;
  const reconciledUnpricedGJ = total((part) => part.reconciledUnpricedGJ) ?? 0;
  const reconciled = costed(
    parts.flatMap((part) => part.reconciledCosts),
    reconciledUnpricedGJ === 0,
  );
  const accounts = parts.flatMap(({ account }) => account ?? []);
  const account = Object.fromEntries(BALANCE_PARTS.map((key) => [key, sumOf(accounts, (each) => each[key])]));
  return {
    coverage:
      ratio(
        sumOf(metered, (part) => part.coverage * part.hours),
        sumOf(metered, (part) => part.hours),
      ) ?? 0,
    reconciledGJ: total((part) => part.reconciledGJ),
    reconciledGapGJ: total((part) => part.reconciledGapGJ),
    reconciledUnpricedGJ,
    reconciledCost: reconciled.cost,
    reconciledCosts: reconciled.costs,
    reconciledCo2Kg: total((part) => part.reconciledCo2Kg),
    account: accounts.length > 0 ? (account as Record<keyof BalanceParts, number>) : null,
    ventedGJ: total((part) => part.ventedGJ),
    ventedCosts: addMoney(parts.flatMap((part) => part.ventedCosts)),
    measuredGJ: total((part) => part.measuredGJ),
    estimatedGJ: total((part) => part.estimatedGJ),
    lossGJ: total((part) => part.lossGJ),
    ...costed(
      parts.flatMap((part) => part.costs),
      unpricedGJ === 0,
    ),
    unpricedGJ,
    co2Kg: total((part) => part.co2Kg),
    modelGJ: total((part) => part.modelGJ),
    baselineGJ: total((part) => part.baselineGJ),
    avoidableGJ: total((part) => part.avoidableGJ),
  };
}

/** The losses of the roster's lines, in its order. Coverage is that of the lines that have a balance. */
export function siteLosses({ lines }: Roster, parts: readonly Timed[]): Losses {
  return addLosses(
    parts,
    parts.filter((_, at) => lines[at]?.metered),
  );
}
