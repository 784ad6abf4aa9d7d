/** What a reader should know about the figures: the little that page one must say, and the rest for the appendix. */
import type { LineAccount, Report } from '../../store/report.js';
import { listText, percent, timeText } from '../common/words.js';
import { GOOD_COVERAGE } from '../figures/actions.js';
import type { Shown } from './shown.js';

/** An alarm for a missing value outlasts the gap by an hour or so, in which the data is good. */
const NOTABLE_SUSPECT_HOURS = 3;
const MUCH = percent(1 - GOOD_COVERAGE, 0);

const about = (ids: readonly string[], sentence: (names: string) => string): string[] =>
  ids.length > 0 ? [sentence(listText(ids))] : [];

const where = ({ lines }: Report, test: (line: LineAccount) => boolean): string[] =>
  lines.filter(test).map(({ id }) => id);

/** What a reader must know before trusting the totals. */
export function cautions(report: Report, { energy }: Shown): string[] {
  const { total, replaces, site } = report;
  const found = [
    ...about(
      where(report, ({ reconciledGJ }) => reconciledGJ === null),
      (names) => `There is too little data for ${names}, which the totals leave out.`,
    ),
    ...about(
      where(
        report,
        (line) => line.estimateRule !== null && (line.metered ? line.coverage : line.modelCoverage) < GOOD_COVERAGE,
      ),
      (names) => `For lack of data, the loss of ${names} is estimated for over ${MUCH} of the time.`,
    ),
    ...about(
      where(
        report,
        ({ metered, unreconciledHours, hours }) => metered && unreconciledHours > (1 - GOOD_COVERAGE) * hours,
      ),
      (names) => `The loss of ${names} is the meters' balance as an earlier version stored it, with their errors.`,
    ),
  ];
  if (total.reconciledUnpricedGJ !== 0 && total.reconciledCosts.length > 0)
    found.push(`The cost leaves out ${energy.text(total.reconciledUnpricedGJ)} that has no price.`);
  if (replaces) {
    const made = timeText(replaces.madeAt, site.timezone, 'd LLLL yyyy');
    found.push(
      `This replaces revision ${replaces.revision} of ${made}, which gave ${energy.text(replaces.reconciledGJ ?? replaces.lossGJ)}.`,
    );
  }
  return found;
}

export function notes(report: Report, { energy }: Shown): string[] {
  const { total, retiredLines, lines } = report;
  const caveats = [...new Set(lines.flatMap((line) => line.caveats))];
  return [
    ...(total.reconciledGapGJ
      ? [
          `${energy.rough(total.reconciledGapGJ)} of the loss falls in time without a balance: gaps, standby, or lines without meters. It is counted.`,
        ]
      : []),
    ...about(
      where(report, ({ metered, estimateRule }) => metered && estimateRule === 'model'),
      (names) => `The meters of ${names} gave no hour in service, so the model stands in for them.`,
    ),
    ...about(
      where(report, ({ measuredGJ }) => (measuredGJ ?? 0) < 0),
      (names) => `The meters of ${names} show more heat leaving than entering.`,
    ),
    ...about(
      where(report, ({ suspectHours }) => suspectHours >= NOTABLE_SUSPECT_HOURS),
      (names) => `The balance of ${names} includes hours in which an instrument was under alarm.`,
    ),
    ...about(
      retiredLines,
      (names) => `The plant file no longer has ${names}. The totals count the time in which it did.`,
    ),
    ...caveats.map(
      (caveat) =>
        `${listText(
          where(report, (line) => line.caveats.includes(caveat)),
          12,
        )}: ${caveat}`,
    ),
  ];
}
