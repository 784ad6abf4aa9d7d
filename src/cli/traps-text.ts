/** Traps and leaks for the terminal. */
import { CHECK_TITLES, checkText, type FlowWriter, leaksText } from '../base/leak-words.js';
import { placeText } from '../base/places.js';
import { reasonsBySection, sectionList } from '../base/remarks.js';
import type { TrapItem, TrapResults } from '../surveys/traps/results.js';
import { fixed, table } from './print.js';
import { titleOf } from './survey-text.js';

const TONNES: FlowWriter = { unit: 't/h', figure: (kgPerS) => fixed(3.6 * kgPerS, 2) };

function itemTable(items: readonly TrapItem[]): string {
  const span = (range: readonly number[] | null, factor: number, digits = 0): string =>
    range?.map((end) => fixed(end * factor, digits)).join(' to ') ?? '–';
  const rows = items.map((item) => [
    item.id,
    placeText(item),
    item.kind === 'leak' && item.state === 'leaking' ? 'leak' : item.state,
    item.time.slice(0, 10),
    fixed(item.flowKgPerS && 3.6 * item.flowKgPerS, 3),
    span(item.flowRangeKgPerS, 3.6, 3),
    item.costRange ? `${span(item.costRange, 1)} ${item.currency}` : '–',
    span(item.co2RangeKg, 1e-3),
    item.repairedAt?.slice(0, 10) ?? '',
  ]);
  const header = [
    'Id',
    'Where',
    'State',
    'Found, UTC',
    'Loss, t/h',
    'Range',
    'Cost a year',
    'CO₂, t a year',
    'Repaired, UTC',
  ];
  return table(header, rows);
}

export function trapsText(results: TrapResults, all: boolean): string {
  const { lines, items, repairs, notes } = results;
  const shown = items.filter(({ open }) => all || open);
  const rest = items.length - shown.length;
  return [
    titleOf(results, 'traps and leaks'),
    lines.map((leaks) => `${leaks.line}: ${leaksText(leaks, TONNES)}`).join('\n'),
    shown.length > 0 && itemTable(shown),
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
