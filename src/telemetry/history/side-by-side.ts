/** Long tables that stand side by side, as `Tag, Time, Value, Tag, Time, Value`. They may share the first one's time. */
import type { Column } from '../../tables/header.js';
import { nameKey } from '../../tables/names.js';
import type { Table } from '../../tables/table.js';
import { namesTimeOrPart } from '../../tables/time-names.js';
import type { Choices } from './choices.js';
import type { Layout } from './layout.js';
import { isLongWord, longLayout, tagsIn } from './long-layout.js';
import { isQualityName } from './quality.js';
import type { TagNames } from './tag-names.js';

const isRoleName = (name: string): boolean => isLongWord(name) || isQualityName(name) || namesTimeOrPart(name);

/** People and programs number repeated headings: `Value 2`, `Value.1`. */
function unnumbered(column: Column): Column {
  const name = column.name.slice(0, 100).replace(/[\s._#]*\d{1,3}$/, '');
  return isRoleName(name) ? { ...column, name } : column;
}

/** Cuts the columns wherever the first heading that is repeated comes again. */
function cut(columns: readonly Column[]): Column[][] {
  const keys = columns.map(({ name }) => (isRoleName(name) ? nameKey(name) : ''));
  const repeated = keys.find((key, at) => key !== '' && keys.includes(key, at + 1));
  const starts = [0, ...keys.flatMap((key, at) => (key === repeated ? [at] : [])).slice(1)];
  return starts.map((start, at) => columns.slice(start, starts[at + 1]));
}

export function sideBySide(table: Table, names: TagNames, choices: Choices): Layout | undefined {
  if (Object.values(choices).some((chosen) => chosen?.length)) return undefined;
  const parts = cut(table.columns.map(unnumbered)).map((columns): Table => ({ ...table, columns }));
  if (parts.length < 2 || !parts.some((part) => tagsIn(part, names))) return undefined;
  const blocks = parts.flatMap((part) => longLayout(part, names, choices)?.blocks ?? []);
  if (blocks.length < parts.length || blocks.some(({ tagColumn }) => !tagColumn)) return undefined;
  const isShared = blocks.slice(1).every(({ time }) => !time);
  return { blocks: isShared ? blocks.map((block) => ({ ...block, time: blocks[0]?.time })) : blocks, notes: [] };
}
