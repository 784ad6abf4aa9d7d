/** The lines' accounts added up. */

import { isDeepStrictEqual } from 'node:util';
import { errorOfSum, meanOf, sum, sumOf, sumOfKnown } from '../../base/statistics.js';
import { HOUR_MS, type Span } from '../../base/time.js';
import { type Alarm, alarmRecord } from '../../monitor/alarms/alarm.js';
import { LINES_CORRELATION } from '../../monitor/estimator/priors.js';
import type { Price } from '../../plant/yaml/fields.js';
import type { Account, AlarmAccount, DayLosses, Figures, LineAccount, SiteDay } from '../../store/report.js';
import { stoodS } from './avoidable.js';
import type { Ledger, LedgerDay } from './ledger.js';
import type { LineBook } from './line-account.js';
import { siteLosses } from './losses.js';
import type { Roster } from './roster.js';
import { addMoney, costed, GJ, HOUR_S, Integral, moneyOf, ratio, times } from './sums.js';

export const hoursOf = ({ startMs, endMs }: Span): number => (endMs - startMs) / HOUR_MS;

/** Lines have their own meters, whose errors have this `correlation`. Modelled lines share one correlation's error. */
export function siteUncertaintyGJ<Line extends Pick<LineAccount, 'estimateRule'>>(
  lines: readonly Line[],
  read: (line: Line) => number | null,
  correlation = LINES_CORRELATION,
): number | null {
  const by = (rule: LineAccount['estimateRule']): number[] =>
    lines.flatMap((line) => (line.estimateRule === rule ? (read(line) ?? []) : []));
  const [metered, modelled] = [by('mean'), by('model')];
  return metered.length + modelled.length > 0 ? Math.hypot(errorOfSum(metered, correlation), sum(modelled)) : null;
}

/** The lines at the other ends of a line's links, or of those that can feed it. */
function linkedTo({ line }: LineBook, books: readonly LineBook[], feeding: boolean): LineBook[] {
  const ids = line.streams.flatMap(({ link }) =>
    link && (!feeding || link.end === 'to' || link.reversible) ? link.line : [],
  );
  return books.filter((other) => ids.includes(other.line.id));
}

function meanOver(days: readonly Integral[]): number | null {
  const all = new Integral();
  for (const { mean, seconds } of days) all.add(mean, seconds);
  return all.mean;
}

/** What a feeder usually sends to a line. Windows hold only the sum of its links, so those it feeds share that by what they take in. */
function fedW(feeder: LineBook, book: LineBook, books: readonly LineBook[]): number | null {
  const takenW = ({ linkIn }: LineBook): number => meanOver(linkIn) ?? 0;
  const fed = books.filter((other) => linkedTo(other, books, true).includes(feeder));
  return times(feeder.linkOutW, ratio(takenW(book), sumOf(fed, takenW)));
}

/** What came in by links and was counted on the line that it came from too. In that line's gaps it was not. */
function countedTwiceGJ(book: LineBook, books: readonly LineBook[]): number {
  const feeders = linkedTo(book, books, true).map((feeder) => ({ feeder, powerW: fedW(feeder, book, books) }));
  const knownW = sumOf(feeders, ({ powerW }) => powerW ?? 0);
  const allW = feeders.some(({ powerW }) => powerW === null) ? Math.max(knownW, meanOver(book.linkIn) ?? 0) : knownW;
  return sumOf([...book.linkIn.entries()], ([at, { energyGJ, seconds }]) =>
    sumOf(feeders, ({ feeder, powerW }) => {
      const bothS = Math.min(seconds, feeder.ledger.days[at]?.measured.seconds ?? 0);
      const share = ratio(powerW ?? 0, allW) ?? 1 / feeders.length;
      return share * (times(energyGJ, ratio(bothS, seconds)) ?? 0);
    }),
  );
}

/** `books` and `lines` are in the roster's order. */
export function siteAccount(roster: Roster, books: readonly LineBook[], lines: readonly LineAccount[]): Account {
  const losses = siteLosses(roster, lines);
  const twiceGJ = sumOf(books, (book) => countedTwiceGJ(book, books));
  const once = (read: (line: LineAccount) => number | null): number | null => {
    const energyGJ = sumOfKnown(lines, read);
    return energyGJ === null ? null : energyGJ - twiceGJ;
  };
  // A link's meter adds to one balance what it takes from the other, as long as both are in the total.
  const shares = new Map(
    books.map((book) => [
      book.line.id,
      book.ledger.rule === 'mean' && linkedTo(book, books, false).every(({ ledger }) => ledger.rule === 'mean')
        ? book.unlinkedShare
        : 1,
    ]),
  );
  const suppliedGJ = once((line) => line.suppliedGJ);
  const measuredErrors = lines.flatMap((line) => times(line.measuredUncertaintyGJ, shares.get(line.id)) ?? []);
  return {
    ...losses,
    suppliedGJ,
    deliveredGJ: once((line) => line.deliveredGJ),
    lossShare: ratio(losses.measuredGJ, suppliedGJ),
    measuredUncertaintyGJ: measuredErrors.length > 0 ? errorOfSum(measuredErrors) : null,
    lossUncertaintyGJ: siteUncertaintyGJ(lines, (line) => times(line.lossUncertaintyGJ, shares.get(line.id)), 0),
    reconciledUncertaintyGJ: siteUncertaintyGJ(lines, (line) => line.reconciledUncertaintyGJ),
    wallGJ: sumOfKnown(lines, (line) => line.wallGJ),
    imbalanceGJ: sumOfKnown(lines, (line) => line.imbalanceGJ),
    unsplitGJ: sumOfKnown(lines, (line) => line.unsplitGJ),
    convectiveGJ: sumOfKnown(lines, (line) => line.convectiveGJ),
    radiativeGJ: sumOfKnown(lines, (line) => line.radiativeGJ),
    supportsGJ: sumOfKnown(lines, (line) => line.supportsGJ),
    excessGJ: sumOfKnown(lines, (line) => line.excessGJ),
    insulationExcessGJ: sumOfKnown(lines, (line) => line.insulationExcessGJ),
    avoidableCosts: addMoney(lines.flatMap((line) => line.avoidableCosts)),
    avoidableCo2Kg: sumOfKnown(lines, (line) => line.avoidableCo2Kg),
  };
}

export function meanWeather(days: readonly LedgerDay[], which: 'air' | 'wind'): number | null {
  return meanOver(days.map((day) => day[which]));
}

export function siteDays(roster: Roster, lines: readonly LineAccount[], ledgers: readonly Ledger[]): SiteDay[] {
  return roster.period.days.map((day, index) => {
    const weather = ledgers.flatMap((ledger) => ledger.days[index] ?? []);
    const days = lines.map((line) => line.days[index] as DayLosses);
    const modelled = days.filter(({ hours }, at) => hours > 0 && lines[at]?.modelGJ !== null);
    return {
      date: day.date,
      hours: hoursOf(day),
      ...siteLosses(roster, days),
      modelCoverage: meanOf(modelled, (each) => each.modelCoverage) || 0,
      airC: meanWeather(weather, 'air'),
      windMPerS: meanWeather(weather, 'wind'),
    };
  });
}

/** `days` is the alarm's energy by day, and `prices` are its line's. */
export function alarmAccount(
  roster: Roster,
  alarm: Alarm,
  days: readonly (number | null)[] = [],
  prices: readonly (Price | undefined)[] = [],
): AlarmAccount {
  const { id, kind, line, section, tag, cause, diagnosis, since, raisedAt, clearedAt, message } = alarmRecord(alarm);
  const cleared = alarm.clearedAtMs !== null && alarm.clearedAtMs < roster.period.endMs;
  return {
    ...{ id, kind, line, section, tag, cause, diagnosis, since, raisedAt },
    clearedAt: cleared ? clearedAt : null,
    accepted: cleared && alarm.acceptedAtMs !== null,
    hours: stoodS(roster, alarm) / HOUR_S,
    energyGJ: sumOfKnown(days, (energyGJ) => energyGJ),
    ...costed(
      days.flatMap((energyGJ, at) => moneyOf(energyGJ, prices[at])),
      days.every((energyGJ, at) => !energyGJ || prices[at]),
    ),
    message,
  };
}

/** Each price that was used, from its first day in the period. A line is listed when it had prices of its own. */
export function pricesIn(roster: Roster): Figures['prices'] {
  const { days } = roster.period;
  const listOf = (line: string | null): Figures['prices'] =>
    days.flatMap(({ date, startMs }, at) => {
      const price = roster.writtenPriceAt(line, startMs);
      if (!price || (at > 0 && price === roster.writtenPriceAt(line, days[at - 1]?.startMs ?? 0))) return [];
      const amount = Number((price.amount * (price.perKg ? 1000 : GJ)).toPrecision(12));
      return {
        line,
        from: date,
        ...(price.perKg ? { perGJ: null, perTonne: amount } : { perGJ: amount }),
        currency: price.currency,
      };
    });
  const hasOwn = (line: string): boolean =>
    days.some(
      ({ startMs }) => !isDeepStrictEqual(roster.writtenPriceAt(line, startMs), roster.writtenPriceAt(null, startMs)),
    );
  return [null, ...roster.lines.map(({ id }) => id).filter(hasOwn)].flatMap(listOf);
}
