/** Solves A·x = b by Gauss–Jordan elimination with row pivoting. Each row holds a row of A and then its b. */
export function solveLinear(augmented: readonly (readonly number[])[]): number[] {
  let open = augmented.map((row) => [...row]);
  const done: number[][] = [];
  for (let column = 0; column < augmented.length; column++) {
    const size = (row: number[]): number => Math.abs(row[column] ?? 0);
    const pivot = open.reduce((best, row) => (size(row) > size(best) ? row : best));
    open = open.filter((row) => row !== pivot);
    for (const row of [...done, ...open]) {
      const factor = (row[column] ?? 0) / (pivot[column] ?? 1);
      for (let at = column; at < row.length; at++) row[at] = (row[at] ?? 0) - factor * (pivot[at] ?? 0);
    }
    done.push(pivot);
  }
  return done.map((row, column) => (row.at(-1) ?? 0) / (row[column] ?? 1));
}
