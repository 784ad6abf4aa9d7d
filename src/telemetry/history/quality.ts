/** Historians' quality columns. Words are plain; among codes, 0 is good in OPC UA and bad in OPC DA. */
import { InputError } from '../../base/errors.js';
import type { Column } from '../../tables/header.js';
import { nameKey } from '../../tables/names.js';
import { quoted } from '../../tables/row.js';
import { cellOf, type Table } from '../../tables/table.js';
import { isClassicGood } from '../common/classic-quality.js';

export type IsGood = (cell: string) => boolean;

/** The more telling first. */
export const QUALITY_NAMES = [
  ...['opcQuality', 'quality', 'qualityCode', 'dataQuality', 'Qualität', 'validity', 'valid', 'isGood', 'good'],
  ...['statusCode', 'status', 'questionable'],
];

const GOOD_WORD = /^(good(?!.?no.?data)|ok(ay)?$|valid$|true$|yes$|normal$|g$|gut|reliable)/i;
const FLAG_OF_GOOD = /(valid|validity|good)$/;
const PERCENT_GOOD = 100;
/** The codes are judged on at least this much of a file. */
const FEWEST_LINES = 1000;

const codeOf = (cell: string): number =>
  /^(-?\d+([.,]0+)?|0x[\da-f]+)$/i.test(cell) ? Number(cell.replace(',', '.')) : Number.NaN;
/** Good in OPC DA if the high byte is a vendor's, but it may be a code of another kind altogether. */
const isDoubtful = (code: number): boolean => code > 0xff && code < 0x10000 && isClassicGood(code & 0xff);
/** OPC UA's Good, bare or with the bits that tell of a limit, an overflow or a historian's work. */
const isUaGood = (code: number): boolean => code === 0 || (code & ~0x39f) === 0x400;
const isUaCode = (code: number): boolean => code >= 2 ** 30 || code <= -(2 ** 30);

/** How often each code occurs, read only as far as needed to tell what 0 and 1 mean. */
async function codesIn(table: Table, column: Column): Promise<Map<number, number>> {
  const counts = new Map<number, number>();
  if (table.head.length > 0 && table.head.every((row) => /^\p{L}/u.test(cellOf(row, column)))) return counts;
  for await (const rows of table.batches()) {
    for (const row of rows) {
      const code = codeOf(cellOf(row, column));
      if (!Number.isNaN(code)) counts.set(code, (counts.get(code) ?? 0) + 1);
    }
    if ((rows.at(-1)?.line ?? 0) < FEWEST_LINES) continue;
    if (counts.size > 1000 || [...counts.keys()].some((code) => isClassicGood(code) || isUaCode(code))) break;
  }
  return counts;
}

function undecided(table: Table, column: Column, codes: readonly number[]): InputError {
  return new InputError(
    `${table.name}: The column ${quoted(column.heading)} holds the codes ${codes.slice(0, 8).join(', ')}, and which of them is good can't be told. Name it, as in --good-quality ${codes[0]}.`,
  );
}

async function goodCodes(table: Table, column: Column, notes: Set<string>): Promise<(code: number) => boolean> {
  const name = nameKey(column.name);
  if (FLAG_OF_GOOD.test(name)) return (code) => code === 1;
  const counts = await codesIn(table, column);
  const codes = [...counts.keys()];
  if (codes.some(isUaCode) || name.endsWith('statuscode')) return (code) => code >>> 30 === 0;
  if (codes.some(isDoubtful)) {
    if (!counts.has(0) || !codes.every(isUaGood)) throw undecided(table, column, codes);
    notes.add(`The qualities of ${table.name} are taken as OPC UA's, where 0 is good. If not, use --good-quality.`);
    return isUaGood;
  }
  if (codes.some(isClassicGood)) return isClassicGood;
  if (counts.has(PERCENT_GOOD)) return (code) => code === PERCENT_GOOD;
  if (codes.length === 0) return () => false;
  const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
  const usual = [0, 1].find((code) => (counts.get(code) ?? 0) >= 0.75 * total);
  if (usual === undefined) throw undecided(table, column, codes);
  notes.add(`Quality ${usual}, the usual code in ${table.name}, is taken as good. If it isn't, use --good-quality.`);
  return (code) => code === usual;
}

/** An empty cell is good. `given` lists the only words or codes that are. */
export async function qualityReader(
  table: Table,
  column: Column,
  given: readonly string[] | undefined,
  notes: Set<string>,
): Promise<IsGood> {
  if (given) {
    const good = new Set(['', ...given.map((each) => each.trim().toLowerCase())]);
    return (cell) => good.has(cell.toLowerCase());
  }
  if (nameKey(column.name).endsWith('questionable')) return (cell) => /^(|0|false|no)$/i.test(cell);
  const isGoodCode = await goodCodes(table, column, notes);
  return (cell) => {
    const code = codeOf(cell);
    return cell === '' || (Number.isNaN(code) ? GOOD_WORD.test(cell.normalize('NFKC')) : isGoodCode(code));
  };
}
