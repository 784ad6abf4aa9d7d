/** The message that carries a report. Its text gives page one's answers to a reader who opens no attachment. */
import type { Mail } from '../outputs/notifications/mail.js';
import { CONTENT_TYPES } from '../store/report.js';
import { inTodaysShape } from './common/older.js';
import { printable } from './common/words.js';
import { detailsOf, SIMULATED, titleOf } from './document/heading.js';
import { cautions } from './document/notes.js';
import { shownOf } from './document/shown.js';
import { changeSentences, lossSentence, steps, tiles } from './document/summary.js';
import type { MadeReport } from './make.js';

export function reportMail({ report: filed, files }: MadeReport): Mail {
  const report = inTodaysShape(filed);
  const { site, month, revision, madeAt } = report;
  const shown = shownOf(report);
  const subject = `${site.name}: ${titleOf(report)}${revision === 1 ? '' : `, revision ${revision}`}`;
  const next = steps(report, shown).map(({ title, detail }, at) => `${at + 1}. ${title}. ${detail}`);
  const paragraphs = [
    [subject, ...detailsOf(report), ...(site.simulated ? [SIMULATED] : [])],
    tiles(report, shown).map(({ label, value, unit, notes }) => {
      const figure = `${label}: ${value} ${unit}`.trim();
      return notes.length > 0 ? `${figure} (${notes.join(', ')})` : figure;
    }),
    [lossSentence(report, shown), ...changeSentences(report), ...cautions(report, shown)],
    ...(next.length > 0 ? [['What to do next', ...next]] : []),
    ['The report and its figures are attached.'],
  ];
  return {
    subject: site.simulated ? `[Simulated] ${subject}` : subject,
    text: `${paragraphs.map((lines) => lines.map(printable).join('\n')).join('\n\n')}\n`,
    attachments: (['pdf', 'xlsx'] as const).map((format) => ({
      filename: `report-${month}-r${revision}.${format}`,
      content: files[format],
      contentType: CONTENT_TYPES[format],
    })),
    messageId: `report ${site.name} ${month} ${revision} ${madeAt}`,
  };
}
