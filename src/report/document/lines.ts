/** The table of all lines, and each line's own account. */

import type { Account, LineAccount, Report } from '../../store/report.js';
import { coverageText, figureWithin, hoursText, roughFigure, signed, UNKNOWN } from '../common/words.js';
import { type Chapter, type Fact, type FactGroup, note, paragraph, tableOf, warning } from './blocks.js';
import { dailyChart } from './chart.js';
import type { Shown } from './shown.js';
import { doubtOf, lossCostText, lossFigure, lossRange } from './shown.js';

/** With more lines than this, only the first one's chart has the legend and the weather. */
const FEW_LINES = 10;

export function linesChapter({ lines, total }: Report, { energy, co2 }: Shown): Chapter {
  const unit = energy.symbol;
  const rows: (Account & { id: string })[] = lines.length > 1 ? [...lines, { ...total, id: 'All lines' }] : lines;
  const table = tableOf(
    rows,
    [
      { title: 'Line', text: true, cell: ({ id }) => id },
      { title: 'Loss', unit, cell: (line) => lossFigure(energy, line) },
      { title: 'Range', unit, cell: (line) => lossRange(energy, line) },
      { title: 'Wall', unit, cell: (line) => lossFigure(energy, line, line.account?.wallGJ ?? null) },
      { title: 'Leak', unit, cell: (line) => lossFigure(energy, line, line.account?.leakGJ ?? null) },
      ...(total.ventedGJ
        ? [{ title: 'Vented', unit, cell: (line: Account) => roughFigure(energy.value(line.ventedGJ)) }]
        : []),
      { title: 'Cost', cell: lossCostText },
      { title: 'CO₂', unit: co2.symbol, cell: (line) => co2.within(line.reconciledCo2Kg, doubtOf(line)) },
    ],
    (row) => ({ total: lines.length > 1 && row === rows.at(-1) }),
  );
  const remark = 'Each figure is rounded to what is known of it, so they may not add up. A dash is an unknown value.';
  const findings = lines.flatMap(({ id, findings: own }) => own.map((finding) => `${id}: ${finding}`));
  const shownFindings =
    findings.length > FEW_LINES ? [`${findings.length} standing findings are in the appendix, by line.`] : findings;
  return { title: 'Loss by line', blocks: [table, note(remark), ...shownFindings.map(warning)], newPage: true };
}

function factGroups(line: LineAccount, { energy }: Shown): FactGroup[] {
  const fact = (label: string, energyGJ: number | null, role?: Fact['role']): Fact => ({
    label,
    value: lossFigure(energy, line, energyGJ),
    role,
  });
  const some = (label: string, energyGJ: number | null, role?: Fact['role']): Fact[] =>
    energyGJ ? [fact(label, energyGJ, role)] : [];
  const excess = (label: string, energyGJ: number | null): Fact => ({
    label,
    value: signed(lossFigure(energy, line, energyGJ)),
  });
  const doubt = (uncertaintyGJ: number | null): Fact => ({
    label: 'Uncertainty at 95\u00a0%',
    value: uncertaintyGJ === null ? UNKNOWN : `±${roughFigure(energy.value(uncertaintyGJ))}`,
  });
  const { account } = line;
  const explained = [
    fact('Loss', line.reconciledGJ, 'total'),
    fact('through the wall', account?.wallGJ ?? null, 'part'),
    fact('in leaks', account?.leakGJ ?? null, 'part'),
    fact('Unmetered users', account?.unmeteredGJ ?? null),
    fact('Condensate', account?.condensateGJ ?? null),
    fact('Stored in the pipe', account?.storedGJ ?? null),
    fact("Meters' error", account?.meterErrorGJ ?? null),
    fact('Balance', line.lossGJ, 'total'),
  ];
  const balance = [
    fact('Heat supplied', line.suppliedGJ),
    fact('Heat delivered', line.deliveredGJ),
    ...some('to other lines', line.linkOutGJ, 'part'),
    ...some('Vented', line.ventedGJ),
    fact('Measured', line.measuredGJ),
    fact('Estimated for gaps', line.estimatedGJ),
    fact('Balance', line.lossGJ, 'total'),
    doubt(line.lossUncertaintyGJ),
  ];
  const model = [
    fact('Modelled loss', line.modelGJ, 'total'),
    fact('convection', line.convectiveGJ, 'part'),
    fact('radiation', line.radiativeGJ, 'part'),
    fact('supports and fittings', line.supportsGJ, 'part'),
    doubt(line.modelUncertaintyGJ),
    fact('Baseline in this weather', line.baselineGJ),
    excess('Model over baseline', line.insulationExcessGJ),
    fact('Avoidable, under alarm', line.avoidableGJ),
  ];
  return [
    { title: `Account, ${energy.symbol}`, facts: explained },
    { title: `Meters, ${energy.symbol}`, facts: balance },
    { title: `Surface model, ${energy.symbol}`, facts: model },
  ];
}

function remarks(line: LineAccount, periodHours: number): string {
  const { hours, leak } = line;
  const { metered, estimateRule, coverage, outOfServiceHours, modelCoverage, judgedHours } = line;
  const found = [
    hours < periodHours && `The line existed for ${hoursText(hours)} of the period.`,
    leak &&
      `Leak at the period's end: ${figureWithin(3.6 * leak.kgPerS, 3.6 * leak.uncertaintyKgPerS || 1)} ±\u00a0${roughFigure(3.6 * leak.uncertaintyKgPerS)}\u00a0t/h.`,
    metered && `The balance is known for ${coverageText(coverage)} of the time.`,
    estimateRule === 'model' && `${metered ? 'Its' : 'The line has no meters, so its'} loss is the model's.`,
    outOfServiceHours > 0 && `Out of service for ${hoursText(outOfServiceHours)}.`,
    line.modelGJ === null
      ? 'There is no surface model.'
      : modelCoverage < 1 && `The model is known for ${coverageText(modelCoverage)} of the time.`,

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
      ...(report.lines.flatMap(({ findings }) => findings).length > FEW_LINES ? line.findings.map(warning) : []),
      // With one line, the first page has this chart.
      ...(report.lines.length > 1 ? [dailyChart(report, shown, [line], compact ? 'compact' : 'small')] : []),
    ],
  };
}
