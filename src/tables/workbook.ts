/** Rows of an XLSX workbook, as the text that a CSV file would hold. */
import { inflateRawSync } from 'node:zlib';
import { InputError } from '../base/errors.js';
import { DAY_MS, SECOND_MS } from '../base/time.js';
import { LIMITS, sizeText } from './limits.js';
import type { Row } from './row.js';

const DIRECTORY_END = Buffer.from('PK\x05\x06', 'latin1');
const DEFLATED = 8;

/** Unpacks each part once under the limit, because the sizes that a ZIP file declares need not be true. */
function checkUnpackedSize(name: string, zip: Buffer): void {
  const end = zip.lastIndexOf(DIRECTORY_END);
  let left: number = LIMITS.heldBytes;
  let entry = zip.readUInt32LE(end + 16);
  for (let count = zip.readUInt16LE(end + 10); count > 0; count--) {
    const local = zip.readUInt32LE(entry + 42);
    const data = zip.subarray(local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28));
    try {
      if (zip.readUInt16LE(entry + 10) === DEFLATED) left -= inflateRawSync(data, { maxOutputLength: left + 1 }).length;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_BUFFER_TOO_LARGE') throw error;
      left = -1;
    }
    if (left < 0)
      throw new InputError(`${name} unpacks to more than the limit of ${sizeText(LIMITS.heldBytes)}. Save it as CSV.`);
    entry += 46 + zip.readUInt16LE(entry + 28) + zip.readUInt16LE(entry + 30) + zip.readUInt16LE(entry + 32);
  }
}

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
  try {
    checkUnpackedSize(name, bytes);
    return (await readXlsxFile(bytes)).map(({ sheet, data }) => ({
      sheet,
      rows: data
        .map((values, index) => ({ line: index + 1, cells: values.map(cellText) }))
        .filter(({ cells }) => cells.some((cell) => cell !== '')),
    }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${name} is a damaged workbook, or a ZIP file of another kind. Unpack it, or save it again as XLSX or CSV.`,
    );
  }
}
