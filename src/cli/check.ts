import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { InputError, messageOf } from '../base/errors.js';
import { HOUR_MS, isoOrNull } from '../base/time.js';
import { readTls } from '../http/tls.js';
import { lostNames } from '../pipeline/versions/former-names.js';
import { sealNote, sealsFor } from '../pipeline/versions/released.js';
import { credentialProblems } from '../plant/credentials.js';
import { loadPlant } from '../plant/load.js';
import type { Plant } from '../plant/plant.js';
import { scaled } from '../plant/plant.js';
import { RECORD_FILE } from '../store/database.js';
import { Store } from '../store/store.js';
import { checkLive, type LiveCheck } from '../telemetry/live-check.js';
import { lineText } from './check-drawing.js';
import type { Sight } from './check-sight.js';
import { sightOf, warningsOf } from './check-sight.js';
import { type CommonOptions, configOption, dataOption, jsonOption } from './options.js';
import { note, print, printJson, table } from './print.js';
import { accessOf, exitSoon, waitOption } from './visit.js';

function checkCredentials(plant: Plant, config: string): void {
  const problems = Object.entries(plant.connections).flatMap(([name, connection]) =>
    credentialProblems(connection, plant.folder).map((problem) => `${config}  connections.${name}: ${problem}`),
  );
  if (problems.length > 0) throw new InputError(problems.join('\n'));
}

/** Each tag's last value in the record, and where the plant file has parted from the record. It only reads. */
function fromRecord(plant: Plant, data: string): { values: Map<string, number>; notes: string[] } {
  const values = new Map<string, number>();
  if (!existsSync(join(data, RECORD_FILE))) return { values, notes: [] };
  let store: Store | undefined;
  try {
    store = new Store(data, { readOnly: true });
    const endMs = store.inputs.extent()?.endMs ?? 0;
    for (const { tags } of store.inputs.between({ startMs: endMs - HOUR_MS, endMs }))
      for (const [name, { coverage, mean }] of tags) if (coverage > 0) values.set(name, mean);
    // A record without versions is sealed when it is first used, and after any renaming.
    const renames = plant.lines.some((line) => [line, ...line.sections].some(({ formerly }) => formerly.length > 0));
    const seals = store.plants.versions().length > 0 || renames ? store.plants.seals() : sealsFor(plant, store);
    return { values, notes: [...lostNames(plant, store), ...seals.map((seal) => sealNote(plant, seal))] };
  } catch (error) {
    return { values, notes: [`The plant file was not compared with the record. ${messageOf(error)}`] };
  } finally {
    store?.close();
  }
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
    value: value === null ? null : scaled(tag, value),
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
      const recorded = fromRecord(plant, data);
      const found = live ? await checkLive({ ...accessOf(plant, data), waitMs: wait }) : undefined;
      const values = new Map(recorded.values);
      for (const { tag, value } of found?.readings ?? []) if (value !== null) values.set(tag.name, value);
      const sights = plant.lines.map((line) => sightOf(plant, line, values));
      const warnings = [...plant.lines.flatMap((line) => warningsOf(plant, line, values)), ...recorded.notes];
      const readings = found ? rowsOf(found, Date.now()) : [];
      if (json) printJson({ ...summary, sights, warnings, ...(found && { connections: found.connections, readings }) });
      else {
        for (const [index, line] of plant.lines.entries()) print(`\n${lineText(line, sights[index] as Sight)}`);
        for (const warning of warnings) print(`\nWarning: ${warning}`);
        if (found) printLive(found, readings);
      }
      if (!found) return;
      if (readings.some(({ quality }) => quality !== 'good')) process.exitCode = 1;
      exitSoon();
    });
}
