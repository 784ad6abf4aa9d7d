/** `replay --dry-run`: reads the files to their end, and touches no data folder. */
import type { Plant } from '../plant/plant.js';
import { quoted } from '../tables/row.js';
import { type HistoryOptions, readHistory } from '../telemetry/history/read.js';
import { asInFiles } from '../telemetry/history/tag-names.js';
import type { FirstRow, Understanding } from '../telemetry/history/understanding.js';
import { print, printJson } from './print.js';
import { listed, replayReport, replayText } from './replay-summary.js';

const VALUES_SHOWN = 8;

function rowText({ line, written, time, values }: FirstRow): string {
  const shown = values
    .slice(0, VALUES_SHOWN)
    .map(
      ({ tag, written: cell, value, unit }) =>
        `${tag} ${value === null ? `${quoted(cell)} dropped` : `${value} ${unit}`}`,
    );
  const more = values.length > VALUES_SHOWN ? [`and ${values.length - VALUES_SHOWN} more`] : [];
  return `  Line ${line}: ${quoted(written)} is ${time.replace('.000Z', 'Z')}: ${[...shown, ...more].join(', ')}`;
}

function tableText({ name, format, layout, columns, firstRows }: Understanding): string {
  const kind = layout === 'long' ? 'a row for each value' : 'a column for each tag';
  const lines = [
    `${name}: ${format ? `${format}, ` : ''}${kind}.`,
    ...columns.flatMap(({ number, heading, role }) =>
      role ? [`  Column ${number}, ${quoted(heading)}: ${role}`] : [],
    ),
    ...listed(
      '  Not used',
      columns.flatMap(({ heading, role }) => (role || heading === '' ? [] : [quoted(heading)])),
    ),
    ...firstRows.map(rowText),
  ];
  return `${lines.map((line) => line.replace(/\p{Cc}/gu, ' ')).join('\n')}\n`;
}

export async function dryRun(
  files: readonly string[],
  plant: Plant,
  options: Omit<HistoryOptions, 'nowMs'> & { json?: boolean | undefined },
): Promise<void> {
  const nowMs = Date.now();
  const tables: Understanding[] = [];
  const sink = { push: () => {}, discard: () => {} };
  try {
    const summary = await readHistory(files, asInFiles(plant), sink, {
      ...options,
      nowMs,
      onTable: (table) => tables.push(table),
    });
    const report = replayReport(plant, summary, { span: summary.span, windows: 0, replaced: 0 }, nowMs);
    if (options.json) printJson({ ...report, dryRun: true, tables });
    else print([...tables.map(tableText), replayText(report, 'This was a dry run: nothing was stored.')].join('\n'));
  } catch (error) {
    // What was understood so far often shows the cause.
    if (!options.json && tables.length > 0) print(tables.map(tableText).join('\n'));
    throw error;
  }
}
