/** From ledgers to priced days, and from days to months and from lines to the site. */
import { meanOf, sumOfKnown } from '../../base/statistics.js';
import type { Line, Plant } from '../../plant/plant.js';
import { heatPriceAt } from '../../plant/schema/heat-price.js';
import type { DayLosses, Losses } from '../../store/report.js';
import { gapS, type Ledger } from './ledger.js';
import { costed, GJ, HOUR_S, moneyOf, times } from './sums.js';

/** What only the full account of a line knows about a day. */
export type DayExtras = Pick<Losses, 'baselineGJ' | 'avoidableGJ'>;

export function co2Of(plant: Plant, energyGJ: number | null): number | null {
  return times(times(energyGJ, GJ), plant.site.co2KgPerJ);
}

export function dayLosses(plant: Plant, line: Line, ledger: Ledger, extras: readonly DayExtras[] = []): DayLosses[] {
  const estimates = ledger.estimates();
  return ledger.days.map((day, index) => {
    const measuredGJ = day.measured.energyGJ;
    const estimatedGJ = estimates[index] ?? null;
    const lossGJ = estimatedGJ === null ? null : (measuredGJ ?? 0) + estimatedGJ;
    const price = heatPriceAt(plant.site, line, day.startMs);
    return {
      date: day.date,
      hours: day.seconds / HOUR_S,
      coverage: 1 - gapS(day) / day.seconds,
      measuredGJ,
      estimatedGJ,
      lossGJ,
      ...costed(moneyOf(lossGJ, price), true),
      unpricedGJ: price ? 0 : (lossGJ ?? 0),
      co2Kg: co2Of(plant, lossGJ),
      modelGJ: day.model.energyGJ,
      modelCoverage: day.model.seconds / day.seconds,
      baselineGJ: extras[index]?.baselineGJ ?? null,
      avoidableGJ: extras[index]?.avoidableGJ ?? null,
    };
  });
}

function addLosses(parts: readonly Losses[], coverage: number): Losses {
  const unpricedGJ = sumOfKnown(parts, (part) => part.unpricedGJ) ?? 0;
  return {
    coverage,
    measuredGJ: sumOfKnown(parts, (part) => part.measuredGJ),
    estimatedGJ: sumOfKnown(parts, (part) => part.estimatedGJ),
    lossGJ: sumOfKnown(parts, (part) => part.lossGJ),
    ...costed(
      parts.flatMap((part) => part.costs),
      unpricedGJ === 0,
    ),
    unpricedGJ,
    co2Kg: sumOfKnown(parts, (part) => part.co2Kg),
    modelGJ: sumOfKnown(parts, (part) => part.modelGJ),
    baselineGJ: sumOfKnown(parts, (part) => part.baselineGJ),
    avoidableGJ: sumOfKnown(parts, (part) => part.avoidableGJ),
  };
}

export function monthLosses(days: readonly DayLosses[]): Losses {
  const coveredHours = sumOfKnown(days, (day) => day.coverage * day.hours) ?? 0;
  return addLosses(days, coveredHours / (sumOfKnown(days, (day) => day.hours) ?? 1));
}

/** The losses of the plant's lines, in its order. Coverage is the mean of the lines that have a balance. */
export function siteLosses(plant: Plant, lines: readonly Losses[]): Losses {
  const metered = lines.filter((_, index) => plant.lines[index]?.streams.length);
  return addLosses(lines, meanOf(metered, (line) => line.coverage) || 0);
}
