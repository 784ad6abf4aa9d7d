/** The repair list for the terminal. */

import { placeText } from '../base/places.js';
import { reasonsBySection, warningText } from '../base/remarks.js';
import type { Repaired, RepairList } from '../repairs/repair-list.js';
import type { RepairItem } from '../repairs/work-list.js';
import { workList } from '../repairs/work-list.js';
import type { RepairRow } from '../studies/retrofit/appraisal.js';
import type { Totals } from '../studies/retrofit/ranking.js';
import { fixed, table } from './print.js';
import { percent, titleOf } from './survey-text.js';

type Column = readonly [title: string, cell: (row: RepairRow) => string];

function payback(row: RepairRow): string {
  return row.paybackYears === null && row.class ? 'never' : fixed(row.paybackYears, 1);
}

function range({ paybackRangeYears: years }: RepairRow): string {
  return years ? `${fixed(years[0], 1)} to ${years[1] === null ? 'never' : fixed(years[1], 1)}` : '–';
}

function tables({ sections, budget }: RepairList): string[] {
  const currencies = [...new Set(sections.flatMap(({ currency }) => currency ?? []))];
  const unit = currencies.length === 1 ? `, ${currencies[0]}` : '';
  const money = (amount: number | null, { currency }: RepairRow): string =>
    amount === null || unit ? fixed(amount) : `${fixed(amount)} ${currency}`;
  const priced = sections.filter(({ investment }) => investment !== null);
  const first: Column[] = [
    ['Rank', (row) => fixed(row.rank)],
    ['Section', (row) => row.section],
  ];
  const heat: Column[] = [
    ['From', (row) => row.basis ?? '–'],
    ['Loss, GJ', (row) => fixed(row.annualLossGJ)],
    ['To standard, GJ', (row) => fixed(row.standardLossGJ)],
    ['Ratio', (row) => fixed(row.relativeLoss, 2)],
    ['Saving, GJ', (row) => fixed(row.savingGJ)],
    ['± (k = 2)', (row) => fixed(row.savingUncertaintyGJ)],
    [`Saving${unit}`, (row) => money(row.savingMoney, row)],
    ['CO₂, t', (row) => fixed(row.savingCo2Kg === null ? null : row.savingCo2Kg / 1000, 1)],
  ];
  const affordable: Column = [`4-year payback at${unit}/m`, (row) => money(row.affordableCostPerM, row)];
  const economy: Column[] = [
    [`Investment${unit}`, (row) => money(row.investment, row)],
    ['Payback, years', payback],
    ['Range', range],
    ['Class', (row) => row.class ?? '–'],
    [`NPV${unit}`, (row) => money(row.npv, row)],
    ['IRR, %', (row) => percent(row.irr)],
    ['Discounted, years', (row) => fixed(row.discountedPaybackYears, 1)],
    ...(budget ? [['In budget', (row) => (row.chosen ? 'yes' : 'no')] satisfies Column] : []),
  ];
  const draw = (rows: readonly RepairRow[], columns: readonly Column[]): string =>
    table(
      columns.map(([title]) => title),
      rows.map((row) => columns.map(([, cell]) => cell(row))),
    );
  return priced.length > 0
    ? [draw(priced, [...first, ...economy]), `In a year:\n${draw(sections, [...first, ...heat])}`]
    : [`In a year:\n${draw(sections, [...first, ...heat, ...(currencies.length > 0 ? [affordable] : [])])}`];
}

function sums({ savingGJ, savingMoney, savingCo2Kg, investment, paybackYears, currency }: Totals): string {
  const parts = [
    `${fixed(savingGJ)} GJ`,
    savingMoney === null ? [] : `${fixed(savingMoney)} ${currency}`,
    savingCo2Kg === null ? [] : `${fixed(savingCo2Kg / 1000)} t CO₂`,
  ].flat();
  const cost =
    paybackYears === null ? '' : `, for ${fixed(investment)} ${currency}: a payback of ${fixed(paybackYears, 1)} years`;
  return `${parts.join(', ')} a year${cost}.`;
}

const moneyOf = (amount: number | null, { currency }: RepairItem): string =>
  amount === null ? '–' : `${fixed(amount)} ${currency}`;
const yearsOf = ({ paybackYears: years, class: known }: RepairItem): string =>
  years === null && known ? 'never' : fixed(years, 2);

function allKinds({ repairs, budget }: RepairList): string {
  const header = ['Rank', 'Repair', 'Where', 'Saving, GJ', 'Saved a year', 'Investment', 'Payback, years', 'Class'];
  const rows = repairs.map((item) => [
    fixed(item.rank),
    item.task,
    placeText(item),
    fixed(item.savingGJ),
    moneyOf(item.savingMoney, item),
    moneyOf(item.investment, item),
    yearsOf(item),
    item.class ?? '–',
    ...(budget ? [item.chosen ? 'yes' : 'no'] : []),
  ]);
  return table([...header, ...(budget ? ['In budget'] : [])], rows);
}

export function workListText(list: RepairList): string {
  const rows = workList(list.repairs).map((item) => [
    fixed(item.stop),
    item.line,
    placeText(item),
    item.task,
    moneyOf(item.savingMoney, item),
    yearsOf(item),
  ]);
  const header = ['Stop', 'Line', 'Where', 'Repair', 'Saved a year', 'Payback, years'];
  const body = rows.length > 0 ? table(header, rows) : 'No repair is worth doing, as far as the surveys tell.';
  return [
    titleOf(list, 'work list'),
    body,
    "From each line's head, with the flow. A position is from its section's start.",
  ].join('\n\n');
}

function summary({ repairTotals: totals, budget, reason }: RepairList): string {
  const all =
    totals.sections > 0
      ? `Repairing all that save anything (${totals.sections}) saves ${sums(totals)}`
      : 'No repair would save heat.';
  const best = budget?.chosen.length
    ? `repair ${budget.chosen.join(', ')}. That saves ${sums(budget)}`
    : 'no worthwhile repair fits.';
  return [
    totals.sections > 0 ? all : (reason ?? all),
    ...(budget ? [`With ${fixed(budget.amount)} ${budget.currency}, ${best}`] : []),
  ].join('\n');
}

function achieved(repaired: readonly Repaired[]): string {
  const rows = repaired.map((row) => [
    row.section,
    row.repairedOn,
    row.basis ?? '–',
    fixed(row.hours),
    fixed(row.forecastGJ, 1),
    fixed(row.achievedGJ, 1),
    fixed(row.achievedUncertaintyGJ, 1),
    percent(row.achievedShare),
    fixed(row.achievedGJPerYear),
  ]);
  const header = [
    'Section',
    'Repaired',
    'From',
    'Hours',
    'Forecast, GJ',
    'Achieved, GJ',
    '±',
    'Of forecast, %',
    'GJ a year',
  ];
  return ['Since the repair:', table(header, rows), ...reasonsBySection(repaired)].join('\n');
}

export function retrofitText(list: RepairList): string {
  const { sections, repaired, assumptions, warnings } = list;
  const spots = list.repairs.filter(({ kind }) => kind !== 'section');
  return [
    titleOf(list, 'repairs by payback'),
    ...(spots.length > 0 ? [allKinds(list), sections.length > 0 && 'New insulation in detail:'] : []),
    ...(sections.length > 0 ? tables(list) : []),
    summary(list),
    repaired.length > 0 && achieved(repaired),
    reasonsBySection([...spots.map(({ id, reasons }) => ({ section: id, reasons })), ...sections]).join('\n'),
    assumptions.length > 0 && ['Assumed:', ...assumptions.map((sentence) => `- ${sentence}`)].join('\n'),
    warnings.map((warning) => `Warning: ${warningText(warning)}`).join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}
