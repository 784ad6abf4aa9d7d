/** A table with a column for each tag. */
import { InputError } from '../../base/errors.js';
import type { Plant, Tag } from '../../plant/plant.js';
import { holds } from '../../tables/column-cells.js';
import { isTime } from '../../tables/dates.js';
import type { Column } from '../../tables/header.js';
import { nameKey } from '../../tables/names.js';
import { isNumber } from '../../tables/numbers.js';
import { quoted } from '../../tables/row.js';
import { cellOf, type Table } from '../../tables/table.js';
import { isTimeName } from '../../tables/time-names.js';
import type { Choices } from './choices.js';
import { type Block, type Layout, timeIn, type ValueColumn, withTimedHead } from './layout.js';
import { holdsQualityWords, isQualityName, qualityColumns } from './quality.js';
import { type TagColumn, tagColumnsOf, valuesAmong, weatherColumns } from './tag-columns.js';
import type { TagNames } from './tag-names.js';

const OF_EXTREME = /(max|min|gust).*time|time.*(max|gust)|_TM[xn]$/i;

/** Cuts the columns wherever a column of times follows one of values and stands before a tag's. */
function cut(table: Table, values: ReadonlySet<number>): Column[][] {
  const sample = table.head.slice(0, 20);
  const holdsTimes = (column: Column): boolean =>
    sample.some((row) => {
      const cell = cellOf(row, column);
      return isTime(cell) && (!isNumber(cell) || /time|date/i.test(column.name) || column.name === '');
    });
  const lastTag = Math.max(...values);
  const blocks: Column[][] = [[]];
  let seen: 'nothing' | 'time' | 'values' = 'nothing';
  for (const column of table.columns) {
    const isValues = values.has(column.index);
    // Loggers give the time of an extreme too. It is not that of the values on its right.
    const isTimes = !isValues && column.index < lastTag && holdsTimes(column) && !OF_EXTREME.test(column.name);
    if (isTimes && seen === 'values') blocks.push([]);
    if (isTimes) seen = 'time';
    else if (
      seen === 'time' &&
      (isValues || (!isTimeName(column.name) && sample.some((row) => isNumber(cellOf(row, column)))))
    )
      seen = 'values';
    blocks.at(-1)?.push(column);
  }
  return blocks;
}

/** A tag's own times go by a plain name, so that a tag such as PST-1 is not taken for a zone. */
function withPlainTimes(table: Table, about: readonly TagColumn[]): Table {
  const own = new Set(about.filter(({ role }) => role === 'time').map(({ column }) => column.index));
  const plain = (column: Column): Column => ({ ...column, name: 'time', heading: 'time' });
  return { ...table, columns: table.columns.map((column) => (own.has(column.index) ? plain(column) : column)) };
}

/** One column named Quality speaks for the whole row; several speak each for the value on their left. */
function plainQualities(table: Table, free: readonly Column[], tags: number): (last: Column) => Column[] {
  const named = free.filter(({ name }) => isQualityName(name));
  if (new Set(named.map(({ name }) => nameKey(name))).size < named.length)
    return (last) =>
      qualityColumns(
        table,
        named.filter(({ index }) => index === last.index + 1),
      );
  // Beside several tags, a status may be that of anything.
  const shared = qualityColumns(
    table,
    named.filter(({ name }) => nameKey(name) !== 'status' || tags === 1),
  );
  return () => shared;
}

/** Words such as Good on a value's right, under no heading. */
function unnamedQuality(table: Table, value: Column): Column[] | undefined {
  const next = table.columns[value.index + 1];
  return next?.heading === '' && holdsQualityWords(table, next) ? [next] : undefined;
}

export function wideLayout(written: Table, plant: Plant, names: TagNames, choices: Choices): Layout {
  const chosen = Object.values(choices).flat();
  const named = tagColumnsOf(
    written,
    written.columns.filter((column) => !chosen.includes(column)),
    names,
  );
  const weather = weatherColumns(written, plant, named);
  const about = [...named, ...weather];
  const table = withPlainTimes(written, about);
  const byTag = new Map<Tag, TagColumn[]>();
  for (const { tag } of about) byTag.set(tag, []);
  for (const each of about) byTag.get(each.tag)?.push(each);
  const found = [...byTag.values()].flatMap((columns) => valuesAmong(table, columns) ?? []);
  // Then the pairs are the other way round, and each tag would get its neighbour's values.
  const astray = found.find(({ value }) => holds(table.head, value.column, (cell) => isTime(cell) && !isNumber(cell)));
  if (astray && about.some(({ role }) => role === 'time'))
    throw new InputError(
      `${table.name}: The column ${quoted(astray.value.column.heading)} holds times, and no values follow it. Put each tag's values on the right of its times.`,
    );
  const taken = new Set(about.filter(({ role }) => role !== 'time').map(({ column }) => column.index));
  const groups = choices.time ? [table.columns] : cut(table, taken);
  const times = groups.map((columns) => timeIn({ ...table, columns }, choices, ({ index }) => taken.has(index)));
  for (const { index } of times.flatMap((time) => time?.columns ?? [])) taken.add(index);
  const shared = plainQualities(
    withTimedHead(table, times[0]),
    table.columns.filter(({ index }) => !taken.has(index)),
    found.length,
  );
  const values = found.map(({ value: { tag, column, fit }, maximum }): ValueColumn => {
    const own = (byTag.get(tag) ?? []).filter(
      (each) => each.role === 'quality' && (each.fit === fit || fit === 'column'),
    );
    const qualities =
      own.length > 0
        ? own.map((each) => each.column)
        : (unnamedQuality(table, maximum ?? column) ?? shared(maximum ?? column));
    return { tag, value: column, maximum, qualities: choices.quality ?? qualities };
  });
  const blocks = groups.map((columns, at): Block => {
    const [first = 0, last = 0] = [columns[0]?.index, columns.at(-1)?.index];
    return { time: times[at], values: values.filter(({ value: { index } }) => index >= first && index <= last) };
  });
  const assumed = found.map(({ value }) => value).filter((each) => each.fit === 'path' || weather.includes(each));
  const pairs = found.filter(({ maximum }) => maximum).map(({ value }) => value.tag.name);
  const notes = [
    ...assumed.map(({ column, tag }) => `${quoted(column.heading)} is taken as ${tag.name}.`),
    ...(pairs.length > 0 ? [`The mean of minimum and maximum is used for ${pairs.join(', ')}.`] : []),
  ];
  return { blocks: values.length > 0 ? blocks.filter((block) => block.values.length > 0) : blocks, notes };
}
