import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { parse } from 'yaml';
import { InputError, messageOf } from '../base/errors.js';
import { createLog } from '../base/log.js';
import { iso } from '../base/time.js';
import { type LineWindow, windowRecord } from '../monitor/windows/line-window.js';
import { keysOf } from '../plant/yaml/outline.js';
import { readTextFile } from '../tables/text-file.js';
import { jsonOption, logLevelOption } from './options.js';
import { fixed, note, print, table } from './print.js';
import { withProgress } from './progress.js';
import { untilStopped } from './signals.js';

const USUAL_PORT = 8080;

interface Options {
  data?: string;
  config?: string;
  host?: string;
  port?: string;
  broker?: string;
  json?: boolean;
  logLevel: string;
}

function readOverlay(path: string | undefined): Record<string, unknown> {
  if (path === undefined) return {};
  const text = readTextFile(path);
  try {
    return keysOf(parse(text));
  } catch (error) {
    throw new InputError(`${path}: ${messageOf(error)}`);
  }
}

/** The usual port if it is free, else any. */
async function openPort(): Promise<number> {
  const probe = createServer().listen(USUAL_PORT, '127.0.0.1');
  try {
    await once(probe, 'listening');
    await new Promise((resolve) => probe.close(resolve));
    return USUAL_PORT;
  } catch {
    return 0;
  }
}

function printLosses(windows: readonly LineWindow[]): void {
  const endMs = windows.at(-1)?.endMs ?? 0;
  const kW = (watts: number | null | undefined): string => fixed(watts == null ? null : watts / 1000);
  const rows = windows
    .filter((window) => window.endMs === endMs)
    .map((window) => [
      window.line,
      ...[
        window.reconciledW,
        window.reconciledUncertaintyW,
        window.account?.wallW,
        window.account?.leakW,
        window.measuredW,
        window.modelW,
      ].map(kW),
      window.quality,
    ]);
  print(`\nSimulated refinery, heat loss in kW at ${iso(endMs).slice(11, 19)} UTC`);
  print(table(['Line', 'Loss', '±', 'Wall', 'Leak', 'Measured', 'Model', 'Quality'], rows));
}

function printRecords(windows: readonly LineWindow[]): void {
  for (const window of windows) print(JSON.stringify({ simulated: true, ...windowRecord(window) }));
}

async function run({ data, config, host, port, broker, json, logLevel }: Options): Promise<void> {
  const overlay = readOverlay(config);
  const http = keysOf(overlay.http);
  overlay.http = { ...http, ...(host && { host }), port: port ?? http.port ?? (await openPort()) };
  const stopped = untilStopped();
  const dataFolder = data ?? mkdtempSync(join(tmpdir(), 'steamloss-demo-'));
  try {
    note('Simulating a refinery, and running its last weeks through the pipeline…');
    const { startDemo } = await import('../demo/demo.js');
    const demo = await withProgress((show) =>
      startDemo({
        onProgress: (share) => show('Calculating', share),
        dataFolder,
        overlay,
        brokerUrl: broker,
        log: createLog(logLevel),
        onWindows: json ? printRecords : printLosses,
      }),
    );
    (json ? note : print)(`Open ${demo.url} to see the simulated refinery. Ctrl+C stops it.`);
    note(`Other commands work on it with: --config ${demo.plantPath} --data ${dataFolder}`);
    await stopped;
    await demo.stop();
  } finally {
    if (data === undefined) rmSync(dataFolder, { recursive: true, force: true });
  }
  process.exit();
}

export function define(command: Command): void {
  command
    .option('-d, --data <dir>', 'keep the simulated record here, instead of in a temporary folder')
    .option('-c, --config <file>', "keys of a plant file, such as http and influx, to lay over the demo's")
    .option('--host <address>', 'the address to listen on')
    .option('--port <number>', `the port to listen on (default: ${USUAL_PORT}, or a free one)`)
    .option('--broker <url>', 'publish through this MQTT broker instead of the embedded one')
    .addOption(jsonOption())
    .addOption(logLevelOption('warn'))
    .action(run);
}
