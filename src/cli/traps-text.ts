/** Traps and leaks for the terminal. */
import { DateTime } from 'luxon';
import { CHECK_TITLES, checkText, type FlowWriter, leaksText } from '../base/leak-words.js';
import { placeText } from '../base/places.js';
import { reasonsBySection, sectionList } from '../base/remarks.js';
import type { TrapItem, TrapResults } from '../surveys/traps/results.js';
import { fixed, table } from './print.js';
import { titleOf } from './survey-text.js';

const TONNES: FlowWriter = {
  unit: 't/h',
  figure: (kgPerS) => fixed(3.6 * kgPerS, kgPerS !== 0 && Math.abs(3.6 * kgPerS) < 0.1 ? 3 : 2),
};

function itemTable(items: readonly TrapItem[], zone: string): string {
  const day = (time: string): string => DateTime.fromISO(time, { zone }).toFormat('yyyy-MM-dd');
  const span = (range: readonly number[] | null, factor: number, digits = 0): string =>
    range?.map((end) => fixed(end * factor, digits)).join(' to ') ?? '–';
  const rows = items.map((item) => [
    item.id,
    placeText(item),
    item.kind === 'leak' && item.state === 'leaking' ? 'leak' : item.state,
    day(item.time),
    fixed(item.flowKgPerS && 3.6 * item.flowKgPerS, 3),
    span(item.flowRangeKgPerS, 3.6, 3),
    item.costRange ? `${span(item.costRange, 1)} ${item.currency}` : '–',
    span(item.co2RangeKg, 1e-3),
    item.repairedAt ? day(item.repairedAt) : '',
  ]);
  const header = ['Id', 'Where', 'State', 'Found', 'Loss, t/h', 'Range', 'Cost a year', 'CO₂, t a year', 'Repaired'];
  return table(header, rows);
}

export function trapsText(results: TrapResults, zone: string, all: boolean): string {
  const { lines, items, repairs, notes } = results;
  const shown = items.filter(({ open }) => all || open);
  const rest = items.length - shown.length;
  return [
    titleOf(results, 'traps and leaks'),
    lines.map((leaks) => `${leaks.line}: ${leaksText(leaks, TONNES)}`).join('\n'),
    shown.length > 0 && itemTable(shown, zone),
    items.length === 0 && 'There is no trap survey. Add one with "steamloss traps import FILE".',
    repairs
      .map(
        (check) =>
          `${check.line}, repair of ${sectionList(check.items)}. ${CHECK_TITLES[check.verdict]}: ${checkText(check, TONNES)}`,
      )
      .join('\n'),
    [
      ...reasonsBySection(shown.map(({ id, reasons }) => ({ section: id, reasons }))),
      ...notes,
      ...(rest > 0 ? [`Sound, untested or repaired: ${rest} more. Add --all to see them.`] : []),
    ].join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}
