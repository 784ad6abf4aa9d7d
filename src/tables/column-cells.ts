/** What a column holds, judged by some of the table's rows. */
import type { Column } from './header.js';
import type { Row } from './row.js';

/** Those that are not empty. */
export function cellsOf(rows: readonly Row[], { index }: Column): string[] {
  return rows.map(({ cells }) => cells[index] ?? '').filter((cell) => cell !== '');
}

/** Whether a third of the first cells pass the test. */
export function holds(rows: readonly Row[], column: Column, test: (cell: string) => boolean): boolean {
  const cells = cellsOf(rows.slice(0, 50), column);
  return cells.length > 0 && 3 * cells.filter(test).length >= cells.length;
}

/** Words such as "Total" don't count against it. */
export function nearlyAll(rows: readonly Row[], column: Column, pattern: RegExp): boolean {
  const cells = cellsOf(rows, column).filter((cell) => /\d/.test(cell));
  return cells.length > 0 && cells.filter((cell) => pattern.test(cell)).length >= 0.9 * cells.length;
}
