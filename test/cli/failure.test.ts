import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  closeSync,
  existsSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { adopt } from '../../src/pipeline/versions/adopt.js';
import { connect } from '../../src/store/sqlite.js';
import { Store } from '../../src/store/store.js';
import { copyOfRecord } from '../compatibility/records.js';
import { BIN, exported, output, startDaemon, steamloss } from '../support/cli.js';
import { scratch } from '../support/folders.js';
import { installed } from '../support/servers.js';

const PLANT = `
site: { name: Works, timezone: UTC }
http: { port: 0 }
weather: { airTemperature: 10 °C, windSpeed: 2 m/s }
lines: [{ id: A, sections: [{ id: A1, length: 10 m, jacketDiameter: 300 mm, surfaceTemperature: 20 °C }] }]`;

const recordIn = (data) => join(data, 'steamloss.db');

function overwrite(path, position, length) {
  const file = openSync(path, 'r+');
  writeSync(file, Buffer.alloc(length, 0x55), 0, length, position);
  closeSync(file);
}

/** A page of filed windows, which nothing reads at the start. */
function damageDeep(path) {
  const record = connect(path);
  const { data } = record.prepare("SELECT data FROM packed WHERE kind = 'windows' ORDER BY lastMs LIMIT 1").get();
  record.close();
  overwrite(path, 4096 * Math.floor(readFileSync(path).indexOf(data.subarray(0, 16)) / 4096), 4096);
}

async function run(data) {
  const daemon = await startDaemon(['run', '--data', data], { cwd: scratch({ 'plant.yaml': PLANT }) });
  onTestFinished(() => daemon.stop('SIGKILL'));
  return daemon;
}

async function recordTrouble({ url }) {
  const reply = await fetch(`${url}/api/v1/ready`);
  return `${reply.status} ${(await reply.json()).troubles.find(({ part }) => part === 'record')?.problem}`;
}

describe('a damaged record', () => {
  it.each([
    ['emptied', (path) => truncateSync(path, 0)],
    ['damaged', (path) => truncateSync(path, statSync(path).size / 2)],
    ['damaged', (path) => overwrite(path, 0, 100)],
  ])('that is %s (case %#) stops the start, replaces no backup, and is left as it is', async (state, harm) => {
    const { data } = copyOfRecord('record-1');
    const good = readFileSync(recordIn(data));
    const cwd = scratch({ 'plant.yaml': PLANT, 'backup.db': good });
    harm(recordIn(data));
    const harmed = readFileSync(recordIn(data));
    for (const command of [['run'], ['backup', 'backup.db']]) {
      const { code, stderr } = await steamloss([...command, '--data', data], { cwd });
      expect([code, stderr]).toEqual([2, expect.stringMatching(new RegExp(`${state}.*restore a backup`))]);
    }
    expect(readFileSync(join(cwd, 'backup.db')).equals(good)).toBe(true);
    expect(readFileSync(recordIn(data)).equals(harmed)).toBe(true);
  });

  it('is found deep in the file by backup, export and the daemon', async () => {
    const { data, plant } = copyOfRecord('record-1');
    // The start that gives a record its first plant version reads the windows itself, and stops at the damage.
    const store = new Store(data);
    adopt(plant, store);
    store.close();
    damageDeep(recordIn(data));
    for (const command of [
      ['backup', join(scratch(), 'backup.db')],
      ['export', 'windows'],
    ])
      expect((await steamloss([...command, '--data', data])).stderr).toMatch(/is damaged.*restore a backup/);
    const daemon = await run(data);
    await expect.poll(() => recordTrouble(daemon)).toMatch(/^503 .*is damaged.*restore a backup/);
    expect(daemon.stderr).toMatch(/is damaged.*restore a backup/);
  });

  it('is noticed when it is emptied under the daemon', async () => {
    const data = scratch();
    const daemon = await run(data);
    expect(await recordTrouble(daemon)).toMatch(/undefined$/);
    truncateSync(recordIn(data), 0);
    await expect.poll(() => recordTrouble(daemon)).toMatch(/^503 .*restore a backup/);
  });
});

describe('output that does not fit', () => {
  function into(path, program, args) {
    const file = openSync(path, 'w');
    onTestFinished(() => closeSync(file));
    return spawnSync(program, args, { stdio: ['ignore', file, 'pipe'], encoding: 'utf8' });
  }

  it.skipIf(!existsSync('/dev/full'))('fails, and says that the disk is full', () => {
    const { data, config } = copyOfRecord('record-1');
    for (const command of [['export', 'windows'], ['report', '--list', '--json'], ['check']]) {
      const { status, stderr } = into('/dev/full', process.execPath, [BIN, ...command, '-c', config, '-d', data]);
      expect([status, stderr]).toEqual([1, expect.stringContaining('The disk is full')]);
    }
  });

  it.skipIf(!installed('prlimit'))('fails when only a part of one write is taken', () => {
    const path = join(scratch(), 'help.txt');
    const { status, stderr } = into(path, installed('prlimit'), ['--fsize=100', process.execPath, BIN, '--help']);
    expect([status, stderr, statSync(path).size]).toEqual([1, expect.stringContaining('incomplete'), 100]);
  });
});

describe.skipIf(process.getuid() === 0 && !installed('setpriv'))('a read-only data folder', () => {
  /** Root keeps its files, but loses its right to ignore their permissions. */
  function unprivileged(args, env) {
    const dropping = process.getuid() === 0 ? [installed('setpriv'), '--bounding-set=-dac_override'] : [];
    const [program, ...rest] = [...dropping, process.execPath, BIN, ...args];
    return spawnSync(program, rest, { encoding: 'utf8', env: { ...process.env, ...env }, maxBuffer: 1 << 30 });
  }

  function freeze(data) {
    for (const name of readdirSync(data)) chmodSync(join(data, name), 0o444);
    chmodSync(data, 0o555);
    onTestFinished(() => chmodSync(data, 0o755));
  }

  const contents = (data) => readdirSync(data).map((name) => [name, readFileSync(join(data, name), 'base64')]);

  it.each([
    ['as released', () => undefined],
    [
      'with its last writes still in the log',
      (data) => {
        const kill = `const { Store } = await import(process.argv[1]);
          new Store(process.argv[2]).state.set('last', 1); process.kill(process.pid, 'SIGKILL');`;
        spawnSync(process.execPath, ['--input-type=module', '-e', kill, join(BIN, '../../store/store.js'), data]);
        expect(statSync(`${recordIn(data)}-wal`).size).toBeGreaterThan(0);
      },
    ],
  ])('%s is exported and backed up, and nothing is left behind', async (_, prepare) => {
    const { data, config } = copyOfRecord('record-1');
    const expected = await output(['export', 'windows', '--data', copyOfRecord('record-1').data]);
    prepare(data);
    freeze(data);
    const [before, restored, env] = [contents(data), scratch(), { TMPDIR: scratch() }];
    expect(unprivileged(['export', 'windows', '-d', data], env).stdout === expected).toBe(true);
    expect(unprivileged(['backup', recordIn(restored), '-d', data], env)).toMatchObject({ status: 0 });
    expect(await exported('windows', restored)).toHaveLength(expected.trim().split('\n').length);

    const [{ start }] = await exported('windows', restored);
    const report = ['report', start.slice(0, 7), '--json', '-c', config, '-d', data];
    expect(JSON.parse(unprivileged(report, env).stdout)).toMatchObject({ revision: 1 });
    const refused = unprivileged([...report, '--refile'], env);
    expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining('is read-only') });
    expect(contents(data)).toEqual(before);
    expect(readdirSync(env.TMPDIR)).toEqual([]);
  });
});

it.each([
  ['an export', `${JSON.stringify({ line: 'HP', measuredW: 1 })}\n`.repeat(2000)],
  ['a table of settings', Array.from({ length: 20_000 }, (_, at) => `key${at}: 1\n`).join('')],
  ['one long value', `site: { timezone: ${'x'.repeat(100_000)} }`],
])('answers %s given as the plant file with a screen of errors', async (_, text) => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'wrong'), text);
  const { code, stderr } = await steamloss(['check', '--config', 'wrong'], { cwd });
  expect([code, stderr]).toEqual([2, expect.stringMatching(/^wrong:\d+:\d+ /)]);
  expect(stderr.split('\n').length).toBeLessThan(24);
  expect(stderr.length).toBeLessThan(8000);
});
