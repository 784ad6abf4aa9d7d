/** Page one: how much, at what cost, of what kind, against what, how much can be won back, and what to do. */
import { ENERGY_UNITS } from '../../plant/schema/reports.js';
import type { Comparison, Report } from '../../store/report.js';
import { addMonths, monthName } from '../common/month.js';
import { countText, figure, percent, roughFigure, roughMoneyText, signed, UNKNOWN, withUnit } from '../common/words.js';
import { ratio, times } from '../figures/sums.js';
import { type Block, type Chapter, note, paragraph, type Tile, tableOf, warning } from './blocks.js';
import { cautions } from './notes.js';
import { amountWithin, doubtOf, energyIn, lossCostText, lossFigure, lossRange, type Shown } from './shown.js';
import { splitChart } from './split.js';

function costTile({ total, prices }: Report): Tile {
  const [first, ...others] = total.reconciledCosts;
  if (!first)
    return { label: 'Cost', value: UNKNOWN, unit: '', notes: prices.length === 0 ? ['No heat price is set'] : [] };
  const notes = others.length > 0 ? [`plus ${lossCostText({ ...total, reconciledCosts: others })}`] : [];
  notes.push(total.reconciledUnpricedGJ === 0 ? 'of the loss' : 'of the part that has a price');
  return { label: 'Cost', value: amountWithin(first.amount, doubtOf(total)), unit: first.currency, notes };
}

function recoverableTile({ recoverable }: Report, { energy }: Shown): Tile {
  const label = 'Recoverable';
  if (!recoverable) return { label, value: UNKNOWN, unit: '', notes: ['Not known yet'] };
  const { energyGJPerYear, costsPerYear, unpricedGJPerYear, repairsGJPerYear } = recoverable;
  const money = `${roughMoneyText(costsPerYear)} a year${unpricedGJPerYear > 0 ? ' for the part that has a price' : ''}`;
  const listed = ratio(repairsGJPerYear, energyGJPerYear);
  const source =
    listed === 0
      ? 'from standing faults'
      : listed === 1
        ? 'from the repair list'
        : `${percent(listed, 0)} repair list, the rest standing faults`;
  return {
    label,
    value: roughFigure(energy.value(energyGJPerYear)),
    unit: `${energy.symbol}/year`,
    notes:
      listed === null ? ['No standing fault or known repair'] : [...(costsPerYear.length > 0 ? [money] : []), source],
  };
}

export function tiles(report: Report, shown: Shown): Tile[] {
  const { total, site } = report;
  const { energy, co2 } = shown;
  // The supply is known for the covered time only.
  const share = ratio(total.reconciledGJ && total.reconciledGJ - (total.reconciledGapGJ ?? 0), total.suppliedGJ);
  const perUnit = ratio(site.co2KgPerGJ, energy.value(1));
  return [
    {
      label: 'Loss',
      value: lossFigure(energy, total),
      unit: energy.symbol,
      notes: [
        ...(total.reconciledUncertaintyGJ ? [`${withUnit(lossRange(energy, total), energy.symbol)} at 95\u00a0%`] : []),
        ...(share ? [`${percent(share)} of the supply`] : []),
      ],
    },
    costTile(report),
    {
      label: 'CO₂',
      value: co2.within(total.reconciledCo2Kg, doubtOf(total)),
      unit: total.reconciledCo2Kg === null ? '' : co2.symbol,
      notes: [perUnit === null ? 'No emission factor is set' : `at ${figure(perUnit, 1)}\u00a0kg/${energy.symbol}`],
    },
    recoverableTile(report, shown),
  ];
}

export function lossSentence(report: Report, { energy }: Shown): string {
  const { total } = report;
  const text = (energyGJ: number | null, unit = energy): string =>
    withUnit(lossFigure(unit, total, energyGJ), unit.symbol);
  const others = ENERGY_UNITS.filter((unit) => unit !== report.energyUnit).map((unit) =>
    text(total.reconciledGJ, energyIn(unit, report)),
  );
  const counted = report.lines.filter((line) => line.reconciledGJ !== null);
  if (counted.length === 0) return 'The loss is unknown: no line has data from a time in service.';
  const who = counted.length === 1 ? `Line ${counted[0]?.id}` : countText(counted.length, 'line');
  const { account, ventedGJ, ventedCosts, reconciledGapGJ, reconciledGJ } = total;
  const split = account ? `: ${text(account.wallGJ)} through the walls and ${text(account.leakGJ)} in leaks` : '';
  const unmetered = ratio(reconciledGapGJ, reconciledGJ) ?? 0;
  return [
    `${who} lost ${text(reconciledGJ)} (${others.join(' = ')})${split}.`,
    ...(account && account.leakGJ > 0 && account.leakGJ < (total.reconciledUncertaintyGJ ?? 0)
      ? ['The leaks are smaller than the range, so there may be none.']
      : []),
    ...(ventedGJ
      ? [
          `Vents let out another ${energy.rough(ventedGJ)}${ventedCosts.length > 0 ? ` (${roughMoneyText(ventedCosts)})` : ''}.`,
        ]
      : []),
    ...(unmetered >= 0.005 ? [`${percent(unmetered, 0)} of the loss is estimated, for time without a balance.`] : []),
  ].join(' ');
}

export function comparedMonths(report: Report): { month: string; comparison: Comparison | null }[] {
  return [
    { month: addMonths(report.month, -1), comparison: report.previousMonth },
    { month: addMonths(report.month, -12), comparison: report.previousYear },
  ];
}

const changeText = (change: number | null): string => signed(percent(change, 0));

function comparisons(report: Report, { energy, temperature }: Shown): Block[] {
  const { month, hours, airC, total, complete, lines } = report;
  const others = comparedMonths(report);
  const own = { ...total, hours, airC, reconciledChange: null, correctedChange: null };
  const rows = [
    { name: `${monthName(month)}${complete ? '' : ' to date'}`, of: own },
    ...others.map((other) => ({ name: monthName(other.month), of: other.comparison })),
  ];
  const doubt = doubtOf(total);
  const change = (title: string, unit: string, key: 'reconciledChange' | 'correctedChange') => ({
    title,
    unit,
    cell: ({ of }: (typeof rows)[number]): string => (of === own ? '' : changeText(of?.[key] ?? null)),
  });
  const table = tableOf(
    rows,
    [
      { title: 'Month', text: true, cell: ({ name }) => name },
      {
        title: 'Loss',
        unit: energy.symbol,
        cell: ({ of }) => (of ? lossFigure(energy, total, of.reconciledGJ) : 'no data'),
      },
      { title: 'Cost', cell: ({ of }) => lossCostText({ ...total, reconciledCosts: of?.reconciledCosts ?? [] }) },
      {
        title: 'Per day',
        unit: energy.symbol,
        cell: ({ of }) => energy.within(of && times(of.reconciledGJ, 24 / of.hours), doubt),
      },
      { title: 'Mean air', unit: temperature.symbol, cell: ({ of }) => temperature.figure(of?.airC ?? null) },
      change('Change since', 'per day', 'reconciledChange'),
      change('Corrected', 'for the weather', 'correctedChange'),
    ],
    ({ of }) => ({ total: of === own }),
  );
  const partial = others.flatMap(({ month: other, comparison }) =>
    comparison && comparison.lines.length < lines.length
      ? `The change since ${monthName(other)} is over the ${countText(comparison.lines.length, 'line')} known alike in both months.`
      : [],
  );
  return partial.length > 0 ? [table, note(partial.join(' '))] : [table];
}

export function changeSentences(report: Report): string[] {
  return comparedMonths(report).flatMap(({ month, comparison }) => {
    if (comparison?.reconciledChange == null) return [];
    const { reconciledChange, correctedChange } = comparison;
    const corrected = correctedChange === null ? '' : `, or ${changeText(correctedChange)} corrected for the weather`;
    return `Loss per day against ${monthName(month)}: ${changeText(reconciledChange)}${corrected}.`;
  });
}

export function steps({ actions }: Report, { energy }: Shown): { title: string; detail: string }[] {
  return actions.map(({ title, detail, energyGJ }) => ({
    title,
    detail: detail.replace('{energy}', energy.rough(energyGJ)),
  }));
}

export function summaryChapters(report: Report, shown: Shown): Chapter[] {
  const warnings = cautions(report, shown);
  const next = steps(report, shown);
  return [
    {
      blocks: [
        { kind: 'tiles', tiles: tiles(report, shown) },
        ...splitChart(report.total),
        paragraph(lossSentence(report, shown)),
        ...(warnings.length > 0 ? [warning(warnings.join(' '))] : []),
      ],
    },
    { title: 'Against earlier months', blocks: comparisons(report, shown) },
    {
      title: 'What to do next',
      blocks: [next.length > 0 ? { kind: 'steps', steps: next } : paragraph('Nothing calls for action.')],
    },
  ];
}
