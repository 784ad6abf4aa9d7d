/** Page one: how much, at what cost, against what, how much of it was avoidable, and what to do. */
import { ENERGY_UNITS } from '../../plant/schema/reports.js';
import type { Comparison, LineAccount, Report } from '../../store/report.js';
import { addMonths, monthName } from '../common/month.js';
import {
  amountText,
  countText,
  coverageText,
  figure,
  listText,
  moneyText,
  percent,
  signed,
  timeText,
  UNKNOWN,
} from '../common/words.js';
import { GOOD_COVERAGE } from '../figures/actions.js';
import { ratio, times } from '../figures/sums.js';
import { type Block, type Chapter, note, paragraph, type Tile, tableOf, warning } from './blocks.js';
import { energyIn, type Shown } from './shown.js';

/** An alarm for a missing value outlasts the gap by an hour or so, in which the data is good. */
const NOTABLE_SUSPECT_HOURS = 3;

const idsWhere = (report: Report, test: (line: LineAccount) => boolean): string[] =>
  report.lines.filter(test).map(({ id }) => id);

function costTile({ total, prices }: Report): Tile {
  const [first, ...others] = total.costs;
  if (!first)
    return { label: 'Cost', value: UNKNOWN, unit: '', notes: prices.length === 0 ? ['No heat price is set'] : [] };
  const notes = others.length > 0 ? [`plus ${moneyText(others)}`] : [];
  notes.push(total.unpricedGJ === 0 ? 'of the heat lost' : 'of the part that has a price');
  return { label: 'Cost', value: amountText(first.amount), unit: first.currency, notes };
}

function avoidableTile({ total }: Report, { energy }: Shown): Tile {
  const { avoidableGJ, avoidableCosts, lossGJ } = total;
  if (avoidableGJ === null)
    return { label: 'Avoidable', value: UNKNOWN, unit: '', notes: ['Not known until a line has learned its normal'] };
  const share = ratio(avoidableGJ, lossGJ);
  const notes = [
    ...(avoidableCosts.length > 0 ? [moneyText(avoidableCosts)] : []),
    ...(share === null || share > 1 ? [] : [`${percent(share)} of the loss`]),
  ];
  return {
    label: 'Avoidable',
    value: energy.figure(avoidableGJ),
    unit: energy.symbol,
    notes: avoidableGJ === 0 ? ['No excess was confirmed'] : notes,
  };
}

export function tiles(report: Report, shown: Shown): Tile[] {
  const { total, site } = report;
  const { energy, co2 } = shown;
  const estimated = ratio(total.estimatedGJ, total.lossGJ) ?? 0;
  const perUnit = ratio(site.co2KgPerGJ, energy.value(1));
  return [
    {
      label: 'Heat lost',
      value: energy.figure(total.lossGJ),
      unit: energy.symbol,
      notes: [
        ...(total.lossUncertaintyGJ ? [`±${energy.text(total.lossUncertaintyGJ)} at 95\u00a0%`] : []),
        ...(estimated > 1 - GOOD_COVERAGE && estimated <= 1 ? [`${percent(estimated)} of it estimated`] : []),
        ...(total.lossShare === null ? [] : [`${percent(total.lossShare)} of the heat supplied`]),
      ],
    },
    costTile(report),
    {
      label: 'CO₂',
      value: co2.figure(total.co2Kg),
      unit: total.co2Kg === null ? '' : co2.symbol,
      notes: [perUnit === null ? 'No emission factor is set' : `at ${figure(perUnit, 1)}\u00a0kg/${energy.symbol}`],
    },
    avoidableTile(report, shown),
  ];
}

export function lossSentence(report: Report, { energy }: Shown): string {
  const { lossGJ, measuredGJ, estimatedGJ, coverage } = report.total;
  const others = ENERGY_UNITS.filter((unit) => unit !== report.energyUnit).map((unit) =>
    energyIn(unit, report).text(lossGJ),
  );
  const counted = report.lines.filter((line) => line.lossGJ !== null);
  if (counted.length === 0) return 'The loss is unknown: no line has data from a time in service.';
  const who = counted.length === 1 ? `Line ${counted[0]?.id}` : countText(counted.length, 'line');
  const opening = `${who} lost ${energy.text(lossGJ)} (${others.join(' = ')}).`;
  if (measuredGJ === null) return `${opening} Nothing was measured: all of it is estimated by the model.`;
  if (!estimatedGJ && coverage === 1) return `${opening} All of it was measured, with no gap in the data.`;
  const measured = `${energy.text(measuredGJ)} was measured, with data for ${coverageText(coverage)} of the time`;
  return `${opening} Of that, ${measured}, and ${energy.text(estimatedGJ)} is estimated for the rest.`;
}

/** What a reader must know before trusting the totals. */
export function cautions(report: Report, { energy }: Shown): string[] {
  const about = (ids: string[], sentence: (names: string) => string): string[] =>
    ids.length > 0 ? [sentence(listText(ids))] : [];
  const { total, replaces, retiredLines, site } = report;
  const found = [
    ...about(
      idsWhere(report, ({ lossGJ }) => lossGJ === null),
      (names) => `There is too little data for ${names}, which the totals leave out.`,
    ),
    ...about(
      idsWhere(report, ({ estimateRule, coverage }) => estimateRule === 'mean' && coverage < GOOD_COVERAGE),
      (names) =>
        `For lack of data, the loss of ${names} is estimated for over ${percent(1 - GOOD_COVERAGE, 0)} of the time. The stated uncertainty is that of the meters alone.`,
    ),
    ...about(
      idsWhere(report, ({ metered, estimateRule }) => metered && estimateRule === 'model'),
      (names) => `The meters of ${names} gave no hour in service, so the model stands in for them.`,
    ),
    ...about(
      idsWhere(report, ({ estimateRule, modelCoverage }) => estimateRule === 'model' && modelCoverage < GOOD_COVERAGE),
      (names) =>
        `The model of ${names} lacks data for over ${percent(1 - GOOD_COVERAGE, 0)} of the time, and its mean is stretched over the rest.`,
    ),
    ...about(
      idsWhere(report, ({ measuredGJ }) => (measuredGJ ?? 0) < 0),
      (names) => `The meters of ${names} show a negative loss, which lowers the totals.`,
    ),
    ...about(
      idsWhere(report, ({ suspectHours }) => suspectHours >= NOTABLE_SUSPECT_HOURS),
      (names) => `The measured loss of ${names} includes hours in which an instrument was under alarm.`,
    ),
    ...about(
      retiredLines,
      (names) => `The plant file no longer has ${names}, which the totals count for the time that it ran.`,
    ),
  ];
  if (total.unpricedGJ !== 0 && total.costs.length > 0)
    found.push(`The cost leaves out ${energy.text(total.unpricedGJ)} that has no price.`);
  if (replaces) {
    const made = timeText(replaces.madeAt, site.timezone, 'd LLLL yyyy');
    found.push(`This replaces revision ${replaces.revision} of ${made}, which gave ${energy.text(replaces.lossGJ)}.`);
  }
  return found;
}

export function comparedMonths(report: Report): { month: string; comparison: Comparison | null }[] {
  return [
    { month: addMonths(report.month, -1), comparison: report.previousMonth },
    { month: addMonths(report.month, -12), comparison: report.previousYear },
  ];
}

function comparisons(report: Report, { energy, temperature }: Shown): Block[] {
  const { month, hours, airC, total, complete, lines } = report;
  const others = comparedMonths(report);
  const rows: { name: string; of: Omit<Comparison, 'month' | 'lines' | 'reconciledChange'> | null }[] = [
    { name: `${monthName(month)}${complete ? '' : ' to date'}`, of: { ...total, hours, airC, change: null } },
    ...others.map((other) => ({ name: monthName(other.month), of: other.comparison })),
  ];
  const table = tableOf(
    rows,
    [
      { title: 'Month', text: true, cell: ({ name }) => name },
      { title: 'Heat lost', unit: energy.symbol, cell: ({ of }) => (of ? energy.figure(of.lossGJ) : 'no data') },
      {
        title: 'Per day',
        unit: energy.symbol,
        cell: ({ of }) => energy.figure(of && times(of.lossGJ, 24 / of.hours)),
      },
      {
        title: 'Change since',
        unit: 'per day',
        cell: (row) => (row === rows[0] ? '' : signed(percent(row.of?.change ?? null))),
      },
      { title: 'Cost', cell: ({ of }) => moneyText(of?.costs ?? []) },
      { title: 'Mean air', unit: temperature.symbol, cell: ({ of }) => temperature.figure(of?.airC ?? null) },
      { title: 'Coverage', cell: ({ of }) => (of ? coverageText(of.coverage) : UNKNOWN) },
    ],
    (row) => ({ total: row === rows[0] }),
  );
  const partial = others.flatMap(({ month: other, comparison }) =>
    comparison && comparison.lines.length < lines.length
      ? `The change since ${monthName(other)} is over the ${countText(comparison.lines.length, 'line')} known alike in both months.`
      : [],
  );
  return partial.length > 0 ? [table, note(partial.join(' '))] : [table];
}

export function changeSentences(report: Report): string[] {
  return comparedMonths(report).flatMap(({ month, comparison }) =>
    comparison?.change == null
      ? []
      : `Loss per day against ${monthName(month)}: ${signed(percent(comparison.change))}.`,
  );
}

export function steps({ actions }: Report, { energy }: Shown): { title: string; detail: string }[] {
  return actions.map(({ title, detail, energyGJ }) => ({
    title,
    detail: detail.replace('{energy}', energy.text(energyGJ)),
  }));
}

export function summaryChapters(report: Report, shown: Shown): Chapter[] {
  const warnings = cautions(report, shown);
  const next = steps(report, shown);
  return [
    {
      blocks: [
        { kind: 'tiles', tiles: tiles(report, shown) },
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
