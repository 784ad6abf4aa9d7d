/** Which columns of a history table hold what. A wide table has a column for each tag; a long one, a row for each value. */
import type { Plant, Tag } from '../../plant/plant.js';
import { isTime } from '../../tables/dates.js';
import type { Column } from '../../tables/header.js';
import { nameFinder, nameKey } from '../../tables/names.js';
import { isNumber } from '../../tables/numbers.js';
import { cellOf, findColumn, repeatedColumn, type Table } from '../../tables/table.js';
import { findTimeColumn, isTimeName, type TimeColumn } from '../../tables/time-column.js';
import { QUALITY_NAMES } from './quality.js';

export interface ValueColumn {
  value: Column;
  quality: Column | undefined;
  /** Of a wide table. In a long one, the row names the tag. */
  tag: Tag | undefined;
}

/** Values that share a time. Some wide exports give each tag a time column of its own. */
export interface Block {
  time: TimeColumn | undefined;
  values: ValueColumn[];
}

export interface Layout {
  blocks: Block[];
  /** Only a long table has these. */
  tagColumn?: Column;
  unitColumn?: Column | undefined;
  /** WinCC repeats the time as a spreadsheet's serial day, in millionths. */
  serialColumn?: Column | undefined;
}

const TAG_NAMES = [
  'tag',
  'tagName',
  'VarName',
  'tagPath',
  'point',
  'pointName',
  'name',
  'item',
  'itemId',
  'signal',
  'variable',
  'sensor',
  'metric',
  'channel',
  'parameter',
  '_field',
  'id',
];
const VALUE_NAMES = [
  'value',
  'VarValue',
  'tagValue',
  'val',
  'reading',
  'realValue',
  'floatValue',
  'Wert',
  'valeur',
  'valor',
  'значение',
];
const UNIT_NAMES = ['unit', 'units', 'engUnits', 'engineeringUnits', 'uom', 'Einheit'];
const WORDS = new Set([...TAG_NAMES, ...VALUE_NAMES, ...UNIT_NAMES, ...QUALITY_NAMES].map(nameKey));
/** `FI-101 Value`, `FI-101.Quality` and `FI-101 Time`. */
const SUFFIXED = /^(.+?)[\s._:|/-]+(?:(value\s?y?)|(quality|status(?:\s?code)?|validity)|(time(?:\s?stamp)?))$/i;

/** The plant's tags, by any spelling. */
export class TagNames {
  readonly #plant: Plant;
  readonly #find: (written: string) => string | undefined;

  constructor(plant: Plant) {
    this.#plant = plant;
    this.#find = nameFinder(plant.tags.keys());
  }

  tagOf(written: string): Tag | undefined {
    return this.#plant.tags.get(this.#find(written) ?? '');
  }

  /** What a wide table's column holds, and of which tag. */
  roleOf(name: string): { tag: Tag; role: 'value' | 'quality' | 'time' } | undefined {
    const whole = this.tagOf(name);
    if (whole) return { tag: whole, role: 'value' };
    const [, stem = '', value, quality] = (name.length < 300 && SUFFIXED.exec(name)) || [];
    const tag = this.tagOf(stem);
    return tag && { tag, role: value ? 'value' : quality ? 'quality' : 'time' };
  }

  knows(name: string): boolean {
    return this.roleOf(name) !== undefined || WORDS.has(nameKey(name)) || isTimeName(name);
  }
}

function longLayout(table: Table, names: TagNames): Layout | undefined {
  const isValue = ({ name }: Column): boolean => VALUE_NAMES.some((each) => nameKey(each) === nameKey(name));
  if (table.columns.filter(isValue).length > 1 && table.columns.some(({ name }) => names.roleOf(name)))
    return undefined;
  const value = findColumn(table, ...VALUE_NAMES);
  const holdsTags = (column: Column): boolean => table.head.some((row) => names.tagOf(cellOf(row, column)));
  const tagColumn =
    value && (table.columns.find((column) => column !== value && holdsTags(column)) ?? findColumn(table, ...TAG_NAMES));
  if (!value || !tagColumn) return undefined;
  const quality = findColumn(table, ...QUALITY_NAMES);
  const time = findTimeColumn(table, (column) => [value, tagColumn, quality].includes(column));
  return {
    blocks: [{ time, values: [{ value, quality, tag: undefined }] }],
    tagColumn,
    unitColumn: findColumn(table, ...UNIT_NAMES),
    serialColumn: findColumn(table, 'Time_ms'),
  };
}

/** One column for each tag. Of two spellings the exact one is meant; of two equals, neither can be. */
function tagColumns(table: Table, names: TagNames): Map<Column, Tag> {
  const byTag = new Map<Tag, Column>();
  for (const column of table.columns) {
    const { tag, role } = names.roleOf(column.name) ?? {};
    if (!tag || role !== 'value') continue;
    const other = byTag.get(tag);
    if (other && (other.name === tag.name) === (column.name === tag.name)) {
      if (table.head.some((row) => cellOf(row, other) !== cellOf(row, column)) || other.unit !== column.unit)
        throw repeatedColumn(table, other, column);
    } else if (!other || column.name === tag.name) {
      byTag.set(tag, column);
    }
  }
  return new Map([...byTag].map(([tag, column]) => [column, tag]));
}

/** Cuts the columns wherever a column of times follows one of values and stands before a tag's. */
function blocksOf(table: Table, tags: ReadonlyMap<Column, Tag>): Column[][] {
  const sample = table.head.slice(0, 20);
  const holdsTimes = (column: Column): boolean =>
    sample.some((row) => {
      const cell = cellOf(row, column);
      return isTime(cell) && (!isNumber(cell) || /time|date/i.test(column.name) || column.name === '');
    });
  const lastTag = Math.max(...[...tags.keys()].map(({ index }) => index));
  const blocks: Column[][] = [[]];
  let seen: 'nothing' | 'time' | 'values' = 'nothing';
  for (const column of table.columns) {
    const isTimes = !tags.has(column) && column.index < lastTag && holdsTimes(column);
    if (isTimes && seen === 'values') blocks.push([]);
    if (isTimes) seen = 'time';
    else if (seen === 'time' && (tags.has(column) || sample.some((row) => isNumber(cellOf(row, column)))))
      seen = 'values';
    blocks.at(-1)?.push(column);
  }
  return blocks;
}

function wideLayout(table: Table, names: TagNames): Layout {
  const tags = tagColumns(table, names);
  const qualityKeys = new Set(QUALITY_NAMES.map(nameKey));
  const plainQualities = table.columns.filter((column) => !tags.has(column) && qualityKeys.has(nameKey(column.name)));
  const own = new Map<Tag, Column>();
  for (const column of table.columns) {
    const found = names.roleOf(column.name);
    if (found?.role === 'quality') own.set(found.tag, column);
  }
  // One column named Quality speaks for the whole row; several speak each for the value on their left.
  const qualityOf = (value: Column, tag: Tag): Column | undefined =>
    own.get(tag) ??
    (plainQualities.length > 1
      ? plainQualities.find(({ index }) => index === value.index + 1)
      : plainQualities.find(({ name }) => nameKey(name) !== 'status' || tags.size === 1));
  const blocks = blocksOf(table, tags).map((columns): Block => {
    const inside = new Set(columns);
    return {
      time: findTimeColumn(table, (column) => tags.has(column) || !inside.has(column)),
      values: columns.flatMap((value) => {
        const tag = tags.get(value);
        return tag ? [{ value, tag, quality: qualityOf(value, tag) }] : [];
      }),
    };
  });
  return { blocks: tags.size > 0 ? blocks.filter(({ values }) => values.length > 0) : blocks };
}

export function layoutOf(table: Table, names: TagNames): Layout {
  return longLayout(table, names) ?? wideLayout(table, names);
}

/** The named columns that the layout has no use for. */
export function unusedColumns(table: Table, { blocks, tagColumn, unitColumn, serialColumn }: Layout): Column[] {
  const used = new Set([
    ...[tagColumn, unitColumn, serialColumn],
    ...blocks.flatMap(({ time, values }) => [
      ...(time?.columns ?? []),
      ...values.flatMap(({ value, quality }) => [value, quality]),
    ]),
  ]);
  return table.columns.filter((column) => column.heading !== '' && !used.has(column));
}
