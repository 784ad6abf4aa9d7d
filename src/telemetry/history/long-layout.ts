/** A table with a row for each value, under any historian's names. */
import { holds } from '../../tables/column-cells.js';
import type { Column } from '../../tables/header.js';
import { nameKey } from '../../tables/names.js';
import { cellOf, findColumn, type Table } from '../../tables/table.js';
import { isUnit } from '../../tables/unit-names.js';
import type { Choices } from './choices.js';
import { type Layout, timeIn, withTimedHead } from './layout.js';
import { qualityColumns } from './quality.js';
import { roleNamed, type TagNames } from './tag-names.js';

/** In each list, the more telling first. A column that holds the plant's tags needs no such name. */
const TAG_NAMES = [
  ...['tag', 'tagName', 'VarName', 'tagPath', 'point', 'pointName', 'piPoint', 'dataSource', 'name', 'item', 'itemId'],
  ...[
    'itemName',
    'signal',
    'variable',
    'sensor',
    'metric',
    'channel',
    'parameter',
    '_field',
    'attribute',
    'path',
    'id',
  ],
];
const VALUE_NAMES = [
  ...['value', 'VarValue', 'tagValue', 'IP_TREND_VALUE', 'IP_INPUT_VALUE', 'IP_VALUE', 'itemValue', 'dataValue', 'val'],
  ...['reading', 'realValue', 'floatValue', 'numericValue', 'vValue', 'PV', 'Wert', 'Messwert', 'valeur', 'valor'],
  ...['valore', 'waarde', 'значение', '值', '値', 'average', 'avg', 'mean'],
];
const UNIT_NAMES = [
  'unit',
  'units',
  'engUnits',
  'engUnit',
  'engineeringUnits',
  'IP_ENG_UNITS',
  'uom',
  'unitOfMeasure',
  'unitsAbbreviation',
  'wwUnit',
  'Einheit',
];
const WORDS = new Set([...TAG_NAMES, ...VALUE_NAMES, ...UNIT_NAMES].map(nameKey));

export function isLongWord(name: string): boolean {
  return WORDS.has(nameKey(name));
}

export function tagsIn(table: Table, names: TagNames): Column | undefined {
  return table.columns.find((column) => table.head.some((row) => names.tagOf(cellOf(row, column))));
}

function without(table: Table, taken: readonly (Column | undefined)[]): Table {
  return { ...table, columns: table.columns.filter((column) => !taken.includes(column)) };
}

/** The one tag that the titles name, as in "Tag: FI-101", with the unit that they give. */
function inTitles({ titles }: Table, names: TagNames): { name: string; unit: string | undefined } | undefined {
  const texts = titles.flatMap(({ cells }) => cells.flatMap((cell) => [cell, cell.replace(/^[^:=]*[:=]\s*/, '')]));
  const named = texts.filter((text) => names.tagOf(text));
  if (new Set(named.map((text) => names.tagOf(text))).size !== 1) return undefined;
  const label = /^(?:eng\w*\.?\s*)?(?:units?|uom|einheit)\b[\s:=]*(.+)/i;
  const unit = titles.map(({ cells }) => label.exec(cells.join(' ').trim())?.[1]).find(Boolean);
  return { name: named[0] as string, unit: unit ?? texts.find((text) => text.length > 1 && isUnit(text)) };
}

export function longLayout(table: Table, names: TagNames, choices: Choices): Layout | undefined {
  const chosen = Object.values(choices).flat();
  const free = without(table, chosen);
  const isWide = !choices.tag && !choices.value && free.columns.some(({ name }) => names.match(name));
  const isValue = ({ name }: Column): boolean => nameKey(name) === 'value';
  if (isWide && free.columns.filter(isValue).length > 1) return undefined;
  const holdsTags = choices.tag?.[0] ?? tagsIn(without(free, free.columns.filter(isValue)), names);
  if (isWide && !holdsTags) return undefined;
  const others = without(free, [holdsTags]);
  const [minimum, maximum] = (['min', 'max'] as const).map((role) =>
    others.columns.findLast(({ name }) => roleNamed(name) === role),
  );
  const single = choices.value?.[0] ?? findColumn(others, ...VALUE_NAMES);
  const value = single ?? (maximum && minimum);
  if (!value) return undefined;
  const titled = holdsTags ? undefined : inTitles(table, names);
  const tagColumn = holdsTags ?? (titled ? undefined : findColumn(without(others, [value]), ...TAG_NAMES));
  if (!tagColumn && !titled) return undefined;
  const rest = without(others, [value, tagColumn]);
  const time = timeIn(table, choices, (column) => !rest.columns.includes(column));
  const untimed = rest.columns.filter(({ index }) => !time?.columns.some((column) => column.index === index));
  const unitColumn =
    findColumn({ ...table, columns: untimed }, ...UNIT_NAMES) ??
    untimed.find((column) => holds(table.head, column, (cell) => /[°/]/.test(cell) && isUnit(cell)));
  const values = {
    value: { ...value, unit: value.unit ?? titled?.unit },
    maximum: single ? undefined : maximum,
    qualities: choices.quality ?? qualityColumns(withTimedHead(table, time), untimed),
    tag: titled && names.tagOf(titled.name),
  };
  return {
    blocks: [{ time, values: [values], ...(tagColumn && { tagColumn }), unitColumn }],
    notes: titled ? [`The values of ${table.name} are taken as those of ${titled.name}, which its title names.`] : [],
    serialColumn: findColumn(table, 'Time_ms'),
  };
}
