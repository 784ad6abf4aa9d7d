/** The report's figures as numbers and dates, unrounded. */
import writeExcelFile, { type Cell } from 'write-excel-file/node';
import type { Account, DayLosses, LineAccount, Losses, Money, Report } from '../../store/report.js';
import { COLOURS } from '../document/blocks.js';
import { fitSource, problemsText } from '../document/findings.js';
import { detailsOf, SIMULATED, titleOf } from '../document/heading.js';
import { methodOf } from '../document/method.js';
import { cautions, notes } from '../document/notes.js';
import { type Measure, type Shown, shownOf } from '../document/shown.js';
import { comparedMonths, steps } from '../document/summary.js';
import { BALANCE_PARTS } from '../figures/losses.js';
import { addMoney } from '../figures/sums.js';
import { cell, clock, DAY, DECIMAL, type Field, MONEY, SHARE, type Sheet, sheetOf, TIME, type Value } from './sheet.js';

function measured<Item>(title: string, measure: Measure, read: (item: Item) => number | null): Field<Item> {
  const format = measure.digits > 1 ? '#,##0.000' : DECIMAL;
  return { title: `${title} (${measure.symbol})`, read: (item) => measure.value(read(item)), format };
}

/** A column for each currency, so that no column's sum mixes them. */
function money<Item>(title: string, items: readonly Item[], read: (item: Item) => readonly Money[]): Field<Item>[] {
  return addMoney(items.flatMap(read)).map(({ currency }) => ({
    title: `${title} (${currency})`,
    read: (item) => read(item).find((each) => each.currency === currency)?.amount,
    format: MONEY,
  }));
}

const PART_TITLES = {
  wallGJ: 'Wall',
  leakGJ: 'Leak',
  unmeteredGJ: 'Unmetered users',
  condensateGJ: 'Condensate',
  storedGJ: 'Stored',
  meterErrorGJ: "Meters' error",
};

const COLUMNS_NOTE =
  '"Loss" is wall and leak. "Heat lost", "Cost" and "CO₂" are of the meters\' balance, which is the sum of the six parts from "Wall" to "Meters\' error".';

function lossFields<Item extends Losses>(
  items: readonly Item[],
  { energy }: Shown,
  range: Field<Item>[] = [],
): Field<Item>[] {
  return [
    measured('Loss', energy, (item) => item.reconciledGJ),
    ...range,
    ...money<Item>('Cost of loss', items, (item) => item.reconciledCosts),
    { title: 'CO₂ of loss (kg)', read: (item) => item.reconciledCo2Kg, format: DECIMAL },
    ...BALANCE_PARTS.map((key) => measured<Item>(PART_TITLES[key], energy, (item) => item.account?.[key] ?? null)),
    measured('Vented', energy, (item) => item.ventedGJ),
    { title: 'Coverage', read: (item) => item.coverage, format: SHARE },
    measured('Measured', energy, (item) => item.measuredGJ),
    measured('Estimated', energy, (item) => item.estimatedGJ),
    measured('Heat lost', energy, (item) => item.lossGJ),
    measured('Model', energy, (item) => item.modelGJ),
    measured('Baseline', energy, (item) => item.baselineGJ),
    measured('Avoidable', energy, (item) => item.avoidableGJ),
    ...money<Item>('Cost', items, (item) => item.costs),
    { title: 'CO₂ (kg)', read: (item) => item.co2Kg, format: DECIMAL },
  ];
}

function accountFields<Item extends Account>(items: readonly Item[], shown: Shown): Field<Item>[] {
  const energy = (title: string, read: (item: Item) => number | null): Field<Item> =>
    measured(title, shown.energy, read);
  return [
    ...lossFields(items, shown, [energy('Uncertainty of loss, 95 %', (item) => item.reconciledUncertaintyGJ)]),
    ...money<Item>('Avoidable cost', items, (item) => item.avoidableCosts),
    energy('Supplied', (item) => item.suppliedGJ),
    energy('Delivered', (item) => item.deliveredGJ),
    { title: 'Share of supply', read: (item) => item.lossShare, format: SHARE },
    energy('Uncertainty of measured, 95 %', (item) => item.measuredUncertaintyGJ),
    energy('Uncertainty of heat lost, 95 %', (item) => item.lossUncertaintyGJ),
    energy('Through the wall', (item) => item.wallGJ),
    energy('Missing steam', (item) => item.imbalanceGJ),
    energy('Not split', (item) => item.unsplitGJ),
    energy('Convection', (item) => item.convectiveGJ),
    energy('Radiation', (item) => item.radiativeGJ),
    energy('Supports', (item) => item.supportsGJ),
    energy('Measured over normal', (item) => item.excessGJ),
    energy('Model over baseline', (item) => item.insulationExcessGJ),
  ];
}

function summarySheet(report: Report, shown: Shown): Sheet {
  const { site, total, start, end, hours } = report;
  const pair = (label: string, value: Value, format?: string): Cell[] => [cell(label), cell(value, format)];
  const prose = (label: string, text: string): Cell[] => [
    cell(label, undefined, { alignVertical: 'top', wrap: true }),
    null,
    cell(text, undefined, { wrap: true, alignVertical: 'top' }),
  ];
  const data = [
    [cell(titleOf(report), undefined, { fontWeight: 'bold', fontSize: 14 })],
    [cell(site.name, undefined, { fontWeight: 'bold' })],
    ...(site.simulated ? [[cell(SIMULATED, undefined, { textColor: COLOURS.warning })]] : []),
    [cell(detailsOf(report)[1])],
    [],
    pair(`From (${site.timezone})`, clock(start, site.timezone), TIME),
    pair('To', clock(end, site.timezone), TIME),
    pair('Hours', hours),
    ...accountFields([total], shown).map(({ title, read, format }) => pair(title, read(total), format)),
    [],
    ...comparedMonths(report).flatMap(({ month, comparison }) => [
      pair(`Loss in ${month} (${shown.energy.symbol})`, shown.energy.value(comparison?.reconciledGJ ?? null), DECIMAL),
      pair(`Change of loss per day since ${month}`, comparison?.reconciledChange, SHARE),
      pair(`The same, corrected for the weather`, comparison?.correctedChange, SHARE),
      pair(`Heat lost in ${month} (${shown.energy.symbol})`, shown.energy.value(comparison?.lossGJ ?? null), DECIMAL),
      pair(`Change per day since ${month}`, comparison?.change, SHARE),
    ]),
    [],
    pair(
      `Recoverable a year (${shown.energy.symbol})`,
      shown.energy.value(report.recoverable?.energyGJPerYear ?? null),
      DECIMAL,
    ),
    [],
    ...[COLUMNS_NOTE, ...cautions(report, shown), ...notes(report, shown)].map((text) => prose('Note', text)),
    ...steps(report, shown).map(({ title, detail }, at) => prose(`${at + 1}. ${title}`, detail)),
    [],
    ...methodOf(report, shown).map(([label, text]) => prose(label, text)),
  ];
  return { sheet: 'Summary', data, columns: [{ width: 42 }, { width: 18 }, { width: 100 }] };
}

function linesSheet({ lines }: Report, shown: Shown): Sheet {
  return sheetOf<LineAccount>('Lines', lines, [
    { title: 'Line', read: ({ id }) => id, width: 20 },
    ...accountFields(lines, shown),
    measured('Uncertainty of model, 95 %', shown.energy, (line) => line.modelUncertaintyGJ),
    { title: 'Covered (h)', read: (line) => line.coveredHours, format: DECIMAL },
    { title: 'Out of service (h)', read: (line) => line.outOfServiceHours, format: DECIMAL },
    { title: 'Gaps (h)', read: (line) => line.gapHours, format: DECIMAL },
    { title: 'Under instrument alarm (h)', read: (line) => line.suspectHours, format: DECIMAL },
    { title: 'Model known', read: (line) => line.modelCoverage, format: SHARE },
    { title: 'Estimated by', read: (line) => line.estimateRule },
    { title: 'Convection', read: (line) => (line.modelGJ === null ? null : line.correlation), width: 34 },
    { title: 'Convection from', read: (line) => (line.modelGJ === null ? null : fitSource(line)), width: 22 },
  ]);
}

function dailySheet(report: Report, shown: Shown): Sheet {
  const rows = report.days.flatMap(({ airC, windMPerS }, at) =>
    report.lines.map(({ id, days }) => ({ ...(days[at] as DayLosses), id, airC, windMPerS })),
  );
  return sheetOf('Daily', rows, [
    { title: 'Date', read: ({ date }) => clock(date, 'UTC'), format: DAY },
    { title: 'Line', read: ({ id }) => id, width: 20 },
    { title: 'Hours', read: ({ hours }) => hours },
    ...lossFields(rows, shown),
    measured('Air', shown.temperature, ({ airC }) => airC),
    measured('Wind', shown.wind, ({ windMPerS }) => windMPerS),
  ]);
}

function findingSheets({ yearToDate, sections, alarms, instruments, repairs, site }: Report, shown: Shown): Sheet[] {
  const { energy } = shown;
  const time = <Item>(title: string, read: (item: Item) => string | null): Field<Item> => ({
    title,
    read: (item) => clock(read(item), site.timezone),
    format: TIME,
    width: 18,
  });
  return [
    sheetOf('Year', yearToDate, [
      { title: 'Month', read: ({ month }) => month },
      measured('Loss', energy, (month) => month.reconciledGJ),
      measured('Uncertainty of loss, 95 %', energy, (month) => month.reconciledUncertaintyGJ),
      measured('Wall', energy, (month) => month.wallGJ),
      measured('Leak', energy, (month) => month.leakGJ),
      measured('Vented', energy, (month) => month.ventedGJ),
      ...money('Cost of loss', yearToDate, (month) => month.reconciledCosts),
      { title: 'CO₂ of loss (kg)', read: (month) => month.reconciledCo2Kg, format: DECIMAL },
      measured('Air', shown.temperature, ({ airC }) => airC),
      { title: 'Coverage', read: ({ coverage }) => coverage, format: SHARE },
      measured('Verified saving', energy, (month) => month.verifiedGJ),
    ]),
    sheetOf('Sections', sections, [
      { title: 'Section', read: ({ id }) => id, width: 20 },
      { title: 'Line', read: ({ line }) => line, width: 20 },
      { title: 'Known from', read: ({ basis }) => basis },
      measured('Length', shown.length, ({ lengthM }) => lengthM),
      measured('Surface', shown.temperature, ({ surfaceC }) => surfaceC),
      measured('Mean loss', shown.perLength, ({ lossWPerM }) => lossWPerM),
      measured('Modelled loss', energy, ({ lossGJ }) => lossGJ),
      measured('Over baseline', energy, ({ excessGJ }) => excessGJ),
    ]),
    sheetOf('Alarms', alarms, [
      { title: 'Kind', read: ({ kind }) => kind },
      { title: 'Line', read: ({ line }) => line },
      { title: 'Section', read: ({ section }) => section },
      { title: 'Tag', read: ({ tag }) => tag },
      time('Since', ({ since }) => since),
      time('Raised', ({ raisedAt }) => raisedAt),
      time('Cleared', ({ clearedAt }) => clearedAt),
      { title: 'In this period (h)', read: ({ hours }) => hours, format: DECIMAL },
      measured('Energy', energy, ({ energyGJ }) => energyGJ),
      ...money('Cost', alarms, ({ costs }) => costs),
      { title: 'Id', read: ({ id }) => id, width: 24 },
      { title: 'Message', read: ({ message }) => message, width: 100 },
    ]),
    sheetOf('Instruments', instruments, [
      { title: 'Tag', read: ({ tag }) => tag, width: 24 },
      { title: 'Lines', read: ({ lines }) => lines.join(', '), width: 24 },
      { title: 'Problem', read: problemsText, width: 36 },
      { title: 'Affected (h)', read: ({ hours }) => hours, format: DECIMAL },
    ]),
    sheetOf('Repairs', repairs, [
      { title: 'Section', read: ({ section }) => section, width: 20 },
      { title: 'Line', read: ({ line }) => line, width: 20 },
      measured('Saving a year', energy, ({ savingGJPerYear }) => savingGJPerYear),
      ...money('Saving a year', repairs, ({ savingPerYear }) => (savingPerYear ? [savingPerYear] : [])),
      ...money('Investment', repairs, ({ investment }) => (investment ? [investment] : [])),
      { title: 'Payback (years)', read: ({ paybackYears }) => paybackYears, format: DECIMAL },
      { title: 'Class', read: ({ paybackClass }) => paybackClass },
      { title: 'Repair', read: ({ section, task }) => task ?? `Re-insulate ${section}`, width: 50 },
    ]),
  ].filter(({ data }) => data.length > 1);
}

export function xlsxOf(report: Report): Promise<Buffer> {
  const shown = shownOf(report);
  const sheets = [
    summarySheet(report, shown),
    linesSheet(report, shown),
    dailySheet(report, shown),
    ...findingSheets(report, shown),
  ];
  return writeExcelFile(sheets, { fontFamily: 'Calibri', fontSize: 11 }).toBuffer();
}
