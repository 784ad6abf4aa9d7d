/** A row that is not empty. Its cells are trimmed, and it may be shorter than the header. */
export interface Row {
  /** The line of the file, or the row of the sheet, from 1. */
  line: number;
  cells: string[];
}

/** How many cells a row has, up to the last that holds something. */
export function widthOf({ cells }: Row): number {
  return cells.findLastIndex((cell) => cell !== '') + 1;
}

/** A piece of a user's file, fit to stand in a message. */
export function quoted(text: string): string {
  return `"${(text.length > 60 ? `${text.slice(0, 60)}…` : text).replace(/\p{Cc}/gu, ' ')}"`;
}

/** The value that occurs most often, and how often. Of two that are equally common, the larger. */
export function commonest(values: Iterable<number>): { value: number; count: number } {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const [value, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
  return { value, count };
}
