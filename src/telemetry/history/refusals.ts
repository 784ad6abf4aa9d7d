/** Why a file gave nothing, with what we saw in it and what to do. */
import { InputError } from '../../base/errors.js';
import type { Plant } from '../../plant/plant.js';
import { quoted } from '../../tables/row.js';
import { cellOf, type Table } from '../../tables/table.js';
import { type Choices, headingList, headingsText } from './choices.js';
import { tagsIn } from './long-layout.js';
import { DROP_REASONS, type HistorySummary, SKIP_REASONS } from './summary.js';
import type { TagNames } from './tag-names.js';

const listed = (names: Iterable<string>): string => [...names].slice(0, 5).map(quoted).join(', ');

export function noTimes(table: Table, { time }: Choices): string {
  const [first] = table.head;
  if (time && first) {
    const text = time.map((column) => cellOf(first, column)).join(' ');
    return `${table.name}:${first.line}  ${quoted(text)}, which --time-column points to, is not a time. ${headingsText(table)}`;
  }
  return `${table.name} has no column of times that we can tell. ${headingsText(table)} Name it with --time-column; for a time in parts, as in --time-column Date,Hour.`;
}

export function noTags(table: Table, plant: Plant, names: TagNames, choices: Choices, unused = table.columns): string {
  const tagColumn = choices.tag?.[0] ?? tagsIn(table, names);
  if (tagColumn)
    return `${table.name} has tags under ${quoted(tagColumn.heading)}, but no column of values that we can tell. ${headingsText(table)} Name it with --value-column.`;
  if (choices.value)
    return `${table.name} has no column of tags that we can tell. ${headingsText(table)} Name it with --tag-column.`;
  return `${table.name} has none of the plant's tags. It names ${headingList(unused)}, and the plant file has ${listed(plant.tags.keys())}. Give each tag its heading in the plant file, as in "column: Temp Out". If the table has a row for each value, add --tag-column and --value-column.`;
}

/** `summary` is that of the one file. */
export function noGoodValue(name: string, plant: Plant, summary: HistorySummary, headings: string): InputError {
  const [reason, entry] =
    [...summary.dropped]
      .sort(([, a], [, b]) => b.values - a.values)
      .find(([each]) => each !== 'unknown-tag' && each !== 'not-chosen') ?? [];
  if (reason && entry) {
    const { file, line, text } = entry.first;
    const remedy =
      reason === 'quality'
        ? ' If that quality is good, name it with --good-quality, or add --quality-column none.'
        : reason === 'impossible'
          ? " Check the tag's unit."
          : '';
    return new InputError(
      `${file}:${line}  No good value came from this file. At ${quoted(text)}, ${DROP_REASONS[reason]}.${remedy}`,
    );
  }
  if ([...summary.unknownTags].some(Boolean)) {
    return new InputError(
      `${name} has no rows for any of the plant's tags. It names ${listed(summary.unknownTags)}, and the plant file has ${listed(plant.tags.keys())}. Give each tag that name as its "column" in the plant file, or name another column with --tag-column. ${headings}`,
    );
  }
  const [skip, skipped] = [...summary.skipped].sort(([, a], [, b]) => b.rows - a.rows)[0] ?? [];
  if (!skip || !skipped) return new InputError(`${name} has no rows below its header. Export it again.`);
  const { file, line, text } = skipped.first;
  return new InputError(`${file}:${line}  No row can be used. At ${quoted(text)}, ${SKIP_REASONS[skip]}.`);
}
