import type { Losses, Report } from '../../store/report.js';

function withBalanceAsLoss<Part extends Losses>(part: Part): Part {
  const { lossGJ, estimatedGJ, unpricedGJ, cost, costs, co2Kg, lossUncertaintyGJ } = part as Part &
    Partial<Report['total']>;
  return {
    ...part,
    ...{ reconciledGJ: lossGJ, reconciledGapGJ: estimatedGJ, reconciledUnpricedGJ: unpricedGJ },
    ...{ reconciledCost: cost, reconciledCosts: costs, reconciledCo2Kg: co2Kg },
    ...{ reconciledUncertaintyGJ: lossUncertaintyGJ, account: null, ventedGJ: null, ventedCosts: [] },
  };
}

/** A filed report in today's shape. One from before the loss was reconciled shows the meters' balance, as it did then. */
export function inTodaysShape(report: Report): Report {
  if (report.total.reconciledGJ !== undefined) return report;
  const compared = (other: Report['previousMonth']): Report['previousMonth'] =>
    other && {
      ...other,
      reconciledGJ: other.lossGJ,
      reconciledCosts: other.costs,
      reconciledChange: other.change,
      correctedChange: null,
    };
  return {
    ...report,
    total: withBalanceAsLoss(report.total),
    days: report.days.map(withBalanceAsLoss),
    lines: report.lines.map((line) => ({
      ...withBalanceAsLoss(line),
      ...{
        hours: report.hours,
        unreconciledHours: report.hours,
        linkInGJ: null,
        linkOutGJ: null,
        caveats: [],
        leak: null,
      },
      days: line.days.map(withBalanceAsLoss),
    })),
    previousMonth: compared(report.previousMonth),
    previousYear: compared(report.previousYear),
    ...{ yearToDate: [], recoverable: null, verifiedRepairs: [], retiredLines: [] },
  };
}
