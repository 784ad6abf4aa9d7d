import type { Plant } from '../plant/plant.js';
import type { Report, ReportFiles } from '../store/report.js';

import { inTodaysShape } from './common/older.js';

/** All four formats. The libraries behind them are heavy, so they load only now. */
export async function renderReport(report: Report, paper: Plant['reports']['paper']): Promise<ReportFiles> {
  const [{ documentOf }, { htmlOf }, { pdfOf }, { xlsxOf }] = await Promise.all([
    import('./document/document.js'),
    import('./formats/html.js'),
    import('./formats/pdf.js'),
    import('./formats/xlsx.js'),
  ]);
  const document = documentOf(inTodaysShape(report));
  return {
    html: Buffer.from(htmlOf(document)),
    pdf: await pdfOf(document, paper, new Date(report.madeAt)),
    xlsx: await xlsxOf(inTodaysShape(report)),
    json: Buffer.from(`${JSON.stringify(report, null, 2)}\n`),
  };
}
