/** Rows of an XLSX workbook, as the text that a CSV file would hold. */
import { InputError } from '../base/errors.js';
import { DAY_MS, SECOND_MS } from '../base/time.js';
import type { Row } from './row.js';
import { checkedParts } from './workbook-parts.js';

/** A sheet's dates have no zone, and as fractions of a day they miss the whole second by a hair. */
function dateText(date: Date): string {
  const second = Math.round(date.getTime() / SECOND_MS) * SECOND_MS;
  const wallMs = Math.abs(second - date.getTime()) <= 5 ? second : date.getTime();
  if (Number.isNaN(wallMs)) return '#VALUE!';
  const [day = '', time = ''] = new Date(wallMs)
    .toISOString()
    .replace(/(\.000)?Z$/, '')
    .split('T');
  if (day === '1899-12-31' && wallMs % DAY_MS === 0) return '24:00:00';
  if (day < '1904-01-03') return time;
  return wallMs % DAY_MS === 0 ? day : `${day} ${time}`;
}

function cellText(value: unknown): string {
  return value instanceof Date ? dateText(value) : String(value ?? '').trim();
}

export async function readWorkbook(name: string, bytes: Buffer): Promise<{ sheet: string; rows: Row[] }[]> {
  const { default: readXlsxFile } = await import('read-excel-file/node');
  const { zipSync } = await import('fflate');
  try {
    const checked = zipSync(checkedParts(name, bytes), { level: 0 });
    return (await readXlsxFile(Buffer.from(checked.buffer, checked.byteOffset, checked.length))).map(
      ({ sheet, data }) => ({
        sheet,
        rows: data.flatMap((values, index) => {
          const cells = values.some((value) => value !== null) ? values.map(cellText) : [];
          return cells.some((cell) => cell !== '') ? [{ line: index + 1, cells }] : [];
        }),
      }),
    );
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${name} is a damaged workbook, or a ZIP file of another kind. Unpack it, or save it again as XLSX or CSV.`,
    );
  }
}
