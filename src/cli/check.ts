import type { Command } from 'commander';
import { InputError } from '../base/errors.js';
import { isoOrNull } from '../base/time.js';
import { readTls } from '../http/tls.js';
import { credentialProblems } from '../plant/credentials.js';
import { loadPlant } from '../plant/load.js';
import type { Plant } from '../plant/plant.js';
import { checkLive, type LiveCheck } from '../telemetry/live-check.js';
import { type CommonOptions, configOption, dataOption, jsonOption } from './options.js';
import { note, print, printJson, table } from './print.js';
import { accessOf, exitSoon, waitOption } from './visit.js';

function checkCredentials(plant: Plant, config: string): void {
  const problems = Object.entries(plant.connections).flatMap(([name, connection]) =>
    credentialProblems(connection, plant.folder).map((problem) => `${config}  connections.${name}: ${problem}`),
  );
  if (problems.length > 0) throw new InputError(problems.join('\n'));
}

function ageText(seconds: number | null): string {
  if (seconds === null) return '–';
  const [size, unit] = (
    [
      [86_400, 'd'],
      [3600, 'h'],
      [60, 'min'],
    ] as const
  ).find(([each]) => Math.abs(seconds) >= 2 * each) ?? [1, 's'];
  return `${Math.round(seconds / size) || 0} ${unit}`;
}

interface Row {
  tag: string;
  connection: string;
  value: number | null;
  unit: string;
  time: string | null;
  ageS: number | null;
  quality: string;
  note: string | null;
}

function rowsOf({ readings }: LiveCheck, nowMs: number): Row[] {
  return readings.map(({ tag, value, timeMs, quality, note: remark }) => ({
    tag: tag.name,
    connection: tag.from ?? '',
    value,
    unit: tag.unit.symbol,
    time: isoOrNull(timeMs),
    ageS: timeMs === null ? null : (nowMs - timeMs) / 1000,
    quality,
    note: remark ?? null,
  }));
}

function printLive({ connections }: LiveCheck, rows: readonly Row[]): void {
  if (rows.length === 0) {
    print('No tag has a connection, so there is nothing to read. Add "from" to the tags.');
    return;
  }
  const cells = rows.map((row) => [
    row.tag,
    row.connection,
    row.value === null ? '–' : String(Number(row.value.toPrecision(7))),
    row.unit,
    ageText(row.ageS),
    row.quality,
    row.note ?? '',
  ]);
  print(`\n${table(['Tag', 'From', 'Value', 'Unit', 'Age', 'Quality', 'Note'], cells)}\n`);
  print(`Good: ${rows.filter(({ quality }) => quality === 'good').length} of ${rows.length} tags.`);
  for (const { name, problem } of connections) if (problem) note(`${name}: ${problem}`);
}

export function define(command: Command): void {
  command
    .addOption(configOption())
    .addOption(dataOption())
    .option('--live', 'also read each tag once; exits with 1 unless all are good')
    .addOption(waitOption())
    .addOption(jsonOption())
    .action(async ({ config, data, json, live, wait }: CommonOptions & { live?: boolean; wait: number }) => {
      const plant = loadPlant(config);
      checkCredentials(plant, config);
      readTls(plant);
      const { name: site, simulated } = plant.site;
      const sections = plant.lines.flatMap((line) => line.sections).length;
      const summary = { valid: true, site, simulated, lines: plant.lines.length, sections, tags: plant.tags.size };
      if (!json)
        print(
          `${config} is valid. Lines: ${summary.lines}, sections: ${sections}, tags: ${summary.tags}.${simulated ? ' The plant is simulated.' : ''}`,
        );
      if (!live) {
        if (json) printJson(summary);
        return;
      }
      const found = await checkLive({ ...accessOf(plant, data), waitMs: wait });
      const readings = rowsOf(found, Date.now());
      if (json) printJson({ ...summary, connections: found.connections, readings });
      else printLive(found, readings);
      if (readings.some(({ quality }) => quality !== 'good')) process.exitCode = 1;
      exitSoon();
    });
}
