/** The repair list as a workbook: numbers unrounded, no formulas, and an empty cell for an unknown value. */

import writeExcelFile from 'write-excel-file/node';
import { warningText } from '../base/remarks.js';
import type { Repaired, RepairList } from '../repairs/repair-list.js';
import type { RepairItem } from '../repairs/work-list.js';
import { workList } from '../repairs/work-list.js';
import type { RepairRow } from '../studies/retrofit/appraisal.js';
import { clock, DAY, DECIMAL, type Field, SHARE, sheetOf } from './formats/sheet.js';

const [WHOLE, HUNDREDTHS] = ['#,##0', '0.00'];

const RANKING: Field<RepairRow>[] = [
  { title: 'Rank', read: (row) => row.rank, width: 7 },
  { title: 'Section', read: (row) => row.section },
  { title: 'Line', read: (row) => row.line },
  { title: 'Length (m)', read: (row) => row.lengthM, format: WHOLE },
  { title: 'Known from', read: (row) => row.basis },
  { title: 'Hours a year', read: (row) => row.hours, format: WHOLE },
  { title: 'Fluid (°C)', read: (row) => row.fluidC, format: WHOLE },
  { title: 'Resistance (m·K/W)', read: (row) => row.resistanceMKPerW, format: HUNDREDTHS },
  { title: 'Loss (GJ a year)', read: (row) => row.annualLossGJ, format: DECIMAL },
  { title: 'To standard (GJ a year)', read: (row) => row.standardLossGJ, format: DECIMAL },
  { title: 'Relative loss', read: (row) => row.relativeLoss, format: HUNDREDTHS },
  { title: 'Saving (GJ a year)', read: (row) => row.savingGJ, format: DECIMAL },
  { title: 'Uncertainty, k = 2 (GJ a year)', read: (row) => row.savingUncertaintyGJ, format: DECIMAL },
  { title: 'CO₂ saved (kg a year)', read: (row) => row.savingCo2Kg, format: WHOLE },
  { title: 'Currency', read: (row) => row.currency },
  { title: 'Money saved a year', read: (row) => row.savingMoney, format: WHOLE },
  { title: 'Investment', read: (row) => row.investment, format: WHOLE },
  { title: 'Payback (years)', read: (row) => row.paybackYears, format: DECIMAL },
  { title: 'At best (years)', read: (row) => row.paybackRangeYears?.[0], format: DECIMAL },
  { title: 'At worst (years)', read: (row) => row.paybackRangeYears?.[1], format: DECIMAL },
  { title: 'Class', read: (row) => row.class, width: 7 },
  { title: 'NPV', read: (row) => row.npv, format: WHOLE },
  { title: 'IRR', read: (row) => row.irr, format: SHARE },
  { title: 'Discounted payback (years)', read: (row) => row.discountedPaybackYears, format: DECIMAL },
  { title: 'Cost a metre for a 4-year payback', read: (row) => row.affordableCostPerM, format: WHOLE },
  { title: 'In the budget', read: (row) => (row.chosen === null ? null : row.chosen ? 'yes' : 'no') },
  { title: 'Remarks', read: (row) => row.reasons.join(' ') || null, width: 80 },
];

const PLACE: Field<RepairItem>[] = [
  { title: 'Line', read: (row) => row.line },
  { title: 'Section', read: (row) => row.section },
  { title: 'Position (m)', read: (row) => row.positionM, format: DECIMAL },
  { title: 'Location', read: (row) => row.location, width: 24 },
  { title: 'Repair', read: (row) => row.task, width: 44 },
  { title: 'Saving (GJ a year)', read: (row) => row.savingGJ, format: DECIMAL },
  { title: 'Currency', read: (row) => row.currency },
  { title: 'Money saved a year', read: (row) => row.savingMoney, format: WHOLE },
  { title: 'Investment', read: (row) => row.investment, format: WHOLE },
  { title: 'Payback (years)', read: (row) => row.paybackYears, format: HUNDREDTHS },
];

const ALL_KINDS: Field<RepairItem>[] = [
  { title: 'Rank', read: (row) => row.rank, width: 7 },
  { title: 'Kind', read: (row) => row.kind },
  ...PLACE,
  { title: 'Least saving (GJ a year)', read: (row) => row.savingRangeGJ?.[0], format: DECIMAL },
  { title: 'Most saving (GJ a year)', read: (row) => row.savingRangeGJ?.[1], format: DECIMAL },
  { title: 'CO₂ saved (kg a year)', read: (row) => row.savingCo2Kg, format: WHOLE },
  { title: 'Stop on the work list', read: (row) => row.stop },
  { title: 'Remarks', read: (row) => row.reasons.join(' ') || null, width: 80 },
];

const WORK: Field<RepairItem>[] = [
  { title: 'Stop', read: (row) => row.stop, width: 7 },
  ...PLACE,
  { title: 'Done on', read: () => null },
];

const REPAIRED: Field<Repaired>[] = [
  { title: 'Section', read: (row) => row.section },
  { title: 'Repaired on', read: (row) => clock(row.repairedOn, 'UTC'), format: DAY },
  { title: 'Known from', read: (row) => row.basis },
  { title: 'Hours since', read: (row) => row.hours, format: WHOLE },
  { title: 'Forecast for them (GJ)', read: (row) => row.forecastGJ, format: DECIMAL },
  { title: 'Achieved (GJ)', read: (row) => row.achievedGJ, format: DECIMAL },
  { title: 'Scatter, k = 2 (GJ)', read: (row) => row.achievedUncertaintyGJ, format: DECIMAL },
  { title: 'Share of the forecast', read: (row) => row.achievedShare, format: SHARE },
  { title: 'Forecast (GJ a year)', read: (row) => row.forecastGJPerYear, format: DECIMAL },
  { title: 'Achieved (GJ a year)', read: (row) => row.achievedGJPerYear, format: DECIMAL },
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
  const stops = workList(list.repairs);
  const mark = simulated ? ' (simulated data)' : '';
  return writeExcelFile([
    sheetOf(`Repairs${mark}`, list.sections, RANKING),
    ...(list.repaired.length > 0 ? [sheetOf(`Achieved${mark}`, list.repaired, REPAIRED)] : []),
    sheetOf('Assumptions', notes, [{ title: `${site}${mark}`, read: (note) => note, width: 200 }]),
    ...(list.repairs.some(({ kind }) => kind !== 'section')
      ? [sheetOf(`All kinds${mark}`, list.repairs, ALL_KINDS)]
      : []),
    ...(stops.length > 0 ? [sheetOf(`Work list${mark}`, stops, WORK)] : []),
  ]).toBuffer();
}
