/** Settles what must be known before a table's rows are read: how its times and its qualities are meant. */
import { InputError } from '../../base/errors.js';
import { DAY_MS, MINUTE_MS } from '../../base/time.js';
import { ORDER_NAMES } from '../../tables/date-order.js';
import { type DateOrder, isTime, ordersOf, parseTime } from '../../tables/dates.js';
import type { Row } from '../../tables/row.js';
import { cellOf, type Table } from '../../tables/table.js';
import { type TimeColumn, TimeReader } from '../../tables/time-column.js';
import type { Sheet } from './block-reader.js';
import { BlockReader, type Import, type Judged } from './block-reader.js';
import type { Condition } from './choices.js';
import { headingsText } from './choices.js';
import { type Layout, unusedColumns } from './layout.js';
import { type Quality, qualityOf } from './quality.js';
import { rowTags } from './row-tags.js';
import { setBlockRoles, setRole, type Understanding } from './understanding.js';

/** WinCC's serial day shows the order of a date that could be read two ways. */
function orderBySerial(table: Table, { serialColumn }: Layout, time: TimeColumn): DateOrder | undefined {
  const fitting = (row: Row): DateOrder[] => {
    const serial = parseTime(String(table.numbers.read(cellOf(row, serialColumn), row.line) / 1e6));
    const text = time.textOf(row);
    const agrees = (order: DateOrder): boolean =>
      Math.abs((parseTime(text, order)?.wallMs ?? Number.NaN) - (serial?.wallMs ?? Number.NaN)) < MINUTE_MS;
    return ordersOf(text).filter(agrees);
  };
  return serialColumn && table.head.map(fitting).find((orders) => orders.length === 1)?.[0];
}

/** Several rows a day, all at midnight, would overwrite each other: their time of day is in a column that we missed. */
function checkTimeOfDay(table: Table, times: TimeReader): void {
  const days = table.head.flatMap((row) => parseTime(times.column.textOf(row), times.order)?.wallMs ?? []);
  const rows = new Set(table.head.map(({ cells }) => cells.join())).size;
  if (
    times.column.unread ||
    days.length < 2 ||
    days.some((wallMs) => wallMs % DAY_MS !== 0) ||
    2 * new Set(days).size > Math.min(rows, days.length)
  )
    return;
  throw new InputError(
    `${table.name} has several rows a day, but no time of day that we can tell. ${headingsText(table)} Name the columns of date and time, as in --time-column Date,Hour.`,
  );
}

/** One for each of the layout's blocks, which all have times. */
export async function openBlocks(
  job: Import,
  table: Table,
  layout: Layout,
  understanding: Understanding,
  conditions: readonly Condition[],
): Promise<[BlockReader, ...BlockReader[]]> {
  const { plant, options, summary } = job;
  const zone = options.timezone ?? plant.site.timezone;
  const judged = new Map<number, Quality>();
  const readers: BlockReader[] = [];
  const tagColumns = layout.blocks.flatMap(({ tagColumn }) => tagColumn ?? []);
  for (const { column, values } of conditions) setRole(understanding, column, `only rows with ${values[0]}`);
  const unused = unusedColumns(table, layout).filter((each) => !conditions.some(({ column }) => column === each));
  const sheet: Sheet = {
    table,
    tagOf: rowTags(table, tagColumns, job.names, summary.notes),
    watch: job.stations.watch(table.name, unused),
    firstRows: understanding.firstRows,
  };
  for (const block of layout.blocks) {
    const time = block.time as TimeColumn;
    const dateOrder = options.dateOrder ?? orderBySerial(table, layout, time);
    const times = await TimeReader.open(table, time, {
      zone,
      isZoneChosen: options.timezone !== undefined,
      dateOrder,
      nowMs: options.nowMs,
    });
    setBlockRoles(understanding, times, block.values);
    if (!block.tagColumn && options.timeColumn === undefined && conditions.length === 0) checkTimeOfDay(table, times);
    if (times.order && !options.dateOrder)
      summary.notes.add(`The dates of ${table.name} are ${ORDER_NAMES[times.order]}.`);
    const isData = (row: Row): boolean => isTime(time.textOf(row));
    const columns: Judged[] = [];
    for (const column of block.values) {
      const qualities: Quality[] = [];
      // The user's codes are those of one column.
      for (const each of options.goodQuality ? column.qualities.slice(0, 1) : column.qualities) {
        const quality =
          judged.get(each.index) ?? (await qualityOf(table, each, isData, options.goodQuality, summary.notes));
        judged.set(each.index, quality);
        setRole(understanding, each, `quality: ${quality.rule}`);
        qualities.push(quality);
      }
      columns.push({ column, qualities });
    }
    readers.push(new BlockReader(job, sheet, block, times, columns));
  }
  return readers as [BlockReader, ...BlockReader[]];
}
