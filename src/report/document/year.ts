/** The year so far, month by month, with the savings that were verified: what an energy review asks for. */

import { sumOf, sumOfKnown } from '../../base/statistics.js';
import type { Report, YearMonth } from '../../store/report.js';
import { monthName } from '../common/month.js';
import { coverageText, roughFigure, timeText } from '../common/words.js';
import { addMoney } from '../figures/sums.js';
import { type Block, type Chapter, note, tableOf } from './blocks.js';
import { doubtOf, lossCostText, lossFigure, lossRange, type Shown, savingColumns } from './shown.js';

const VERIFIED_BY = { sensor: 'jacket sensor', survey: 'new survey', balance: "the line's balance" };

/** The same meters serve all year, so the months' uncertainties add up. */
function totalOf(months: readonly YearMonth[]): YearMonth {
  const total = (read: (month: YearMonth) => number | null): number | null => sumOfKnown(months, read);
  return {
    month: '',
    coverage: 0,
    airC: null,
    reconciledGJ: total((month) => month.reconciledGJ),
    reconciledUncertaintyGJ: total((month) => month.reconciledUncertaintyGJ),
    reconciledCosts: addMoney(months.flatMap((month) => month.reconciledCosts)),
    reconciledCo2Kg: total((month) => month.reconciledCo2Kg),
    wallGJ: total((month) => month.wallGJ),
    leakGJ: total((month) => month.leakGJ),
    ventedGJ: total((month) => month.ventedGJ),
    verifiedGJ: total((month) => month.verifiedGJ),
  };
}

function verifiedBlocks({ verifiedRepairs, site }: Report, { energy }: Shown): Block[] {
  if (verifiedRepairs.length === 0) return [note('No repair has a verified saving yet.')];
  const day = (date: string): string => timeText(date, site.timezone, 'd LLL yyyy');
  const table = tableOf(verifiedRepairs, [
    {
      title: 'Verified repair',
      text: true,
      cell: ({ section, task = section, failedAgainOn }) =>
        failedAgainOn ? `${task}, until it was found failed again on ${day(failedAgainOn)}` : task,
    },
    { title: 'Verified by', text: true, cell: ({ basis }) => VERIFIED_BY[basis] },
    { title: 'Repaired', cell: ({ repairedOn }) => day(repairedOn) },
    ...savingColumns({ energy }),
  ]);
  return [table];
}

export function yearChapters(report: Report, shown: Shown): Chapter[] {
  const { yearToDate } = report;
  if (yearToDate.length === 0) return [];
  const { energy, co2, temperature } = shown;
  const unit = energy.symbol;
  const total = totalOf(yearToDate);
  const rough = (energyGJ: number | null): string => roughFigure(energy.value(energyGJ));
  const table = tableOf(
    yearToDate.length > 1 ? [...yearToDate, total] : yearToDate,
    [
      { title: 'Month', text: true, cell: ({ month }) => (month ? monthName(month).slice(0, 3) : 'Year') },
      { title: 'Loss', unit, cell: (month) => lossFigure(energy, month) },
      { title: 'Range', unit, cell: (month) => lossRange(energy, month) },
      { title: 'Wall', unit, cell: (month) => lossFigure(energy, month, month.wallGJ) },
      { title: 'Leak', unit, cell: (month) => lossFigure(energy, month, month.leakGJ) },
      ...(total.ventedGJ ? [{ title: 'Vented', unit, cell: (month: YearMonth) => rough(month.ventedGJ) }] : []),
      { title: 'Cost', cell: lossCostText },
      { title: 'CO₂', unit: co2.symbol, cell: (month) => co2.within(month.reconciledCo2Kg, doubtOf(month)) },
      { title: 'Air', unit: temperature.symbol, cell: ({ month, airC }) => (month ? temperature.figure(airC) : '') },
      { title: 'Data', cell: ({ month, coverage }) => (month ? coverageText(coverage) : '') },
      { title: 'Saved', unit, cell: ({ verifiedGJ }) => rough(verifiedGJ) },
    ],
    (month) => ({ total: month === total }),
  );
  const unpricedGJ = sumOf(yearToDate, (month) => month.reconciledUnpricedGJ ?? 0);
  const notes =
    unpricedGJ !== 0 && total.reconciledCosts.length > 0
      ? [note(`The year's cost leaves out ${energy.text(unpricedGJ)} that has no price.`)]
      : [];
  return [
    {
      title: `${report.month.slice(0, 4)} to date`,
      blocks: [table, ...notes, ...verifiedBlocks(report, shown)],
      together: true,
    },
  ];
}
