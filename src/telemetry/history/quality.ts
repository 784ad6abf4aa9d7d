/** Historians' quality columns. Words are plain; among codes, 0 is good in OPC UA and bad in OPC DA. */
import { InputError } from '../../base/errors.js';
import { cellsOf } from '../../tables/column-cells.js';
import { isTime } from '../../tables/dates.js';
import type { Column } from '../../tables/header.js';
import { nameKey } from '../../tables/names.js';
import { quoted, type Row } from '../../tables/row.js';
import { cellOf, type Table } from '../../tables/table.js';
import { isClassicGood } from '../common/classic-quality.js';
import { CONVENTIONS, type Convention } from './quality-conventions.js';

export interface Quality {
  column: Column;
  /** How it is read, for the user. */
  rule: string;
  isGood(cell: string): boolean;
}

/** A row of totals is not, and its sum is no code. */
type IsData = (row: Row) => boolean;

/** Names that many makers use, the more telling first. A table's first such column counts. */
const GENERAL_NAMES = [
  ...[
    'opcQuality',
    'quality',
    'qualityCode',
    'dataQuality',
    'itemQuality',
    'tagQuality',
    'dataIntegrity',
    'Qualität',
    'qualité',
    'calidad',
  ],
  ...['качество', 'validity', 'valid', 'isGood', 'good', 'statusCode', 'status'],
].map(nameKey);
/** These count as well as that one. */
const MAKERS_NAMES =
  /^(qualitydetail|conf(idence)?|(iptrend|ipinput)?q(status|level)|ipinputquality|(is)?questionable|(is)?good|(percent|pct|%)good)$/;
const LIKE_A_QUALITY = /qual|kwalit|kvalit|status|flag|confid|valid|^q[cnfa]?(\d+)?$|^qn|qc$/;

const GOOD_WORD =
  /^((ih)?opc_?(quality_?)?)?(good(?!.?no.?data)|ok(ay)?$|valid$|true$|wahr$|vrai$|yes$|normal$|g$|gut|reliable|\d+\W+good)/i;
const PERCENT_GOOD = 100;
/** The codes are judged on at least this much of a file. */
const FEWEST_LINES = 1000;

function codeOf(cell: string): number {
  if (!/^(-?\d+([.,]\d+)?|0x[\da-f]+)$/i.test(cell)) return Number.NaN;
  return Number(cell.replace(',', '.'));
}
/** Good in OPC DA if the high byte is a vendor's, but it may be a code of another kind altogether. */
const isDoubtful = (code: number): boolean => code > 0xff && code < 0x10000 && isClassicGood(code & 0xff);
/** OPC UA's Good, bare or with the bits that tell of a limit, an overflow or a historian's work. */
const isUaGood = (code: number): boolean => code === 0 || (code & ~0x39f) === 0x400;
const isUaCode = (code: number): boolean => code >= 2 ** 30 || code <= -(2 ** 30);

export function isQualityName(name: string): boolean {
  return GENERAL_NAMES.includes(nameKey(name)) || MAKERS_NAMES.test(nameKey(name));
}

export function holdsQualityWords({ head }: Table, column: Column): boolean {
  const cells = cellsOf(head.slice(0, 50), column);
  return (
    cells.some((cell) => /^(good|bad|uncertain|suspect|questionable)$/i.test(cell)) &&
    !cells.some((cell) => /\d/.test(cell))
  );
}

/** By its name, or by the words and codes in it. */
export function looksLikeQuality(table: Table, column: Column): boolean {
  const cells = cellsOf(table.head.slice(0, 50), column);
  if (cells.length > 0 && cells.every(isTime)) return false;
  const isCodes = cells.includes('192') && cells.every((cell) => /^(0|8|24|28|64|192)$/.test(cell));
  return (
    LIKE_A_QUALITY.test(nameKey(column.name)) ||
    /[\s._]q$/i.test(column.name) ||
    isCodes ||
    holdsQualityWords(table, column)
  );
}

/** Those of some columns that tell a value's quality, the most telling first. */
export function qualityColumns(table: Table, columns: readonly Column[]): Column[] {
  const keyed = columns.map((column) => ({ column, key: nameKey(column.name) }));
  const [general] = GENERAL_NAMES.flatMap((name) => keyed.filter(({ key }) => key === name));
  const makers = keyed.filter(
    (each) =>
      each !== general &&
      MAKERS_NAMES.test(each.key) &&
      conventionOf(
        table,
        each.column,
        cellsOf(table.head, each.column)
          .map(codeOf)
          .filter((code) => !Number.isNaN(code)),
      ),
  );
  // Wonderware's Quality is bad where its own link was lost, whatever OPC said last.
  const own = general?.key === 'opcquality' ? keyed.filter(({ key }) => key === 'quality') : [];
  return [general ?? [], own, makers].flat().map(({ column }) => column);
}

function conventionOf({ columns }: Table, column: Column, codes: readonly number[]): Convention | undefined {
  return CONVENTIONS.find(({ column: name, beside, shownBy, allows }) => {
    if (!name.test(nameKey(column.name)) || (allows && !codes.every(allows))) return false;
    if (!beside && !shownBy) return true;
    return (
      codes.length > 0 &&
      ((shownBy && codes.some(shownBy)) || columns.some((other) => beside?.test(nameKey(other.name))))
    );
  });
}

/** How often each code occurs, read only as far as needed to tell what 0 and 1 mean. */
async function codesIn(table: Table, column: Column, isData: IsData): Promise<Map<number, number>> {
  const counts = new Map<number, number>();
  if (table.head.length > 0 && table.head.every((row) => /^\p{L}/u.test(cellOf(row, column)))) return counts;
  for await (const rows of table.batches()) {
    for (const row of rows) {
      const code = codeOf(cellOf(row, column));
      if (counts.has(code) || (!Number.isNaN(code) && isData(row))) counts.set(code, (counts.get(code) ?? 0) + 1);
    }
    if ((rows.at(-1)?.line ?? 0) < FEWEST_LINES) continue;
    if (
      counts.size > 1000 ||
      [...counts.keys()].some((code) => (isClassicGood(code) && code !== 133) || isUaCode(code))
    )
      break;
  }
  return counts;
}

function undecided(table: Table, column: Column, codes: readonly number[]): InputError {
  return new InputError(
    `${table.name}: The column ${quoted(column.heading)} holds the codes ${codes.slice(0, 8).join(', ')}, and which of them is good can't be told. Name it, as in --good-quality ${codes[0]}.`,
  );
}

type CodeRule = Pick<Convention, 'name' | 'isGood' | 'isFlagOfBad'>;

async function codeRule(table: Table, column: Column, isData: IsData, notes: Set<string>): Promise<CodeRule> {
  const byName = conventionOf(table, column, []);
  if (byName && !byName.allows) return byName;
  const counts = await codesIn(table, column, isData);
  const codes = [...counts.keys()];
  const convention = conventionOf(table, column, codes);
  if (convention) {
    notes.add(`The quality ${quoted(column.heading)} is taken as ${convention.name}. If it isn't, use --good-quality.`);
    return convention;
  }
  if (codes.some(isUaCode)) return { name: "OPC UA's, where 0 is good", isGood: (code) => code >>> 30 === 0 };
  if (codes.some(isDoubtful)) {
    if (!counts.has(0) || !codes.every(isUaGood)) throw undecided(table, column, codes);
    notes.add(`The qualities of ${table.name} are taken as OPC UA's, where 0 is good. If not, use --good-quality.`);
    return { name: "OPC UA's, where 0 is good", isGood: isUaGood };
  }
  if (codes.some(isClassicGood)) return { name: "OPC DA's, where 128 to 219 are good", isGood: isClassicGood };
  if (codes.length === 0) return { name: 'words, such as Good', isGood: () => false };
  const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
  const usual = counts.has(PERCENT_GOOD)
    ? PERCENT_GOOD
    : [0, 1].find((code) => (counts.get(code) ?? 0) >= 0.75 * total);
  if (usual === undefined) throw undecided(table, column, codes);
  if (usual !== PERCENT_GOOD)
    notes.add(`Quality ${usual}, the usual code in ${table.name}, is taken as good. If it isn't, use --good-quality.`);
  return { name: `codes, where ${usual} is good`, isGood: (code) => code === usual };
}

/** An empty cell is good. `given` lists the only words or codes that are. */
export async function qualityOf(
  table: Table,
  column: Column,
  isData: IsData,
  given: readonly string[] | undefined,
  notes: Set<string>,
): Promise<Quality> {
  if (given) {
    const good = new Set(['', ...given.map((each) => each.trim().toLowerCase())]);
    const isGood = (cell: string): boolean =>
      good.has(cell.toLowerCase()) || (/\d/.test(cell) && good.has(String(codeOf(cell))));
    return { column, rule: `good if ${given.join(' or ')}`, isGood };
  }
  const { name, isGood, isFlagOfBad } = await codeRule(table, column, isData, notes);
  const judge = (cell: string): boolean => {
    const code = codeOf(cell);
    if (!Number.isNaN(code)) return isGood(code);
    return (
      cell === '' || (isFlagOfBad ? /^(false|falsch|faux|no)$/i.test(cell) : GOOD_WORD.test(cell.normalize('NFKC')))
    );
  };
  // Nearly every row has the quality of the one before.
  let last = { cell: '', isGood: true };
  return {
    column,
    rule: name,
    isGood(cell) {
      if (cell !== last.cell) last = { cell, isGood: judge(cell) };
      return last.isGood;
    },
  };
}
