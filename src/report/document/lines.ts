/** The table of all lines, and each line's own account. */
import type { Account, LineAccount, Report } from '../../store/report.js';
import { coverageText, hoursText, moneyText, percent, signed, UNKNOWN } from '../common/words.js';
import { type Chapter, type Fact, type FactGroup, note, paragraph, tableOf, warning } from './blocks.js';
import { dailyChart } from './chart.js';
import type { Measure, Shown } from './shown.js';

/** With more lines than this, only the first one's chart has the legend and the weather. */
const FEW_LINES = 10;

const plusMinus = (energy: Measure, uncertaintyGJ: number | null): string =>
  uncertaintyGJ === null ? UNKNOWN : `±${energy.figure(uncertaintyGJ)}`;

export function linesChapter({ lines, total }: Report, { energy, co2 }: Shown): Chapter {
  const unit = energy.symbol;
  const rows: (Account & { id: string })[] = lines.length > 1 ? [...lines, { ...total, id: 'All lines' }] : lines;
  const table = tableOf(
    rows,
    [
      { title: 'Line', text: true, cell: ({ id }) => id },
      { title: 'Measured', unit, cell: (line) => energy.figure(line.measuredGJ) },
      { title: 'Estimated', unit, cell: (line) => energy.figure(line.estimatedGJ) },
      { title: 'Heat lost', unit, cell: (line) => energy.figure(line.lossGJ) },
      { title: 'Uncertainty', unit, cell: (line) => plusMinus(energy, line.lossUncertaintyGJ) },
      { title: 'Of supply', cell: (line) => percent(line.lossShare) },
      { title: 'Model', unit, cell: (line) => energy.figure(line.modelGJ) },
      { title: 'Avoidable', unit, cell: (line) => energy.figure(line.avoidableGJ) },
      { title: 'Cost', cell: (line) => moneyText(line.costs) },
      { title: 'CO₂', unit: co2.symbol, cell: (line) => co2.figure(line.co2Kg) },
    ],
    (row) => ({ total: lines.length > 1 && row === rows.at(-1) }),
  );
  const remark =
    'Heat lost is measured plus estimated, and cost and CO₂ are of it. The model covers the hours in which it is known. ' +
    'A dash is an unknown value, which totals leave out. Figures are rounded after they are added.';
  return { title: 'Loss by line', blocks: [table, note(remark)], newPage: true };
}

function factGroups(line: LineAccount, { energy, co2 }: Shown): FactGroup[] {
  const fact = (label: string, energyGJ: number | null, role?: Fact['role']): Fact => ({
    label,
    value: energy.figure(energyGJ),
    role,
  });
  const excess = (label: string, energyGJ: number | null): Fact => ({ label, value: signed(energy.figure(energyGJ)) });
  const doubt = (uncertaintyGJ: number | null): Fact => ({
    label: 'Uncertainty at 95\u00a0%',
    value: plusMinus(energy, uncertaintyGJ),
  });
  const split = line.wallGJ !== null;
  const balance = [
    fact('Heat supplied', line.suppliedGJ),
    fact('Heat delivered', line.deliveredGJ),
    fact('Measured loss', line.measuredGJ, 'total'),
    fact('through the wall', line.wallGJ, 'part'),
    fact('as missing steam', line.imbalanceGJ, 'part'),
    ...(split && line.unsplitGJ ? [fact('not split', line.unsplitGJ, 'part')] : []),
    doubt(line.measuredUncertaintyGJ),
    { label: 'Share of supply', value: percent(line.lossShare) },
  ];
  const model = [
    fact('Modelled loss', line.modelGJ, 'total'),
    fact('convection', line.convectiveGJ, 'part'),
    fact('radiation', line.radiativeGJ, 'part'),
    fact('supports and fittings', line.supportsGJ, 'part'),
    doubt(line.modelUncertaintyGJ),
    fact('Baseline in this weather', line.baselineGJ),
    excess('Model over baseline', line.insulationExcessGJ),
  ];
  const result = [
    fact('Estimated for gaps', line.estimatedGJ),
    fact('Heat lost', line.lossGJ, 'total'),
    { label: 'Cost', value: moneyText(line.costs) },
    { label: 'CO₂', value: co2.text(line.co2Kg) },
    excess('Measured over normal', line.excessGJ),
    fact('Avoidable', line.avoidableGJ, 'total'),
    { label: 'Its cost', value: moneyText(line.avoidableCosts) },
  ];
  return [
    { title: `Balance, ${energy.symbol}`, facts: balance },
    { title: `Surface model, ${energy.symbol}`, facts: model },
    { title: `Result, ${energy.symbol}`, facts: result },
  ];
}

function remarks(line: LineAccount, hours: number): string {
  const { metered, estimateRule, coverage, outOfServiceHours, modelCoverage, judgedHours, measuredGJ } = line;
  const found = [
    metered && `The balance is known for ${coverageText(coverage)} of the time.`,
    estimateRule === 'model' && `${metered ? 'Its' : 'The line has no meters, so its'} loss is the model's.`,
    outOfServiceHours > 0 && `Out of service for ${hoursText(outOfServiceHours)}.`,
    line.modelGJ === null
      ? 'There is no surface model.'
      : modelCoverage < 1 && `The model is known for ${coverageText(modelCoverage)} of the time.`,
    measuredGJ && line.wallGJ === null && 'Heat meters give no split of the loss.',
    judgedHours === 0
      ? 'The line had not learned its normal.'
      : judgedHours < 0.9 * (hours - outOfServiceHours) && `Compared with its normal for ${hoursText(judgedHours)}.`,
    line.suspectHours > 0 && `An instrument of the balance was under alarm for ${hoursText(line.suspectHours)}.`,
  ];
  return found.filter(Boolean).join(' ');
}

export function lineChapter(report: Report, shown: Shown, line: LineAccount): Chapter {
  const title = `Line ${line.id}`;
  if (line.lossGJ === null) return { title, blocks: [paragraph('No data in this period.')], together: true };
  const compact = report.lines.length > FEW_LINES && line !== report.lines[0];
  return {
    title,
    together: true,
    blocks: [
      { kind: 'facts', groups: factGroups(line, shown) },
      note(remarks(line, report.hours)),
      ...line.findings.map(warning),
      // With one line, the first page has this chart.
      ...(report.lines.length > 1 ? [dailyChart(report, shown, [line], compact ? 'compact' : 'small')] : []),
    ],
  };
}
