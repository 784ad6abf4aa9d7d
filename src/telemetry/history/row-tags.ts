/** The tags that a long table's rows name. Two names in one table, such as two units' FI-101, are never one tag. */
import type { Tag } from '../../plant/plant.js';
import { cellsOf } from '../../tables/column-cells.js';
import type { Column } from '../../tables/header.js';
import { nameKey } from '../../tables/names.js';
import { quoted } from '../../tables/row.js';
import type { Table } from '../../tables/table.js';
import { twoNames } from './tag-columns.js';
import { FITS, type TagNames } from './tag-names.js';

export function rowTags(
  table: Table,
  columns: readonly Column[],
  names: TagNames,
  notes: Set<string>,
): (written: string) => Tag | undefined {
  const distance = (written: string): number => {
    const { fit = 'path', tag } = names.match(written) ?? {};
    const isWhole = [tag?.name, tag?.column].some((each) => each !== undefined && nameKey(each) === nameKey(written));
    return 2 * FITS.indexOf(fit) + (isWhole ? 0 : 1);
  };
  const closest = new Map<Tag, string>();
  for (const written of new Set(columns.flatMap((column) => cellsOf(table.head, column)))) {
    const tag = names.tagOf(written);
    const other = tag && closest.get(tag);
    if (tag && (other === undefined || distance(written) < distance(other))) closest.set(tag, written);
  }
  return (written) => {
    const tag = names.tagOf(written);
    if (!tag) return undefined;
    const used = closest.get(tag) ?? written;
    closest.set(tag, used);
    if (distance(written) > distance(used)) return undefined;
    if (nameKey(written) !== nameKey(used)) throw twoNames(table, tag, used, written);
    if (names.match(written)?.fit === 'path') notes.add(`${quoted(written)} is taken as ${tag.name}.`);
    return tag;
  };
}
