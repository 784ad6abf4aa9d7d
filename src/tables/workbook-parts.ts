/** Unpacks a workbook and checks it, before a library that trusts its sizes gets to see it. */
import { inflateRawSync } from 'node:zlib';
import { InputError } from '../base/errors.js';
import { LIMITS, sizeText } from './limits.js';

const DIRECTORY_END = Buffer.from('PK\x05\x06', 'latin1');
const DEFLATED = 8;
const LAST_ROW = 1_048_576;
/** Even an empty row takes the memory of some cells. */
const CELLS_A_ROW = 4;
/** A row or a cell with its address, and its end if it holds nothing. */
const PLACE = /<(?:\w+:)?(row|c)\s(?:[^<>]{0,500}?\s)?r\s?=\s?["']([^"'<>]*)["'][^<>]*?(\/>|><\/|>)/g;
/** The library takes minutes over a tag that has lost its end. */
const ENDLESS_TAG = /<[^\s<>]{500}|<[^<>]{100000}/;
const ERROR_CELL = /(<(?:\w+:)?c\s[^<>]*?\bt=)"e"/g;

/** The XML parts, under the limit, because the sizes that a ZIP file declares need not be true. */
function unpack(name: string, zip: Buffer): Map<string, Buffer> {
  const parts = new Map<string, Buffer>();
  const end = zip.lastIndexOf(DIRECTORY_END);
  let left: number = LIMITS.heldBytes;
  let entry = zip.readUInt32LE(end + 16);
  for (let count = zip.readUInt16LE(end + 10); count > 0; count--) {
    const path = zip.toString('utf8', entry + 46, entry + 46 + zip.readUInt16LE(entry + 28));
    const local = zip.readUInt32LE(entry + 42);
    const data = zip.subarray(local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28));
    try {
      if (/\.(xml|rels)$/.test(path)) {
        const part =
          zip.readUInt16LE(entry + 10) === DEFLATED
            ? inflateRawSync(data, { maxOutputLength: left + 1 })
            : data.subarray(0, zip.readUInt32LE(entry + 20));
        parts.set(path, part);
        left -= part.length;
      }
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_BUFFER_TOO_LARGE') throw error;
      left = -1;
    }
    if (left < 0)
      throw new InputError(`${name} unpacks to more than the limit of ${sizeText(LIMITS.heldBytes)}. Save it as CSV.`);
    entry += 46 + zip.readUInt16LE(entry + 28) + zip.readUInt16LE(entry + 30) + zip.readUInt16LE(entry + 32);
  }
  return parts;
}

/** How many cells lie between A1 and a sheet's last row and column, and the cells that set those two. */
function extentOf(xml: string): { cells: number; corners: string[] } {
  let rows = 0;
  let lowest = { row: 0, address: '' };
  let widest = { column: 0, address: '' };
  for (const [, element, address = '', end] of xml.matchAll(PLACE)) {
    const [, letters = '', digits] = /^([A-Z]{0,3})(\d+)$/.exec(address) ?? [];
    const row = Number(digits);
    if (!(row <= LAST_ROW)) throw new Error(`${address} is no address`);
    rows = Math.max(rows, row);
    if (element === 'row' || end !== '>') continue;
    const column = [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);
    if (row > lowest.row) lowest = { row, address };
    if (column >= widest.column) widest = { column, address };
  }
  const corners = [...new Set([widest.address, lowest.address])].filter(Boolean);
  return { cells: Math.max(lowest.row * widest.column, rows * CELLS_A_ROW), corners };
}

/** The library fills a sheet's whole rectangle, and takes `#N/A` for an empty cell unless it is marked as text. */
export function checkedParts(name: string, zip: Buffer): Record<string, Uint8Array> {
  let left: number = LIMITS.workbookCells;
  const parts = unpack(name, zip);
  for (const [path, bytes] of parts) {
    const xml = bytes.toString('latin1');
    if (ENDLESS_TAG.test(xml)) throw new Error(`${path} is no XML`);
    if (!xml.includes('sheetData')) continue;
    const { cells, corners } = extentOf(xml);
    left -= cells;
    if (left < 0) {
      throw new InputError(
        `${name} has a sheet that reaches as far as ${corners.join(' and ') || 'its last row'}, which is more than the limit of ${LIMITS.workbookCells / 1e6} million cells. Delete any stray cell there, or save the table as CSV.`,
      );
    }
    if (xml.includes('t="e"')) parts.set(path, Buffer.from(xml.replace(ERROR_CELL, '$1"str"'), 'latin1'));
  }
  return Object.fromEntries(parts);
}
