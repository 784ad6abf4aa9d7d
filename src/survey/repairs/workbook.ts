/** The repair list as a workbook: numbers unrounded, no formulas, and an empty cell for an unknown value. */
import writeExcelFile from 'write-excel-file/node';
import { sheetOf } from '../../report/formats/xlsx.js';
import type { RepairRow } from '../../studies/retrofit/appraisal.js';
import { warningText } from '../remarks.js';
import type { Repaired, RepairList } from './repair-list.js';

type Fields<Row> = Parameters<typeof sheetOf<Row>>[2];

const [WHOLE, TENTHS, HUNDREDTHS, SHARE] = ['#,##0', '#,##0.0', '0.00', '0.0%'];

const RANKING: Fields<RepairRow> = [
  { title: 'Rank', read: (row) => row.rank, width: 7 },
  { title: 'Section', read: (row) => row.section },
  { title: 'Line', read: (row) => row.line },
  { title: 'Length (m)', read: (row) => row.lengthM, format: WHOLE },
  { title: 'Known from', read: (row) => row.basis },
  { title: 'Hours a year', read: (row) => row.hours, format: WHOLE },
  { title: 'Fluid (°C)', read: (row) => row.fluidC, format: WHOLE },
  { title: 'Resistance (m·K/W)', read: (row) => row.resistanceMKPerW, format: HUNDREDTHS },
  { title: 'Loss (GJ a year)', read: (row) => row.annualLossGJ, format: TENTHS },
  { title: 'To standard (GJ a year)', read: (row) => row.standardLossGJ, format: TENTHS },
  { title: 'Relative loss', read: (row) => row.relativeLoss, format: HUNDREDTHS },
  { title: 'Saving (GJ a year)', read: (row) => row.savingGJ, format: TENTHS },
  { title: 'Uncertainty, k = 2 (GJ a year)', read: (row) => row.savingUncertaintyGJ, format: TENTHS },
  { title: 'CO₂ saved (kg a year)', read: (row) => row.savingCo2Kg, format: WHOLE },
  { title: 'Currency', read: (row) => row.currency },
  { title: 'Money saved a year', read: (row) => row.savingMoney, format: WHOLE },
  { title: 'Investment', read: (row) => row.investment, format: WHOLE },
  { title: 'Payback (years)', read: (row) => row.paybackYears, format: TENTHS },
  { title: 'At best (years)', read: (row) => row.paybackRangeYears?.[0], format: TENTHS },
  { title: 'At worst (years)', read: (row) => row.paybackRangeYears?.[1], format: TENTHS },
  { title: 'Class', read: (row) => row.class, width: 7 },
  { title: 'NPV', read: (row) => row.npv, format: WHOLE },
  { title: 'IRR', read: (row) => row.irr, format: SHARE },
  { title: 'Discounted payback (years)', read: (row) => row.discountedPaybackYears, format: TENTHS },
  { title: 'Cost a metre for a 4-year payback', read: (row) => row.affordableCostPerM, format: WHOLE },
  { title: 'In the budget', read: (row) => (row.chosen === null ? null : row.chosen ? 'yes' : 'no') },
  { title: 'Remarks', read: (row) => row.reasons.join(' ') || null, width: 80 },
];

const REPAIRED: Fields<Repaired> = [
  { title: 'Section', read: (row) => row.section },
  { title: 'Repaired on', read: (row) => row.repairedOn },
  { title: 'Known from', read: (row) => row.basis },
  { title: 'Hours since', read: (row) => row.hours, format: WHOLE },
  { title: 'Forecast for them (GJ)', read: (row) => row.forecastGJ, format: TENTHS },
  { title: 'Achieved (GJ)', read: (row) => row.achievedGJ, format: TENTHS },
  { title: 'Scatter, k = 2 (GJ)', read: (row) => row.achievedUncertaintyGJ, format: TENTHS },
  { title: 'Share of the forecast', read: (row) => row.achievedShare, format: SHARE },
  { title: 'Forecast (GJ a year)', read: (row) => row.forecastGJPerYear, format: TENTHS },
  { title: 'Achieved (GJ a year)', read: (row) => row.achievedGJPerYear, format: TENTHS },
  { title: 'Remarks', read: (row) => row.reasons.join(' ') || null, width: 80 },
];

export function workbookOf(list: RepairList): Promise<Buffer> {
  const { site, simulated, reason, budget } = list;
  const notes = [
    reason ?? [],
    budget ? `The budget is ${budget.amount} ${budget.currency}.` : [],
    list.assumptions,
    list.warnings.map(warningText),
  ].flat();
  const mark = simulated ? ' (simulated data)' : '';
  return writeExcelFile([
    sheetOf(`Repairs${mark}`, list.sections, RANKING),
    ...(list.repaired.length > 0 ? [sheetOf(`Achieved${mark}`, list.repaired, REPAIRED)] : []),
    sheetOf('Assumptions', notes, [{ title: `${site}${mark}`, read: (note) => note, width: 200 }]),
  ]).toBuffer();
}
