/** How much a file may hold. Each limit is far above real use, and keeps a wrong file from exhausting memory or disk. */
export const MB = 1024 * 1024;

export const LIMITS = {
  /** A plant file or a case file. */
  textBytes: 16 * MB,
  /** A table that is read whole, such as a survey or a weather year, after unpacking. */
  wholeTableBytes: 64 * MB,
  wholeTableRows: 1_000_000,
  /** A table that is read as a stream, after unpacking. */
  streamBytes: 50 * 1024 * MB,
  /** What has to be held in memory before it is read: a workbook, a camera file, or input from a pipe. */
  heldBytes: 256 * MB,
  /** From A1 to each sheet's last row and column, the empty cells included. */
  workbookCells: 25_000_000,
  rowBytes: 4 * MB,
  columns: 50_000,
  /** How far down the header may be. */
  titleRows: 200,
} as const;

export function sizeText(bytes: number): string {
  return bytes >= 1024 * MB ? `${bytes / (1024 * MB)} GB` : `${bytes / MB} MB`;
}
