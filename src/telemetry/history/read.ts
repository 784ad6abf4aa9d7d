/** Reads history files into samples. */
import { InputError } from '../../base/errors.js';
import type { Span } from '../../base/time.js';
import type { Plant } from '../../plant/plant.js';
import type { GridOptions } from '../../tables/grid.js';
import { quoted } from '../../tables/row.js';
import type { FileSource, OnProgress } from '../../tables/source.js';
import { openTables, type Table } from '../../tables/table.js';
import { BlockReader, type Import, type ReadingOptions } from './block-reader.js';
import { type Layout, layoutOf, TagNames, unusedColumns } from './layout.js';
import { RowReader } from './row-reader.js';
import { StrayFinder } from './strays.js';
import { HistorySummary, SKIP_REASONS } from './summary.js';

export interface HistoryOptions extends ReadingOptions, GridOptions {
  nowMs: number;
  /** Takes the share of the files that has been read. */
  onProgress?: OnProgress | undefined;
}

export interface HistorySink {
  /** A value in the tag's own unit; NaN is bad quality. */
  push(tag: string, timeMs: number, value: number): void;
  /** Takes back what was pushed for some whole days. */
  discard(span: Span): void;
}

/** False if the table has no times, and so is no history. */
async function readTable(job: Import, table: Table, layout: Layout, onProgress: OnProgress): Promise<boolean> {
  const readers: BlockReader[] = [];
  for (const { time, values } of layout.blocks) {
    if (!time) return false;
    if (values.length > 0) readers.push(await BlockReader.open(job, table, layout, time, values));
  }
  for (const { heading } of unusedColumns(table, layout)) job.summary.unknownColumns.add(heading);
  if (table.guessedEncoding)
    job.summary.notes.add(`${table.name} is read as ${table.guessedEncoding}. If it isn't, use --encoding.`);
  const [first, ...others] = readers;
  if (!first) {
    job.summary.notes.add(`${table.name} has none of the plant's tags.`);
    return true;
  }
  const reader = new RowReader(job, table, [first, ...others]);
  for await (const rows of table.batches(onProgress)) for (const row of rows) reader.add(row);
  reader.finish();
  return true;
}

async function readFile(job: Import, source: FileSource, options: GridOptions, onProgress: OnProgress): Promise<void> {
  const { plant, names, summary } = job;
  const tables = await openTables(source, {
    ...options,
    words: [...plant.tags.keys()],
    knows: (name) => names.knows(name),
  });
  const timeless: string[] = [];
  for (const table of tables)
    if (!(await readTable(job, table, layoutOf(table, names), onProgress))) timeless.push(table.name);
  if (timeless.length === tables.length) {
    throw new InputError(
      `${timeless[0]} has no column of times. A history file has a header with "time" and a column for each tag, or with "tag", "time" and "value".`,
    );
  }
  for (const name of timeless) summary.notes.add(`${name} has no column of times, and is left out.`);
}

function nothingUsable({ plant, summary }: Import): InputError {
  const listed = (names: Iterable<string>): string => [...names].slice(0, 5).map(quoted).join(', ');
  const found = [...summary.unknownTags, ...(summary.rows === 0 ? summary.unknownColumns : [])];
  if (found.some((name) => name !== '')) {
    return new InputError(
      `The history has no rows for any of the plant's tags. It names ${listed(found)}, and the plant file has ${listed(plant.tags.keys())}. Use the same names in both, as headings or in a column "tag".`,
    );
  }
  const [reason, entry] = [...summary.skipped].sort(([, a], [, b]) => b.rows - a.rows)[0] ?? [];
  if (!reason || !entry) return new InputError('The history has no rows below its header. Export it again.');
  const { file, line, text } = entry.first;
  return new InputError(`${file}:${line}  No row can be used. At ${quoted(text)}, ${SKIP_REASONS[reason]}.`);
}

/** Of two values of a tag with the same time, the sink gets the later one last. Throws if no row can be used. */
export async function readHistory(
  sources: readonly FileSource[],
  plant: Plant,
  { push, discard }: HistorySink,
  options: HistoryOptions,
): Promise<HistorySummary> {
  const summary = new HistorySummary();
  // A window in the future would stand in the way of every live one before it.
  const isLive = [...plant.tags.values()].some((tag) => tag.from !== undefined);
  const latestMs = isLive ? options.nowMs : Number.POSITIVE_INFINITY;
  const job: Import = {
    plant,
    names: new TagNames(plant),
    options,
    latestMs,
    summary,
    strays: new StrayFinder(),
    push,
  };
  for (const [index, source] of sources.entries())
    await readFile(job, source, options, (share) => options.onProgress?.((index + share) / sources.length));
  const { future, far } = job.strays.strays(options.nowMs);
  for (const days of [...future, ...far]) {
    discard(days);
    summary.skip(future.includes(days) ? 'future' : 'stray-time', days.first, days.rows);
    summary.samples -= days.samples;
  }
  if (summary.samples === 0) throw nothingUsable(job);
  return summary;
}
