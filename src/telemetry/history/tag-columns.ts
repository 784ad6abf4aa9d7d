/** The column, or the pair of columns, that holds each tag's values in a wide table. */
import { InputError } from '../../base/errors.js';
import type { Plant, Tag } from '../../plant/plant.js';
import { tagsOf } from '../../plant/schema/signal.js';
import { holds } from '../../tables/column-cells.js';
import { isTime } from '../../tables/dates.js';
import { type Column, splitHeading } from '../../tables/header.js';
import { isNumber } from '../../tables/numbers.js';
import { quoted } from '../../tables/row.js';
import { cellOf, findColumn, repeatedColumn, type Table } from '../../tables/table.js';
import { looksLikeUnit } from '../../tables/unit-names.js';
import { FITS, type Match, type Role, roleNamed, type TagNames } from './tag-names.js';

export interface TagColumn extends Match {
  column: Column;
}

/** PI DataLink writes a tag's name above its times, and nothing above its values. */
function overTimes({ columns, head }: Table, { column, role }: TagColumn, startsWithTag: boolean): Column | undefined {
  const next = columns[column.index + 1];
  if (role !== 'value' || !next || !(next.heading === '' || roleNamed(next.name) === 'value')) return undefined;
  const isTimes = holds(head, column, (cell) => isTime(cell) && (startsWithTag || !isNumber(cell)));
  return isTimes
    ? { ...next, heading: next.heading || column.heading, name: column.name, unit: next.unit ?? column.unit }
    : undefined;
}

/** It may stand before a remark: `Temp, °F (LGR S/N: 1)`. */
function unitWithin(heading: string): string | undefined {
  const { name, unit } = splitHeading(heading, (each) => each !== heading);
  if (unit && looksLikeUnit(unit)) return unit;
  return name === heading ? undefined : unitWithin(name);
}

/** Every column that is about a tag. */
export function tagColumnsOf(table: Table, free: readonly Column[], names: TagNames): TagColumn[] {
  const found = free.flatMap((column): TagColumn[] => {
    const match = names.match(column.name);
    if (!match) return [];
    // A `column` in the plant file may be the whole heading, with its unit.
    const unit = column.unit ?? (match.fit === 'column' ? unitWithin(column.name) : undefined);
    return [{ ...match, column: { ...column, unit } }];
  });
  const counts = new Map<string, number>();
  for (const { column } of found) counts.set(column.name, (counts.get(column.name) ?? 0) + 1);
  return found.flatMap((each): TagColumn[] => {
    const values = overTimes(table, each, found[0]?.column.index === 0);
    if (values)
      return [
        { ...each, role: 'time' },
        { ...each, column: values },
      ];
    // As in "FI-101 (min)" beside "FI-101 (max)".
    const role = each.role === 'value' ? roleNamed(each.column.unit ?? '') : undefined;
    const isOneOfSeveral = role && counts.get(each.column.name) !== 1;
    return [isOneOfSeveral ? { ...each, role, column: { ...each.column, unit: undefined } } : each];
  });
}

/** Of two spellings the closer one is meant; of two equals, neither can be. */
function closest(table: Table, columns: readonly TagColumn[], role: Role): TagColumn | undefined {
  const distance = ({ fit, tag, column }: TagColumn): number =>
    2 * FITS.indexOf(fit) + (column.name === (fit === 'column' ? tag.column : tag.name) ? 0 : 1);
  const [best, ...others] = columns.filter((each) => each.role === role).sort((a, b) => distance(a) - distance(b));
  const differs = (a: Column, b: Column): boolean =>
    a.unit !== b.unit || table.head.some((row) => cellOf(row, a) !== cellOf(row, b));
  const rival =
    best && others.find((other) => distance(other) === distance(best) && differs(best.column, other.column));
  if (!rival) return best;
  if (rival.column.heading === best.column.heading) throw repeatedColumn(table, best.column, rival.column);
  throw twoNames(table, best.tag, best.column.heading, rival.column.heading);
}

export function twoNames(table: Table, tag: Tag, first: string, second: string): InputError {
  return new InputError(
    `${table.name}: Both ${quoted(first)} and ${quoted(second)} could be ${tag.name}. Give the right one as the tag's "column" in the plant file.`,
  );
}

/** Of one tag's columns: its value, else its mean, else its minimum and maximum. */
export function valuesAmong(
  table: Table,
  all: readonly TagColumn[],
): { value: TagColumn; maximum?: Column } | undefined {
  for (const fit of FITS) {
    const columns = all.filter((each) => each.fit === fit);
    const single = closest(table, columns, 'value') ?? closest(table, columns, 'mean');
    if (single) return { value: single };
    const [minimum, maximum] = [closest(table, columns, 'min'), closest(table, columns, 'max')];
    // Between 10° and 350°, the wind may have been north or south.
    if (minimum && maximum && minimum.tag.measures !== 'angle') return { value: minimum, maximum: maximum.column };
  }
  return undefined;
}

/** A weather year's air and wind go to the plant's weather tags, where nothing else names their columns. */
export function weatherColumns(table: Table, { weather, tags }: Plant, named: readonly TagColumn[]): TagColumn[] {
  const headings = table.format?.weather;
  if (!headings || !weather) return [];
  const signals = { air: weather.airTemperature, wind: weather.windSpeed, direction: weather.windDirection };
  return (['air', 'wind', 'direction'] as const).flatMap((key): TagColumn[] => {
    const [tag, column] = [tags.get(tagsOf([signals[key]])[0] ?? ''), findColumn(table, headings[key])];
    if (!tag || !column || named.some((each) => each.tag === tag || each.column.index === column.index)) return [];
    return [{ tag, column, fit: 'name', role: 'value' }];
  });
}
