/** The lines' accounts added up, and set against another month's. */
import { meanOf, sumOfKnown } from '../../base/statistics.js';
import { HOUR_MS, iso, type Span } from '../../base/time.js';
import type { Alarm } from '../../monitor/alarms/alarm.js';
import type { Plant } from '../../plant/plant.js';
import { heatPriceAt } from '../../plant/schema/heat-price.js';
import type { Account, AlarmAccount, Comparison, Figures, LineAccount, SiteDay } from '../../store/report.js';
import { overlapS, type Period } from '../common/month.js';
import { lifeOf } from './avoidable.js';
import type { Ledger, LedgerDay } from './ledger.js';
import type { LineBook } from './line-account.js';
import { dayLosses, monthLosses, siteLosses } from './losses.js';
import { addMoney, costed, GJ, HOUR_S, Integral, moneyOf, ratio, times } from './sums.js';

export const hoursOf = ({ startMs, endMs }: Span): number => (endMs - startMs) / HOUR_MS;

function inQuadrature(errors: readonly (number | null)[]): number | null {
  const squares = sumOfKnown(errors, (error) => times(error, error));
  return squares === null ? null : Math.sqrt(squares);
}

/** Lines have their own meters, whose errors are independent. Modelled lines share one correlation's error. */
function lossUncertaintyGJ(lines: readonly LineAccount[]): number | null {
  const by = (rule: LineAccount['estimateRule']): (number | null)[] =>
    lines.filter((line) => line.estimateRule === rule).map((line) => line.lossUncertaintyGJ);
  return inQuadrature([...by('mean'), sumOfKnown(by('model'), (error) => error)]);
}

export function siteAccount(plant: Plant, lines: readonly LineAccount[]): Account {
  const losses = siteLosses(plant, lines);
  const suppliedGJ = sumOfKnown(lines, (line) => line.suppliedGJ);
  return {
    ...losses,
    suppliedGJ,
    deliveredGJ: sumOfKnown(lines, (line) => line.deliveredGJ),
    lossShare: ratio(losses.measuredGJ, suppliedGJ),
    measuredUncertaintyGJ: inQuadrature(lines.map((line) => line.measuredUncertaintyGJ)),
    lossUncertaintyGJ: lossUncertaintyGJ(lines),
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
  const all = new Integral();
  for (const day of days) all.add(day[which].mean, day[which].seconds);
  return all.mean;
}

export function siteDays(
  plant: Plant,
  period: Period,
  lines: readonly LineAccount[],
  ledgers: readonly Ledger[],
): SiteDay[] {
  const modelled = lines.filter((line) => line.modelGJ !== null);
  return period.days.map((day, index) => {
    const weather = ledgers.flatMap((ledger) => ledger.days[index] ?? []);
    return {
      date: day.date,
      hours: hoursOf(day),
      ...siteLosses(
        plant,
        lines.flatMap((line) => line.days[index] ?? []),
      ),
      modelCoverage: meanOf(modelled, (line) => line.days[index]?.modelCoverage ?? 0) || 0,
      airC: meanWeather(weather, 'air'),
      windMPerS: meanWeather(weather, 'wind'),
    };
  });
}

/** `ledgers` are those of the other month, in the plant's order of lines. Null when they are all empty. */
export function comparisonWith(
  plant: Plant,
  now: Pick<Figures, 'hours' | 'lines'>,
  period: Period,
  ledgers: readonly Ledger[],
): Comparison | null {
  const then = plant.lines.map((line, at) => monthLosses(dayLosses(plant, line, ledgers[at] as Ledger)));
  const { lossGJ, coverage, cost, currency, costs } = siteLosses(plant, then);
  if (lossGJ === null) return null;
  const pairs = now.lines.flatMap((line, at) => {
    const thenGJ = then[at]?.lossGJ ?? null;
    // A modelled loss against a measured one would show the change of method, not of the line.
    const alike = line.estimateRule === ledgers[at]?.rule;
    return alike && line.lossGJ !== null && thenGJ !== null ? [{ id: line.id, nowGJ: line.lossGJ, thenGJ }] : [];
  });
  const hours = hoursOf(period);
  const grown = ratio(
    sumOfKnown(pairs, (pair) => pair.nowGJ / now.hours),
    sumOfKnown(pairs, (pair) => pair.thenGJ / hours),
  );
  return {
    month: period.month,
    hours,
    coverage,
    lossGJ,
    cost,
    currency,
    costs,
    airC: meanWeather(
      ledgers.flatMap((ledger) => ledger.days),
      'air',
    ),
    change: grown === null ? null : grown - 1,
    lines: pairs.map(({ id }) => id),
  };
}

export function alarmAccount(plant: Plant, period: Period, alarm: Alarm, book: LineBook | undefined): AlarmAccount {
  const days = book?.avoidable.byAlarm().get(alarm) ?? [];
  const prices = period.days.map(({ startMs }) => heatPriceAt(plant.site, book?.line ?? {}, startMs));
  const cleared = alarm.clearedAtMs !== null && alarm.clearedAtMs < period.endMs ? alarm.clearedAtMs : null;
  return {
    id: alarm.id,
    kind: alarm.kind,
    line: alarm.line,
    section: alarm.section,
    tag: alarm.tag,
    cause: alarm.cause,
    since: iso(alarm.sinceMs),
    raisedAt: iso(alarm.raisedAtMs),
    clearedAt: cleared === null ? null : iso(cleared),
    accepted: cleared !== null && alarm.acceptedAtMs !== null,
    hours: overlapS(lifeOf(alarm), period) / HOUR_S,
    energyGJ: sumOfKnown(days, (energyGJ) => energyGJ),
    ...costed(
      days.flatMap((energyGJ, at) => moneyOf(energyGJ, prices[at])),
      days.every((energyGJ, at) => !energyGJ || prices[at]),
    ),
    message: alarm.message,
  };
}

/** Each price that was used, from its first day in the period. A line is listed when it has prices of its own. */
export function pricesIn(plant: Plant, period: Period): Figures['prices'] {
  const owners = [undefined, ...plant.lines.filter((line) => line.heatPrice)];
  return owners.flatMap((line) => {
    const prices = period.days.map(({ startMs }) => heatPriceAt(plant.site, line ?? {}, startMs));
    return period.days.flatMap(({ date }, at) => {
      const price = prices[at];
      if (!price || price === prices[at - 1]) return [];
      const perGJ = Number((price.amount * GJ).toPrecision(12));
      return { line: line?.id ?? null, from: date, perGJ, currency: price.currency };
    });
  });
}
