/** Headings on two rows: "Temp" over "Out", or a tag over its "Time", "Value", "Min" and "Max". */
import { isTimeName } from './time-names.js';
import { isUnitCell } from './unit-names.js';

function occursOnce(cells: readonly string[]): (cell: string) => boolean {
  const counts = new Map<string, number>();
  for (const cell of cells) counts.set(cell, (counts.get(cell) ?? 0) + 1);
  return (cell) => counts.get(cell) === 1;
}

/** One heading for each column. An upper cell also stands over the empty ones on its right, as a merged cell does. */
export function stacked(
  upper: readonly string[],
  lower: readonly string[],
  isKnown: (heading: string) => boolean,
): string[] {
  const [isOnlyUpper, isOnlyLower] = [occursOnce(upper), occursOnce(lower)];
  let above = '';
  return Array.from({ length: Math.max(upper.length, lower.length) }, (_, index) => {
    const [top = '', bottom = ''] = [upper[index], lower[index]];
    above = top.slice(0, 300) || above;
    if (/^[-–—]*$/.test(bottom) || isUnitCell(bottom)) return top;
    const isMerged = !upper[index + 1] && Boolean(lower[index + 1]);
    const choices = [
      `${above} ${bottom}`.trim(),
      isOnlyUpper(top) && !isMerged ? top : '',
      isOnlyLower(bottom) || isTimeName(bottom) ? bottom : '',
    ];
    return choices.find((choice) => choice !== '' && isKnown(choice)) ?? `${top} ${bottom}`.trim();
  });
}
