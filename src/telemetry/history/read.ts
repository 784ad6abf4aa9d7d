/** Reads history files into samples. */

import { InputError } from '../../base/errors.js';
import type { Span } from '../../base/time.js';
import type { Plant } from '../../plant/plant.js';
import type { GridOptions } from '../../tables/grid.js';
import { nameKey } from '../../tables/names.js';
import { quoted } from '../../tables/row.js';
import { type FileSource, nameOf, type OnProgress } from '../../tables/source.js';
import { openTables, type Table } from '../../tables/table.js';
import { namesTimeOrPart } from '../../tables/time-names.js';
import type { Import, ReadingOptions } from './block-reader.js';
import { choicesIn, chosenNames, conditionsIn, headingsText } from './choices.js';
import { type Layout, unusedColumns } from './layout.js';
import { isLongWord, longLayout } from './long-layout.js';
import { openBlocks } from './open-blocks.js';
import { isQualityName, looksLikeQuality } from './quality.js';
import { noGoodValue, noTags, noTimes } from './refusals.js';
import { RowReader } from './row-reader.js';
import { sideBySide } from './side-by-side.js';
import { StationFinder } from './stations.js';
import { StrayFinder } from './strays.js';
import { HistorySummary } from './summary.js';
import { TagNames } from './tag-names.js';
import { type Understanding, understandingOf } from './understanding.js';
import { wideLayout } from './wide-layout.js';

export interface HistoryOptions extends ReadingOptions, GridOptions {
  /** Takes the share of the files that has been read. */
  onProgress?: OnProgress | undefined;
  /** Takes each table before its rows are read. What is learned from them is filled in afterwards. */
  onTable?: ((table: Understanding) => void) | undefined;
}

export interface HistorySink {
  /** A value in the tag's own unit; NaN is bad quality. */
  push(tag: string, timeMs: number, value: number): void;
  /** Takes back what was pushed for some whole days. */
  discard(span: Span): void;
}

/** Or else why the table is no history. */
function layoutOf({ plant, names, options }: Import, table: Table): Layout | string {
  const choices = choicesIn(table, options);
  if (typeof choices === 'string') return choices;
  const long = sideBySide(table, names, choices) ?? longLayout(table, names, choices);
  if (!long && (choices.tag || choices.value)) return noTags(table, plant, names, choices);
  const layout = long ?? wideLayout(table, plant, names, choices);
  if (layout.blocks.some(({ time }) => !time)) return noTimes(table, choices);
  return layout.blocks.some(({ values }) => values.length > 0)
    ? layout
    : noTags(table, plant, names, choices, unusedColumns(table, layout));
}

function noteAssumptions({ summary, options }: Import, table: Table, layout: Layout): void {
  const tested = conditionsIn(table, options).map(({ column }) => column);
  const unused = unusedColumns(table, layout).filter((column) => !tested.includes(column));
  for (const { heading } of unused) summary.unknownColumns.add(heading);
  for (const note of layout.notes) summary.notes.add(note);
  if (table.guessedEncoding)
    summary.notes.add(`${table.name} is read as ${table.guessedEncoding}. If it isn't, use --encoding.`);
  const zone = options.timezone === undefined ? table.formatZone?.zone : undefined;
  if (table.format && zone) summary.notes.add(`${table.name} is read as ${table.format.name}, with times in ${zone}.`);
  const qualities = options.qualityColumn ? [] : unused.filter((column) => looksLikeQuality(table, column));
  if (qualities.length > 0) {
    summary.notes.add(
      `${table.name} has what looks like a quality in ${qualities
        .slice(0, 5)
        .map(({ heading }) => quoted(heading))
        .join(', ')}, and it is not used. To use it, add --quality-column and --good-quality.`,
    );
  }
}

async function readFile(
  job: Import,
  source: FileSource,
  options: HistoryOptions,
  onProgress: OnProgress,
): Promise<string> {
  const tables = await openTables(source, { ...options, words: job.names.words, knows: job.knows });
  const layouts = tables.map((table) => layoutOf(job, table));
  if (layouts.every((layout) => typeof layout === 'string')) {
    const likeliest = tables.reduce((best, each) => (each.known > best.known ? each : best));
    throw new InputError(layouts[tables.indexOf(likeliest)]);
  }
  let headings = '';
  for (const [index, table] of tables.entries()) {
    const layout = layouts[index] as Layout | string;
    if (typeof layout === 'string') {
      job.summary.notes.add(`${table.name} is left out: it has no times, or none of the plant's tags.`);
      continue;
    }
    headings = headingsText(table);
    noteAssumptions(job, table, layout);
    const understanding = understandingOf(table, layout);
    options.onTable?.(understanding);
    const conditions = conditionsIn(table, options);
    const reader = new RowReader(
      job,
      table,
      await openBlocks(job, table, layout, understanding, conditions),
      conditions,
    );
    for await (const rows of table.batches(onProgress)) for (const row of rows) reader.add(row);
    reader.finish();
  }
  job.stations.check(nameOf(source));
  return headings;
}

/** Takes back the days that a mistyped date put far from the others. */
function dropStrays(strays: StrayFinder, nowMs: number, sink: HistorySink, all: HistorySummary): void {
  const { future, far, kept } = strays.strays(nowMs);
  for (const days of [...future, ...far]) {
    sink.discard(days);
    const reason = future.includes(days) ? 'future' : 'stray-time';
    for (const [file, { rows, samples, good, first }] of days.files) {
      for (const summary of [file, all]) {
        summary.skip(reason, first, rows);
        summary.drop(reason, () => first, good);
        summary.samples -= samples;
        summary.goodSamples -= good;
      }
    }
  }
  all.span = kept;
}

/** Of two values of a tag with the same time, the sink gets the later one last. Throws if a file gives no good value. */
export async function readHistory(
  sources: readonly FileSource[],
  plant: Plant,
  sink: HistorySink,
  options: HistoryOptions,
): Promise<HistorySummary> {
  // A window in the future would stand in the way of every live one before it.
  const isLive = [...plant.tags.values()].some((tag) => tag.from !== undefined);
  const latestMs = isLive ? options.nowMs : Number.POSITIVE_INFINITY;
  const [names, strays, chosen] = [new TagNames(plant), new StrayFinder(), new Set(chosenNames(options).map(nameKey))];
  const knows = (name: string): boolean =>
    names.match(name) !== undefined ||
    isLongWord(name) ||
    isQualityName(name) ||
    namesTimeOrPart(name) ||
    chosen.has(nameKey(name));
  const checks: (() => void)[] = [];
  const all = new HistorySummary();
  for (const [index, source] of sources.entries()) {
    const summary = new HistorySummary();
    const job: Import = {
      plant,
      names,
      knows,
      options,
      latestMs,
      summary,
      strays,
      stations: new StationFinder(),
      push: sink.push,
    };
    const headings = await readFile(job, source, options, (share) =>
      options.onProgress?.((index + share) / sources.length),
    );
    const check = (): void => {
      if (summary.goodSamples === 0) throw noGoodValue(nameOf(source), plant, summary, headings);
    };
    check();
    checks.push(check);
    all.add(summary);
  }
  dropStrays(strays, options.nowMs, sink, all);
  for (const check of checks) check();
  return all;
}
