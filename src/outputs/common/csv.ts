import { stringify } from 'csv-stringify/sync';

function cell(value: unknown): unknown {
  if (typeof value === 'boolean') return String(value);
  if (Array.isArray(value) && value.every((item) => typeof item === 'string')) return cell(value.join('; '));
  if (typeof value === 'object' && value !== null) return JSON.stringify(value);
  // A spreadsheet would run text that starts like a formula.
  return typeof value === 'string' && /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
}

/** Records with the same keys as CSV: a header, then a row each. An unknown value is an empty cell. */
export function* csvLines(records: Iterable<object>): Generator<string> {
  let columns: string[] | undefined;
  for (const record of records) {
    if (!columns) {
      columns = Object.keys(record);
      yield stringify([columns]);
    }
    yield stringify([columns.map((key) => cell((record as Record<string, unknown>)[key]))]);
  }
}
