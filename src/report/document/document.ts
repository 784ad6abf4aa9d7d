import type { Report } from '../../store/report.js';
import { listText } from '../common/words.js';
import { type Chapter, note, paragraph, type ReportDocument } from './blocks.js';
import { dailyChart } from './chart.js';
import { alarmsChapter, coverageChapters, fitsChapters, repairsChapters, sectionsChapters } from './findings.js';
import { detailsOf, titleOf } from './heading.js';
import { lineChapter, linesChapter } from './lines.js';
import { methodOf } from './method.js';
import { notes } from './notes.js';
import { profileChapters } from './profile.js';
import { type Shown, shownOf } from './shown.js';
import { summaryChapters } from './summary.js';
import { yearChapters } from './year.js';

function dailyChapter(report: Report, shown: Shown): Chapter {
  const { lines, total } = report;
  const unmodelled = lines.filter(({ lossGJ, modelGJ }) => lossGJ !== null && modelGJ === null).map(({ id }) => id);
  const partial = total.modelGJ !== null && unmodelled.length > 0;
  return {
    title: 'Day by day',
    together: true,
    blocks: [
      dailyChart(report, shown, lines, 'large'),
      ...(partial ? [note(`The model's curve leaves out ${listText(unmodelled)}.`)] : []),
    ],
  };
}

export function documentOf(report: Report): ReportDocument {
  const shown = shownOf(report);
  const remarks = notes(report, shown);
  const assumed = (report.repairs.length > 0 && report.repairsNote?.split(/(?<=\.) (?=\p{Lu})/u)) || [];
  return {
    title: titleOf(report),
    site: report.site.name,
    details: detailsOf(report),
    simulated: report.site.simulated,
    chapters: [
      ...summaryChapters(report, shown),
      dailyChapter(report, shown),
      linesChapter(report, shown),
      ...yearChapters(report, shown),
      alarmsChapter(report, shown),
      ...sectionsChapters(report, shown),
      ...repairsChapters(report, shown),
      ...profileChapters(report, shown),
      {
        title: 'Appendix: method',
        appendix: true,
        blocks: methodOf(report, shown).map(([lead, text]) => paragraph(text, `${lead}.`)),
      },
      ...(remarks.length > 0 ? [{ title: 'Notes', blocks: remarks.map(note) }] : []),
      ...(assumed.length > 0 ? [{ title: 'What the repair list assumes', blocks: assumed.map(note) }] : []),
      ...report.lines.map((line) => lineChapter(report, shown, line)),
      ...coverageChapters(report),
      ...fitsChapters(report),
    ],
  };
}
