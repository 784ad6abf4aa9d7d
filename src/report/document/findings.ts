/** Where the loss is and how far to trust it: sections, alarms, repairs, coverage, instruments and fits. */

import { isInstrumentError } from '../../monitor/alarms/alarm.js';
import type { Interval } from '../../monitor/fit/fit.js';
import type { AlarmAccount, LineAccount, Repair, Report, SuspectInstrument } from '../../store/report.js';
import {
  countText,
  coverageText,
  figure,
  listText,
  moneyText,
  roughFigure,
  roughMoneyText,
  signed,
  timeText,
  UNKNOWN,
} from '../common/words.js';
import { type Block, type Chapter, note, paragraph, tableOf } from './blocks.js';
import type { Shown } from './shown.js';
import { savingColumns } from './shown.js';

const WORST_SECTIONS = 10;
const WORST_INSTRUMENTS = 25;

const ALARM_NAMES: Record<AlarmAccount['kind'], string> = {
  'excess-loss': 'Excess loss',
  insulation: 'Insulation',
  instrument: 'Instrument',
  system: 'System',
};

const PROBLEMS: Record<string, string> = {
  alarm: 'under alarm',
  'missing-tag': 'no value',
  'partial-tag': 'gaps',
  'frozen-tag': 'frozen',
  'bad-quality': 'bad quality',
  'impossible-value': 'impossible values',
};

export const problemsText = ({ problems }: SuspectInstrument): string =>
  problems.map((code) => PROBLEMS[code] ?? code.replaceAll('-', ' ')).join(', ');

export function sectionsChapters({ sections }: Report, shown: Shown): Chapter[] {
  if (sections.length === 0) return [];
  const { energy, length, perLength, temperature } = shown;
  const worst = sections.slice(0, WORST_SECTIONS);
  const table = tableOf(worst, [
    { title: 'Section', text: true, cell: ({ id }) => id },
    { title: 'Line', text: true, cell: ({ line }) => line },
    { title: 'Known from', text: true, cell: ({ basis, alarmed }) => `${basis ?? UNKNOWN}${alarmed ? ', alarm' : ''}` },
    { title: 'Length', unit: length.symbol, cell: ({ lengthM }) => length.figure(lengthM) },
    { title: 'Surface', unit: temperature.symbol, cell: ({ surfaceC }) => temperature.figure(surfaceC) },
    { title: 'Mean loss', unit: perLength.symbol, cell: ({ lossWPerM }) => perLength.figure(lossWPerM) },
    { title: 'Modelled loss', unit: energy.symbol, cell: ({ lossGJ }) => roughFigure(energy.value(lossGJ)) },
    {
      title: 'Over baseline',
      unit: energy.symbol,
      cell: ({ excessGJ }) => signed(roughFigure(energy.value(excessGJ))),
    },
  ]);
  const rest = sections.length > worst.length ? ` The spreadsheet has all ${figure(sections.length)}.` : '';
  const order = note(`Sections under alarm come first, then the rest by their loss per length.${rest}`);
  return [{ title: 'Worst sections', blocks: [table, order], together: true }];
}

export function alarmsChapter({ alarms, site }: Report, { energy }: Shown): Chapter {
  if (alarms.length === 0) return { title: 'Alarms', blocks: [paragraph('There was no alarm in this period.')] };
  const when = (time: string): string => timeText(time, site.timezone, 'd LLL yyyy HH:mm');
  const table = tableOf(
    alarms,
    [
      {
        title: 'Alarm',
        text: true,
        cell: (alarm) => ALARM_NAMES[isInstrumentError(alarm) ? 'instrument' : alarm.kind],
      },
      {
        title: 'Where',
        text: true,
        cell: ({ line, section, tag, diagnosis }) => tag ?? diagnosis?.tag ?? section ?? line ?? 'site',
      },
      { title: 'From', cell: ({ since }) => when(since) },
      {
        title: 'Until',
        cell: ({ clearedAt, accepted }) =>
          clearedAt === null ? 'still standing' : `${accepted ? 'accepted ' : ''}${when(clearedAt)}`,
      },
      { title: 'Duration', unit: 'h', cell: ({ hours }) => figure(hours, 1) },
      { title: 'Energy', unit: energy.symbol, cell: ({ energyGJ }) => roughFigure(energy.value(energyGJ)) },
      { title: 'Cost', cell: ({ costs }) => roughMoneyText(costs) },
    ],
    ({ message }) => ({ note: message }),
  );
  const remark =
    "Duration, energy and cost are the part within this period, from the first evidence. The energies cover the hours with data, and add up to the avoidable loss. An instrument's error costs no heat.";
  return { title: 'Alarms', blocks: [table, note(remark)] };
}

export function repairsChapters({ repairs, repairsNote, site }: Report, { energy }: Shown): Chapter[] {
  const title = 'Repairs by payback';
  if (repairs.length === 0) return repairsNote === null ? [] : [{ title, blocks: [paragraph(repairsNote)] }];
  const source = ({ basis, surveyedAt }: Repair): string =>
    surveyedAt ? `survey of ${timeText(surveyedAt, site.timezone, 'd LLL yyyy')}` : (basis ?? UNKNOWN);
  const table = tableOf(repairs, [
    { title: 'Repair', text: true, cell: ({ section, task = section }) => task },
    { title: 'Line', text: true, cell: ({ line }) => line },
    { title: 'Known from', text: true, cell: source },
    ...savingColumns({ energy }),
    { title: 'Investment', cell: ({ investment }) => moneyText(investment ? [investment] : []) },
    {
      title: 'Payback',
      unit: 'years',
      cell: ({ paybackYears }) => figure(paybackYears, (paybackYears ?? 1) < 1 ? 2 : 1),
    },
    { title: 'Class', cell: ({ paybackClass }) => paybackClass ?? UNKNOWN },
  ]);
  const remark =
    'The top of the repair list when this report was made. Class A pays back in under 2 years, B in 2 to 4, C in 4 to 6, ' +
    'D in more.';
  return [{ title, blocks: [table, note(`${remark} The appendix says what it assumes.`)], together: true }];
}

function instrumentBlocks({ instruments }: Report): Block[] {
  if (instruments.length === 0) return [paragraph('No instrument was under alarm or failed for long.')];
  const table = tableOf(instruments.slice(0, WORST_INSTRUMENTS), [
    { title: 'Instrument', text: true, cell: ({ tag }) => tag },
    { title: 'Lines', text: true, cell: ({ lines }) => listText(lines) },
    { title: 'Problem', text: true, cell: problemsText },
    { title: 'Affected', unit: 'h', cell: ({ hours }) => figure(hours, 1) },
  ]);
  const more = instruments.length - WORST_INSTRUMENTS;
  return more > 0 ? [table, note(`The spreadsheet lists ${countText(more, 'other')}.`)] : [table];
}

export function coverageChapters(report: Report): Chapter[] {
  const hours = (title: string, read: (line: LineAccount) => number) => ({
    title,
    unit: 'h',
    cell: (line: LineAccount): string => (line.metered ? figure(read(line), 1) : UNKNOWN),
  });
  const table = tableOf(report.lines, [
    { title: 'Line', text: true, cell: ({ id }) => id },
    { title: 'Balance known', cell: ({ metered, coverage }) => (metered ? coverageText(coverage) : 'no meters') },
    hours('In service', (line) => line.coveredHours - line.outOfServiceHours),
    hours('Out of service', (line) => line.outOfServiceHours),
    hours('Gaps', (line) => line.gapHours),
    hours('Meter failed', (line) => line.suspectHours),
    { title: 'Model known', cell: (line) => (line.modelGJ === null ? UNKNOWN : coverageText(line.modelCoverage)) },
  ]);
  return [
    { title: 'Data coverage', blocks: [table] },
    { title: 'Suspect instruments', blocks: instrumentBlocks(report) },
  ];
}

export function fitSource({ fit }: LineAccount): string {
  if (!fit) return 'plant file, not fitted';
  return fit.scope === 'site' ? "the site's fit" : "the line's own fit";
}

export function fitsChapters({ lines, site }: Report): Chapter[] {
  const shared = new Map<string, LineAccount[]>();
  for (const line of lines.filter(({ modelGJ }) => modelGJ !== null)) {
    const key = line.fit?.id ?? line.correlation;
    shared.set(key, [...(shared.get(key) ?? []), line]);
  }
  if (shared.size === 0) return [];
  const range = (interval: Interval | null | undefined): string =>
    interval?.map((bound) => figure(bound, 2)).join(' to ') ?? UNKNOWN;
  const rows = [...shared.values()].map((users) => ({ ...(users[0] as LineAccount), ids: users.map(({ id }) => id) }));
  const table = tableOf(rows, [
    {
      title: 'Lines',
      text: true,
      cell: ({ ids }) => (ids.length > 4 && shared.size === 1 ? 'all' : listText(ids, 50)),
    },
    { title: 'Convection', text: true, cell: ({ correlation }) => correlation },
    { title: 'From', text: true, cell: fitSource },
    { title: 'Fitted', cell: ({ fit }) => (fit ? timeText(fit.at, site.timezone, 'd LLL yyyy') : UNKNOWN) },
    { title: 'Windows', cell: ({ fit }) => figure(fit?.n ?? null) },
    { title: 'm', unit: '95\u00a0%', cell: ({ fit }) => (fit && !fit.mInterval ? 'held' : range(fit?.mInterval)) },
    { title: 'R²', cell: ({ fit }) => figure(fit?.r2 ?? null, 2) },
  ]);
  const guess = rows.some(({ fit }) => !fit) ? ' A correlation that is not fitted to the site can be far out.' : '';
  return [{ title: 'Fit in use', blocks: [table, note(`As it stood at the end of the period.${guess}`)] }];
}
