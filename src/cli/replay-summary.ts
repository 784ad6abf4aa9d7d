/** What `replay` prints at its end. */

import { sumOf } from '../base/statistics.js';
import { DAY_MS, isoOrNull, MINUTE_MS } from '../base/time.js';
import type { ReplayResult } from '../pipeline/history/replay.js';
import type { Plant } from '../plant/plant.js';
import { quoted } from '../tables/row.js';
import {
  DROP_REASONS,
  type DropReason,
  type Example,
  type HistorySummary,
  SKIP_REASONS,
  type SkipReason,
} from '../telemetry/history/summary.js';

export interface ReplayReport {
  simulated: boolean;
  from: string | null;
  to: string | null;
  rowsUsed: number;
  rowsSkipped: number;
  /** With the first row of each kind. */
  skipped: ({ reason: SkipReason; rows: number; message: string } & Example)[];
  samples: number;
  badSamples: number;
  badValues: { text: string; count: number }[];
  valuesDropped: number;
  /** With the first value of each kind. */
  dropped: ({ reason: DropReason; values: number; message: string } & Example)[];
  replacedSamples: number;
  /** Added or changed. */
  windows: number;
  unknownColumns: string[];
  unknownTags: string[];
  tagsNeverSeen: string[];
  notes: string[];
}

const NAMES_SHOWN = 20;

/** An hourly export read with the default `staleAfter` has every row used, and is still mostly gaps. */
function sparseNotes(plant: Plant, { samples, tagsSeen, span }: HistorySummary): string[] {
  const steps = samples / tagsSeen.size - 1;
  if (!span || !(steps >= 1)) return [];
  const stepMs = (span.endMs - span.startMs) / steps;
  // `staleAfter` can't bridge more than a day, so such values are single readings by intent.
  if (stepMs < 1.25 * plant.longestHoldMs || stepMs > 1.25 * DAY_MS) return [];
  const minutes = (ms: number): string => `${Number((ms / MINUTE_MS).toPrecision(3))} min`;
  return [
    `A tag's values are ${minutes(stepMs)} apart on average, but each holds for at most ${minutes(plant.longestHoldMs)}, so the rest is a gap. If they should hold until the next, raise "staleAfter" in the plant file, and replay into a new data folder.`,
  ];
}

export function replayReport(
  plant: Plant,
  summary: HistorySummary,
  result: Pick<ReplayResult, 'span' | 'windows' | 'replaced'>,
  nowMs: number,
): ReplayReport {
  const badValues = [...summary.bad].map(([text, count]) => ({ text, count })).sort((a, b) => b.count - a.count);
  const isAhead = (result.span?.endMs ?? nowMs) > nowMs;
  return {
    simulated: plant.site.simulated,
    from: isoOrNull(result.span?.startMs ?? null),
    to: isoOrNull(result.span?.endMs ?? null),
    rowsUsed: summary.rows - summary.rowsSkipped,
    rowsSkipped: summary.rowsSkipped,
    skipped: [...summary.skipped].map(([reason, { rows, first }]) => ({
      reason,
      rows,
      message: SKIP_REASONS[reason],
      ...first,
    })),
    samples: summary.samples,
    badSamples: sumOf(badValues, ({ count }) => count),
    badValues,
    valuesDropped: sumOf([...summary.dropped.values()], ({ values }) => values),
    dropped: [...summary.dropped].map(([reason, { values, first }]) => ({
      reason,
      values,
      message: DROP_REASONS[reason],
      ...first,
    })),
    replacedSamples: result.replaced,
    windows: result.windows,
    unknownColumns: [...summary.unknownColumns],
    unknownTags: [...summary.unknownTags],
    tagsNeverSeen: [...plant.tags.values()]
      .filter(
        ({ name, formerly, formula }) => !formula && ![name, ...formerly].some((each) => summary.tagsSeen.has(each)),
      )
      .map(({ name }) => name),
    notes: [
      ...summary.notes,
      ...sparseNotes(plant, summary),
      ...(isAhead ? ['The history runs into the future. Use another data folder for live running.'] : []),
    ],
  };
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export function listed(label: string, items: readonly string[]): string[] {
  const more = items.length > NAMES_SHOWN ? `, and ${items.length - NAMES_SHOWN} more` : '';
  return items.length > 0 ? [`${label}: ${items.slice(0, NAMES_SHOWN).join(', ')}${more}`] : [];
}

export function replayText(
  report: ReplayReport,
  outcome = `${counted(report.windows, 'window')} added or changed.`,
): string {
  const { rowsUsed, rowsSkipped, samples, badSamples, replacedSamples } = report;
  const [from, to] = [report.from, report.to].map((time) => time?.replace('.000Z', 'Z'));
  const lines = [
    `${counted(rowsUsed, 'row')} used, ${rowsSkipped} skipped.`,
    ...report.skipped.map(
      ({ rows, message, file, line, text }) =>
        `  ${rows} skipped, first at ${file}:${line} (${quoted(text)}): ${message}.`,
    ),
    `${counted(samples, report.simulated ? 'simulated sample' : 'sample')} from ${from} to ${to}.`,
    ...listed(
      `  ${badSamples} of bad quality`,
      report.badValues.map(({ text, count }) => `${quoted(text)} (${count})`),
    ),
    ...(replacedSamples > 0 ? [`  ${replacedSamples} replaced another value of the same tag and time.`] : []),
    ...(report.valuesDropped > 0 ? [`${counted(report.valuesDropped, 'value')} dropped.`] : []),
    ...report.dropped.map(
      ({ values, message, file, line, text }) =>
        `  ${values} dropped, first at ${file}:${line} (${quoted(text)}): ${message}.`,
    ),
    outcome,
    ...listed('Unknown columns', report.unknownColumns),
    ...listed('Unknown tags', report.unknownTags),
    ...listed('Tags never seen', report.tagsNeverSeen),
    ...report.notes,
  ];
  return lines.map((line) => line.replace(/\p{Cc}/gu, ' ')).join('\n');
}
